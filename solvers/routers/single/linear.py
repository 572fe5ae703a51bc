"""The linear program of an assignment whose costs are a sum over nodes.

A toll on each hub prices its room, and one more price that of access. Any prices of at least 0 give a true
bound, so rounding in the search for the best ones can only weaken it.
"""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Bools, Floats, Ints
from hubopt.common.tolerances import ROUNDING
from hubopt.solvers.compiled import inner_kernel, kernel
from hubopt.solvers.routers.single.core import Ceilings, Core

# Beyond this, a bound would be the small difference of two large numbers.
_DEAREST_ACCESS = 1e4
_PRICE_STEPS = 20


class Linear(NamedTuple):
    """Only the rows of the `free` nodes count. `prices` are the hubs' tolls, then the price of access."""

    cost: Floats
    free: Ints
    room: Floats
    access_room: float
    prices: Floats


class Scratch(NamedTuple):
    choice: Ints  # each free node's slot in the solution, where that takes most of it
    within: Ints  # the same from the last solution that kept within the room for access
    beyond: Ints  # and from the last that did not
    unit: Floats  # row × slot: the cost of a unit sent. The last row stands for the room to spare.
    placed: Floats
    excess: Floats
    distance: Floats
    path: Ints  # 2 × slot: the slot before it, and the row that moves
    reached: Bools


@inner_kernel
def make_scratch(core: Core) -> Scratch:
    count, p = core.cost.shape
    slots = np.zeros((3, count), np.int64)
    rows, by_slot = np.empty((2, count + 1, p)), np.empty((2, p))
    path, reached = np.empty((2, p), np.int64), np.empty(p, np.bool_)
    return Scratch(slots[0], slots[1], slots[2], rows[0], rows[1], by_slot[0], by_slot[1], path, reached)


@inner_kernel
def whole_linear(core: Core, cost: Floats, ceilings: Ceilings, prices: Floats) -> Linear:
    free, room, everything = np.empty(len(cost), np.int64), np.empty(len(core.load)), 0.0
    for node in range(len(free)):
        free[node] = node
        everything += core.sent[node]
    for slot in range(len(room)):
        most = core.capacity[slot] * ceilings.congestion if core.capacity[slot] > 0 else 0.0
        room[slot] = min(most - core.load[slot], 2 * everything)
    return Linear(cost, free, room, ceilings.access - core.base_access, prices)


@inner_kernel
def _balance(core: Core, linear: Linear, scratch: Scratch) -> bool:
    """Move flow along shortest paths between hubs, raising tolls, until all fits. False if it can't."""
    cost, free, room, _, toll = linear
    unit, placed, excess, distance, path, reached = scratch[3:]
    rows, p, spare = len(free) + 1, len(room), 0.0
    for slot in range(p):
        excess[slot], unit[rows - 1, slot] = -room[slot], 0.0
        spare += room[slot]
    speck = ROUNDING * spare / 8
    for row in range(rows):
        size = core.sent[free[row]] if row < rows - 1 else spare
        if size < -speck:
            return False
        spare, best = spare - size, 0
        for slot in range(p):
            placed[row, slot] = 0.0
            if row < rows - 1:
                whole = cost[free[row], slot] + toll[p] * core.access[free[row], slot]
                unit[row, slot] = whole / size if size > 0 else whole
            if unit[row, slot] + toll[slot] * (size > 0) < unit[row, best] + toll[best] * (size > 0):
                best = slot
        placed[row, best] = size
        excess[best] += size
    for _ in range(8 * (rows + p)):
        source = 0
        for slot in range(p):
            distance[slot], reached[slot] = np.inf, False
            source = slot if excess[slot] > excess[source] else source
        if excess[source] <= speck:
            break
        distance[source], at = 0.0, source
        while excess[at] >= 0:
            reached[at] = True
            for row in range(rows):
                if placed[row, at] > 0:
                    start = distance[at] - unit[row, at] - toll[at]
                    for slot in range(p):
                        if not reached[slot] and start + unit[row, slot] + toll[slot] < distance[slot]:
                            distance[slot] = start + unit[row, slot] + toll[slot]
                            path[0, slot], path[1, slot] = at, row
            at = -1
            for slot in range(p):
                if not reached[slot] and distance[slot] < (distance[at] if at >= 0 else np.inf):
                    at = slot
            if at < 0:
                return False
        amount, slot = min(excess[source], -excess[at]), at
        while slot != source:
            amount, slot = min(amount, placed[path[1, slot], path[0, slot]]), path[0, slot]
        excess[source] -= amount
        excess[at] += amount
        for slot in range(p):
            toll[slot] += max(distance[at] - distance[slot], 0.0) if reached[slot] else 0.0
        while at != source:
            placed[path[1, at], at] += amount
            placed[path[1, at], path[0, at]] -= amount
            at = path[0, at]
    lowest = np.inf
    for slot in range(p):
        lowest = min(lowest, toll[slot])
    for slot in range(p):
        toll[slot] -= lowest
    return True


@inner_kernel
def _at_access_price(core: Core, linear: Linear, scratch: Scratch, crowded: bool) -> tuple[float, float, int]:
    """The least cost with access priced, the access that it takes, and the largest node that is split."""
    cost, free, room, _, prices = linear
    access, sent, choice, placed = core.access, core.sent, scratch.choice, scratch.placed
    if crowded and not _balance(core, linear, scratch):
        return np.inf, 0.0, -1
    p, value, used, torn = len(room), 0.0, 0.0, -1
    for slot in range(p):
        prices[slot] = prices[slot] if crowded else 0.0
        value -= prices[slot] * room[slot]
    for row in range(len(free)):
        node, least, best = free[row], np.inf, 0
        for slot in range(p):
            priced = cost[node, slot] + prices[p] * access[node, slot] + prices[slot] * sent[node]
            if priced < least:
                least, best = priced, slot
        value += least
        if crowded and sent[node] > 0:
            for slot in range(p):
                used += access[node, slot] * placed[row, slot] / sent[node]
                best = slot if placed[row, slot] > placed[row, best] else best
            if placed[row, best] < sent[node] * (1 - ROUNDING) and (torn < 0 or sent[node] > sent[torn]):
                torn = node
        else:
            used += access[node, best]
        choice[node] = best
    return value, used, torn


@inner_kernel
def relax(core: Core, linear: Linear, scratch: Scratch, ceiling: float) -> tuple[float, int]:
    """A bound on the free nodes' cost at the prices that it leaves, and a node that it splits, or −1.

    The bound is concave in the price of access, so the best lies where a rising and a falling tangent meet.
    """
    cost, free, room, access_room, prices = linear
    p, least_access, everything, crowded = len(room), 0.0, 0.0, False
    for node in free:
        least = np.inf
        for slot in range(p):
            least = min(least, core.access[node, slot] if cost[node, slot] < np.inf else np.inf)
        least_access, everything = least_access + least, everything + core.sent[node]
    for slot in range(p):
        crowded |= room[slot] < everything
        least_access = least_access if room[slot] >= 0 else np.inf
    if least_access > access_room:
        return np.inf, -1
    rising, falling, rising_at_0, falling_at_0, bound, torn = 0.0, 1.0, 0.0, 0.0, 0.0, -1
    for step in range(_PRICE_STEPS):
        price = prices[p]
        value, used, torn = _at_access_price(core, linear, scratch, crowded)
        bound, slope = value - price * access_room, used - access_room
        if bound >= ceiling:
            return bound, -1
        kept = scratch.beyond if slope > 0 else scratch.within
        for node in free:
            kept[node] = scratch.choice[node]
        if slope > 0:
            rising, rising_at_0 = slope, value - price * used
        else:
            falling, falling_at_0 = slope, value - price * used
        better = max(4 * price, 0.25) if falling > 0 else price / 4 if step == 0 else 0.0
        if rising > 0 and falling <= 0:
            better = (falling_at_0 - rising_at_0) / (rising - falling)
            better = better if rising_at_0 + rising * better > bound + ROUNDING * abs(value) else price
        better = min(max(better, 0.0), _DEAREST_ACCESS)
        if better == price or step == _PRICE_STEPS - 1:
            break
        prices[p] = better
    widest = 0.0
    for node in free:
        if falling > 0:
            scratch.within[node] = scratch.choice[node]
        elif (rising > 0 and torn < 0) or widest > 0:
            step_over = core.access[node, scratch.beyond[node]] - core.access[node, scratch.within[node]]
            if step_over > widest:
                widest, torn = step_over, node
    return bound, torn


@inner_kernel
def rule_out(core: Core, linear: Linear, margin: float) -> None:
    """Make each cost infinite that adds `margin` or more to the bound, or that has no room."""
    cost, free, room, _, prices = linear
    p = len(room)
    for node in free:
        least, sent = np.inf, core.sent[node]
        for slot in range(p):
            least = min(least, cost[node, slot] + prices[p] * core.access[node, slot] + prices[slot] * sent)
        for slot in range(p):
            priced = cost[node, slot] + prices[p] * core.access[node, slot] + prices[slot] * sent
            if priced - least >= margin or sent > room[slot]:
                cost[node, slot] = np.inf


@kernel
def solve_linear(core: Core, cost: Floats, ceilings: Ceilings, prices: Floats) -> tuple[float, Ints]:
    """The least cost of the whole core if nodes could be split, and each one's main slot."""
    scratch = make_scratch(core)
    bound, _ = relax(core, whole_linear(core, cost, ceilings, prices), scratch, np.inf)
    return core.base_cost + bound, scratch.within
