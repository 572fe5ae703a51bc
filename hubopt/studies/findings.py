"""What a study or a suite leaves in its folder."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from hubopt.common.errors import InfeasibleError, InputError
from hubopt.common.file_names import file_name
from hubopt.common.files import REPORT_FILE
from hubopt.reports.blocks.document import Block, Details, Document, SideBySide, write_document
from hubopt.reports.blocks.tables import Cell, Table, csv_file_text, latex_text, write_csv
from hubopt.runner.saving import save
from hubopt.studies.cases import Case, Trial
from hubopt.studies.measures import INDICATORS
from hubopt.studies.own_fronts import GIVEN


class Findings(NamedTuple):
    """`summary` is for the terminal. `sheets` maps a file's name to its table, which has a row a run."""

    document: Document
    summary: Table
    cases: Sequence[Case]
    sheets: Mapping[str, Table]


def run_record(case: Case, trial: Trial) -> dict[str, Cell]:
    """All that is known about a run, by column."""
    record: dict[str, Cell] = {name: trial.scores[name] for name in INDICATORS if name in trial.scores}
    if trial.front:
        record["front_size"] = len(trial.front.points)
    if case.scaling:
        for end, values in (("ideal", case.scaling.ideal), ("nadir", case.scaling.nadir)):
            record.update(
                {f"{end}_{name}": value for name, value in zip(case.objectives, values, strict=True)}
            )
    return {**record, "status": trial.status, "message": trial.message}


def sheet(records: Sequence[Mapping[str, Cell]], first: Sequence[str], *, only: bool = False) -> Table:
    """The `first` columns, then all others that some record has."""
    columns = list(dict.fromkeys([*first, *(key for record in records for key in record if not only)]))
    return Table("Runs", columns, [[record.get(column) for column in columns] for record in records])


def require_a_front(cases: Sequence[Case]) -> None:
    trials = [trial for case in cases for trial in case.trials]
    if not any(trial.front for trial in trials):
        kind = InfeasibleError if all(trial.status == "infeasible" for trial in trials) else InputError
        raise kind(f"No run gave a front, so there is nothing to report. The first: {trials[0].message}")


def write_findings(findings: Findings, out: Path) -> None:
    for name, table in findings.sheets.items():
        write_csv(table, out / name)
    for case in findings.cases:
        _write_fronts(case, out / "fronts")
    # Saved like a run, so that no table of an earlier report stays among these.
    save(out / "tables", "tables", dict(_table_files(findings.document)))
    write_document(findings.document, out / REPORT_FILE)


def _table_files(document: Document) -> Iterator[tuple[str, bytes]]:
    seen: Counter[str] = Counter()
    for table in _tables(document.blocks):
        words = "-".join(re.findall(r"[\w.=]+", table.title.lower()))
        seen[words] += 1
        stem = file_name(words if seen[words] == 1 else f"{words}-{seen[words]}")
        yield f"{stem}.csv", csv_file_text(table).encode()
        yield f"{stem}.tex", latex_text(table).encode()


def _write_fronts(case: Case, folder: Path) -> None:
    for trial in (case.reference, *case.trials):
        stem = f"{file_name(case.name)}-{file_name(trial.method)}"
        if trial.front and trial.status != GIVEN:  # a researcher's own file may be in this very place
            points = Table(stem, case.objectives, trial.front.points.tolist())
            reference = folder.with_name("references") / f"{file_name(case.name)}.csv"
            write_csv(points, reference if trial is case.reference else folder / f"{stem}-{trial.seed}.csv")


def _tables(blocks: Sequence[Block]) -> Iterator[Table]:
    for block in blocks:
        if isinstance(block, Table):
            yield block
        elif isinstance(block, SideBySide | Details):
            yield from _tables(block.blocks)
