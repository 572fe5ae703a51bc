"""Section 3.2 of the thesis: FWEA against NSGA-II on the ZDT and DTLZ problems."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from hubopt.common.dominance import hypervolume
from hubopt.common.words import count
from hubopt.reports.blocks.charts import Axis
from hubopt.reports.blocks.document import Block
from hubopt.reports.blocks.tables import Cell, Column, Table
from hubopt.runner.running import Runner
from hubopt.solvers.fwea.benchmarks.continuous_problems import CONTINUOUS
from hubopt.solvers.fwea.engine.continuous import run_continuous
from hubopt.studies.cases import Case, Order, run_orders
from hubopt.studies.findings import Findings, require_a_front
from hubopt.studies.fronts import Front
from hubopt.studies.indicators import coverage, proximity
from hubopt.studies.sections import rank_test
from hubopt.studies.suites.evolving import HUB_ONLY, add_runs, by_seed, case_section, score_union_shares
from hubopt.studies.suites.protocol import Algorithm, Protocol
from hubopt.studies.suites.reference_fronts import true_front
from hubopt.studies.suites.rivals import rival_on_continuous
from hubopt.studies.suites.suite_report import Suite, published_values, suite_findings
from hubopt.studies.suites.thesis import Published, compared

_EVALUATIONS = 25_000
_RIVAL = "nsga2"
_PUBLISHED_TESTS = {"zdt4": "neither", "dtlz1-5": "FWEA, p < 0.05", "dtlz2-5": "FWEA, p < 0.05"}
_ALGORITHMS = (
    Algorithm(
        "fwea-heuristic",
        "The thesis's FWEA_HS: seeded by minimising each objective alone, which the budget pays for.",
        {"preset": "thesis", "seeding": "heuristic"},
    ),
    Algorithm(
        "fwea-perfect",
        "The thesis's FWEA_PS: given the corners of the true front as seeds.",
        {"preset": "thesis", "seeding": "perfect"},
    ),
    Algorithm(_RIVAL, "pymoo's NSGA-II, with the thesis's operators and population.", {"rival": _RIVAL}),
    Algorithm("spea2", "pymoo's SPEA2, with the thesis's operators and population.", {"rival": "spea2"}, ()),
)
_SUITE = Suite(
    title="FWEA on the ZDT and DTLZ problems",
    indicators=("proximity", "proximity_back", "hypervolume", "union_share", "seconds"),
    tables={"3.2": "proximity", "3.3": "the C measure"},
    scoring="Proximity (IGD) is the mean distance from a point of the true front to the nearest point found, "
    "and proximity back (GD) goes the other way; both are in the problem's own units. Hypervolume is taken "
    "between the true front's ideal and nadir. The union is that of all algorithms with one seed.",
    caveats=(
        "The thesis's figures for ZDT6 don't fit the true front, so its proximities are not comparable. "
        "Its heuristic seeds come from Koçkesen's algorithm, which it does not specify; ours come from a "
        "stand-in. Its NSGA-II is the authors' C code; ours is pymoo's.",
    ),
    credits=("Problems: Zitzler, Deb and Thiele (2000); Deb, Thiele, Laumanns and Zitzler (2001).",),
)


def validate(protocol: Protocol, runner: Runner, out: Path) -> Findings:
    protocol.refuse("continuous", HUB_ONLY)
    algorithms = protocol.chosen_algorithms(_ALGORITHMS, runner.progress)
    cases = [
        Case(name, tuple(f"f{k + 1}" for k in range(CONTINUOUS[name].objective_count)))
        for name in protocol.chosen_problems(CONTINUOUS)
    ]
    run_orders(
        [order for case in cases for one in algorithms for order in _orders(case, one, protocol)], runner, out
    )
    require_a_front(cases)
    sections: list[Block] = []
    for case in cases:
        runner.progress.update(f"Scoring {case.name}")
        _score(case)
        sections += case_section(
            case, Axis("Proximity", log=True), partial(proximity, true_front(case.name).points)
        )
    sections = [*_published_tests(cases, algorithms), *sections]
    comparisons = compared(_SUITE.tables, partial(published_values, cases, algorithms), _is_comparable)
    lead = [sentence for one in algorithms for sentence in _against_rival(cases, one.label)]
    return suite_findings(
        _SUITE, protocol, algorithms, cases, comparisons=comparisons, lead=lead, sections=sections
    )


def _orders(case: Case, algorithm: Algorithm, protocol: Protocol) -> list[Order]:
    seeds = protocol.seed_range(5 if len(case.objectives) == 5 else 10)
    settings = {**algorithm.settings, "evaluations": protocol.evaluations or _EVALUATIONS}
    if "rival" in settings:
        return add_runs(case, algorithm.label, seeds, rival_on_continuous, CONTINUOUS[case.name], settings)
    settings["alpha"] = protocol.alpha
    return add_runs(case, algorithm.label, seeds, run_continuous, CONTINUOUS[case.name], settings)


def _score(case: Case) -> None:
    wanted, case.scaling = true_front(case.name)
    case.reference.finish(Front(wanted))
    for group in by_seed(case):
        rival = next((points for trial, points in group if trial.method == _RIVAL), None)
        for trial, scaled in group:
            assert trial.front
            found = trial.front.points
            trial.scores.update(proximity=proximity(wanted, found), proximity_back=proximity(found, wanted))
            trial.scores["hypervolume"] = hypervolume(scaled)
            if rival is not None and trial.method != _RIVAL:
                trial.scores.update(covers=coverage(scaled, rival), covered=coverage(rival, scaled))
    score_union_shares(case)


def _is_comparable(figure: Published) -> bool:
    return (figure.problem, figure.indicator) != ("zdt6", "proximity")


def _published_tests(cases: Sequence[Case], algorithms: Sequence[Algorithm]) -> list[Block]:
    """The last column of Table 3.2."""
    label = next((one.label for one in algorithms if one.name == _ALGORITHMS[0].name), "")
    rows: list[list[Cell]] = [
        [
            case.name,
            *rank_test(case, label, _RIVAL, "proximity"),
            _PUBLISHED_TESTS.get(case.name, "FWEA, p < 0.01"),
        ]
        for case in cases
        if case.fronts(label) and case.fronts(_RIVAL)
    ]
    columns: list[str | Column] = ["Problem", Column("p", digits=2), "Better", "Better in the thesis"]
    return (
        [Table("Table 3.2: the rank test of heuristic seeds against NSGA-II", columns, rows)] if rows else []
    )


def _against_rival(cases: Sequence[Case], label: str) -> list[str]:
    both = [case for case in cases if case.fronts(label) and case.fronts(_RIVAL) and label != _RIVAL]
    ahead = [
        case for case in both if (case.mean(label, "proximity") or 0) <= (case.mean(_RIVAL, "proximity") or 0)
    ]
    clear = sum(rank_test(case, label, _RIVAL, "proximity")[1] == label for case in ahead)
    behind = ", ".join(case.name for case in both if case not in ahead)
    sentence = (
        f"{label} has a mean proximity at least as good as {_RIVAL}'s on {len(ahead)} of "
        f"{count(len(both), 'problem')}, significantly so on {clear}"
    )
    return [sentence + (f"; it is behind on {behind}." if behind else ".")] if both else []
