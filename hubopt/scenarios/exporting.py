"""A comparison written in the format that a file's suffix names."""

from functools import partial
from pathlib import Path

from hubopt.model.errors import InputError
from hubopt.model.progress import Progress
from hubopt.reports.document import Document, write_document
from hubopt.reports.exporting import FIGURE_SUFFIXES, TABLE_SUFFIXES, checked_suffix, export_tables, picked
from hubopt.scenarios.charts import CHARTS
from hubopt.scenarios.evidence import Evidence
from hubopt.scenarios.page import comparison_maps, credits
from hubopt.scenarios.tables import TABLES


def export_comparison(
    evidence: Evidence, path: Path, *, design: int | None, what: str | None, progress: Progress
) -> None:
    suffix = checked_suffix(path)
    if design is not None or suffix not in (*TABLE_SUFFIXES, *FIGURE_SUFFIXES, ".html"):
        example = next((f', such as "{scenario.result}"' for scenario in evidence.solved.values()), "")
        wanted = f"A {suffix} file" if design is None else "--design"
        raise InputError(f"{wanted} is for one design. Export the folder of one scenario{example}.")
    if suffix in TABLE_SUFFIXES:
        tables = {name.replace("_", "-"): partial(table, evidence) for name, table in TABLES.items()}
        export_tables(tables, path, what, usual="scenarios", progress=progress)
    elif not evidence.solved:
        raise InputError("No scenario has a result, so there is nothing to draw.")
    elif suffix in FIGURE_SUFFIXES:
        from hubopt.reports.chart_figure import write_chart

        write_chart(CHARTS[picked(what or "chart", CHARTS, path)](evidence), path)
    else:
        picked(what or "map", ("map",), path)
        write_document(
            Document("Scenarios", [], [comparison_maps(evidence)], credits=credits(evidence)), path
        )
