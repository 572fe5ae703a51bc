"""FWEA's speed and quality on the continuous and knapsack problems: python -m benchmarks.engine"""

import importlib
from functools import partial
from typing import Any

import numpy as np

import hubopt
from benchmarks.harness import Goal, report, timed
from hubopt.common.dominance import hypervolume
from hubopt.instances.builtin.knapsacks import read_knapsack
from hubopt.solvers.fwea.benchmarks.continuous_problems import CONTINUOUS
from hubopt.solvers.fwea.benchmarks.knapsack import run_knapsack
from hubopt.solvers.fwea.benchmarks.packing import lp_bounds
from hubopt.solvers.fwea.engine.continuous import run_continuous
from hubopt.studies.indicators import proximity
from hubopt.studies.suites.reference_fronts import true_front
from hubopt.studies.suites.rivals import rival_on_continuous

SEEDS = range(10)
EVALUATIONS = 25_000
ZDT1 = CONTINUOUS["zdt1"]


def pygmo_on_zdt1() -> Any:
    pygmo = importlib.import_module("pygmo")
    algorithm = pygmo.nsga2(gen=EVALUATIONS // 100 - 1, cr=0.9, eta_c=20, m=1 / 30, eta_m=20, seed=0)
    return pygmo.algorithm(algorithm).evolve(pygmo.population(pygmo.zdt(1, 30), 100, seed=0)).get_f()


def continuous_speed() -> list[Goal]:
    runs = {
        "FWEA": lambda: run_continuous(ZDT1).objectives,
        "pymoo": lambda: (
            rival_on_continuous(ZDT1, rival="nsga2", evaluations=EVALUATIONS, seed=0, snapshots=0).objectives
        ),
        "pygmo": pygmo_on_zdt1,
    }
    seconds, reference = {}, true_front("zdt1").points
    for name, run in runs.items():
        if proximity(reference, run()) > 0.006:
            raise SystemExit(f"{name} did not solve ZDT1, so its time means nothing.")
        seconds[name] = timed(run, repeats=7)[1]
    ours, pymoo, pygmo = seconds.values()
    return [
        Goal(
            "ZDT1: pymoo's time over FWEA's",
            f"{pymoo / ours:.1f} ({pymoo:.2f} s, {ours:.3f} s)",
            "≥ 10",
            pymoo >= 10 * ours,
        ),
        Goal(
            "ZDT1: FWEA's time over pygmo's",
            f"{ours / pygmo:.2f} ({ours:.3f} s, {pygmo:.3f} s)",
            "≤ 1.5",
            ours <= 1.5 * pygmo,
        ),
    ]


def unit_goal() -> Goal:
    """Through `minimize`, with the second objective in two units."""
    reference = true_front("zdt1").points

    def mean_igd(units: tuple[int, int]) -> float:
        bounds = np.column_stack([ZDT1.lower, ZDT1.upper])
        runs = [hubopt.minimize(lambda x: ZDT1.evaluate(x)[0] * units, bounds, seed=seed) for seed in SEEDS]
        return float(np.mean([proximity(reference, run.objectives / units) for run in runs]))

    plain, stretched = mean_igd((1, 1)), mean_igd((1, 1000))
    name = "ZDT1: IGD, and with one objective × 1,000"
    return Goal(name, f"{plain:.5f}, {stretched:.5f}", "within 10%", abs(stretched / plain - 1) <= 0.1)


def knapsack_goals() -> list[Goal]:
    knapsack = read_knapsack("knapsack.750.2")
    (nadir, ideal), goals = lp_bounds(knapsack), []
    for preset, seeding, least in (("thesis", "lp", 0.69), ("thesis", "lp11", 0.75), ("tuned", None, 0.765)):
        run = partial(run_knapsack, knapsack, preset=preset, seeding=seeding)
        volume = np.mean([hypervolume((ideal - run(seed=s).objectives) / (ideal - nadir)) for s in SEEDS])
        seconds, name = timed(run, repeats=3)[1], f"750 items, {preset}{f', {seeding}' if seeding else ''}"
        goals.append(Goal(f"{name}: hypervolume", f"{volume:.3f}", f"≥ {least}", bool(volume >= least)))
        goals.append(Goal(f"{name}: 125,000 evaluations", f"{seconds:.2f} s", "< 2 s", seconds < 2))
    return goals


if __name__ == "__main__":
    report([*continuous_speed(), unit_goal(), *knapsack_goals()])
