import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hubopt.solvers.fwea.engine import population as tables
from hubopt.solvers.fwea.engine.fitness import by_fitness, enter, fitter, leave, propose
from hubopt.solvers.fwea.engine.population import ScalingRule, empty_population
from hubopt.solvers.fwea.engine.steady_state import add_founders, admit, genes_to_next_mutation, select


def filled(points, *, limit=None, alpha=0.5, **settings):
    """A population whose genes are its objectives, so that they show who is in it."""
    points = np.array(points, float)
    count, limit = points.shape[1], limit or len(points)
    population = empty_population(np.zeros(count), np.ones(count), limit=limit, alpha=alpha, **settings)
    genes = np.zeros((limit + 1, count))
    add_founders(population, genes, points, points)
    return population, genes


def after(points, child, **settings):
    population, genes = filled(points, **settings)
    admit(population, genes, np.array(child, float), np.array(child, float))
    return sorted(map(tuple, genes[: population.state.count].tolist()))


def plain_strengths(population):
    """Ranks, weights, and the mean and least strength, by the formulas of section 3.1.1."""
    count = population.state.count
    points, family = population.vectors[tables.OBJECTIVES].T[:count], population.links[tables.FAMILY, :count]
    gaps = (points - population.frame[tables.IDEAL]) / population.frame[tables.SPAN] + population.state.margin
    weights = (1 / gaps) / (1 / gaps).sum(axis=1, keepdims=True)
    distances = (weights[:, None] * gaps).max(axis=2)
    strengths = np.ma.array(distances - distances.diagonal()[:, None], mask=family[:, None] == family)
    ranks = moocore.pareto_rank(points)
    return ranks - ranks.min(), weights, strengths.mean(axis=1), strengths.min(axis=1)


def assert_as_from_scratch(population, rivals):
    count = population.state.count
    ranks, weights, mean, least = plain_strengths(population)
    own, total, nearest = population.scores[[tables.OWN, tables.RIVALS_SUM, tables.RIVALS_LEAST], :count]
    assert population.links[tables.RANK, :count].tolist() == ranks.tolist()
    np.testing.assert_allclose(population.vectors[tables.WEIGHTS].T[:count], weights)
    np.testing.assert_allclose(total / rivals - own, mean, atol=1e-9)
    np.testing.assert_allclose(nearest - own, least, atol=1e-9)


@given(st.integers(0, 10**6), st.integers(2, 5), st.booleans())
def test_incremental_ranks_and_strengths_equal_those_from_scratch(seed, objectives, ties):
    rng = np.random.default_rng(seed)
    points = rng.integers(-1, 6, (80, objectives)) / 5 if ties else rng.normal(1, 1, (80, objectives))
    population, genes = filled(points[:10], limit=15)
    for point in points[10:]:
        admit(population, genes, point, point)
        count = population.state.count
        assert count <= 15
        assert (genes[:count] == population.vectors[tables.OBJECTIVES].T[:count]).all()
        assert_as_from_scratch(population, count - 1)


@given(st.integers(0, 10**6))
def test_points_of_one_family_are_no_rivals_whoever_leaves(seed):
    rng = np.random.default_rng(seed)
    population = empty_population(np.zeros(2), np.ones(2), limit=24, alpha=0.8)
    for number, point in enumerate(rng.integers(0, 9, (24, 2)) / 8):
        population.links[tables.FAMILY, number] = number // 3
        propose(population, point)
        enter(population)
    for family in rng.permutation(8)[:5]:
        for member in np.flatnonzero(population.links[tables.FAMILY, : population.state.count] == family)[
            ::-1
        ]:
            leave(population, member)
        assert_as_from_scratch(population, population.state.count - 3)


def test_the_order_of_members_is_that_of_the_rank_adjusted_fitness():
    population, _ = filled(np.random.default_rng(0).random((30, 2)), alpha=0.3)
    ranks, _, mean, least = plain_strengths(population)
    fitness = np.array(0.3 * mean + 0.7 * least)
    for rank in range(1, ranks.max() + 1):
        fitness[ranks == rank] += fitness[ranks == rank - 1].min() - fitness[ranks == rank].max() - 1e-4
    assert by_fitness(population, 29).tolist() == np.argsort(-fitness).tolist()
    assert all(
        fitter(population, a, b, 29) == (fitness[a] > fitness[b]) for a in range(30) for b in range(30)
    )


def test_a_tournament_picks_the_better_of_two_three_times_in_four():
    population, _ = filled([(1, 1), (2, 2)])
    rng = np.random.default_rng(0)
    assert np.mean([select(population, 1, rng) == 0 for _ in range(4000)]) == pytest.approx(0.75, abs=0.03)


def test_a_child_behind_the_last_front_is_stillborn_even_with_room():
    assert after([(1, 2), (2, 1)], (3, 3), limit=5) == [(1, 2), (2, 1)]


def test_the_population_grows_until_its_limit():
    assert after([(1, 2), (2, 1)], (0.5, 0.5), limit=3) == [(0.5, 0.5), (1, 2), (2, 1)]


def test_a_child_replaces_the_dominated_member_that_it_beats_most():
    assert after([(1, 1), (4, 5), (8, 8)], (2, 2)) == [(1, 1), (2, 2), (4, 5)]


def test_otherwise_the_less_fit_of_the_closest_pair_goes():
    assert after([(1, 9), (5, 5), (9, 1)], (5.1, 4.99)) == [(1, 9), (5, 5), (9, 1)]
    assert after([(1, 9), (5, 5), (9, 1)], (5.01, 4.9)) == [(1, 9), (5.01, 4.9), (9, 1)]


def test_sigmoid_scaling_is_linear_up_to_the_nadir_and_nearly_flat_beyond():
    population, _ = filled([(0.25, 1), (0.5, 1.0001), (1, 50)], scaling=ScalingRule.SIGMOID, margin=1e-12)
    first, second = population.vectors[tables.GAPS, :, :3]
    np.testing.assert_allclose(first / first[2], [0.25, 0.5, 1])
    assert (second[1] - second[0]) / 0.0001 == pytest.approx(0.01, rel=0.01)
    assert second[2] == pytest.approx(1)


@pytest.mark.parametrize("chance", [0.01, 0.5, 1.0])
def test_skipping_to_the_next_mutation_keeps_the_rate(chance):
    rng = np.random.default_rng(0)
    steps = [1 + genes_to_next_mutation(chance, rng) for _ in range(5000)]
    assert 1 / np.mean(steps) == pytest.approx(chance, rel=0.05)
