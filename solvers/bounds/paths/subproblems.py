"""Depth-first branch and bound over the sites, for one target."""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats, Ints, Singles
from hubopt.solvers.bounds.choices import (
    CHOSEN,
    CLOSED,
    Goal,
    SiteTable,
    Tally,
    list_hub_sets,
    propagate,
    site_to_split,
    sort_by_gain,
)
from hubopt.solvers.bounds.paths.lagrange import (
    Aim,
    Ledger,
    collected,
    first_fares,
    route_pairs,
    set_floors,
    step_fares,
    trim_fares,
)
from hubopt.solvers.compiled import inner_kernel, kernel
from hubopt.solvers.routers.trips.grid import PairGrid
from hubopt.solvers.simd import load, store

TUNE = np.array([12, 0.5, 1.1, 0.8, 0.2, 0.5, 0.3, 0.1, 6, 0.6, 0.0])


class PathStack(NamedTuple):
    """Open subproblems, the deepest last. Each passes its multipliers on to its two halves."""

    status: Ints  # subproblem × site
    fare: Singles  # the deepest subproblems share the last one, if there are fewer
    toll: Floats
    bound: Floats
    pace: Floats  # the share of Polyak's step that it takes; 0 before it has any fares
    visits: Ints  # how many more it gets before it may be split


@inner_kernel
def _room(sites: SiteTable, goal: Goal, site: int) -> float:
    return min(goal.room * sites.capacity[site], 1.0) if goal.room < np.inf else 1.0


@inner_kernel
def _open_best(
    sites: SiteTable, ledger: Ledger, goal: Goal, toll: Floats, tally: Tally
) -> tuple[float, float]:
    """Complete the gains, and mark the best sites as open. Returns their gain, and the weakest free one's."""
    listed, gain, end = ledger.listed, ledger.gain, tally.chosen + tally.free
    for site in listed[:end]:
        gain[site] += toll[site] * _room(sites, goal, site) * (1 + 1e-6) - goal.weight * sites.fixed[site]
    sort_by_gain(listed[tally.chosen : end], gain)
    gained, taken, new_left, least_gain = 0.0, 0, tally.new_left, np.inf
    for position in range(end):
        site, is_free = listed[position], position >= tally.chosen
        ledger.is_open[site] = taken < sites.p and not (is_free and sites.new[site] > new_left)
        if ledger.is_open[site]:
            gained, taken = gained + gain[site], taken + 1
            ledger.opened[site] += 1
            if is_free:
                least_gain, new_left = gain[site], new_left - sites.new[site]
    return gained, least_gain


@inner_kernel
def _visit(
    grid: PairGrid,
    sites: SiteTable,
    ledger: Ledger,
    aim: Aim,
    goal: Goal,
    stack: PathStack,
    top: int,
    tally: Tally,
    T: Floats,
) -> tuple[float, float]:
    """Some subgradient steps. Closes sites, and returns a bound and what the pairs pay in it."""
    fare, toll = stack.fare[min(top, len(stack.fare) - 1)], stack.toll[top]
    listed, best = ledger.listed[: tally.chosen + tally.free], -np.inf
    set_floors(grid, ledger, aim, listed)
    if stack.pace[top] == 0:
        first_fares(grid, ledger, aim, fare, listed, T[9])
        stack.pace[top] = 1.0
    for site in listed:
        ledger.opened[site] = 0
    size = 0.0
    for step in range(int(T[0])):
        step_fares(grid, ledger, fare, listed, size)
        gained, _ = _open_best(sites, ledger, goal, toll, tally)
        paid, squares = route_pairs(grid, ledger, aim, fare, toll, listed, T[1] if step else 0.0)
        bound = paid + aim.rest - gained
        if bound >= goal.ceiling or paid == np.inf:
            return bound, paid
        if step:
            stack.pace[top] = min(max(stack.pace[top] * (T[2] if bound > best else T[3]), T[4]), 2.0)
        best = max(best, bound)
        for site in listed:
            room, ledger.toll_step[site] = _room(sites, goal, site), 0.0
            excess = collected(ledger, site) - room * ledger.is_open[site]
            if room < 1 and (excess > 0 or toll[site] > 0):
                ledger.toll_step[site] = excess / max(room, abs(excess), 1e-30)
                squares += excess * ledger.toll_step[site]
        rise = stack.pace[top] * min(goal.ceiling - bound, T[7] * aim.typical)
        size = min(rise / (squares + 1e-9), 0.3 * aim.typical)
        for site in listed if step < int(T[0]) - 1 else listed[:0]:
            toll[site] = max(toll[site] + size * ledger.toll_step[site], 0.0)
    paid = trim_fares(grid, ledger, aim, fare, toll, listed) + aim.rest
    gained, least_gain = _open_best(sites, ledger, goal, toll, tally)
    # A site that would lift the bound over the ceiling by taking the weakest one's place is out.
    for site in listed[max(sites.p, tally.chosen) :]:
        if paid - gained + least_gain - ledger.gain[site] >= goal.ceiling:
            stack.status[top, site] = CLOSED
    return paid - gained, paid


@inner_kernel
def _split(stack: PathStack, top: int, site: int, listed: Ints, pace: float) -> None:
    """Leave the half without the site in place, and put the half with it on top."""
    for other in range(stack.status.shape[1]):
        stack.status[top + 1, other], stack.toll[top + 1, other] = (
            stack.status[top, other],
            stack.toll[top, other],
        )
    for block in range(stack.fare.shape[1] if top + 1 < len(stack.fare) else 0):
        for other in listed:
            store(stack.fare, (top + 1, block, other, 0), load(stack.fare, (top, block, other, 0)))
    stack.status[top, site], stack.status[top + 1, site] = CLOSED, CHOSEN
    stack.pace[top] = stack.pace[top + 1] = max(stack.pace[top], pace)
    stack.bound[top + 1], stack.visits[top + 1] = stack.bound[top], 0


@kernel
def advance(
    grid: PairGrid,
    sites: SiteTable,
    ledger: Ledger,
    aim: Aim,
    goal: Goal,
    stack: PathStack,
    depth: int,
    effort: int,
    rows: Ints,
    T: Floats,
) -> tuple[int, int]:
    """Work on the stack until it is empty, visits to `effort` sites are spent or `rows` is nearly full.

    Returns the stack's depth, and how many hub sets it wrote to `rows` because they may beat the ceiling.
    """
    listed, gain, found = ledger.listed, ledger.gain, 0
    while depth and effort > 0 and found + goal.few <= len(rows):
        top = depth - 1
        status, before = stack.status[top], stack.bound[top]
        tally = propagate(sites, goal.room, status, listed)
        if tally.free < 0 or before >= goal.ceiling:
            depth -= 1
            continue
        effort -= tally.chosen + tally.free
        T[-1] += 1
        bound, paid = _visit(grid, sites, ledger, aim, goal, stack, top, tally, T)
        stack.bound[top] = max(before, bound)
        tally = propagate(sites, goal.room, status, listed)
        if tally.free < 0 or bound >= goal.ceiling:
            depth -= 1
            continue
        free, needed = listed[tally.chosen : tally.chosen + tally.free], paid - goal.ceiling
        sort_by_gain(free, gain)
        for site in listed[: tally.chosen]:
            needed -= gain[site]
        count = list_hub_sets(sites, tally, listed, gain, needed, rows[found : found + goal.few])
        if count >= 0:
            found, depth = found + count, depth - 1
            continue
        stack.visits[top] -= 1
        if stack.visits[top] > 0 or bound - before > T[6] * (goal.ceiling - bound):
            continue
        _split(
            stack,
            top,
            site_to_split(sites, tally, free, ledger.opened),
            listed[: tally.chosen + tally.free],
            T[5],
        )
        depth += 1
    return depth, found
