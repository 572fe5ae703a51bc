"""The least weighted sum of cost and access for a hub set, in single precision, and a descent on it.

Weighting cost by w and access by 1 − w multiplies the transfer rate and the fixed costs by w.
"""

from collections.abc import Callable

import numpy as np

from hubopt.model.arrays import Floats, Ints, Singles
from hubopt.model.rules import Rules
from hubopt.solvers.compiled import vector_kernel
from hubopt.solvers.families.curve import Hubs
from hubopt.solvers.families.tables import Grid

FAR = np.float32(1e30)


@vector_kernel
def _reach(grid: Grid, hubs: Ints, last: int, weight: float, reach: Singles) -> None:
    """The least cost from each place to the hub `last`, directly or through one of `hubs`."""
    collect = grid.collect
    for place in range(len(reach)):
        reach[place] = collect[last, place]
    for first in hubs:
        transfer = np.float32(weight) * grid.transfer[first, last]
        for place in range(len(reach)):
            reach[place] = min(reach[place], collect[first, place] + transfer)


@vector_kernel
def weighted_value(grid: Grid, hubs: Ints, weight: float, scratch: Singles) -> float:
    """In the grid's units; O(n² p). `scratch` has p + 2 rows as wide as the grid."""
    flow, distribute = grid.flow, grid.distribute
    p, width = len(hubs), flow.shape[1]
    best, sums = scratch[p], scratch[p + 1]
    for slot in range(p):
        _reach(grid, hubs, hubs[slot], weight, scratch[slot])
    for place in range(width):
        sums[place] = 0
        best[place] = FAR
    for origin in range(len(flow)):
        for slot in range(1, p):
            last, so_far = hubs[slot], scratch[slot, origin]
            for place in range(width):
                best[place] = min(best[place], so_far + distribute[last, place])
        last, so_far = hubs[0], scratch[0, origin]
        for place in range(width):
            sums[place] += flow[origin, place] * min(best[place], so_far + distribute[last, place])
            best[place] = FAR
    value = 0.0
    for place in range(width):
        value += sums[place]
    for hub in hubs:
        value += weight * grid.fixed[hub]
    return value


@vector_kernel
def addition_values(grid: Grid, kept: Ints, sites: Ints, weight: float, values: Floats) -> None:
    """The weighted value of `kept` with each of `sites` added; O(n²) a site."""
    flow, collect, distribute = grid.flow, grid.collect, grid.distribute
    places, width = flow.shape
    best, rows = np.empty((places, width), np.float32), np.empty((3, width), np.float32)
    reach, onward, sums = rows[0], rows[1], rows[2]
    for origin in range(places):
        for place in range(width):
            best[origin, place] = FAR
    fixed = 0.0
    for last in kept:
        fixed += grid.fixed[last]
        _reach(grid, kept, last, weight, reach)
        for origin in range(places):
            so_far = reach[origin]
            for place in range(width):
                best[origin, place] = min(best[origin, place], so_far + distribute[last, place])
    for number in range(len(sites)):
        site = sites[number]
        _reach(grid, kept, site, weight, reach)
        for place in range(width):
            onward[place] = FAR
            sums[place] = 0
        for last in kept:
            transfer = np.float32(weight) * grid.transfer[site, last]
            for place in range(width):
                onward[place] = min(onward[place], transfer + distribute[last, place])
        for origin in range(places):
            as_last, as_first = reach[origin], collect[site, origin]
            for place in range(width):
                through = min(as_last + distribute[site, place], as_first + onward[place])
                sums[place] += flow[origin, place] * min(best[origin, place], through)
        value = weight * (fixed + grid.fixed[site])
        for place in range(width):
            value += sums[place]
        values[number] = value


def additions(rules: Rules, kept: list[int]) -> Ints:
    """The sites that may join these hubs."""
    free = rules.allowed & (~rules.new | (rules.new[kept].sum() < rules.max_new))
    free[kept] = False
    return np.flatnonzero(free)


def descend(grid: Grid, rules: Rules, weight: float, start: Hubs | None, stop: Callable[[], bool]) -> Hubs:
    """Swap one hub at a time for the best other site until none helps. Without a start, build one greedily."""

    def best_addition(kept: list[int], staying: int | None = None) -> int:
        sites = additions(rules, kept)
        values = np.empty(len(sites))
        addition_values(grid, np.array(kept, np.int64), sites, weight, values)
        values[sites == staying] *= 1 - 4 * grid.margin  # rounding must not swap two equals for ever
        return int(sites[np.argmin(values)])

    hubs = list(start or np.flatnonzero(rules.required).tolist())
    while len(hubs) < rules.p:
        hubs.append(int(additions(rules, hubs)[0]) if stop() else best_addition(hubs))
    slot = settled = 0
    while settled < rules.p and not stop():
        leaving = hubs[slot]
        if not rules.required[leaving]:
            hubs[slot] = best_addition(hubs[:slot] + hubs[slot + 1 :], leaving)
        settled = settled + 1 if hubs[slot] == leaving else 1
        slot = (slot + 1) % rules.p
    return tuple(sorted(hubs))
