"""What the continuous and the knapsack suite share: timed runs, their scores and their convergence."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.model.study.cases import Case, Trial
from hubopt.model.study.fronts import Front
from hubopt.solvers.compiled import CompileWatch
from hubopt.solvers.fwea.engine.run import Evolution
from hubopt.studies.indicators import method_pairs, non_dominated, union_share
from hubopt.studies.suites.rivals import load_pymoo
from hubopt.studies.trials import PlannedRun, write_front

_SNAPSHOTS = 20
HUB_ONLY = ("set", "reference", "levels", "level_time_limit")


def plan_evolutions(case: Case, method: str, seeds: range, *arguments: object) -> list[PlannedRun]:
    """`arguments` are those of `run_evolution`, from the function to the settings."""
    return [PlannedRun(case.name, method, seed, run_evolution, (*arguments, seed)) for seed in seeds]


def run_evolution(
    folder: Path, function: Callable[..., Evolution], problem: object, settings: Mapping[str, Any], seed: int
) -> None:
    if "rival" in settings:
        load_pymoo()
    compiling = CompileWatch(lambda: None)
    started = time.perf_counter()
    with compiling.listening():
        run = function(problem, **settings, seed=seed, snapshots=_SNAPSHOTS)
    seconds = time.perf_counter() - started - compiling.seconds
    write_front(
        Front(run.objectives, seconds=seconds, evaluations=run.evaluations, snapshots=run.snapshots), folder
    )


def scored_trials(case: Case, scores: Callable[[Case, Trial, Floats], dict[str, float]]) -> list[Trial]:
    """`scores` gets a finished trial, and the scaled non-dominated union of all runs with its seed."""
    assert case.scaling
    trials = []
    for trial in case.trials:
        if trial.front:
            peers = [other.front.points for other in case.trials if other.seed == trial.seed and other.front]
            union = non_dominated(case.scaling(np.vstack(peers)))
            share = union_share(case.scaling(trial.front.points), union)
            trial = trial.with_scores({**scores(case, trial, union), "union_share": share})
        trials.append(trial)
    return trials


def with_comparisons(case: Case, indicator: Callable[[Floats], float]) -> Case:
    """A scored case with the tests between its methods, and their convergence in `indicator`."""
    curves = {
        method: _mean_curve(list(runs.values()), indicator)
        for method in case.methods
        if (runs := case.fronts(method))
    }
    return replace(case, pairs=method_pairs(case), convergence=curves)


def _mean_curve(fronts: Sequence[Front], indicator: Callable[[Floats], float]) -> Floats:
    curves = [[(spent, indicator(points)) for spent, points in front.snapshots] for front in fronts]
    shortest = min(map(len, curves))
    mean: Floats = np.mean([curve[:shortest] for curve in curves], axis=0)
    return mean
