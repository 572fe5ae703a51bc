import copy
import itertools

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import hubopt
from hubopt.solvers.control import Control
from hubopt.solvers.routers.weighted import addition_values, additions
from hubopt.solvers.search.envelope import Envelope
from hubopt.solvers.search.state import Search
from support import brute_force
from support.networks import SHAPES, problems, random_network


def some_family(problem, seed):
    allowed = brute_force.hub_sets(problem)
    curve = Search(problem, Control()).convex_curve(allowed[seed % len(allowed)])
    assume(curve)
    return curve


@given(problems(), st.integers(0, 999))
def test_a_curve_is_the_least_cost_of_the_linear_program(problem, seed):
    curve = some_family(problem, seed)
    lowest, cheapest = curve.levels[0], curve.levels[-1]
    for level in np.linspace(lowest * (1 + 1e-9), cheapest * 1.1, 6):
        assert curve.cost_at(level) == pytest.approx(
            brute_force.split_cost(problem, curve.hubs, level), rel=1e-6
        )
    if lowest > 0:
        assert brute_force.split_cost(problem, curve.hubs, lowest * (1 - 1e-4)) == np.inf


def test_a_long_congestion_curve_outlives_its_heaps():
    network = random_network(1, 22)
    capacities = np.geomspace(1, 300, 22)
    problem = hubopt.Problem(network, 8, objective="congestion", capacities=capacities)
    curve = Search(problem, Control()).convex_curve((0, 1, 2, 3, 5, 8, 13, 21))
    assert len(curve.levels) > 400
    for level in curve.levels[[1, 100, 300]]:
        assert curve.cost_at(level) == pytest.approx(
            brute_force.split_cost(problem, curve.hubs, level), rel=1e-7
        )


@given(problems(nodes=(4, 9)), st.integers(0, 999))
def test_the_screen_passes_every_family_that_improves_an_envelope(problem, seed):
    search, envelope = Search(problem, Control()), Envelope()
    envelope.add(some_family(problem, seed))
    allowed = brute_force.hub_sets(problem)
    for hubs, passed in zip(
        allowed, search.router.screen(np.array(allowed), envelope.outline()), strict=True
    ):
        curve = search.convex_curve(hubs)
        assert passed or not (curve and copy.copy(envelope).add(curve))


@pytest.mark.parametrize("objective", ["access", "congestion"])
def test_the_screen_stops_nearly_every_other_family(objective):
    problem = hubopt.Problem(random_network(2, 14), 3, objective=objective)
    search, allowed = Search(problem, Control()), np.array(brute_force.hub_sets(problem))
    search.offer(allowed)
    assert (
        search.router.screen(allowed, search.envelope.outline()).sum() <= len(search.envelope.hub_sets()) + 6
    )


@given(problems(nodes=(3, 20)))
def test_the_vector_kernel_prices_additions_as_plain_numpy_does(problem):
    grid, kept = Search(problem, Control()).router.grid, list(range(problem.p - 1))
    sites = additions(problem.rules, kept)
    expected = [brute_force.least_cost(problem, (*kept, site)) for site in sites]
    np.testing.assert_allclose(
        addition_values(grid, kept, sites, 1.0) * grid.unit, expected, rtol=grid.margin
    )


@pytest.mark.parametrize("shape", SHAPES)
def test_a_congestion_curve_ends_although_every_origin_ties(shape):
    network = random_network(449, 9, shape=shape)
    problem = hubopt.Problem(network, 5, objective="congestion", collection=0, transfer=1, capacities=99)
    router = Search(problem, Control()).router
    for hubs in brute_force.hub_sets(problem):
        chunks = itertools.count()
        (curve,) = router.curves(hubs, stop=lambda chunks=chunks: next(chunks) > 10)
        assert curve.levels[0] == pytest.approx(network.flows.sum() / (5 * 99))
