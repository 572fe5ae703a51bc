"""The layout that the three suites share."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hubopt.common.words import count
from hubopt.reports.blocks.document import Block, Document, Heading, Notice
from hubopt.reports.blocks.tables import Cell, Table
from hubopt.studies.cases import REFERENCE, Case
from hubopt.studies.findings import Findings, run_record, sheet
from hubopt.studies.sections import brief_summary, failures, rank_tests, summary_table
from hubopt.studies.suites.protocol import Algorithm, Protocol
from hubopt.studies.suites.thesis import CREDIT, Published, Verdict, thesis_blocks, thesis_verdict

_UNION = " union"
_HEADS = ("Problem", "Algorithm")
_RUN_COLUMNS = ("problem", "algorithm", "seed", "evaluations", "seconds", "proximity", "hypervolume")


class Suite(NamedTuple):
    """`tables` maps the thesis's tables to their subjects. `scoring` says how the indicators are taken."""

    title: str
    indicators: Sequence[str]
    tables: Mapping[str, str]
    scoring: str
    caveats: Sequence[str]
    credits: Sequence[str]


def suite_findings(
    suite: Suite,
    protocol: Protocol,
    algorithms: Sequence[Algorithm],
    cases: Sequence[Case],
    *,
    comparisons: Sequence[Verdict],
    lead: Sequence[str],
    sections: Sequence[Block],
) -> Findings:
    summary = summary_table(cases, _HEADS, suite.indicators)
    used = [[one.label, one.about] for one in algorithms if any(one.label in case.methods for case in cases)]
    blocks: list[Block] = [
        *map(Notice, protocol.departures()),
        *failures(cases, _HEADS),
        Table("Algorithms", ["Name", "What it is"], used),
        Heading("Results"),
        suite.scoring,
        summary,
        *thesis_blocks(comparisons, suite.tables, suite.caveats),
        *sections,
        *rank_tests(cases, _HEADS[0]),
    ]
    records = _records(cases)
    size = (
        f"{count(len(records), 'run')} of {count(len(used), 'algorithm')} on {count(len(cases), 'problem')}."
    )
    lead = [size, *thesis_verdict(comparisons), *lead]
    document = Document(suite.title, lead, blocks, kicker="Validation", credits=[CREDIT, *suite.credits])
    sheets = {
        "runs.csv": sheet(records, _RUN_COLUMNS, only=True),
        "details.csv": sheet(records, _RUN_COLUMNS),
    }
    return Findings(document, brief_summary(cases, _HEADS), cases, sheets)


def _records(cases: Sequence[Case]) -> list[dict[str, Cell]]:
    return [
        {
            "problem": case.name,
            "algorithm": trial.method,
            "seed": trial.seed,
            "evaluations": trial.front.evaluations if trial.front else None,
            **run_record(case, trial),
        }
        for case in cases
        for trial in case.trials
    ]


def published_values(
    cases: Sequence[Case], algorithms: Sequence[Algorithm], figure: Published
) -> Sequence[float]:
    """Our values for a figure of the thesis; none if we made no such run."""
    case = next((case for case in cases if case.name == figure.problem), None)
    if case is None:
        return []
    if figure.algorithm == REFERENCE:
        return [case.reference.scores[figure.indicator]] if case.reference.scores else []
    name = figure.algorithm.removesuffix(_UNION)
    label = next((algorithm.label for algorithm in algorithms if algorithm.name == name), "")
    if name == figure.algorithm:
        return case.values(label, figure.indicator)
    union = case.unions[label].scores if label in case.unions else {}
    return [union[figure.indicator]] if figure.indicator in union else []
