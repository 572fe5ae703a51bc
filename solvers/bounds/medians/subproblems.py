"""Depth-first branch and bound over the sites, for one target. The constants were tuned on AP and TR."""

from typing import NamedTuple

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
from hubopt.solvers.bounds.medians.cells import price_by_cells, turn_potentials
from hubopt.solvers.bounds.medians.lagrange import (
    bar_nodes,
    hub_set_value,
    open_site,
    set_gain,
    step_worths,
    total_worth,
)
from hubopt.solvers.bounds.medians.plane import price_on_plane, turn_headings
from hubopt.solvers.bounds.medians.relaxation import Medians
from hubopt.solvers.bounds.medians.workspace import Desk
from hubopt.solvers.compiled import inner_kernel, kernel

_STEPS_A_VISIT = 24
# A visit to a large network takes fewer, as it can't be interrupted.
_NUMBERS_A_VISIT = 3_000_000_000
_STEPS_A_TURN = 4
_MEMORY = 0.4
_HEADING_RATE, _POTENTIAL_RATE = 3.0, 2.0
_PACE_AFTER_SPLIT = 0.6
# The potentials move with the worths, and would freeze long before they fit.
_SLOWEST_PACE = 0.04


class MedianStack(NamedTuple):
    """Open subproblems, the deepest last. Each passes its multipliers on to its two halves."""

    status: Ints  # subproblem × site
    worth: Singles
    potential: Singles  # the deepest subproblems share the last one, if there are fewer
    bound: Floats
    pace: Floats  # the share of Polyak's step that it takes
    visits: Ints  # how many more it gets before it may be split


@inner_kernel
def _room(medians: Medians, sites: SiteTable, goal: Goal, site: int) -> float:
    """Beside the site's own flow."""
    return (
        max(min(goal.room * sites.capacity[site] - medians.sent[site], 2.0), 0.0)
        if goal.room < np.inf
        else 2.0
    )


@inner_kernel
def _visit(
    medians: Medians,
    sites: SiteTable,
    desk: Desk,
    goal: Goal,
    stack: MedianStack,
    top: int,
    tally: Tally,
) -> tuple[float, float]:
    """Some subgradient steps, closing sites on the way. Returns the best bound, and its total worth."""
    status, worth, potential = (
        stack.status[top],
        stack.worth[top],
        stack.potential[min(top, len(stack.potential) - 1)],
    )
    listed, gain, opened, typical = desk.listed, desk.gain[0], desk.opened, medians.typical
    chosen, end = tally.chosen, tally.chosen + tally.free
    best, best_worth, travelled, used = -np.inf, 0.0, 0.0, 0
    for site in listed[:end]:
        opened[0, site] = opened[1, site] = 0
    turn = _STEPS_A_TURN
    turns = _NUMBERS_A_VISIT // (potential.size * (1 if medians.on_plane else end)) + 1
    for step in range(min(_STEPS_A_VISIT, turns * turn)):
        if step == 0 or (step % turn == 0 and goal.weight > 0):
            if medians.on_plane:
                price_on_plane(medians, desk, potential, goal.weight, listed[:end])
            else:
                price_by_cells(medians, desk, potential, goal.weight, listed[:end])
            for site in listed[:end]:
                bar_nodes(medians, desk.price, site, _room(medians, sites, goal, site), listed[:chosen])
        worths, size = total_worth(medians, desk, worth)
        worths -= 2 * medians.margin * (size + goal.weight * medians.longest)
        for site in listed[:end]:
            saving = set_gain(medians, desk, worth, site, _room(medians, sites, goal, site))
            gain[site] = saving + 1e-6 * size - goal.weight * sites.fixed[site]
        sort_by_gain(listed[chosen:end], gain)
        bound, taken, new_left, least_gain = worths, 0, tally.new_left, np.inf
        for position in range(end):
            site, is_free = listed[position], position >= chosen
            if taken == sites.p or (is_free and sites.new[site] > new_left):
                continue
            bound, taken = bound - gain[site], taken + 1
            if is_free:
                least_gain, new_left = gain[site], new_left - sites.new[site]
            if opened[0, site] == 0:
                desk.used[used], used = site, used + 1
                for node in range(len(worth)):
                    desk.served[site, node] = 0
            opened[0, site] += 1
            opened[1, site] += 1
            open_site(medians, desk, worth, site)
        improved = bound > best
        if improved:
            best, best_worth = bound, worths
            for site in listed[:end]:
                desk.gain[1, site] = gain[site]
        # A site that would lift the bound over the ceiling by taking the weakest one's place is out.
        while end > sites.p and bound + least_gain - gain[listed[end - 1]] >= goal.ceiling > bound:
            end -= 1
            status[listed[end]] = CLOSED
        if step:
            stack.pace[top] = min(max(stack.pace[top] * (1.1 if improved else 0.8), _SLOWEST_PACE), 2.0)
        rise = stack.pace[top] * min(max(goal.ceiling - bound, 0.0), 0.1 * typical)
        travelled += step_worths(medians, desk, worth, _MEMORY if step else 0.0, rise)
        if best >= goal.ceiling:
            break
        if (step + 1) % turn == 0 and goal.weight > 0:
            if medians.on_plane:
                turn_headings(
                    medians, desk, potential, desk.used[:used], turn, _HEADING_RATE * travelled / typical**2
                )
            else:
                turn_potentials(medians, desk, potential, desk.used[:used], turn, _POTENTIAL_RATE * travelled)
            for site in desk.used[:used]:
                opened[0, site] = 0
            travelled, used = 0.0, 0
    return best, best_worth


@inner_kernel
def _sift(medians: Medians, sites: SiteTable, desk: Desk, goal: Goal, rows: Ints) -> int:
    """Keep the rows that stay under the ceiling with each node at a hub, and return their number."""
    kept, longest = 0, goal.weight * medians.longest
    for row in range(len(rows)):
        value = hub_set_value(medians, desk, rows[row])
        value -= 2 * medians.margin * (abs(value) + 8 * longest)
        for column in range(sites.p):
            hub = rows[kept, column] = rows[row, column]
            value += goal.weight * sites.fixed[hub] - desk.toll[0, hub] * (
                _room(medians, sites, goal, hub) + 1e-6
            )
        kept += value < goal.ceiling
    return kept


@inner_kernel
def _split(stack: MedianStack, top: int, site: int) -> None:
    """Leave the half without the site in place, and put the half with it on top."""
    for other in range(stack.status.shape[1]):
        stack.status[top + 1, other], stack.worth[top + 1, other] = (
            stack.status[top, other],
            stack.worth[top, other],
        )
    if top + 1 < len(stack.potential):
        source, copy = stack.potential[top].ravel(), stack.potential[top + 1].ravel()
        for at in range(len(source)):
            copy[at] = source[at]
    stack.status[top, site], stack.status[top + 1, site] = CLOSED, CHOSEN
    stack.pace[top] = stack.pace[top + 1] = max(stack.pace[top], _PACE_AFTER_SPLIT)
    stack.bound[top + 1], stack.visits[top + 1] = stack.bound[top], 0


@kernel
def advance(
    medians: Medians,
    sites: SiteTable,
    desk: Desk,
    goal: Goal,
    stack: MedianStack,
    depth: int,
    visits: int,
    rows: Ints,
) -> tuple[int, int]:
    """Work on the stack until it is empty, the visits are spent or `rows` is nearly full.

    Returns the stack's depth, and how many hub sets it wrote to `rows` because they may beat the ceiling.
    """
    listed, best_gain, found = desk.listed, desk.gain[1], 0
    while depth and visits > 0 and found + goal.few <= len(rows):
        top = depth - 1
        status, before = stack.status[top], stack.bound[top]
        tally = propagate(sites, goal.room, status, listed)
        if tally.free < 0 or before >= goal.ceiling:
            depth -= 1
            continue
        visits -= 1
        bound, worths = _visit(medians, sites, desk, goal, stack, top, tally)
        stack.bound[top], count, site = max(before, bound), 0, -1
        if bound < goal.ceiling:
            count, site = list_or_split(
                sites, goal, status, listed, best_gain, worths, desk.opened[1], rows[found:]
            )
        if site < 0:
            found, depth = found + _sift(medians, sites, desk, goal, rows[found : found + count]), depth - 1
            continue
        stack.visits[top] -= 1
        if stack.visits[top] > 0 or bound - before > 0.5 * (goal.ceiling - bound):
            continue
        _split(stack, top, site)
        depth += 1
    return depth, found
