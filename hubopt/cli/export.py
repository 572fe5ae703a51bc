"""`hubopt export`: a result or a comparison as tables, geodata or figures."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hubopt.cli.result_options import AnyResult, DesignId, Tiles, Within, comparison_at
from hubopt.common.errors import InputError
from hubopt.common.progress import Progress

if TYPE_CHECKING:
    from hubopt.model.comparison import Comparison

EXAMPLE = "hubopt export results/turkey --to frontier.png --what chart"

Target = Annotated[
    Path,
    typer.Option(
        metavar="FILE",
        help="Its suffix picks the format: xlsx, csv, geojson, graphml, png, svg, pdf, or html for the map.",
        show_default=False,
    ),
]
What = Annotated[
    str | None,
    typer.Option(
        metavar="TABLE_OR_FIGURE",
        help="A table: summary, hub-sets, designs, hub-loads, links, detours, routes, and where the result "
        "has them today, stages, levels. A figure: map, chart. "
        "A comparison has its own, such as regret and frontiers.",
        show_default="xlsx: all; csv: designs, or the routes of --design; else the map",
    ),
]


def export(
    result: AnyResult,
    to: Target,
    design: DesignId = None,
    what: What = None,
    within: Within = None,
    tiles: Tiles = False,
) -> None:
    """Write a result as a workbook, a table, geodata or a figure."""
    from hubopt.cli.console import progress_display, say
    from hubopt.reports.export.by_suffix import checked_suffix, export_result
    from hubopt.storage.results import read_result

    checked_suffix(to)
    with progress_display(quiet=False) as progress:
        if comparison := comparison_at(result, within=within, design=design, tiles=tiles):
            _export_comparison(comparison, to, what, progress)
        else:
            frontier = read_result(result)
            chosen = None if design is None else frontier.design(design)
            export_result(
                frontier, to, design=chosen, what=what, within=within, tiles=tiles, progress=progress
            )
    say(f"Exported: {to}")


def _export_comparison(comparison: "Comparison", path: Path, what: str | None, progress: Progress) -> None:
    from hubopt.reports.blocks.document import Document, write_document
    from hubopt.reports.comparison.charts import CHARTS
    from hubopt.reports.comparison.page import comparison_maps, credits
    from hubopt.reports.comparison.tables import TABLES
    from hubopt.reports.export.by_suffix import FIGURE_SUFFIXES, TABLE_SUFFIXES, export_tables, picked

    suffix = path.suffix.lower()
    if suffix in TABLE_SUFFIXES:
        tables = {name: partial(table, comparison) for name, table in TABLES.items()}
        export_tables(tables, path, what, usual="scenarios", progress=progress)
    elif suffix in FIGURE_SUFFIXES:
        from hubopt.reports.export.chart_figure import write_chart

        write_chart(CHARTS[picked(what or "frontiers", CHARTS, path)](comparison), path)
    elif suffix != ".html":
        raise InputError(f"A {suffix} file holds one design. Give a scenario's folder in the comparison.")
    elif not comparison.solved:
        raise InputError("No scenario has a result, so there is no map to draw.")
    else:
        picked(what or "map", ["map"], path)
        maps = [comparison_maps(comparison)]
        write_document(Document("The scenarios on the map", [], maps, credits=credits(comparison)), path)
