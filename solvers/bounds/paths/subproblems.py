"""Depth-first branch and bound over the sites, for one target. Tuned on AP, TR and the US flights."""

from typing import NamedTuple, SupportsIndex

import numpy as np

from hubopt.common.arrays import Floats, Ints, Singles
from hubopt.solvers.bounds.choices import (
    CHOSEN,
    CLOSED,
    Goal,
    SiteTable,
    Tally,
    list_or_split,
    propagate,
    sort_by_gain,
)
from hubopt.solvers.bounds.paths.lagrange import (
    Aim,
    Ledger,
    collected,
    plan_step,
    set_floors,
    take_step,
)
from hubopt.solvers.compiled import inner_kernel, kernel
from hubopt.solvers.routers.trips.grid import PairGrid
from hubopt.solvers.simd import load, store

_STEPS_A_VISIT = 16
# A visit to a large network takes fewer, as it can't be interrupted.
_ROUTES_A_VISIT = 600_000_000
_MEMORY = 0.55
_SLOWEST_PACE, _PACE_AFTER_SPLIT = 0.05, 0.5


class PathStack(NamedTuple):
    """Open subproblems, the deepest last. Each passes its multipliers on to its two halves."""

    status: Ints  # subproblem × site
    fare: Singles  # the deepest subproblems share the last one, if there are fewer
    toll: Floats
    bound: Floats
    pace: Floats  # the share of Polyak's step that it takes; 0 before it has any fares
    visits: Ints  # how many more it gets before it may be split


@inner_kernel
def _room(sites: SiteTable, goal: Goal, site: SupportsIndex) -> float:
    return min(goal.room * sites.capacity[site], 1.0) if goal.room < np.inf else 1.0


@inner_kernel
def _open_best(
    sites: SiteTable, ledger: Ledger, goal: Goal, toll: Floats, tally: Tally, end: int, hubs: Ints
) -> tuple[float, float]:
    """Complete the gains, and mark the best sites as open. Returns their gain, and the weakest free one's."""
    listed, gain = ledger.listed, ledger.gain
    for site in listed[:end]:
        gain[site] += toll[site] * _room(sites, goal, site) * (1 + 1e-6) - goal.weight * sites.fixed[site]
    sort_by_gain(listed[tally.chosen : end], gain)
    gained, taken, new_left, least_gain = 0.0, 0, tally.new_left, np.inf
    for position in range(end):
        site, is_free = listed[position], position >= tally.chosen
        ledger.is_open[site] = taken < sites.p and not (is_free and sites.new[site] > new_left)
        if ledger.is_open[site]:
            hubs[taken] = site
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
) -> tuple[float, float]:
    """Some steps, closing sites on the way. Returns the best bound, and its total worth."""
    fare, toll, listed, gain = (
        stack.fare[min(top, len(stack.fare) - 1)],
        stack.toll[top],
        ledger.listed,
        ledger.gain,
    )
    end, best, best_worth, size, hubs = (
        tally.chosen + tally.free,
        -np.inf,
        0.0,
        0.0,
        np.empty(sites.p, np.int64),
    )
    if not set_floors(grid, ledger, aim, fare, listed[:end], stack.pace[top] == 0):
        return np.inf, 0.0
    stack.pace[top] = stack.pace[top] or 1.0
    for site in listed[:end]:
        ledger.opened[site] = 0
    steps = max(min(_STEPS_A_VISIT, _ROUTES_A_VISIT // (len(fare) * end * end)), 2)
    for step in range(steps):
        worth = take_step(grid, ledger, aim, fare, toll, listed[:end], size) + aim.rest
        gained, least_gain = _open_best(sites, ledger, goal, toll, tally, end, hubs)
        bound = worth - gained
        if step:
            stack.pace[top] = min(max(stack.pace[top] * (1.1 if bound > best else 0.8), _SLOWEST_PACE), 2.0)
        if bound > best:
            best, best_worth = bound, worth
            for site in listed[:end]:
                ledger.best_gain[site] = gain[site]
        # A site that would lift the bound over the ceiling by taking the weakest one's place is out.
        while (
            end > sites.p
            and not ledger.is_open[listed[end - 1]]
            and bound + least_gain - gain[listed[end - 1]] >= goal.ceiling > bound
        ):
            end -= 1
            stack.status[top, listed[end]] = CLOSED
        if bound >= goal.ceiling or step == steps - 1:
            break
        squares = plan_step(grid, ledger, aim, fare, toll, hubs, _MEMORY if step else 0.0)
        for hub in hubs:
            room = _room(sites, goal, hub)
            excess = collected(ledger, hub) - room
            ledger.toll_step[hub] = (
                excess / max(room, abs(excess), 1e-30) * (room < 1 and (excess > 0 or toll[hub] > 0))
            )
            squares += excess * ledger.toll_step[hub]
        rise = stack.pace[top] * min(goal.ceiling - bound, 0.1 * aim.typical)
        size = min(rise / (squares + 1e-9), 0.3 * aim.typical)
        for hub in hubs:
            toll[hub] = max(toll[hub] + size * ledger.toll_step[hub], 0.0)
    return best, best_worth


@inner_kernel
def _split(stack: PathStack, top: int, site: int) -> None:
    """Leave the half without the site in place, and put the half with it on top."""
    for other in range(stack.status.shape[1]):
        stack.status[top + 1, other], stack.toll[top + 1, other] = (
            stack.status[top, other],
            stack.toll[top, other],
        )
    sites = stack.status.shape[1]
    for block in range(stack.fare.shape[1] if top + 1 < len(stack.fare) else 0):
        for row in range(sites + 1):
            if row == sites or stack.status[top, row] != CLOSED:
                store(stack.fare, (top + 1, block, row, 0), load(stack.fare, (top, block, row, 0)))
    stack.status[top, site], stack.status[top + 1, site] = CLOSED, CHOSEN
    stack.pace[top] = stack.pace[top + 1] = max(stack.pace[top], _PACE_AFTER_SPLIT)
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
) -> tuple[int, int]:
    """Work on the stack until it is empty, visits to `effort` sites are spent or `rows` is nearly full.

    Returns the stack's depth, and how many hub sets it wrote to `rows` because they may beat the ceiling.
    """
    listed, gain, found = ledger.listed, ledger.best_gain, 0
    while depth and effort > 0 and found + goal.few <= len(rows):
        top = depth - 1
        status, before = stack.status[top], stack.bound[top]
        tally = propagate(sites, goal.room, status, listed)
        if tally.free < 0 or before >= goal.ceiling:
            depth -= 1
            continue
        effort -= tally.chosen + tally.free
        bound, worth = _visit(grid, sites, ledger, aim, goal, stack, top, tally)
        stack.bound[top], count, site = max(before, bound), 0, -1
        if bound < goal.ceiling:
            count, site = list_or_split(sites, goal, status, listed, gain, worth, ledger.opened, rows[found:])
        if site < 0:
            found, depth = found + count, depth - 1
            continue
        stack.visits[top] -= 1
        if stack.visits[top] > 0 or bound - before > 0.3 * (goal.ceiling - bound):
            continue
        _split(stack, top, site)
        depth += 1
    return depth, found
