import itertools
import math

import numpy as np
import pytest
from hypothesis import assume, given, reject, settings
from hypothesis import strategies as st

from hubopt import InfeasibleError, Network, Problem
from hubopt.common.progress import Cancel
from hubopt.model.solutions import Solution, assemble_designs
from hubopt.solvers.control import Control
from hubopt.solvers.search.least_cost import LeastCost, LeastCosts
from hubopt.solvers.search.safest import Future, find_safest
from support import brute_force
from support.networks import SHAPES, problems, random_network


def true_cost(problem, hubs):
    """Of hubs given by id; infinite where the rules or the limits exclude them."""
    sites = [site for site, node in enumerate(problem.network.ids) if node in hubs]
    if not brute_force.is_allowed(problem, sites):
        return math.inf
    if problem.objective == "access" and "access" not in problem.limit:
        points = np.array([[brute_force.least_cost(problem, sites), 0]])
    elif problem.split:
        points = np.array([[brute_force.split_cost(problem, sites, problem.limit[problem.objective]), 0]])
    else:
        points = brute_force.family_points(problem, sites)
    return brute_force.within_limits(points, problem.objective, problem.limit)[:, 0].min(initial=math.inf)


def costs_of(problem):
    hub_sets = itertools.combinations(problem.network.ids, problem.p)
    return {frozenset(hubs): true_cost(problem, hubs) for hubs in hub_sets}


def regret(cost, least):
    return cost / least - 1 if least else math.inf if cost else 0


def assert_safest(scenarios):
    costs = [costs_of(problem) for problem in scenarios]
    leasts = [min(own.values()) for own in costs]
    if not all(map(math.isfinite, leasts)):
        reject()
    worst = {
        hubs: max(map(regret, own, leasts))
        for hubs in costs[0]
        if math.isfinite(max(own := [one.get(hubs, math.inf) for one in costs]))
    }
    futures = [Future(LeastCosts(problem), least) for problem, least in zip(scenarios, leasts, strict=True)]
    found = find_safest(futures, [], Control())
    assert found.finished and found.exact
    if worst:
        assert worst[frozenset(found.hubs)] == pytest.approx(min(worst.values()), abs=1e-7)
    else:
        assert found.hubs is None


def variant(problem, rng):
    """Other demand, rates and fixed costs, and perhaps other site rules and a limit."""
    network, sites = problem.network, rng.permutation(problem.network.ids).tolist()
    flows = network.flows * rng.choice([0.5, 1, 8], (len(network), 1))
    changes = {"network": network.replace(flows=flows), "transfer": float(rng.choice([0.2, 0.75, 1]))}
    if rng.random() < 0.4:
        changes["fixed_costs"] = rng.random(len(network)) * flows.sum() * network.distances.mean() / 4
    if rng.random() < 0.3:
        changes["forbid" if rng.random() < 0.6 else "require"] = sites[:1]
    if rng.random() < 0.2:
        changes.update(current=sites[-problem.p :], max_changes=1)
    changed = problem.replace(**changes)
    if problem.objective == "congestion":
        return changed.replace(limit={"congestion": flows.sum() / network.flows.sum() * rng.uniform(0.6, 2)})
    if rng.random() < 0.5:
        return changed
    hubs = brute_force.hub_sets(changed)[0]
    cost, access = (routes.min(axis=(1, 2)).sum() for routes in brute_force.route_tables(changed, hubs))
    limit = (
        {"access": access * 1.05} if rng.random() < 0.7 else {"cost": cost + changed.fixed_costs.sum() / 2}
    )
    return changed.replace(limit=limit)


@settings(max_examples=60)
@given(
    problems(nodes=(4, 7), most_hubs=3, split=True) | problems(nodes=(4, 6), most_hubs=2, pairs=5),
    st.integers(0, 10**6),
)
def test_the_safest_hub_set_is_that_of_brute_force(problem, seed):
    rng = np.random.default_rng(seed)
    try:
        scenarios = [variant(problem, rng) for _ in range(rng.integers(2, 4))]
    except InfeasibleError:
        assume(False)
    assert_safest(scenarios)


def opposed(seed, n, p, shape="plane"):
    network = random_network(seed, n, shape=shape)
    growths = (np.where(np.arange(n) % 3 == third, 12, 1)[:, None] for third in range(3))
    return [Problem(network.replace(flows=network.flows * growth), p) for growth in growths]


@pytest.mark.parametrize("shape", SHAPES)
def test_the_tree_loses_no_contender_where_it_has_to_prune(shape):
    assert_safest(opposed(3, 15, 4, shape))


def test_networks_match_by_id_whatever_their_order_and_size():
    first, second, _ = opposed(5, 8, 3)
    kept, network = [6, 1, 5, 0, 3, 7], second.network
    cells = np.ix_(kept, kept)
    smaller = Network([network.ids[node] for node in kept], network.flows[cells], network.distances[cells])
    assert_safest([first, Problem(smaller, 3)])
    assert_safest([Problem(smaller, 3), first])


def futures_of(scenarios):
    return [Future(LeastCosts(problem), min(costs_of(problem).values())) for problem in scenarios]


def test_a_search_that_is_stopped_keeps_the_best_that_is_priced_and_claims_no_proof():
    futures, cancel = futures_of(opposed(5, 8, 3)), Cancel()
    for future in futures:
        future.costs.of((0, 1, 2))
    cancel.request()
    found = find_safest(futures, [("N0", "N1", "N2"), ("N3", "N4", "N5")], Control(cancel=cancel))
    assert (found.hubs, found.finished) == (("N0", "N1", "N2"), False)


def test_a_rival_whose_cost_is_only_rounded_leaves_the_answer_open(monkeypatch):
    futures = futures_of(opposed(5, 8, 3))
    exact = find_safest(futures, [], Control())
    monkeypatch.setattr(LeastCosts, "within", lambda *_: LeastCost(1e12, 0.0))
    rounded = find_safest(
        [Future(LeastCosts(one.costs.problem), one.least) for one in futures], [], Control()
    )
    assert exact.exact and rounded.finished and not rounded.exact


@given(
    problems(nodes=(3, 6), most_hubs=3, pairs=8, split=False) | problems(split=True), st.integers(0, 10**6)
)
def test_the_routes_of_a_hub_set_cost_what_its_least_cost_says(problem, seed):
    rng = np.random.default_rng(seed)
    try:
        problem = variant(problem, rng) if seed % 3 else problem
    except InfeasibleError:
        assume(False)
    costs, hubs = LeastCosts(problem), brute_force.hub_sets(problem)[0]
    bound, cost = costs.bound(hubs), costs.of(hubs).cost
    assume(math.isfinite(cost))
    (design,) = assemble_designs(problem, [Solution.priced(problem, costs.routing(hubs))])
    assert design.cost == pytest.approx(cost, rel=1e-9) and bound <= cost * (1 + 1e-9)
