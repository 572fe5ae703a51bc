"""Tiny problems that mix direct routes, times and limits, and their answers from the model's definition."""

import itertools

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

from hubopt import InfeasibleError
from support.brute_force import assignments, efficient, hub_sets
from support.networks import problems

MEASURES = ("cost", "access", "congestion", "longest", "late")


def route_row(problem, i, j, route, hubs):
    """Cost, access, late share, trip time and each hub's load, for a pair's whole flow on one route.

    A route is (first hub, last hub), or None for the direct one.
    """
    network, d = problem.network, problem.network.distances
    t = d / problem.speed if network.times is None else network.times
    if route is None:
        access, transfer, time = problem.direct * d[i, j], 0, t[i, j]
    else:
        k, m = route
        access = problem.collection * d[i, k] + problem.distribution * d[m, j]
        transfer = problem.transfer * d[k, m]
        time = t[i, k] + problem.transfer_time_factor * t[k, m] + t[m, j] + problem.hub_time * len({k, m})
    flow, money = network.flows[i, j], network.flows[i, j] * problem.unit_cost
    late = problem.promise is not None and time > problem.promise * (1 + 1e-9)
    loads = [flow * (route is not None and route[0] == hub) for hub in hubs]
    return [money * (access + transfer), money * access, late * flow / network.flows.sum(), time, *loads]


def routes_of(problem, i, j, hubs, hub_of):
    routes = list(itertools.product(hubs, hubs)) if hub_of is None else [(hub_of[i], hub_of[j])]
    may_go_direct = problem.direct is not None and problem.network.flows[i, j] >= problem.direct_min_flow
    return routes + [None] * bool(may_go_direct)


def measures_of(problem, hubs, totals):
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.where(totals[:, 4:] > 0, totals[:, 4:] / problem.capacities[list(hubs)], 0)
    cost = totals[:, 0] + problem.fixed_costs[list(hubs)].sum()
    return dict(
        zip(MEASURES, (cost, totals[:, 1], ratios.max(axis=1), totals[:, 3], totals[:, 2]), strict=True)
    )


def _joined(totals, rows):
    joined = totals[:, None] + rows
    joined[:, :, 3] = np.maximum(totals[:, None, 3], rows[:, 3])
    return joined.reshape(-1, totals.shape[1])


def _unbeaten(totals, column):
    """By cost and one other column."""
    totals = totals[np.lexsort((totals[:, column], totals[:, 0]))]
    return totals[np.diff(np.minimum.accumulate(totals[:, column]), prepend=np.inf) < 0]


def family_points(problem, hubs, limit=None):
    """The efficient (cost, second) of one hub set within the limits.

    With congestion, or two measures beside cost and a limit on longest, it is for five pairs at most.
    """
    limit = problem.limit if limit is None else limit
    others = (
        {problem.objective, *limit} - {"cost"} - ({"longest"} if problem.objective != "longest" else set())
    )
    column = {(): 0, ("access",): 1, ("late",): 2, ("longest",): 3}.get(tuple(others))
    found = []
    for hub_of in assignments(problem, hubs) if problem.allocation == "single" else [None]:
        totals = np.zeros((1, 4 + len(hubs)))
        for i, j in np.argwhere(problem.network.flows):
            routes = routes_of(problem, i, j, hubs, hub_of)
            rows = np.array([route_row(problem, i, j, route, hubs) for route in routes])
            totals = _joined(totals, rows[rows[:, 3] <= limit.get("longest", np.inf) * (1 + 1e-9)])
            totals = totals if column is None else _unbeaten(totals, column)
        measures = measures_of(problem, hubs, totals)
        points = np.column_stack([measures["cost"], measures[problem.objective]])
        kept = np.isfinite(points[:, 1])
        for name, most in limit.items():
            kept &= measures[name] <= most * (1 + 1e-9)
        found.append(_unbeaten(points[kept], 1))
    return efficient(np.vstack(found))


def frontier_points(problem):
    """Every efficient unsplit point. For the objective cost, that is (cost, cost)."""
    return efficient(np.vstack([family_points(problem, hubs) for hubs in hub_sets(problem)]))


def assert_designs_are_right(frontier):
    """Each design's table of routes gives its measures, keeps the limits and goes direct only if it may."""
    problem, network = frontier.problem, frontier.problem.network
    position = {label: node for node, label in enumerate(network.ids)}
    for design in frontier:
        hubs, totals = design.sites, np.zeros((1, 4 + len(design.sites)))
        hub_of = [position[hub] for hub in design.hub_of.values()] or None
        for origin, destination, first, last, flow in design.routes().itertuples(index=False):
            i, j = position[origin], position[destination]
            route = (position[first], position[last]) if first in position else None
            assert route in routes_of(problem, i, j, hubs, hub_of)
            row = np.array([route_row(problem, i, j, route, hubs)])
            row[:, np.arange(row.shape[1]) != 3] *= flow / network.flows[i, j]
            totals = _joined(totals, row)
        for name, (value,) in measures_of(problem, hubs, totals).items():
            if name != "late" or problem.promise is not None:
                np.testing.assert_allclose(design.measures[name], value, rtol=1e-9, atol=1e-9)
            assert value <= problem.limit.get(name, np.inf) * (1 + 1e-9) + 1e-12


@st.composite
def mixed_problems(
    draw,
    *,
    nodes=(3, 5),
    most_hubs=3,
    pairs=5,
    allocation=None,
    objectives=MEASURES,
    limits=MEASURES,
    direct=None,
):
    """Limits are those that some design meets exactly, or just misses, so a few have no design."""
    base = draw(problems(nodes=nodes, most_hubs=most_hubs, pairs=pairs, objective="access"))
    rng, network = np.random.default_rng(draw(st.integers(0, 10**6))), base.network
    settings = {
        "allocation": allocation or draw(st.sampled_from(["multiple", "single"])),
        "objective": draw(st.sampled_from(objectives)),
        "p": base.p if rng.random() < 0.75 else f"{max(base.p - 1, 1)}-{base.p}",
        "speed": float(rng.choice([1, 2])),
        "hub_time": float(rng.choice([0, 0.1, 0.5]) * network.distances.max() / 4),
        "transfer_time_factor": float(rng.choice([0.5, 0.8, 1])),
        "promise": float(rng.choice(network.distances.ravel()) * rng.choice([1, 1.5])),
    }
    if rng.random() < 0.3:
        network = network.replace(
            times=np.round(rng.permutation(network.distances)) * (1 - np.eye(len(network)))
        )
    if rng.random() < 0.15:
        network = network.replace(fixed_hubs=dict([rng.choice(network.ids, 2).tolist()]))
    if draw(st.booleans()) if direct is None else direct:
        least = float(rng.choice([0, *rng.choice(network.pairs.flow, 3)]))
        settings.update(direct=float(rng.choice([0.5, 1, 1.3, 2.5, 4])), direct_min_flow=least)
    try:
        problem = base.replace(network=network, **settings)
        reached = _some_design(problem, rng)
        chance = 0.25 if len(limits) > 2 else 0.5
        limit = {name: reached[name][0] * rng.choice([1, 1, 0.9]) for name in limits if rng.random() < chance}
        return problem.replace(limit={name: value for name, value in limit.items() if np.isfinite(value)})
    except InfeasibleError:
        assume(False)


def _some_design(problem, rng):
    """The measures of a design that is fairly good, so that they make limits that bind."""
    allowed = hub_sets(problem)
    hubs, hub_of = allowed[rng.integers(len(allowed))], None
    if problem.allocation == "single":
        every = assignments(problem, hubs)
        spokes = problem.network.distances[np.arange(every.shape[1]), every].sum(axis=1)
        hub_of = every[rng.choice(np.argsort(spokes)[:3])]
    totals = np.zeros((1, 4 + len(hubs)))
    for i, j in np.argwhere(problem.network.flows):
        rows = [route_row(problem, i, j, route, hubs) for route in routes_of(problem, i, j, hubs, hub_of)]
        column = rng.choice([0, 1, 3, 3])
        totals = _joined(totals, np.array([min(rows, key=lambda row: row[column])]))
    return measures_of(problem, hubs, totals)
