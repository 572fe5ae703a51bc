import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hubopt import InfeasibleError, Problem, solve
from hubopt.solvers.control import Control
from hubopt.solvers.search.least_cost import LeastCosts
from hubopt.solvers.search.ranking import rank_hub_sets
from support import brute_force
from support.networks import problems, random_network


def true_cost(problem, hubs):
    level = problem.limit.get(problem.objective, math.inf) * (1 + 1e-12)
    if problem.split and math.isfinite(level):
        cost = brute_force.split_cost(problem, hubs, level)
    else:
        points = brute_force.family_points(problem, hubs)
        cost = points[points[:, 1] <= level, 0].min(initial=math.inf)
    return cost if cost <= problem.limit.get("cost", math.inf) else math.inf


def limited(problem, share):
    """The problem with a limit somewhere along its frontier."""
    designs = solve(problem, "branch").designs
    level = designs[-1].second + share * (designs[0].second - designs[-1].second)
    return problem.replace(limit={problem.objective: level * 1.001})


def assert_ranking_is_that_of_brute_force(problem, count, margin):
    try:
        frontier = solve(problem, "branch")
    except InfeasibleError:
        assume(False)
    ranking = rank_hub_sets(frontier, Control(), count=count, margin=margin)
    costs = {hubs: true_cost(problem, hubs) for hubs in brute_force.hub_sets(problem)}
    most = min(costs.values()) * (1 + margin) * (1 + 1e-12)
    assert ranking.proven
    assert list(ranking.costs.values()) == pytest.approx(
        [c for c in sorted(costs.values()) if c <= most][:count]
    )
    assert ranking.costs == pytest.approx({hubs: costs[hubs] for hubs in ranking.costs})


@given(problems(pairs=5))
def test_without_limits_a_hub_set_costs_its_cheapest_routing(problem):
    costs = LeastCosts(problem)
    for hubs in brute_force.hub_sets(problem):
        assert costs.of(hubs) == pytest.approx((true_cost(problem, hubs),) * 2)


@pytest.mark.parametrize("split", [False, True])
@settings(max_examples=20)
@given(data=st.data())
def test_under_a_limit_a_hub_set_costs_its_cheapest_routing_within_it(split, data):
    problem = limited(data.draw(problems(nodes=(3, 5), pairs=6, split=split)), data.draw(st.floats(0, 1)))
    costs = LeastCosts(problem)
    for hubs in brute_force.hub_sets(problem):
        assert costs.of(hubs).exact
        assert costs.of(hubs).cost == pytest.approx(true_cost(problem, hubs))


@pytest.mark.parametrize("objective", ["access", "congestion"])
def test_a_rounded_cost_comes_with_the_bound_of_split_flows(objective):
    problem = Problem(random_network(3, 14), 3, objective=objective, transfer=0.9)
    hubs = solve(problem, "branch").designs[0].hubs
    problem = limited(problem.with_hubs(hubs), 0.5)
    (sites,) = brute_force.hub_sets(problem)
    least = LeastCosts(problem).of(sites)
    assert not least.exact
    assert least.bound == pytest.approx(brute_force.split_cost(problem, sites, problem.limit[objective]))
    assert least.bound < least.cost < least.bound * 1.005


def test_a_hub_set_over_the_limit_on_cost_has_none():
    problem = Problem(random_network(1, 6), 2)
    costs = {hubs: brute_force.least_cost(problem, hubs) for hubs in brute_force.hub_sets(problem)}
    most = float(np.median(list(costs.values()))) * 1.0001
    pricing = LeastCosts(problem.replace(limit={"cost": most}))
    assert {hubs: pricing.of(hubs).cost for hubs in costs} == pytest.approx(
        {hubs: cost if cost <= most else math.inf for hubs, cost in costs.items()}
    )


@given(problems(nodes=(3, 8), pairs=5), st.integers(1, 6), st.sampled_from([0, 0.05, 0.5, 10]))
def test_the_ranking_is_that_of_brute_force(problem, count, margin):
    assert_ranking_is_that_of_brute_force(problem, count, margin)


@pytest.mark.parametrize("split", [False, True])
@settings(max_examples=15)
@given(data=st.data())
def test_the_ranking_keeps_to_a_limit(split, data):
    problem = limited(data.draw(problems(nodes=(4, 6), pairs=6, split=split)), data.draw(st.floats(0, 1)))
    assert_ranking_is_that_of_brute_force(problem, 4, 0.5)


@pytest.mark.parametrize("objective", ["access", "congestion"])
@pytest.mark.parametrize("shape", ["plane", "one_way"])
def test_the_ranking_reaches_beyond_neighbouring_hub_sets(shape, objective):
    problem = Problem(random_network(5, 20, shape=shape), 4, objective=objective)
    ranking = rank_hub_sets(solve(problem, "branch", points=2), Control(), count=25, margin=1)
    costs = sorted((brute_force.least_cost(problem, hubs), hubs) for hubs in brute_force.hub_sets(problem))
    assert ranking.proven
    assert list(ranking.costs) == [hubs for _, hubs in costs[:25]]


def test_a_ranking_that_ran_out_of_time_is_not_proven():
    frontier = solve(Problem(random_network(2, 12), 3), "branch")
    ranking = rank_hub_sets(frontier, Control(time_limit=1e-9), count=4, margin=0.5)
    assert not ranking.proven
    assert next(iter(ranking.costs)) == frontier.designs[0].sites
