"""Both formulations and both solvers against every routing of tiny networks."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hubopt
from hubopt.solvers.epsilon import family_mip, subset_sums
from hubopt.solvers.epsilon.questions import Answer
from support import brute_force
from support.networks import problems
from support.reference import least_cost_at

WAYS = [("families", "cbc"), ("full", "cbc"), ("families", "highs"), ("full", "highs")]
EXAMPLES = {"cbc": 15, "highs": 3}


def tiny(**keywords):
    return problems(nodes=(2, 5), most_hubs=3, pairs=7, **keywords)


def solve(problem, way, levels):
    formulation, solver = way
    options = {"formulation": formulation, "solver": solver, "level_time_limit": 0, "threads": 1}
    return hubopt.solve(problem, "epsilon", levels=levels, **options)


def points(frontier):
    return np.array([brute_force.price_routes(design) for design in frontier])


def check_complete(problem, way):
    frontier = solve(problem, way, 0)
    assert (frontier.status, frontier.proof, frontier.gap) == ("proven", "complete", 0)
    np.testing.assert_allclose(points(frontier), brute_force.unsplit_frontier(problem), rtol=1e-9)


def check_levels(problem, way):
    truth, frontier = brute_force.unsplit_frontier(problem), solve(problem, way, 6)
    assert (frontier.status, frontier.proof) == ("proven", "levels")
    np.testing.assert_allclose(points(frontier)[[0, -1]], truth[[0, -1]], rtol=1e-9)
    for level in frontier.levels:
        within = truth[truth[:, 1] <= level.epsilon * (1 + 1e-12)]
        if len(within):
            design = frontier.design(level.design)
            assert (design.cost, design.second) == pytest.approx(within[0], rel=1e-9)
            assert level.bound == pytest.approx(level.cost, rel=1e-9)
        else:
            assert level.design is level.cost is level.bound is None
    if frontier.gap is not None:
        worse = (points(frontier)[:, None] - truth) / list(frontier.scales.values())
        assert worse.max(axis=2).min(axis=0).max() <= frontier.gap + 1e-12


def check_limits(problem, way, seed):
    """Limits exactly on efficient points, or a hair to either side."""
    rng, truth = np.random.default_rng(seed), brute_force.unsplit_frontier(problem)
    values = [rng.choice(column) * rng.choice([1, 1, 1 - 1e-10, 1 - 1e-7, 1.01]) for column in truth.T]
    limits = list(zip(("cost", problem.objective), values, strict=True))
    limit = dict([limits[:1], limits[1:], limits][rng.integers(3)])
    if len(brute_force.within_limits(truth, problem.objective, limit)):
        (check_levels if seed % 2 else check_complete)(problem.replace(limit=limit), way)
    else:
        with pytest.raises(hubopt.InfeasibleError, match="design exists"):
            solve(problem.replace(limit=limit), way, 3)


def check_split(problem, way):
    frontier, hub_sets = solve(problem, way, 3), brute_force.hub_sets(problem)
    assert (frontier.status, frontier.proof) == ("proven", "levels" if "full" in way else "split_frontier")
    np.testing.assert_allclose(points(frontier), [(d.cost, d.second) for d in frontier], rtol=1e-9)
    for level in frontier.levels:
        least = min(brute_force.split_cost(problem, hubs, level.epsilon * (1 + 1e-12)) for hubs in hub_sets)
        assert math.isclose(level.cost, least, rel_tol=1e-6)
        assert math.isclose(least_cost_at(frontier, level.epsilon), least, rel_tol=1e-6)


@pytest.mark.parametrize("way", WAYS, ids="-".join)
@pytest.mark.parametrize(
    ("check", "split"),
    [(check_complete, False), (check_levels, False), (check_split, True)],
    ids=["every_point", "levels", "split"],
)
def test_the_frontier_agrees_with_brute_force(check, split, way):
    @settings(max_examples=EXAMPLES[way[1]])
    @given(tiny(split=split))
    def agrees(problem):
        check(problem, way)

    agrees()


@pytest.mark.parametrize("way", WAYS, ids="-".join)
def test_limits_at_the_edge_of_a_design_keep_or_drop_it_exactly(way):
    @settings(max_examples=EXAMPLES[way[1]])
    @given(tiny(), st.integers(0, 10**6))
    def agrees(problem, seed):
        check_limits(problem, way, seed)

    agrees()


@pytest.mark.parametrize("most_sums", [10**6, 3])
def test_subset_sums_settle_what_a_short_search_leaves_or_hand_it_back(monkeypatch, most_sums):
    by_mip = family_mip.Family._by_mip

    def gives_up_if_short(self, question, start, clock, *nodes):
        return Answer(start, 0.0, proven=False) if nodes else by_mip(self, question, start, clock)

    monkeypatch.setattr(family_mip.Family, "_by_mip", gives_up_if_short)
    monkeypatch.setattr(subset_sums, "_MOST_SUMS", most_sums)

    @settings(max_examples=30)
    @given(problems(nodes=(4, 6), most_hubs=3, pairs=12, objective="access"), st.integers(0, 10**6))
    def agrees(problem, seed):
        check_levels(problem, WAYS[0])
        check_limits(problem, WAYS[0], seed)

    agrees()
