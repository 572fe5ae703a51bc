"""Section 5.4 of the thesis: FWEA_KP against EMAPS, NSGA-II and SPEA2 on multi-objective knapsacks."""

import dataclasses
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.dominance import hypervolume
from hubopt.common.errors import InputError
from hubopt.common.progress import Progress
from hubopt.instances.builtin.knapsacks import read_knapsack, read_true_front
from hubopt.model.knapsack import Knapsack
from hubopt.reports.blocks.charts import Axis
from hubopt.runner.running import Runner
from hubopt.solvers.fwea.benchmarks.emaps import run_emaps
from hubopt.solvers.fwea.benchmarks.knapsack import run_knapsack, thesis_sizes
from hubopt.solvers.fwea.benchmarks.packing import lp_bounds
from hubopt.studies.cases import Case, Order, run_orders
from hubopt.studies.findings import Findings, require_a_front
from hubopt.studies.fronts import Front
from hubopt.studies.indicators import Scaling, non_dominated, proximity
from hubopt.studies.sections import winners
from hubopt.studies.suites.evolving import HUB_ONLY, add_runs, by_seed, case_section, score_union_shares
from hubopt.studies.suites.protocol import Algorithm, Protocol
from hubopt.studies.suites.rivals import rival_on_knapsack
from hubopt.studies.suites.suite_report import Suite, published_values, suite_findings
from hubopt.studies.suites.thesis import Published, compared

_PROBLEMS = tuple(f"knapsack.{size}" for size in ("750.2", "750.3", "750.4", "100.2", "250.2", "500.2"))
_MAIN = (_PROBLEMS[0],)
_LONG = 480_000
_FWEA_KP = Algorithm(
    "fwea-lp",
    "The thesis's FWEA_KP, with m + 1 seeds from the LP relaxation.",
    {"preset": "thesis", "seeding": "lp"},
)
# The three whose union the thesis measures against.
_CONTENDERS = (
    _FWEA_KP,
    Algorithm(
        "nsga2", "pymoo's NSGA-II, with the thesis's operators, repair and population.", {"rival": "nsga2"}
    ),
    Algorithm(
        "spea2", "pymoo's SPEA2, with the thesis's operators, repair and population.", {"rival": "spea2"}
    ),
)
_ALGORITHMS = (
    *_CONTENDERS,
    Algorithm("fwea-lp11", "FWEA_KP with 11 seeds.", {"preset": "thesis", "seeding": "lp11"}, _MAIN),
    Algorithm("emaps", "EMAPS with its own greedy seeds.", {"seeding": "greedy"}, _MAIN),
    Algorithm("emaps-lp", "EMAPS with m + 1 seeds from the LP relaxation.", {"seeding": "lp"}, _MAIN),
    *(
        Algorithm(
            f"{one.name}-long",
            f"{one.name} with {_LONG:,} evaluations.",
            {**one.settings, "evaluations": _LONG},
            _MAIN,
        )
        for one in _CONTENDERS
    ),
)
_SUITE = Suite(
    title="FWEA on multi-objective knapsacks",
    indicators=("proximity", "proximity_back", "hypervolume", "union_share", "seconds"),
    tables={
        "5.3": "proximity",
        "5.4": "hypervolume",
        "5.5": "share of the union",
        "5.6": f"proximity after {_LONG:,} evaluations",
        "5.7": f"hypervolume after {_LONG:,} evaluations",
    },
    scoring="Profits are scaled between the payoff table's nadir and the LP relaxation's ideal. Proximity "
    "(IGD) is the mean distance from a reference point to the nearest point found, and proximity back (GD) "
    "goes the other way. The reference is the true front where one is at hand, as the plots show; elsewhere "
    "it is the non-dominated union of all algorithms with one seed, so those figures depend on who takes "
    "part.",
    caveats=(
        "With three and four objectives, these tables use the union of fwea-lp, nsga2 and spea2 alone, as "
        "the thesis does, and so they need all three. The thesis does not print the bounds by which it "
        "scales; with three and four objectives all our hypervolumes differ from its own in one direction, "
        "so compare the order of the algorithms there, not the figures.",
        "Tables 5.3 and 5.6 need a front for knapsack.750.2. The published one is slightly short of the "
        "true one.",
    ),
    credits=("Problems: Zitzler and Thiele (1999).",),
)


def validate(protocol: Protocol, runner: Runner, out: Path) -> Findings:
    protocol.refuse("knapsack", HUB_ONLY)
    algorithms = protocol.chosen_algorithms(_ALGORITHMS, runner.progress)
    if protocol.evaluations and not protocol.algorithms:
        algorithms = [algorithm for algorithm in algorithms if "evaluations" not in algorithm.settings]
    cases, orders = [], []
    for source, knapsack in _knapsacks(protocol, runner.progress).items():
        cases.append(case := _case(source, knapsack))
        orders += [order for one in algorithms for order in _orders(case, knapsack, one, protocol)]
    run_orders(orders, runner, out)
    require_a_front(cases)
    runner.progress.update("Scoring")
    for case in cases:
        _score(case)
    as_in_thesis = [_as_in_thesis(case, algorithms) for case in cases]
    comparisons = compared(
        _SUITE.tables, partial(_published_values, cases, as_in_thesis, algorithms), _is_comparable
    )
    sections = [
        block for case in cases for block in case_section(case, Axis("Hypervolume"), partial(_volume, case))
    ]
    lead = winners(cases, "hypervolume", "problem")
    return suite_findings(
        _SUITE, protocol, algorithms, cases, comparisons=comparisons, lead=lead, sections=sections
    )


def _knapsacks(protocol: Protocol, progress: Progress) -> dict[str, Knapsack]:
    knapsacks: dict[str, Knapsack] = {}
    for source in protocol.problems or _PROBLEMS:
        try:
            knapsacks[source] = read_knapsack(source)
        except InputError as error:
            if protocol.problems or not knapsacks:
                raise
            progress.note(f"{source} is left out. {error}")
    if len({knapsack.name for knapsack in knapsacks.values()}) < len(knapsacks):
        raise InputError("--problems names two files of one name. Rename one, so that their runs stay apart.")
    return knapsacks


def _case(source: str, knapsack: Knapsack) -> Case:
    nadir, ideal = lp_bounds(knapsack)
    objectives = tuple(f"profit{k + 1}" for k in range(knapsack.objective_count))
    case = Case(knapsack.name, objectives, scaling=Scaling.between(ideal, nadir))
    if (profits := read_true_front(source)) is not None:
        case.reference.finish(Front(profits))
        case.reference.scores["hypervolume"] = _volume(case, profits)
    return case


def _orders(case: Case, knapsack: Knapsack, algorithm: Algorithm, protocol: Protocol) -> list[Order]:
    if not algorithm.runs_on(case.name):
        return []
    settings = {
        "evaluations": protocol.evaluations or thesis_sizes(knapsack).evaluations,
        **algorithm.settings,
    }
    add = partial(add_runs, case, algorithm.label, protocol.seed_range(10))
    if "preset" in settings:
        return add(run_knapsack, knapsack, {**settings, "alpha": protocol.alpha})
    return add(rival_on_knapsack if "rival" in settings else run_emaps, knapsack, settings)


def _volume(case: Case, profits: Floats) -> float:
    assert case.scaling
    return hypervolume(case.scaling(profits))


def _score(case: Case) -> None:
    assert case.scaling
    known = case.reference.front
    for group in by_seed(case):
        wanted = (
            case.scaling(known.points) if known else non_dominated(np.vstack([found for _, found in group]))
        )
        for trial, found in group:
            trial.scores.update(proximity=proximity(wanted, found), proximity_back=proximity(found, wanted))
            trial.scores["hypervolume"] = hypervolume(found)
    score_union_shares(case)


def _as_in_thesis(case: Case, algorithms: Sequence[Algorithm]) -> Case:
    """The case with those runs whose proximity and share of the union mean what they do in the thesis."""
    if len(case.objectives) == 2:
        return case if case.reference.front else dataclasses.replace(case, trials=[])
    labels = {one.name: one.label for one in algorithms}
    contenders = [labels.get(one.name, "") for one in _CONTENDERS]
    seeds = set.intersection(*(set(case.fronts(label)) for label in contenders))
    kept = (trial for trial in case.trials if trial.method in contenders and trial.seed in seeds)
    narrowed = dataclasses.replace(case, trials=[dataclasses.replace(trial, scores={}) for trial in kept])
    _score(narrowed)
    return narrowed


def _is_comparable(figure: Published) -> bool:
    return figure.indicator != "hypervolume" or figure.problem in _MAIN


def _published_values(
    cases: Sequence[Case], as_in_thesis: Sequence[Case], algorithms: Sequence[Algorithm], figure: Published
) -> Sequence[float]:
    return published_values(cases if figure.indicator == "hypervolume" else as_in_thesis, algorithms, figure)
