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
    FLOW,
    INWARD,
    PairGrid,
    Prices,
    delay_price,
    direct_value,
    least_onward,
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

_GAIN, _COLLECTED = range(2)


class Aim(NamedTuple):
    """A target's problem, and what the pairs that the grid leaves out add to it at least."""

    prices: Prices
    middles: Singles  # as `least_onward` takes them
    rest: float
    typical: float  # the value of a unit of flow in a good design
    good: Ints  # a good hub set, twice


class Ledger(NamedTuple):
    """What a visit to a subproblem writes on. Side 0 is that of first hubs, and side 1 of last ones."""

    floor: Singles  # block × side × site: the least value of a route with that hub, without fares
    momentum: Singles  # block × site
    sums: Singles  # (gain, collected) × site
    ends: Singles  # for one block, as `least_onward` takes them
    others: Ints
    listed: Ints  # the chosen sites, then the free ones
    is_open: Floats
    opened: Floats  # in how many steps of the visit
    gain: Floats
    toll_step: Floats


def make_ledger(grid: PairGrid) -> Ledger:
    blocks, sites, _ = grid.legs.shape
    shapes = (blocks, 2, sites, LANES), (blocks, sites, LANES), (2, sites, LANES), (2, sites, 2 * LANES)
    indices = np.zeros((2, sites), np.int64), np.zeros(sites, np.int64)
    return Ledger._make([*(aligned_zeros(*shape) for shape in shapes), *indices, *np.zeros((4, sites))])


@inlined_kernel
def _set_ends(
    grid: PairGrid, ledger: Ledger, aim: Aim, block: int, site: int, fare: Lanes, toll: float
) -> None:
    for side in range(2):
        value = load(grid.legs, (block, site, side * LANES)) * aim.prices.access + fare
        store(ledger.ends, (side, site, 0), value + (0.0 if side else toll))
        store(ledger.ends, (side, site, LANES), load(grid.legs, (block, site, INWARD + side * LANES)))


@inlined_kernel
def _through(
    grid: PairGrid, ledger: Ledger, aim: Aim, side: int, site: int, others: Ints, count: int
) -> Lanes:
    """The least value of the routes with this hub on one side, and one of `others` on the other."""
    ends = ledger.ends
    rest = least_onward(
        ends,
        aim.middles,
        side,
        site,
        others,
        count,
        load(ends, (side, site, LANES)),
        aim.prices,
        grid.promise,
    )
    return load(ends, (side, site, 0)) + rest


@inlined_kernel
def _route(grid: PairGrid, ledger: Ledger, aim: Aim, first: int, last: int) -> Lanes:
    """With a fare at both hubs, even if they are one."""
    ends = ledger.ends
    time = load(ends, (0, first, LANES)) + load(ends, (1, last, LANES)) + aim.middles[0, first, last, 1]
    value = load(ends, (0, first, 0)) + load(ends, (1, last, 0)) + aim.middles[0, first, last, 0]
    return value + delay_price(time, aim.prices, grid.promise)


@inner_kernel
def set_floors(grid: PairGrid, ledger: Ledger, aim: Aim, sites: Ints) -> None:
    for at in range(len(sites)):
        ledger.others[0, at] = ledger.others[1, at] = sites[at]
    for block in range(len(ledger.floor)):
        for site in sites:
            _set_ends(grid, ledger, aim, block, site, filled(0), 0.0)
            store(ledger.momentum, (block, site, 0), filled(0))
        for side in range(2):
            for site in sites:
                store(
                    ledger.floor,
                    (block, side, site, 0),
                    _through(grid, ledger, aim, side, site, ledger.others, len(sites)),
                )


@inner_kernel
def first_fares(grid: PairGrid, ledger: Ledger, aim: Aim, fare: Singles, sites: Ints, share: float) -> None:
    """Over half of what a site may save on the route through the good hubs."""
    floor = ledger.floor
    for block in range(len(floor)):
        paid, least = direct_value(grid, aim.prices, block), filled(FAR)
        for hub in aim.good[0]:
            _set_ends(grid, ledger, aim, block, hub, filled(0), 0.0)
        for hub in aim.good[0]:
            paid = lower(paid, _through(grid, ledger, aim, 0, hub, aim.good, aim.good.shape[1]))
        for site in sites:
            least = lower(least, load(floor, (block, 0, site, 0)))
        paid = pick_below(paid, FAR / 2, paid, where_below(least, FAR / 2, least * 1.5))
        for site in sites:
            through = lower(load(floor, (block, 0, site, 0)), load(floor, (block, 1, site, 0)))
            store(fare, (block, site, 0), where_below(through, paid, (paid - through) * share))


@inlined_kernel
def _cheapest(
    grid: PairGrid, ledger: Ledger, aim: Aim, fare: Singles, toll: Floats, sites: Ints, block: int
) -> tuple[Lanes, Lanes, Lanes]:
    """What a block's pairs pay, and their first and last hubs; −1 for the direct route."""
    best, floor, others = direct_value(grid, aim.prices, block), ledger.floor, ledger.others
    used_first = used_last = filled(-1)
    for site in sites:
        _set_ends(grid, ledger, aim, block, site, load(fare, (block, site, 0)), toll[site])
        value = _route(grid, ledger, aim, site, site) - load(fare, (block, site, 0))
        used_first = used_last = pick_below(value, best, site, used_first)
        best = lower(best, value)
    firsts = lasts = 0
    for site in sites:
        others[0, firsts] = others[1, lasts] = site
        firsts += any_below(load(floor, (block, 0, site, 0)) + load(fare, (block, site, 0)), best)
        lasts += any_below(load(floor, (block, 1, site, 0)) + load(fare, (block, site, 0)), best)
    for row in range(firsts):
        first = others[0, row]
        for column in range(
            lasts if any_below(_through(grid, ledger, aim, 0, first, others, lasts), best) else 0
        ):
            value = _route(grid, ledger, aim, first, others[1, column])
            used_first = pick_below(value, best, first, used_first)
            used_last, best = pick_below(value, best, others[1, column], used_last), lower(best, value)
    return best, used_first, used_last


@inner_kernel
def route_pairs(
    grid: PairGrid, ledger: Ledger, aim: Aim, fare: Singles, toll: Floats, sites: Ints, memory: float
) -> tuple[float, float]:
    """What all pairs pay, and the squared length of the next step. Sets `momentum` and `collected`."""
    momentum, sums = ledger.momentum, ledger.sums
    paid = squares = filled(0)
    for site in sites:
        store(sums, (_COLLECTED, site, 0), filled(0))
    for block in range(len(momentum)):
        best, first, last = _cheapest(grid, ledger, aim, fare, toll, sites, block)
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
                sums,
                (_COLLECTED, site, 0),
                load(sums, (_COLLECTED, site, 0)) + where_below(off_first, 0.5, flow),
            )
    return total(paid) * (1 - grid.margin), total(squares)


@inner_kernel
def collected(ledger: Ledger, site: int) -> float:
    return total(load(ledger.sums, (_COLLECTED, site, 0)))


@inner_kernel
def step_fares(grid: PairGrid, ledger: Ledger, fare: Singles, sites: Ints, step: float) -> None:
    """Sets each site's `gain` to its fares."""
    sums = ledger.sums
    for site in sites:
        store(sums, (_GAIN, site, 0), filled(0))
    for block in range(len(fare)):
        flow = load(grid.pairs, (block, FLOW))
        for site in sites:
            moved = load(fare, (block, site, 0)) + load(ledger.momentum, (block, site, 0)) * step
            moved = where_below(filled(0), moved, moved)
            store(fare, (block, site, 0), moved)
            store(sums, (_GAIN, site, 0), load(sums, (_GAIN, site, 0)) + moved * flow)
    for site in sites:
        ledger.gain[site] = total(load(sums, (_GAIN, site, 0))) * (1 + grid.margin)


@inner_kernel
def trim_fares(grid: PairGrid, ledger: Ledger, aim: Aim, fare: Singles, toll: Floats, sites: Ints) -> float:
    """Set the gains for the lowest fares at which the pairs pay as much, and return what they pay.

    That closes far more sites. The fares themselves stay, as steps need the room between routes.
    """
    sums, floor, others, paid = ledger.sums, ledger.floor, ledger.others, filled(0)
    for site in sites:
        store(sums, (_GAIN, site, 0), filled(0))
    for block in range(len(fare)):
        best, flow = (
            _cheapest(grid, ledger, aim, fare, toll, sites, block)[0],
            load(grid.pairs, (block, FLOW)),
        )
        if any_below(filled(FAR / 2), best):
            return np.inf
        paid += best * flow
        count = 0
        for site in sites:
            others[0, count] = others[1, count] = site
            count += any_below(
                lower(load(floor, (block, 0, site, 0)), load(floor, (block, 1, site, 0))), best
            )
        for row in range(count):
            site = others[0, row]
            _set_ends(grid, ledger, aim, block, site, filled(0), toll[site])
            least = best
            for side in range(2):
                least = lower(least, _through(grid, ledger, aim, side, site, others, count))
            _set_ends(grid, ledger, aim, block, site, best - least, toll[site])
            store(sums, (_GAIN, site, 0), load(sums, (_GAIN, site, 0)) + (best - least) * flow)
    for site in sites:
        ledger.gain[site] = total(load(sums, (_GAIN, site, 0))) * (1 + grid.margin)
    return total(paid) * (1 - 2 * grid.margin)
