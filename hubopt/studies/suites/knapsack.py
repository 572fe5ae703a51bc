"""Section 5.4 of the thesis: FWEA_KP against EMAPS, NSGA-II and SPEA2 on multi-objective knapsacks."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from hubopt.common.arrays import Floats
from hubopt.common.dominance import hypervolume
from hubopt.common.errors import InputError
from hubopt.common.progress import Progress
from hubopt.instances.builtin.knapsacks import read_knapsack, read_true_front
from hubopt.model.knapsack import Knapsack
from hubopt.model.study.cases import REFERENCE, Case, Trial
from hubopt.model.study.fronts import Front, Scaling
from hubopt.model.study.results import SuiteResult, ThesisFigure
from hubopt.runner.running import Runner
from hubopt.solvers.fwea.benchmarks.emaps import run_emaps
from hubopt.solvers.fwea.benchmarks.knapsack import run_knapsack, thesis_sizes
from hubopt.solvers.fwea.benchmarks.packing import lp_bounds
from hubopt.studies.indicators import front_scores
from hubopt.studies.suites.evolution_runs import HUB_ONLY, plan_evolutions, scored_trials, with_comparisons
from hubopt.studies.suites.protocol import Algorithm, Protocol
from hubopt.studies.suites.rivals import rival_on_knapsack
from hubopt.studies.suites.thesis import verdicts
from hubopt.studies.trials import PlannedRun, require_a_front, run_cases

_PROBLEMS = tuple(f"knapsack.{size}" for size in ("750.2", "750.3", "750.4", "100.2", "250.2", "500.2"))
_MAIN = (_PROBLEMS[0],)
# The three whose union the thesis measures against.
_CONTENDERS = (
    Algorithm("fwea-lp", {"preset": "thesis", "seeding": "lp"}),
    Algorithm("nsga2", {"rival": "nsga2"}),
    Algorithm("spea2", {"rival": "spea2"}),
)
ALGORITHMS = (
    *_CONTENDERS,
    Algorithm("fwea-lp11", {"preset": "thesis", "seeding": "lp11"}, _MAIN),
    Algorithm("emaps", {"seeding": "greedy"}, _MAIN),
    Algorithm("emaps-lp", {"seeding": "lp"}, _MAIN),
    *(Algorithm(f"{one.name}-long", {**one.settings, "evaluations": 480_000}, _MAIN) for one in _CONTENDERS),
)


def run_suite(protocol: Protocol, runner: Runner, out: Path) -> SuiteResult:
    protocol.refuse("knapsack", HUB_ONLY)
    algorithms = protocol.chosen_algorithms(ALGORITHMS, runner.progress)
    if protocol.evaluations and not protocol.algorithms:
        algorithms = [algorithm for algorithm in algorithms if "evaluations" not in algorithm.settings]
    cases, planned = [], []
    for source, knapsack in _knapsacks(protocol, runner.progress).items():
        cases.append(case := _case(source, knapsack))
        planned += [run for one in algorithms for run in _plan(case, knapsack, one, protocol)]
    finished = require_a_front(run_cases(cases, planned, runner, out))
    runner.progress.update("Scoring")
    cases = [replace(case, trials=scored_trials(case, _scores)) for case in finished]
    cases = [with_comparisons(case, partial(_volume, case)) for case in cases]
    result = protocol.result("knapsack", algorithms, cases)
    contenders = [result.label(one.name) for one in _CONTENDERS]
    as_in_thesis = result._replace(cases=[_as_in_thesis(case, contenders) for case in cases])
    return result._replace(verdicts=verdicts(5, as_in_thesis, _is_comparable))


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
    if (profits := read_true_front(source)) is None:
        return case
    reference = Trial.of(REFERENCE, 0, Front(profits)).with_scores({"hypervolume": _volume(case, profits)})
    return replace(case, reference=reference)


def _plan(case: Case, knapsack: Knapsack, algorithm: Algorithm, protocol: Protocol) -> list[PlannedRun]:
    if not algorithm.runs_on(case.name):
        return []
    settings = {
        "evaluations": protocol.evaluations or thesis_sizes(knapsack).evaluations,
        **algorithm.settings,
    }
    plan = partial(plan_evolutions, case, algorithm.label, protocol.seed_range(10))
    if "preset" in settings:
        return plan(run_knapsack, knapsack, {**settings, "alpha": protocol.alpha})
    return plan(rival_on_knapsack if "rival" in settings else run_emaps, knapsack, settings)


def _volume(case: Case, profits: Floats) -> float:
    assert case.scaling
    return hypervolume(case.scaling(profits))


def _scores(case: Case, trial: Trial, union: Floats) -> dict[str, float]:
    assert case.scaling and trial.front
    known, found = case.reference.front, case.scaling(trial.front.points)
    return front_scores(case.scaling(known.points) if known else union, found, found)


def _as_in_thesis(case: Case, contenders: list[str]) -> Case:
    """The case with only those proximities and shares of the union that mean what they do in the thesis."""
    if len(case.objectives) == 2 and case.reference.front:
        return case
    seeds = set.intersection(*(set(case.fronts(label)) for label in contenders))
    kept, others = [], []
    for trial in case.trials:
        if len(case.objectives) > 2 and trial.method in contenders and trial.seed in seeds:
            kept.append(trial)
        elif trial.front:
            others.append(replace(trial, scores={"hypervolume": trial.scores["hypervolume"]}))
    return replace(case, trials=[*scored_trials(replace(case, trials=kept), _scores), *others])


def _is_comparable(figure: ThesisFigure) -> bool:
    return figure.indicator != "hypervolume" or figure.problem in _MAIN
