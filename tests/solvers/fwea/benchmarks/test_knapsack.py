import itertools
from functools import partial

import moocore
import numpy as np
import pytest
from scipy.optimize import linprog

from hubopt.instances.builtin.knapsacks import generate_knapsack, read_knapsack
from hubopt.model.knapsack import Knapsack
from hubopt.solvers.fwea.benchmarks.emaps import choose_weights, run_emaps
from hubopt.solvers.fwea.benchmarks.knapsack import run_knapsack, thesis_sizes
from hubopt.solvers.fwea.benchmarks.packing import even_weightings, lp_bounds, repair
from hubopt.solvers.fwea.engine.population import GAPS, WEIGHTS

ALGORITHMS = {
    "tuned": run_knapsack,
    "thesis": partial(run_knapsack, preset="thesis"),
    "emaps": run_emaps,
    "emaps-lp": partial(run_emaps, seeding="lp"),
}


def fits(knapsack, rows):
    return (rows @ knapsack.weights.T <= knapsack.capacities).all(axis=1)


def test_repair_drops_the_items_with_the_worst_best_ratio_until_all_fits():
    knapsack = generate_knapsack(40, 3)
    chosen = np.random.default_rng(0).random((30, 40)) < 0.6
    expected = chosen.copy()
    for row in expected:
        for item in np.argsort((knapsack.profits / knapsack.weights).max(axis=0), kind="stable"):
            row[item] &= fits(knapsack, row[None])[0]
    np.testing.assert_array_equal(repair(knapsack, chosen), expected)
    assert (chosen != expected).any()


@pytest.mark.parametrize("name", ALGORITHMS)
@pytest.mark.parametrize("objectives", [2, 4])
def test_packings_fit_and_are_priced_and_non_dominated(name, objectives):
    knapsack = generate_knapsack(60, objectives)
    run = ALGORITHMS[name](knapsack, evaluations=3000, snapshots=3)
    assert fits(knapsack, run.x).all() and run.evaluations == 3000
    np.testing.assert_array_equal(run.objectives, knapsack.evaluate(run.x))
    assert moocore.is_nondominated(run.objectives, maximise=True, keep_weakly=True).all()
    np.testing.assert_array_equal(run.snapshots[-1].objectives, run.objectives)


def test_the_default_finds_the_whole_front_of_a_small_problem():
    knapsack = generate_knapsack(14, 2, seed=1)
    rows = np.array(list(itertools.product([0, 1], repeat=14)))
    profits = knapsack.evaluate(rows[fits(knapsack, rows)])
    front = profits[moocore.is_nondominated(profits, maximise=True)]
    assert set(map(tuple, run_knapsack(knapsack, evaluations=5000).objectives)) == set(map(tuple, front))


@pytest.mark.parametrize("name", ALGORITHMS)
@pytest.mark.parametrize(("capacity", "best"), [(100, [3, 7]), (0.5, [0, 0])])
def test_room_for_everything_or_for_nothing_leaves_one_packing(name, capacity, best):
    knapsack = Knapsack("tiny", [[1, 2], [3, 4]], np.ones((2, 2)), [capacity] * 2)
    assert ALGORITHMS[name](knapsack, evaluations=1000).objectives.tolist() == [best]


@pytest.mark.parametrize(
    ("settings", "least"),
    [({"preset": "thesis"}, 0.69), ({"preset": "thesis", "seeding": "lp11"}, 0.75), ({}, 0.765)],
)
def test_the_hypervolume_on_750_items_is_at_least_the_thesis(data, settings, least):
    knapsack = read_knapsack("knapsack.750.2")
    nadir, ideal = lp_bounds(knapsack)
    scaled = (ideal - run_knapsack(knapsack, **settings).objectives) / (ideal - nadir)
    assert moocore.hypervolume(scaled, ref=[1, 1]) >= least


def test_sizes_and_weightings_are_those_of_the_thesis():
    sizes = [thesis_sizes(generate_knapsack(750, count)) for count in (2, 3, 4)]
    assert sizes == [(200, 250, 125_000), (240, 300, 150_000), (280, 350, 175_000)]
    np.testing.assert_allclose(np.sort(even_weightings(2, 11)[:, 0]), np.linspace(0, 1, 11))


@pytest.mark.parametrize(("objectives", "alpha"), list(itertools.product([2, 3, 4], [0, 0.25, 1.0])))
def test_emaps_weights_solve_its_linear_program(objectives, alpha):
    vectors = np.random.default_rng(objectives).random((3, objectives, 41))
    choose_weights(vectors, 40, float(alpha))
    weights, leads = vectors[WEIGHTS, :, 40], vectors[GAPS, :, :40].T - vectors[GAPS, :, 40]
    best = linprog(
        -np.append(alpha * leads.mean(axis=0), 1 - alpha),
        np.column_stack([-leads, np.ones(40)]),
        np.zeros(40),
        [[1] * objectives + [0]],
        [1],
        bounds=[(0, 1)] * objectives + [(None, None)],
    )
    assert weights.min() >= 0 and weights.sum() == pytest.approx(1)
    assert alpha * (leads @ weights).mean() + (1 - alpha) * (leads @ weights).min() == pytest.approx(
        -best.fun
    )
