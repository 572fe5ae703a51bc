"""What a study or a suite leaves in its folder."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from hubopt.common.files import file_name
from hubopt.model.study.cases import GIVEN, Case, Trial
from hubopt.reports.blocks.document import Document, flattened
from hubopt.reports.blocks.tables import Cell, Table, csv_file_text, latex_text, write_csv
from hubopt.reports.study.tables import INDICATOR_LABELS


class StudyReport(NamedTuple):
    """`summary` is for the terminal. `sheets` maps a file's name to its table, which has a row a run."""

    document: Document
    summary: Table
    sheets: Mapping[str, Table]


def run_record(case: Case, trial: Trial) -> dict[str, Cell]:
    """All that is known about a run, by column."""
    record: dict[str, Cell] = {key: trial.scores[key] for key in INDICATOR_LABELS if key in trial.scores}
    if trial.front:
        record["front_size"] = len(trial.front.points)
    if case.scaling:
        for end, values in (("ideal", case.scaling.ideal), ("nadir", case.scaling.nadir)):
            record |= {f"{end}_{name}": value for name, value in zip(case.objectives, values, strict=True)}
    return {**record, "status": trial.status, "message": trial.message}


def sheet(
    records: Sequence[Mapping[str, Cell]],
    first: Sequence[str],
    *,
    only: bool = False,
    last: Sequence[str] = (),
) -> Table:
    """The `first` columns, then all others that some record has, then the `last`."""
    others = (key for record in records for key in record if not only and key not in last)
    columns = list(dict.fromkeys([*first, *others, *last]))
    return Table("Runs", columns, [[record.get(column) for column in columns] for record in records])


def table_files(document: Document) -> Iterator[tuple[str, bytes]]:
    """The name and content of each table of the page, as CSV and as LaTeX."""
    seen: Counter[str] = Counter()
    for table in (block for block in flattened(document.blocks) if isinstance(block, Table)):
        words = "-".join(re.findall(r"[\w.=]+", table.title.lower()))
        seen[words] += 1
        stem = file_name(words if seen[words] == 1 else f"{words}-{seen[words]}")
        yield f"{stem}.csv", csv_file_text(table).encode()
        yield f"{stem}.tex", latex_text(table).encode()


def write_fronts(case: Case, out: Path) -> None:
    for trial in (case.reference, *case.trials):
        if trial.front and trial.status != GIVEN:  # a researcher's own file may be in this very place
            name = file_name(case.name)
            run = out / "fronts" / f"{name}-{file_name(trial.method)}-{trial.seed}.csv"
            path = out / "references" / f"{name}.csv" if trial is case.reference else run
            write_csv(Table(name, case.objectives, trial.front.points.tolist()), path)
