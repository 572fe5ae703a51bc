"""A suite's report and its tables of runs."""

from collections.abc import Sequence

from hubopt.common.words import count
from hubopt.model.study.cases import Case, RankTest, Trial
from hubopt.model.study.results import SuiteResult
from hubopt.reports.blocks.charts import Axis
from hubopt.reports.blocks.document import Block, Document, Heading, Notice, SideBySide
from hubopt.reports.blocks.tables import Cell, Column, Table
from hubopt.reports.study.charts import box_plots, convergence_chart, fit_chart, front_charts
from hubopt.reports.study.files import StudyReport, run_record, sheet
from hubopt.reports.study.hub_case import FIT_COLUMNS, FIT_NOTE, hub_blocks, network_credits, unproven
from hubopt.reports.study.suite_texts import SUITE_TEXTS, THESIS_CREDIT
from hubopt.reports.study.tables import failures, rank_test_cells, rank_tests, summary_table, winners
from hubopt.reports.study.thesis import thesis_blocks, verdict_tally

_HEADS = ("Problem", "Algorithm")
_RUN_COLUMNS = ("problem", "algorithm", "seed", "evaluations", "seconds", "proximity", "hypervolume")
_RIVAL = "nsga2"
_PUBLISHED_TESTS = {"zdt4": "neither", "dtlz1-5": "FWEA, p < 0.05", "dtlz2-5": "FWEA, p < 0.05"}


def suite_report(result: SuiteResult) -> StudyReport:
    text, cases = SUITE_TEXTS[result.suite], result.cases
    lead, sections = {"continuous": _continuous, "knapsack": _knapsack, "hub": _hub}[result.suite](result)
    ran = {method for case in cases for method in case.methods}
    used = [[label, text.algorithms[name]] for label, name in result.algorithms.items() if label in ran]
    changes = ", ".join(f"{name} = {value}" for name, value in result.changes.items())
    caveat = Notice(f"These runs set {changes}. The figures of the thesis are for its own settings.")
    blocks: list[Block] = [caveat] if changes else []
    blocks += [*failures(cases, _HEADS), Table("Algorithms", ["Name", "What it is"], used)]
    blocks += [Heading("Results"), text.scoring, summary_table(cases, _HEADS, text.indicators)]
    blocks += thesis_blocks(result.verdicts, text)
    blocks += [*sections, *rank_tests(cases, _HEADS[0])]
    records = [_record(case, trial) for case in cases for trial in case.trials]
    size = f"{count(len(records), 'run')} of {count(len(used), 'algorithm')}"
    lead = [f"{size} on {count(len(cases), 'problem')}.", verdict_tally(result.verdicts), *lead]
    credits = [THESIS_CREDIT, *text.credits, *network_credits(cases)]
    return StudyReport(
        Document(text.title, lead, blocks, kicker="Validation", credits=credits),
        summary_table(cases, _HEADS),
        {"runs.csv": sheet(records, _RUN_COLUMNS, only=True), "details.csv": sheet(records, _RUN_COLUMNS)},
    )


def _record(case: Case, trial: Trial) -> dict[str, Cell]:
    run: dict[str, Cell] = {"problem": case.name, "algorithm": trial.method, "seed": trial.seed}
    return {**run, "evaluations": trial.front.evaluations if trial.front else None, **run_record(case, trial)}


def _continuous(result: SuiteResult) -> tuple[list[str], list[Block]]:
    """The suite's own sentences for the lead, and its own sections."""
    lead = [sentence for label in result.algorithms for sentence in _against_rival(result.cases, label)]
    rows: list[list[Cell]] = [
        [case.name, *rank_test_cells(test), _PUBLISHED_TESTS.get(case.name, "FWEA, p < 0.01")]
        for case, test in _rival_tests(result.cases, result.label("fwea-heuristic")).items()
    ]
    columns: list[str | Column] = ["Problem", Column("p", digits=2), "Better", "Better in the thesis"]
    table = Table("Table 3.2: the rank test of heuristic seeds against NSGA-II", columns, rows)
    return lead, [*([table] if rows else []), *_plots(result.cases, Axis("Proximity", log=True))]


def _rival_tests(cases: Sequence[Case], label: str) -> dict[Case, RankTest]:
    pairs = ((case, pair) for case in cases for pair in case.pairs)
    return {case: pair.tests["proximity"] for case, pair in pairs if {*pair.methods} == {label, _RIVAL}}


def _against_rival(cases: Sequence[Case], label: str) -> list[str]:
    tests = _rival_tests(cases, label)
    ahead = [case for case in tests if case.means("proximity")[label] <= case.means("proximity")[_RIVAL]]
    clear = sum(tests[case].better == label for case in ahead)
    behind = ", ".join(case.name for case in tests if case not in ahead)
    sentence = (
        f"{label} has a mean proximity at least as good as {_RIVAL}'s on {len(ahead)} of "
        f"{count(len(tests), 'problem')}, significantly so on {clear}"
    )
    return [sentence + (f"; it is behind on {behind}." if behind else ".")] if tests else []


def _knapsack(result: SuiteResult) -> tuple[list[str], list[Block]]:
    return winners(result.cases, "hypervolume", "problem"), _plots(result.cases, Axis("Hypervolume"))


def _plots(cases: Sequence[Case], convergence: Axis) -> list[Block]:
    blocks: list[Block] = []
    for case in cases:
        plots = SideBySide([*front_charts(case), convergence_chart(case, convergence), *box_plots(case)])
        blocks += [Heading(case.name), plots]
    return blocks


def _hub(result: SuiteResult) -> tuple[list[str], list[Block]]:
    charts = SideBySide([fit_chart(case.name, case) for case in result.lq_cases])
    blocks: list[Block] = [Heading("Families and their Lq curves"), charts, _lq_table(result.lq_cases)]
    blocks += [block for case in result.cases for block in (Heading(case.name), *hub_blocks(case))]
    return [*winners(result.cases, "hypervolume", "problem"), *unproven(result.cases)], blocks


def _lq_table(cases: Sequence[Case]) -> Table:
    rows: list[list[Cell]] = []
    for case in cases:
        for fit in case.fits:
            rows.append([case.objectives[1], "ours", ", ".join(fit.hubs), fit.q, *fit.distances])
            rows.append([case.objectives[1], "thesis", ", ".join(fit.hubs), None, *fit.thesis_distances])
    note = (
        f"{FIT_NOTE} The thesis does not say which points it took from a family or a curve, so these "
        "figures get no verdict. What carries over is how much closer the curve is than the line."
    )
    return Table("Table 4.1: Lq curves", ["Objective", "Source", *FIT_COLUMNS], rows, note=note)
