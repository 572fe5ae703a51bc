"""Right answers by trying everything, with no code of the product's solvers."""

import itertools
import math

import numpy as np
from scipy.optimize import linprog


def is_allowed(problem, hubs):
    """The site rules, read from the settings as the user gave them and not from `problem.rules`."""
    network = problem.network
    chosen, required, today = {network.ids[hub] for hub in hubs}, set(problem.require), set(problem.current)
    if problem.candidates:
        eligible = set(problem.candidates)
    elif network.candidates is not None:
        eligible = set(itertools.compress(network.ids, network.candidates))
    else:
        eligible = today | set(itertools.compress(network.ids, (network.flows + network.flows.T).any(axis=0)))
    fixed = network.fixed_hubs if problem.allocation == "single" else {}
    required |= set(fixed.values())
    return (
        len(chosen) in hub_counts(problem)
        and all(fixed.get(hub, hub) == hub for hub in chosen)
        and required <= chosen <= (eligible | required) - set(problem.forbid)
        and (problem.max_changes is None or len(chosen - today) <= problem.max_changes)
    )


def hub_counts(problem):
    ends = [1, len(problem.network)] if problem.p == "any" else str(problem.p).split("-")
    return range(int(ends[0]), int(ends[-1]) + 1)


def hub_sets(problem):
    nodes = range(len(problem.network))
    everything = (hubs for p in hub_counts(problem) for hubs in itertools.combinations(nodes, p))
    return [hubs for hubs in everything if is_allowed(problem, hubs)]


def route_tables(problem, hubs):
    """Cost and access of sending each pair's flow by each route, as arrays of pair × first × last."""
    origin, destination, flow = problem.network.pairs
    d, hubs = problem.unit_cost * problem.network.distances, list(hubs)
    access = (
        problem.collection * d[origin][:, hubs, None] + problem.distribution * d[hubs].T[destination, None]
    )
    cost = access + problem.transfer * d[np.ix_(hubs, hubs)]
    return flow[:, None, None] * cost, flow[:, None, None] * access


def least_cost(problem, hubs):
    return route_tables(problem, hubs)[0].min(axis=(1, 2)).sum() + problem.fixed_costs[list(hubs)].sum()


def efficient(points):
    """The rows of (cost, second) that no other dominates, cheapest first."""
    kept = []
    for cost, second in sorted(map(tuple, points)):
        if kept and second >= kept[-1][1] * (1 - 1e-11):
            continue
        while kept and kept[-1][0] >= cost * (1 - 1e-11):
            kept.pop()
        kept.append((cost, second))
    return np.array(kept).reshape(-1, 2)


def family_points(problem, hubs):
    """The efficient (cost, second) of all unsplit routings through one hub set. For a few pairs only."""
    cost, access = route_tables(problem, hubs)
    fixed = problem.fixed_costs[list(hubs)].sum()
    if problem.objective == "access":
        points = np.array([[fixed, 0.0]])
        for routes in np.stack([cost, access], axis=-1):
            points = efficient((points[:, None] + efficient(routes.reshape(-1, 2))).reshape(-1, 2))
        return points
    flow, capacities = problem.network.pairs.flow, problem.capacities[list(hubs)]
    usable = np.flatnonzero(capacities > 0)
    if not len(usable):
        return np.empty((0, 2))
    firsts = np.array(list(itertools.product(usable, repeat=len(flow))))
    costs = cost.min(axis=2)[np.arange(len(flow)), firsts].sum(axis=1) + fixed
    congestion = np.max([(firsts == hub) @ flow / capacities[hub] for hub in usable], axis=0)
    return efficient(np.column_stack([costs, congestion]))


def unsplit_frontier(problem):
    """Every efficient unsplit point within the limits."""
    points = efficient(np.vstack([family_points(problem, hubs) for hubs in hub_sets(problem)]))
    return within_limits(points, problem.objective, problem.limit)


def within_limits(points, objective, limit):
    limits = [limit.get(name, math.inf) * (1 + 1e-9) for name in ("cost", objective)]
    return points[(points <= limits).all(axis=1)]


def split_cost(problem, hubs, level):
    """The least cost of split flows through one hub set at a level, by a linear program."""
    cost, access = route_tables(problem, hubs)
    pairs, p, _ = cost.shape
    if problem.objective == "access":
        rows, limits = access.reshape(1, -1), [level]
    else:
        rows = np.einsum("q,hk,l->hqkl", problem.network.pairs.flow, np.eye(p), np.ones(p)).reshape(p, -1)
        limits = level * problem.capacities[list(hubs)]
    answer = linprog(cost.ravel(), rows, limits, np.kron(np.eye(pairs), np.ones(p * p)), np.ones(pairs))
    return answer.fun + problem.fixed_costs[list(hubs)].sum() if answer.status == 0 else math.inf


def price_routes(design):
    """Cost and second objective of a design, from its table of routes and plain loops."""
    problem, network = design.problem, design.problem.network
    position = {label: node for node, label in enumerate(network.ids)}
    d, sent = network.distances, np.zeros_like(network.flows)
    loads = {position[hub]: 0.0 for hub in design.hubs}
    access = transfer = 0.0
    for *labels, flow in design.routes().itertuples(index=False):
        i, j, first, last = (position[label] for label in labels)
        assert flow > 0 and last in loads
        access += flow * (problem.collection * d[i, first] + problem.distribution * d[last, j])
        transfer += flow * problem.transfer * d[first, last]
        loads[first] += flow
        sent[i, j] += flow
    np.testing.assert_allclose(sent, network.flows, rtol=1e-9)
    cost = problem.unit_cost * (access + transfer) + sum(problem.fixed_costs[hub] for hub in loads)
    if problem.objective != "congestion":
        return cost, problem.unit_cost * access if problem.objective == "access" else cost
    return cost, max(load / problem.capacities[hub] for hub, load in loads.items() if load)


def assignments(problem, hubs):
    """Every way to give each node one of these hubs, as rows of sites."""
    ids, fixed = problem.network.ids, problem.network.fixed_hubs
    choices = []
    for node, label in enumerate(ids):
        tied = [hub for hub in hubs if ids[hub] == fixed.get(label)]
        choices.append([node] if node in hubs else tied or hubs)
    return np.array(list(itertools.product(*choices)))


def assignment_measures(problem, rows):
    """The cost, access and congestion of each row of sites."""
    flows, d = problem.network.flows, problem.unit_cost * problem.network.distances
    nodes, sent = np.arange(len(flows)), flows.sum(axis=1)
    access = problem.collection * d[nodes, rows] @ sent + problem.distribution * d[rows, nodes] @ flows.sum(
        axis=0
    )
    transfer = problem.transfer * (d[rows[:, :, None], rows[:, None, :]] * flows).sum(axis=(1, 2))
    measures = {"cost": access + transfer + (rows == nodes) @ problem.fixed_costs, "access": access}
    if problem.capacities is not None:
        loads = (rows[:, None, :] == nodes[:, None]) @ sent
        with np.errstate(divide="ignore", invalid="ignore"):
            measures["congestion"] = np.where(loads > 0, loads / problem.capacities, 0).max(axis=1)
    return measures


def single_points(problem, hubs, limit=None):
    """The efficient (cost, second) of one hub set under single allocation, within the limits."""
    measures = assignment_measures(problem, assignments(problem, hubs))
    points = np.column_stack([measures["cost"], measures[problem.objective]])
    kept = np.isfinite(points[:, 1])
    for name, most in (problem.limit if limit is None else limit).items():
        kept &= measures[name] <= most * (1 + 1e-9)
    return efficient(points[kept])


def single_frontier(problem):
    """Every efficient point under single allocation. For the objective cost, that is (cost, cost)."""
    return efficient(np.vstack([single_points(problem, hubs) for hubs in hub_sets(problem)]))
