import numpy as np
import pytest

from hubopt.instances.builtin.knapsacks import generate_knapsack
from hubopt.solvers.fwea.benchmarks.continuous_problems import CONTINUOUS
from hubopt.studies.suites.rivals import rival_on_continuous, rival_on_knapsack

pytestmark = pytest.mark.parametrize("rival", ["nsga2", "spea2"])


def test_a_rival_keeps_the_budget_exactly_and_repeats_with_its_seed(rival):
    problem = CONTINUOUS["zdt1"]
    first, again, other = (
        rival_on_continuous(problem, rival=rival, evaluations=650, seed=seed, snapshots=2)
        for seed in (1, 1, 2)
    )
    assert [first.evaluations, *(shot.evaluations for shot in first.snapshots)] == [650, 400, 650]
    assert np.array_equal(first.objectives, problem.evaluate(first.x))
    assert np.array_equal(first.x, again.x)
    assert not np.array_equal(first.x, other.x)


def test_a_rival_packs_within_the_capacities_and_raises_the_profits(rival):
    knapsack = generate_knapsack(60, 2)
    run = rival_on_knapsack(knapsack, rival=rival, evaluations=2000, seed=0, snapshots=8)
    assert (run.x @ knapsack.weights.T <= knapsack.capacities).all()
    assert np.array_equal(run.objectives, run.x @ knapsack.profits.T)
    assert (run.objectives.max(axis=0) > run.snapshots[0].objectives.max(axis=0)).all()
