"""The Lagrangian bound of the path formulation, and the subgradient steps that raise it.

A pair pays a `fare` at each hub that it passes, and takes its cheapest route over all listed sites. A site's
gain is all its fares, whoever uses it, and its toll on all its room. A hub set's value is at least what the
pairs pay less the gains of its sites, for any fares and tolls of at least 0.
"""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats, Ints, Singles
from hubopt.solvers.compiled import inlined_kernel, inner_kernel
from hubopt.solvers.routers.trips.grid import (
    COLLECT,
    DIRECT_COST,
    DIRECT_TIME,
    DISTRIBUTE,
    FLOW,
    INWARD,
    OUTWARD,
    PairGrid,
    Prices,
    delay_price,
)
from hubopt.solvers.routers.weighted import FAR
from hubopt.solvers.simd import (
    LANES,
    Lanes,
    aligned_zeros,
    any_below,
    filled,
    load,
    lower,
    pick_below,
    store,
    total,
    where_below,
)

_AS_FIRST, _AS_LAST = 0, LANES
_GAIN, _COLLECTED, _FARE = range(3)


class Ledger(NamedTuple):
    """What a visit to a subproblem writes on."""

    floor: Singles  # block × site: the least value of a route with this first hub, and last, without fares
    momentum: Singles  # block × site
    rows: Singles  # (gain, collected, fare) × site × lanes
    ends: Ints  # the first hubs, and the last, that are worth a look for one block
    listed: Ints  # the chosen sites, then the free ones
    is_open: Floats
    opened: Floats  # in how many steps of the visit
    gain: Floats
    toll_step: Floats


def make_ledger(grid: PairGrid) -> Ledger:
    blocks, sites, _ = grid.legs.shape
    tables = aligned_zeros(blocks, sites, 2 * LANES), aligned_zeros(blocks, sites, LANES)
    indices = np.zeros((2, sites), np.int64), np.zeros(sites, np.int64)
    return Ledger(*tables, aligned_zeros(3, sites, LANES), *indices, *np.zeros((4, sites)))


@inlined_kernel
def _value(grid: PairGrid, prices: Prices, block: int, first: int, last: int) -> Lanes:
    legs = grid.legs
    time = load(legs, (block, first, INWARD)) + grid.between[first, last] + load(legs, (block, last, OUTWARD))
    access = load(legs, (block, first, COLLECT)) + load(legs, (block, last, DISTRIBUTE))
    return (
        access * prices.access
        + prices.cost * grid.transfer[first, last]
        + delay_price(time, prices, grid.promise)
    )


@inlined_kernel
def _direct_value(grid: PairGrid, prices: Prices, block: int) -> Lanes:
    delay = delay_price(load(grid.pairs, (block, DIRECT_TIME)), prices, grid.promise)
    return load(grid.pairs, (block, DIRECT_COST)) * prices.access + delay


@inner_kernel
def set_floors(grid: PairGrid, ledger: Ledger, prices: Prices, sites: Ints) -> None:
    floor = ledger.floor
    for block in range(len(floor)):
        for site in sites:
            store(floor, (block, site, _AS_LAST), filled(FAR))
            store(ledger.momentum, (block, site, 0), filled(0))
        for first in sites:
            least = filled(FAR)
            for last in sites:
                value = _value(grid, prices, block, first, last)
                least = lower(least, value)
                store(floor, (block, last, _AS_LAST), lower(load(floor, (block, last, _AS_LAST)), value))
            store(floor, (block, first, _AS_FIRST), least)


@inner_kernel
def first_fares(
    grid: PairGrid, ledger: Ledger, prices: Prices, fare: Singles, sites: Ints, good: Ints
) -> None:
    """Over half of what a site may save on the route through the `good` hubs."""
    floor = ledger.floor
    for block in range(len(floor)):
        paid, least = _direct_value(grid, prices, block), filled(FAR)
        for first in good:
            for last in good:
                paid = lower(paid, _value(grid, prices, block, first, last))
        for site in sites:
            least = lower(least, load(floor, (block, site, _AS_FIRST)))
        paid = pick_below(paid, FAR / 2, paid, where_below(least, FAR / 2, least * 1.5))
        for site in sites:
            through = lower(load(floor, (block, site, _AS_FIRST)), load(floor, (block, site, _AS_LAST)))
            store(fare, (block, site, 0), where_below(through, paid, (paid - through) * 0.6))


@inlined_kernel
def _cheapest(
    grid: PairGrid, ledger: Ledger, prices: Prices, fare: Singles, toll: Floats, sites: Ints, block: int
) -> tuple[Lanes, Lanes, Lanes]:
    """What a block's pairs pay, and their first and last hubs; −1 for the direct route."""
    best, floor, ends = _direct_value(grid, prices, block), ledger.floor, ledger.ends
    used_first = used_last = filled(-1)
    for site in sites:
        value = _value(grid, prices, block, site, site) + load(fare, (block, site, 0)) + toll[site]
        used_first = used_last = pick_below(value, best, site, used_first)
        best = lower(best, value)
    firsts = lasts = 0
    for site in sites:
        ends[0, firsts] = ends[1, lasts] = site
        firsts += any_below(load(floor, (block, site, _AS_FIRST)) + load(fare, (block, site, 0)), best)
        lasts += any_below(load(floor, (block, site, _AS_LAST)) + load(fare, (block, site, 0)), best)
    for row in range(firsts):
        first, least, its_last = ends[0, row], filled(FAR), filled(0)
        for column in range(lasts):
            last = ends[1, column]
            value = _value(grid, prices, block, first, last) + load(fare, (block, last, 0))
            least, its_last = lower(least, value), pick_below(value, least, last, its_last)
        least += load(fare, (block, first, 0)) + toll[first]
        used_first, used_last = (
            pick_below(least, best, first, used_first),
            pick_below(least, best, its_last, used_last),
        )
        best = lower(best, least)
    return best, used_first, used_last


@inner_kernel
def route_pairs(
    grid: PairGrid, ledger: Ledger, prices: Prices, fare: Singles, toll: Floats, sites: Ints, memory: float
) -> tuple[float, float]:
    """What all pairs pay, and the squared length of the next step. Sets `momentum` and `collected`."""
    momentum, rows = ledger.momentum, ledger.rows
    paid = squares = filled(0)
    for site in sites:
        store(rows, (_COLLECTED, site, 0), filled(0))
    for block in range(len(momentum)):
        best, first, last = _cheapest(grid, ledger, prices, fare, toll, sites, block)
        if any_below(filled(FAR / 2), best):
            return np.inf, 0.0
        flow = load(grid.pairs, (block, FLOW))
        paid += best * flow
        for site in sites:
            off_first, off_last = (first - site) * (first - site), (last - site) * (last - site)
            excess = where_below(lower(off_first, off_last), 0.5, 1) - ledger.is_open[site]
            direction = load(momentum, (block, site, 0)) * memory + excess * (1 - memory)
            # A fare at 0 can't fall.
            direction = where_below(
                filled(0), load(fare, (block, site, 0)) + where_below(filled(0), direction, 1), direction
            )
            store(momentum, (block, site, 0), direction)
            squares += direction * direction * flow
            store(
                rows,
                (_COLLECTED, site, 0),
                load(rows, (_COLLECTED, site, 0)) + where_below(off_first, 0.5, flow),
            )
    return total(paid) * (1 - grid.margin), total(squares)


@inner_kernel
def collected(ledger: Ledger, site: int) -> float:
    return total(load(ledger.rows, (_COLLECTED, site, 0)))


@inner_kernel
def step_fares(grid: PairGrid, ledger: Ledger, fare: Singles, sites: Ints, step: float) -> None:
    """Sets each site's `gain` to its fares."""
    rows = ledger.rows
    for site in sites:
        store(rows, (_GAIN, site, 0), filled(0))
    for block in range(len(fare)):
        flow = load(grid.pairs, (block, FLOW))
        for site in sites:
            moved = load(fare, (block, site, 0)) + load(ledger.momentum, (block, site, 0)) * step
            moved = where_below(filled(0), moved, moved)
            store(fare, (block, site, 0), moved)
            store(rows, (_GAIN, site, 0), load(rows, (_GAIN, site, 0)) + moved * flow)
    for site in sites:
        ledger.gain[site] = total(load(rows, (_GAIN, site, 0))) * (1 + grid.margin)


@inner_kernel
def trim_fares(
    grid: PairGrid, ledger: Ledger, prices: Prices, fare: Singles, toll: Floats, sites: Ints
) -> float:
    """Set the gains for the lowest fares at which the pairs pay as much, and return what they pay.

    That closes far more sites. The fares themselves stay, as steps need the room between routes.
    """
    rows, floor, ends, paid = ledger.rows, ledger.floor, ledger.ends, filled(0)
    for site in sites:
        store(rows, (_GAIN, site, 0), filled(0))
    for block in range(len(fare)):
        best, flow = (
            _cheapest(grid, ledger, prices, fare, toll, sites, block)[0],
            load(grid.pairs, (block, FLOW)),
        )
        if any_below(filled(FAR / 2), best):
            return np.inf
        paid += best * flow
        count = 0
        for site in sites:
            ends[0, count] = site
            store(rows, (_FARE, site, 0), load(fare, (block, site, 0)))
            through = lower(load(floor, (block, site, _AS_FIRST)), load(floor, (block, site, _AS_LAST)))
            count += any_below(through, best)
        for row in range(count):
            site = ends[0, row]
            least = lower(_value(grid, prices, block, site, site) + toll[site], best)
            for column in range(count):
                other = ends[0, column]
                either = lower(
                    _value(grid, prices, block, site, other) + toll[site],
                    _value(grid, prices, block, other, site) + toll[other],
                )
                least = lower(least, either + load(rows, (_FARE, other, 0)))
            store(rows, (_FARE, site, 0), best - least)
            store(rows, (_GAIN, site, 0), load(rows, (_GAIN, site, 0)) + (best - least) * flow)
    for site in sites:
        ledger.gain[site] = total(load(rows, (_GAIN, site, 0))) * (1 + grid.margin)
    return total(paid) * (1 - 2 * grid.margin)
