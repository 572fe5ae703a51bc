from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hubopt import Network, Problem
from hubopt.model.design import Design
from hubopt.model.figures import DETOURS, design_figures, figures_of
from hubopt.model.pricing import price
from hubopt.model.routing import NO_SPLITS, RouteHistoryWriter, Routing, Splits
from support.brute_force import hub_sets
from support.networks import problems


def design_of(problem, routing):
    writer = RouteHistoryWriter(routing.hubs, routing.routes)
    page = writer.add(routing.routes)
    return Design(1, problem, price(problem, routing), writer.close(), page, routing.splits)


def wandering_designs(problem, seed):
    """Random routings, each a few changes from the last, some with a split, over two hub sets."""
    rng, pairs, choices = np.random.default_rng(seed), len(problem.network.pairs.flow), problem.p**2
    for hubs in hub_sets(problem)[:2]:
        routes = rng.integers(choices, size=pairs, dtype=np.int32)
        for step in range(4):
            routes = np.where(rng.random(pairs) < 0.4, np.int32(rng.integers(choices)), routes)
            split = Splits(
                rng.integers(pairs, size=1), rng.integers(choices, size=1, dtype=np.int32), np.array([0.3])
            )
            yield design_of(problem, Routing(hubs, routes, split if step % 2 else NO_SPLITS))


@given(problems(nodes=(2, 8)), st.integers(0, 1000))
def test_running_figures_equal_those_counted_afresh_from_the_routes(problem, seed):
    d = problem.network.distances
    for figures in design_figures(wandering_designs(problem, seed)):
        origin, destination, first, last, flow = figures.design.routing().shipments(problem.network.pairs)
        first, last = (np.array(figures.design.sites)[hub] for hub in (first, last))
        legs, both = np.r_[d[origin, first], d[last, destination]], np.r_[flow, flow]
        assert figures.mean_distance == pytest.approx(np.average(legs, weights=both))
        assert figures.longest_distance == legs.max()
        assert figures.share_within(np.median(legs)) == pytest.approx(
            both[legs <= np.median(legs)].sum() / both.sum()
        )
        assert figures.two_stops == pytest.approx(flow[first != last].sum() / flow.sum())
        hubs_fed = Counter(node for node, _ in set(zip(origin, first, strict=True)))
        assert figures.places_feeding_several_hubs == sum(hubs > 1 for hubs in hubs_fed.values())
        named = [
            name
            for name, over in zip(figures.design.hub_names, figures.design.overloaded_hubs, strict=True)
            if over
        ]
        assert named == [name for name, _, _ in figures.design.overloads]
        over = [
            hub
            for hub in figures.design.sites
            if flow[first == hub].sum() > problem.capacities[hub] * (1 + 1e-9)
        ]
        assert named == [problem.network.names[hub] for hub in over]
        assert bool(named) == figures.design.overloaded
        assert figures.collected.sum(axis=0) == pytest.approx(figures.design.price.loads)

        worst = {}
        extra = d[origin, first] + d[first, last] + d[last, destination] - d[origin, destination]
        for i, j, added in zip(origin, destination, extra, strict=True):
            if i != j and added > 1e-6:
                worst[frozenset((i, j))] = max(added, worst.get(frozenset((i, j)), 0))
        found = [detour.routed - detour.direct for detour in figures.detours]
        assert found == pytest.approx(sorted(worst.values(), reverse=True)[:DETOURS])


def test_a_line_of_four_towns_has_the_figures_worked_out_on_paper():
    at = np.array([0.0, 10, 50, 70])
    flows = np.zeros((4, 4))
    flows[0, 3], flows[2, 3] = 3, 1
    problem = Problem(
        Network("ABCD", flows, abs(at[:, None] - at), capacities=[1, 8, np.nan, 1]), 2, require="B,C"
    )
    # A goes to D through B and C. C goes to D the long way, through B alone.
    figures = figures_of(design_of(problem, Routing((1, 2), np.array([1, 0], np.int32))))
    assert figures.mean_distance == (3 * (10 + 20) + 40 + 60) / 8
    assert (figures.longest_distance, figures.share_within(20)) == (60, 0.75)
    assert (figures.one_stop, figures.two_stops) == (0.25, 0.75)
    assert figures.detours == ((2, 3, 1, 1, 20, 100),)
    assert figures.main_hubs.tolist() == [0, 0, 1, 1]
    np.testing.assert_array_equal(figures.utilisation, [0.5, np.nan])
