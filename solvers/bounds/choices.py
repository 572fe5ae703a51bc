"""What a subproblem has decided about each site, and what follows from that without a bound."""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Bools, Floats, Ints
from hubopt.common.tolerances import TIE
from hubopt.model.rules import Rules
from hubopt.solvers.compiled import inner_kernel
from hubopt.solvers.routers.tables import Grid

CLOSED, FREE, CHOSEN = 0, 1, 2


class SiteTable(NamedTuple):
    fixed: Floats
    capacity: Floats
    by_capacity: Ints  # largest first
    new: Bools
    p: int
    max_new: int


def build_sites(grid: Grid, rules: Rules) -> SiteTable:
    by_capacity = np.argsort(-grid.capacity, kind="stable")
    return SiteTable(grid.fixed, grid.capacity, by_capacity, np.array(rules.new), rules.p, rules.max_new)


class Goal(NamedTuple):
    """A target in the grid's units."""

    weight: float
    room: float
    ceiling: float
    few: int  # this many hub sets are quicker to price than to bound


class Tally(NamedTuple):
    chosen: int
    free: int
    new_left: int
    capacity_needed: float  # from the sites still to choose


@inner_kernel
def propagate(sites: SiteTable, room: float, status: Ints, listed: Ints) -> Tally:
    """Close the free sites that the rules or the capacities exclude, and list the chosen, then the free.

    `free` is −1 if no hub set is left.
    """
    chosen, new_left, needed = 0, sites.max_new, (1 + TIE / 2) / room if room < np.inf else -1.0
    for site in range(len(status)):
        if status[site] == CHOSEN:
            listed[chosen] = site
            chosen, new_left, needed = chosen + 1, new_left - sites.new[site], needed - sites.capacity[site]
    count, old, others = chosen, 0, 0.0
    for site in sites.by_capacity:
        if status[site] != FREE:
            continue
        is_last = count >= sites.p - 1
        if (
            chosen >= sites.p
            or (sites.new[site] and new_left <= 0)
            or (is_last and others + sites.capacity[site] < needed)
        ):
            status[site] = CLOSED
            continue
        others += 0.0 if is_last else sites.capacity[site]
        listed[count] = site
        count, old = count + 1, old + 1 - sites.new[site]
    possible = chosen <= sites.p <= count and new_left >= max(sites.p - chosen - old, 0)
    return Tally(
        chosen, count - chosen if possible and (chosen < sites.p or needed <= 0) else -1, new_left, needed
    )


@inner_kernel
def sort_by_gain(free: Ints, gain: Floats) -> None:
    """Largest first, by insertion: from one step to the next the order hardly changes."""
    for end in range(1, len(free)):
        site, at = free[end], end
        while at and gain[free[at - 1]] < gain[site]:
            free[at] = free[at - 1]
            at -= 1
        free[at] = site


@inner_kernel
def list_hub_sets(
    sites: SiteTable, tally: Tally, listed: Ints, gain: Floats, needed: float, rows: Ints
) -> int:
    """Write every hub set whose free sites, sorted by gain, gain more than `needed`. −1 if they don't fit."""
    chosen, end, p = tally.chosen, tally.chosen + tally.free, sites.p
    count, slot, position, patience = 0, chosen, chosen, 20 * p * len(rows)
    capacity, new_left = tally.capacity_needed, tally.new_left
    trail = np.empty(p, np.int64)
    for fixed_slot in range(chosen):
        trail[fixed_slot] = fixed_slot
    while patience > 0:
        patience -= 1
        best = 0.0
        for later in range(position, min(position + p - slot, end)):
            best += gain[listed[later]]
        hopeful = position + p - slot <= end and best > needed and new_left >= 0
        if hopeful and slot < p:
            site = listed[position]
            trail[slot], slot, position = position, slot + 1, position + 1
            needed, capacity, new_left = (
                needed - gain[site],
                capacity - sites.capacity[site],
                new_left - sites.new[site],
            )
            continue
        if hopeful and capacity <= TIE / 8:
            if count == len(rows):
                return -1
            for column in range(p):
                rows[count, column] = listed[trail[column]]
            count += 1
        if slot == chosen:
            return count
        slot -= 1
        site, position = listed[trail[slot]], trail[slot] + 1
        needed, capacity, new_left = (
            needed + gain[site],
            capacity + sites.capacity[site],
            new_left + sites.new[site],
        )
    return -1
