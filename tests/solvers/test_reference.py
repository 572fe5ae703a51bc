import moocore
import numpy as np
import pytest

import hubopt
from support.guarantees import assert_designs_are_sound, assert_gap_is_true, points_of
from support.reference import CASES, COMPLETE, PUBLISHED_COSTS
from support.single_costs import SINGLE_COSTS

pytestmark = pytest.mark.usefixtures("data")


def each(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.name)


@each(CASES)
def test_the_split_frontier_passes_through_the_reference(case):
    frontier = hubopt.solve(case.problem(split=True), "branch", points=0)
    assert frontier.status == "proven" and case.matches(frontier)


@each([case for case in CASES if case.nodes <= 50])
def test_unsplit_designs_lie_over_the_reference_within_their_gap(case):
    frontier = hubopt.solve(case.problem(), "branch")
    points = points_of(frontier)
    for level, cost in zip(case.levels, case.costs, strict=True):
        assert (points[points[:, 1] <= level, 0] >= cost * (1 - 1e-6)).all()
    assert points[0, 0] == pytest.approx(case.costs.min(), rel=1e-8)
    if case.network.startswith("ap"):
        assert points[0, 0] == pytest.approx(PUBLISHED_COSTS[case.nodes][case.p], abs=0.02)
    assert_gap_is_true(frontier, np.column_stack([case.costs * (1 + 1e-9), case.levels]))
    assert_designs_are_sound(frontier, every=90)


@each([case for case in CASES if (case.network, case.p) == ("ap25", 5)])
def test_the_default_200_designs_come_close_on_ap25(case):
    frontier = hubopt.solve(case.problem())
    points, reference = points_of(frontier), np.column_stack([case.costs, case.levels])
    share = (
        moocore.hypervolume((points - reference.min(0)) / np.ptp(reference, axis=0), ref=[1, 1])
        / case.hypervolume
    )
    assert len(frontier) <= 200
    if case.objective == "access":
        assert share >= 0.995 and frontier.gap <= 0.015
    else:
        assert share >= 0.998 and frontier.gap <= 0.005 and (points[:, 1] <= 1).sum() >= 50


@each(COMPLETE)
def test_complete_frontiers_match_point_for_point(case):
    frontier = hubopt.solve(case.problem())
    assert (frontier.status, frontier.proof) == ("proven", "complete")
    np.testing.assert_allclose(points_of(frontier), case.points, rtol=1e-9)


@each(SINGLE_COSTS)
def test_the_published_costs_of_single_allocation_are_proven(case):
    frontier = hubopt.solve(case.problem(), "branch")
    assert (frontier.status, frontier.proof) == ("proven", "complete")
    assert case.matches(frontier.designs[0].cost) and frontier.cost_bound == frontier.designs[0].cost


def test_the_flights_with_direct_routes_have_their_hubs_at_cincinnati_and_las_vegas(data):
    tables = {"nodes": data / "flights/airports.csv", "flows": data / "flights/flights-airport.csv"}
    problem = hubopt.Problem(
        hubopt.read_network(**tables), 2, objective="cost", direct=1.2, direct_min_flow=1500
    )
    frontier = hubopt.solve(problem)
    assert (frontier.proof, frontier.hub_sets) == ("complete", (("CVG", "LAS"),))
    assert frontier.designs[0].cost == pytest.approx(10_117_893_856.47, abs=0.01)
