"""What the continuous and the knapsack suite share: timed runs, their scores, and their plots."""

import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.reports.blocks.charts import Axis, Chart, Series
from hubopt.reports.blocks.document import Block, Heading, SideBySide
from hubopt.reports.blocks.palette import series_colour
from hubopt.solvers.compiled import CompileWatch
from hubopt.solvers.fwea.engine.run import Evolution
from hubopt.studies.cases import Case, Order, Trial
from hubopt.studies.fronts import Front, write_front
from hubopt.studies.indicators import union_shares
from hubopt.studies.sections import box_plots
from hubopt.studies.suites.front_views import front_views
from hubopt.studies.suites.rivals import load_pymoo

_SNAPSHOTS = 20
HUB_ONLY = ("set", "reference", "levels", "level_time_limit")


def add_runs(
    case: Case,
    label: str,
    seeds: range,
    function: Callable[..., Evolution],
    problem: object,
    settings: Mapping[str, Any],
) -> list[Order]:
    trials = case.add_trials(label, seeds)
    return [Order(case, trial, evolve, (function, problem, settings, trial.seed)) for trial in trials]


def evolve(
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


def by_seed(case: Case) -> list[list[tuple[Trial, Floats]]]:
    """For each seed, the runs that finished, with their scaled points."""
    assert case.scaling
    groups: dict[int, list[tuple[Trial, Floats]]] = {}
    for trial in case.trials:
        if trial.front:
            groups.setdefault(trial.seed, []).append((trial, case.scaling(trial.front.points)))
    return list(groups.values())


def score_union_shares(case: Case) -> None:
    for group in by_seed(case):
        for (trial, _), share in zip(group, union_shares([points for _, points in group]), strict=True):
            trial.scores["union_share"] = share


def case_section(case: Case, axis: Axis, indicator: Callable[[Floats], float]) -> list[Block]:
    """Fronts, convergence in `indicator`, and box plots."""
    curves = [
        Series(method, _mean_curve(list(runs.values()), indicator), "line", colour=series_colour(number))
        for number, method in enumerate(case.methods)
        if (runs := case.fronts(method))
    ]
    convergence = Chart(f"{case.name}: convergence, mean of the runs", Axis("Evaluations"), axis, curves)
    return [Heading(case.name), SideBySide([*front_views(case), convergence, *box_plots(case)])]


def _mean_curve(fronts: Sequence[Front], indicator: Callable[[Floats], float]) -> Floats:
    curves = [[(spent, indicator(points)) for spent, points in front.snapshots] for front in fronts]
    shortest = min(map(len, curves))
    mean: Floats = np.mean([curve[:shortest] for curve in curves], axis=0)
    return mean
