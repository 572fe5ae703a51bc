"""Linear costs that lie under a core's true ones, whatever the distances.

Each two nodes have potentials u(k) + v(l) ≤ the cost of the transfers between them from slots k and l, and
each node's potentials join its own cost. A sweep refits them pair by pair: the handshake of Tourani and
others (MPLP++, ECCV 2018), on costs that include the prices of room and access.
"""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Bools, Floats, Ints
from hubopt.solvers.compiled import inner_kernel, kernel
from hubopt.solvers.routers.single.core import Ceilings, Core, Depots, family_core, shrink
from hubopt.solvers.routers.single.linear import make_scratch, relax, rule_out, whole_linear
from hubopt.solvers.routers.tables import HUGE

_MOST_SWEEPS = 8
# Sweeps go on while one closes this share of what is left to the ceiling.
_WORTH_A_SWEEP = 0.15
# A screen lets a hub set pass whose sweep takes more steps than this.
_LONGEST_SWEEP = 2e7


class Underestimate(NamedTuple):
    cost: Floats  # node × slot
    potential: Floats  # node × other node × slot
    prices: Floats


@kernel
def underestimate(core: Core, prices: Floats) -> Underestimate:
    """One that takes all transfers between undecided nodes for free."""
    count, p = core.cost.shape
    return Underestimate(core.cost.copy(), np.zeros((count, count, p)), prices.copy())


@inner_kernel
def _sweep(core: Core, under: Underestimate) -> None:
    """O(n² p²), and far less once most slots are ruled out."""
    cost, potential, prices = under
    count, p = cost.shape
    flow, inflow, transfer = core.flow, core.inflow, core.transfer
    slots, lengths, priced = np.empty((count, p), np.int64), np.zeros(count, np.int64), np.empty((count, p))
    both, own, others = np.empty((p, p)), np.empty(p), np.empty(p)
    for node in range(count):
        for slot in range(p):
            priced[node, slot] = prices[p] * core.access[node, slot] + prices[slot] * core.sent[node]
            if cost[node, slot] < np.inf:
                slots[node, lengths[node]] = slot
                lengths[node] += 1
    for node in range(count):
        for other in range(node + 1, count):
            out, back = flow[node, other], inflow[node, other]
            if out + back == 0:
                continue
            for column in range(lengths[other]):
                far = slots[other, column]
                cost[other, far] -= potential[other, node, far]
                own[column], others[column] = cost[other, far] + priced[other, far], np.inf
            for row in range(lengths[node]):
                near, least = slots[node, row], np.inf
                cost[node, near] -= potential[node, other, near]
                for column in range(lengths[other]):
                    far = slots[other, column]
                    both[row, column] = out * transfer[near, far] + back * transfer[far, near]
                    least = min(least, both[row, column] + own[column])
                half = (least - cost[node, near] - priced[node, near]) / 2
                for column in range(lengths[other]):
                    others[column] = min(others[column], both[row, column] - half)
            # Only differences between slots matter, and a drifting level would cost digits.
            level = others[0]
            for column in range(lengths[other]):
                far = slots[other, column]
                others[column] -= level
                potential[other, node, far] = others[column]
                cost[other, far] += others[column]
            for row in range(lengths[node]):
                near, least = slots[node, row], np.inf
                for column in range(lengths[other]):
                    least = min(least, both[row, column] - others[column])
                potential[node, other, near] = least
                cost[node, near] += least


@kernel
def first_open(core: Core, under: Underestimate, wanted: Floats) -> tuple[int, float]:
    """The first row of `Ceilings` in `wanted` that some design may meet, and a bound on its cost.

    The bound is at the prices left in `under`. Past the last row, there is none.
    """
    scratch, prices = make_scratch(core), under.prices
    worth = -np.inf  # the last bound, before room and access were taken off it
    for row in range(len(wanted)):
        ceilings = Ceilings(wanted[row, 0], wanted[row, 1], wanted[row, 2])
        linear, ceiling = whole_linear(core, under.cost, ceilings, prices), ceilings.cost - core.base_cost
        if not ceiling > 0 or worth - _price_of_rooms(linear.room, linear.access_room, prices) >= ceiling:
            continue
        bound, _ = relax(core, linear, scratch, ceiling)
        for _ in range(_MOST_SWEEPS if len(core.nodes) > 1 else 0):
            if bound >= ceiling:
                break
            _sweep(core, under)
            before, (bound, _) = bound, relax(core, linear, scratch, ceiling)
            if bound - before < _WORTH_A_SWEEP * min(ceiling - bound, 0.01 * (core.base_cost + bound)):
                break
        if bound < ceiling:
            return row, core.base_cost + bound
        worth = (
            bound + _price_of_rooms(linear.room, linear.access_room, prices) if bound < np.inf else -np.inf
        )
    return len(wanted), np.inf


@inner_kernel
def _price_of_rooms(room: Floats, access_room: float, prices: Floats) -> float:
    total = prices[len(room)] * access_room
    for slot in range(len(room)):
        total += prices[slot] * room[slot]
    return float(total)


@kernel
def narrowed(core: Core, under: Underestimate, ceilings: Ceilings, bound: float) -> Core:
    """Without the slots that would lift the bound of `first_open` to the ceiling."""
    linear = whole_linear(core, under.cost.copy(), ceilings, under.prices)
    rule_out(core, linear, ceilings.cost - bound)
    return shrink(core, linear.cost)


@kernel
def screen(
    depots: Depots, hub_sets: Ints, wanted: Floats, by_access: bool, by_load: bool, passed: Bools
) -> None:
    """False for each hub set that provably has no design that is wanted."""
    p = hub_sets.shape[1]
    for row in range(len(hub_sets)):
        core = family_core(depots, hub_sets[row], by_access, by_load)
        passed[row] = by_load and (len(core.nodes) * p) ** 2 > _LONGEST_SWEEP
        if not passed[row]:
            passed[row] = first_open(core, underestimate(core, np.zeros(p + 1)), wanted)[0] < len(wanted)


@kernel
def least_costs(depots: Depots, hub_sets: Ints, floors: Floats) -> None:
    """For each hub set, a cost that no assignment gets under."""
    anything = np.full((1, 3), HUGE)
    for row in range(len(hub_sets)):
        core = family_core(depots, hub_sets[row], False, False)
        floors[row] = first_open(core, underestimate(core, np.zeros(hub_sets.shape[1] + 1)), anything)[1]
