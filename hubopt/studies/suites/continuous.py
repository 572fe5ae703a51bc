"""Section 3.2 of the thesis: FWEA against NSGA-II on the ZDT and DTLZ problems."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from hubopt.common.arrays import Floats
from hubopt.model.study.cases import REFERENCE, Case, Trial
from hubopt.model.study.fronts import Front
from hubopt.model.study.results import SuiteResult, ThesisFigure
from hubopt.runner.running import Runner
from hubopt.solvers.fwea.benchmarks.continuous_problems import CONTINUOUS
from hubopt.solvers.fwea.engine.continuous import run_continuous
from hubopt.studies.indicators import coverage, front_scores, proximity
from hubopt.studies.suites.evolution_runs import HUB_ONLY, plan_evolutions, scored_trials, with_comparisons
from hubopt.studies.suites.protocol import Algorithm, Protocol
from hubopt.studies.suites.reference_fronts import true_front
from hubopt.studies.suites.rivals import rival_on_continuous
from hubopt.studies.suites.thesis import verdicts
from hubopt.studies.trials import PlannedRun, require_a_front, run_cases

_EVALUATIONS = 25_000
_RIVAL = "nsga2"
ALGORITHMS = (
    Algorithm("fwea-heuristic", {"preset": "thesis", "seeding": "heuristic"}),
    Algorithm("fwea-perfect", {"preset": "thesis", "seeding": "perfect"}),
    Algorithm(_RIVAL, {"rival": _RIVAL}),
    Algorithm("spea2", {"rival": "spea2"}, ()),
)


def run_suite(protocol: Protocol, runner: Runner, out: Path) -> SuiteResult:
    protocol.refuse("continuous", HUB_ONLY)
    algorithms = protocol.chosen_algorithms(ALGORITHMS, runner.progress)
    cases = [
        Case(name, tuple(f"f{k + 1}" for k in range(CONTINUOUS[name].objective_count)))
        for name in protocol.chosen_problems(CONTINUOUS)
    ]
    planned = [run for case in cases for one in algorithms for run in _plan(case, one, protocol)]
    scored = []
    for case in require_a_front(run_cases(cases, planned, runner, out)):
        runner.progress.update(f"Scoring {case.name}")
        wanted, scaling = true_front(case.name)
        case = replace(case, reference=Trial.of(REFERENCE, 0, Front(wanted)), scaling=scaling)
        case = replace(case, trials=scored_trials(case, _scores))
        scored.append(with_comparisons(case, partial(proximity, wanted)))
    result = protocol.result("continuous", algorithms, scored)
    return result._replace(verdicts=verdicts(3, result, _is_comparable))


def _plan(case: Case, algorithm: Algorithm, protocol: Protocol) -> list[PlannedRun]:
    seeds = protocol.seed_range(5 if len(case.objectives) == 5 else 10)
    settings = {**algorithm.settings, "evaluations": protocol.evaluations or _EVALUATIONS}
    plan = partial(plan_evolutions, case, algorithm.label, seeds)
    if "rival" in settings:
        return plan(rival_on_continuous, CONTINUOUS[case.name], settings)
    return plan(run_continuous, CONTINUOUS[case.name], {**settings, "alpha": protocol.alpha})


def _scores(case: Case, trial: Trial, _union: Floats) -> dict[str, float]:
    assert trial.front
    wanted, scaling = true_front(case.name)
    scaled = scaling(trial.front.points)
    scores = front_scores(wanted, trial.front.points, scaled)
    if trial.method != _RIVAL and (front := case.fronts(_RIVAL).get(trial.seed)):
        rival = scaling(front.points)
        scores.update(covers=coverage(scaled, rival), covered=coverage(rival, scaled))
    return scores


def _is_comparable(figure: ThesisFigure) -> bool:
    return (figure.problem, figure.indicator) != ("zdt6", "proximity")
