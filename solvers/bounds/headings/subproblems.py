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
from hubopt.solvers.bounds.headings.lagrange import (
    Workspace,
    open_site,
    set_potentials,
    site_gain,
    step_headings,
    step_worths,
    total_worth,
)
from hubopt.solvers.bounds.headings.relaxation import Relaxation
from hubopt.solvers.compiled import inner_kernel, kernel

_STEPS_A_VISIT = 12
_STEPS_A_TURN = 4
_MEMORY = 0.6
_TURNING_RATE = 7.0
_PACE_AFTER_SPLIT = 0.6


class Stack(NamedTuple):
    """Open subproblems, the deepest last. Each passes its multipliers on to its two halves."""

    status: Ints  # subproblem × site
    worth: Singles
    heading: Singles
    toll: Floats  # subproblem × site: the price of collecting there
    bound: Floats
    pace: Floats  # the share of Polyak's step that it takes
    visits: Ints  # how many more it gets before it may be split


@inner_kernel
def _price_sites(
    relaxation: Relaxation,
    sites: SiteTable,
    work: Workspace,
    goal: Goal,
    worth: Singles,
    toll: Floats,
    count: int,
) -> float:
    """Set the gains of `count` listed sites and return the total worth, both rounded against the bound."""
    worths, size = total_worth(relaxation, worth)
    size += 2 * goal.weight * relaxation.largest_potential
    for site in work.listed[:count]:
        collecting, collected, distributing = site_gain(relaxation, work.potential, worth, site, toll[site])
        room = min(goal.room * sites.capacity[site], 1.0) if goal.room < np.inf else 1.0
        saving = (collecting + distributing + toll[site] * room) * (1 + relaxation.margin)
        work.gain[site] = saving + 1e-6 * (size + toll[site]) - goal.weight * sites.fixed[site]
        work.next_toll[site] = toll[site] * 0.8
        if collected > 0:
            # A damped Newton step toward the toll at which the site collects what it has room for.
            mean_saving = max(collecting / collected, 0.02 * relaxation.typical)
            change = 0.5 * mean_saving * (collected - room) / max(collected, room)
            work.next_toll[site] = max(toll[site] + change, 0.0)
    return worths - relaxation.margin * size


@inner_kernel
def _visit(
    relaxation: Relaxation,
    sites: SiteTable,
    work: Workspace,
    goal: Goal,
    stack: Stack,
    top: int,
    tally: Tally,
) -> tuple[float, float]:
    """Some subgradient steps, closing sites on the way. Returns the best bound, and its total worth."""
    status, worth, heading, toll = stack.status[top], stack.worth[top], stack.heading[top], stack.toll[top]
    listed, gain, typical = work.listed, work.gain, relaxation.typical
    chosen, end = tally.chosen, tally.chosen + tally.free
    best, best_worth, travelled = -np.inf, 0.0, 0.0
    # A chosen site that has room for everyone caps what any customer is worth.
    headroom = typical * (1e-4 if goal.room == np.inf else 0.1)
    for site in listed[:end]:
        work.opened[site] = 0
    for step in range(_STEPS_A_VISIT):
        if step == 0 or (step % _STEPS_A_TURN == 0 and goal.weight > 0):
            set_potentials(relaxation, work, heading, goal.weight, listed[:end])
        worths = _price_sites(relaxation, sites, work, goal, worth, toll, end)
        sort_by_gain(listed[chosen:end], gain)
        bound, taken, new_left, least_gain = worths, 0, tally.new_left, np.inf
        for position in range(end):
            site, is_free = listed[position], position >= chosen
            if taken == sites.p or (is_free and sites.new[site] > new_left):
                continue
            bound, taken = bound - gain[site], taken + 1
            if is_free:
                least_gain, new_left = gain[site], new_left - sites.new[site]
            work.opened[site] += 1
            open_site(relaxation, work, worth, site, toll[site], 1e30 if is_free else headroom)
        improved = bound > best
        if improved:
            best, best_worth = bound, worths
        for site in listed[:end]:
            work.best_gain[site] = gain[site] if improved else work.best_gain[site]
            toll[site] = work.next_toll[site]
        # A site that would lift the bound over the ceiling by taking the weakest one's place is out.
        while end > sites.p and bound + least_gain - gain[listed[end - 1]] >= goal.ceiling > bound:
            end -= 1
            status[listed[end]] = CLOSED
        if step:
            stack.pace[top] = min(stack.pace[top] * (1.1 if improved else 0.8), 2.0)
        rise = stack.pace[top] * min(max(goal.ceiling - bound, 0.0), 0.1 * typical)
        travelled += step_worths(relaxation, work, worth, _MEMORY if step else 0.0, rise)
        if (step + 1) % _STEPS_A_TURN == 0 or best >= goal.ceiling:
            rate = _TURNING_RATE * travelled / typical**2
            step_headings(relaxation, work, heading, worth, goal.weight, step % _STEPS_A_TURN + 1, rate)
            travelled = 0.0
        if best >= goal.ceiling:
            break
    return best, best_worth


@inner_kernel
def _split(stack: Stack, top: int, site: int) -> None:
    """Leave the half without the site in place, and put the half with it on top."""
    for other in range(stack.status.shape[1]):
        stack.status[top + 1, other] = stack.status[top, other]
        stack.toll[top + 1, other] = stack.toll[top, other]
    for values in (stack.worth, stack.heading):
        for side in range(2):
            for row in range(values.shape[2]):
                for column in range(values.shape[3]):
                    values[top + 1, side, row, column] = values[top, side, row, column]
    stack.status[top, site], stack.status[top + 1, site] = CLOSED, CHOSEN
    stack.pace[top] = stack.pace[top + 1] = max(stack.pace[top], _PACE_AFTER_SPLIT)
    stack.bound[top + 1], stack.visits[top + 1] = stack.bound[top], 0


@kernel
def advance(
    relaxation: Relaxation,
    sites: SiteTable,
    work: Workspace,
    goal: Goal,
    stack: Stack,
    depth: int,
    effort: int,
    rows: Ints,
) -> tuple[int, int]:
    """Work on the stack until it is empty, `effort` site pricings are spent or `rows` is nearly full.

    Returns the stack's depth, and how many hub sets it wrote to `rows` because they may beat the ceiling.
    """
    listed, best_gain, found = work.listed, work.best_gain, 0
    while depth and effort > 0 and found + goal.few <= len(rows):
        top = depth - 1
        status, before = stack.status[top], stack.bound[top]
        tally = propagate(sites, goal.room, status, listed)
        if tally.free < 0 or before >= goal.ceiling:
            depth -= 1
            continue
        effort -= (tally.chosen + tally.free + 2 * sites.p) * _STEPS_A_VISIT
        bound, worths = _visit(relaxation, sites, work, goal, stack, top, tally)
        stack.bound[top], count, site = max(before, bound), 0, -1
        if bound < goal.ceiling:
            count, site = list_or_split(
                sites, goal, status, listed, best_gain, worths, work.opened, rows[found:]
            )
        if site < 0:
            found, depth = found + count, depth - 1
            continue
        stack.visits[top] -= 1
        if stack.visits[top] > 0 or bound - before > 0.5 * (goal.ceiling - bound):
            continue
        _split(stack, top, site)
        depth += 1
    return depth, found
