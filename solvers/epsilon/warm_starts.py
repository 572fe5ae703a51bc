"""Quick designs for a solver to start from. They owe nothing to the families' curves."""

from collections.abc import Callable

import numpy as np

from hubopt.common.arrays import Ints
from hubopt.common.tolerances import NEGLIGIBLE
from hubopt.model.measures import ACCESS
from hubopt.model.problem import Problem
from hubopt.model.rules import Hubs, Rules
from hubopt.model.solutions import Solution
from hubopt.solvers.epsilon.clock import Clock
from hubopt.solvers.epsilon.route_table import RouteTable
from hubopt.solvers.routers.cheapest import cheapest_routing_cost

_HALVINGS = 20
# A level without a design is worth this many seconds beyond its time.
OVERTIME = 0.3


def busiest_hubs(problem: Problem) -> Hubs:
    """The fewest hubs that the rules allow, at the sites that send the most."""
    rules, scores = problem.rules, (problem.network.flows.sum(axis=1) + 1) * problem.collectors
    allowed = (rules.with_count(count).best_hubs(scores) for count in rules.counts)
    # Required sites without capacity may need another beside them.
    return next((hubs for hubs in allowed if problem.collectors[list(hubs)].any()), rules.best_hubs(scores))


def improved_hubs(
    rules: Rules, best: Hubs, rank: Callable[[Hubs], tuple[float, ...]], stop: Callable[[], bool]
) -> Hubs:
    """A hub set whose rank no swap, and no hub more or less, lowers."""
    least, before = rank(best), None
    while best != before:
        before = best
        for site in np.flatnonzero(rules.allowed).tolist():
            for hubs in [tuple(sorted({*best, site} - {leaving})) for leaving in (*best, None)]:
                if hubs != best and not stop() and rules.admits(hubs) and (found := rank(hubs)) < least:
                    best, least = hubs, found
    return best


def good_hubs(problem: Problem, weight: float, stop: Callable[[], bool]) -> Hubs:
    """For multiple allocation, on `weight` × cost + (1 − `weight`) × access."""
    return improved_hubs(
        problem.rules,
        busiest_hubs(problem),
        lambda hubs: (cheapest_routing_cost(problem, hubs, weight),),
        stop,
    )


def greedy_design(problem: Problem, table: RouteTable, hubs: Hubs, level: float, clock: Clock) -> Solution:
    """A cheap routing through a hub set's table at a level, or failing that a low one."""
    choose = _by_weight if problem.measure is ACCESS else _by_moves
    return Solution.priced(problem, table.take(choose(problem, table, level, clock)).routing(hubs))


def _by_weight(_: Problem, table: RouteTable, level: float, clock: Clock) -> Ints:
    """The highest weight on cost at which the pairs' best routes meet the level."""
    rows, low, high = table.best_rows(table.access, table.cost), 0.0, 1.0
    for _halving in range(_HALVINGS):
        weight = (low + high) / 2
        trial = table.best_rows(weight * table.cost + (1 - weight) * table.access)
        if table.access[trial].sum() <= level:
            rows, low = trial, weight
        else:
            high = weight
        if clock.remaining < -OVERTIME:
            break
    return rows


def _by_moves(problem: Problem, table: RouteTable, level: float, clock: Clock) -> Ints:
    """From the cheapest routing, move pairs off the fullest hub, to where there is room if possible."""
    assert problem.capacities is not None
    flow, pairs = problem.network.pairs.flow, np.arange(len(problem.network.pairs.flow))
    cost = table.cost.reshape(len(flow), -1)  # a column for each hub that has capacity
    capacity = problem.capacities[table.first[: cost.shape[1]]]
    first, room = cost.argmin(axis=1), max(level, flow.sum() / capacity.sum())
    for _ in range(2 * len(flow)):
        loads = np.bincount(first, flow, len(capacity))
        fullest = int((loads / capacity).argmax())
        peak, there = loads[fullest] / capacity[fullest], pairs[first == fullest]
        after = (loads + flow[there, None]) / capacity
        fits = after <= room if after.min() <= room else after < peak * (1 - NEGLIGIBLE)
        if peak <= level or not fits.any() or clock.remaining < -OVERTIME:
            break
        extra = (cost[there] - cost[there, fullest, None]) / flow[there, None]
        pair, hub = np.unravel_index(np.where(fits, extra, np.inf).argmin(), fits.shape)
        first[there[pair]] = hub
    return np.asarray(pairs * len(capacity) + first)
