"""The cheapest assignment of a core within ceilings, by depth-first branch and bound on its nodes."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats, Ints
from hubopt.common.tolerances import TIE
from hubopt.solvers.compiled import inner_kernel, kernel
from hubopt.solvers.routers.single.core import UNDECIDED, Ceilings, Core
from hubopt.solvers.routers.single.linear import Linear, make_scratch, relax, rule_out, whole_linear
from hubopt.solvers.routers.single.potentials import Underestimate, first_open, narrowed, underestimate

# The kernel returns after visiting about this many nodes × slots, some hundredths of a second.
_WORK_A_CALL = 1_000_000
_COST, _ACCESS_ROOM, _BOUND = range(3)


class Cheapest(NamedTuple):
    """The slots of all nodes in the best design found, or None; and a cost that no design gets under."""

    slots: Ints | None
    bound: float


class _Stack(NamedTuple):
    """Open subproblems, the deepest last."""

    cost: Floats  # subproblem × node × slot
    slots: Ints
    free: Ints
    free_count: Ints
    room: Floats
    prices: Floats
    sums: Floats  # the cost of the decided nodes, the room left for access, and the bound
    best: Ints
    ceiling: Floats  # one number


def cheapest_assignment(
    core: Core,
    under: Underestimate,
    ceilings: Ceilings,
    bound: float,
    *,
    slack: float = 0.0,
    visits: float = math.inf,
    stop: Callable[[], bool] = bool,
) -> Cheapest:
    """Takes what `first_open` left. It may miss a saving under `slack`, and ends after `visits`."""
    while True:
        count, core = len(core.nodes), narrowed(core, under, ceilings, bound)
        under = underestimate(core, under.prices)
        missing, bound = first_open(core, under, np.array([ceilings]))
        if missing:
            return Cheapest(None, ceilings.cost)
        if len(core.nodes) >= 0.8 * count:
            break
    stack, depth = _new_stack(core, under, ceilings, bound), 1
    while depth and visits > 0:
        turn = int(min(visits, _WORK_A_CALL // (core.cost.size + 20) + 1))
        depth = _descend(core, under.potential, ceilings, slack, stack, depth, turn)
        visits = 0 if depth and stop() else visits - turn
    bound = float(stack.sums[:depth, _BOUND].min(initial=stack.ceiling[0]))
    if stack.ceiling[0] == ceilings.cost:
        return Cheapest(None, bound)
    slots = core.slots.copy()
    slots[core.nodes] = stack.best
    return Cheapest(slots, bound)


@kernel
def _new_stack(core: Core, under: Underestimate, ceilings: Ceilings, bound: float) -> _Stack:
    (count, p), linear = core.cost.shape, whole_linear(core, under.cost, ceilings, under.prices)
    height = count + 1
    stack = _Stack(
        np.empty((height, count, p)),
        np.empty((height, count), np.int64),
        np.empty((height, count), np.int64),
        np.empty(height, np.int64),
        np.empty((height, p)),
        np.empty((height, p + 1)),
        np.empty((height, 3)),
        np.empty(count, np.int64),
        np.empty(1),
    )
    for node in range(count):
        stack.slots[0, node] = UNDECIDED
    _put(stack, 0, linear, core.base_cost, bound)
    stack.ceiling[0] = ceilings.cost
    return stack


@inner_kernel
def _put(stack: _Stack, top: int, linear: Linear, cost: float, bound: float) -> None:
    p = len(linear.room)
    for row in range(len(linear.free)):
        node = stack.free[top, row] = linear.free[row]
        for slot in range(p):
            stack.cost[top, node, slot] = linear.cost[node, slot]
    for slot in range(p):
        stack.room[top, slot], stack.prices[top, slot] = linear.room[slot], linear.prices[slot]
    stack.prices[top, p], stack.free_count[top] = linear.prices[p], len(linear.free)
    stack.sums[top, _COST], stack.sums[top, _ACCESS_ROOM], stack.sums[top, _BOUND] = (
        cost,
        linear.access_room,
        bound,
    )


@inner_kernel
def _linear_at(stack: _Stack, top: int) -> Linear:
    free = stack.free[top][: stack.free_count[top]]
    return Linear(stack.cost[top], free, stack.room[top], stack.sums[top, _ACCESS_ROOM], stack.prices[top])


@inner_kernel
def _decide(core: Core, potential: Floats, stack: _Stack, top: int, node: int, slot: int) -> None:
    """From now on, the node's transfers with each free node count in full, not by their potentials."""
    cost, free, transfer, count = stack.cost, stack.free, core.transfer, 0
    stack.slots[top, node] = slot
    stack.sums[top, _COST] += cost[top, node, slot]
    stack.sums[top, _ACCESS_ROOM] -= core.access[node, slot]
    stack.room[top, slot] -= core.sent[node]
    for row in range(stack.free_count[top]):
        other = free[top, count] = free[top, row]
        if other != node:
            count += 1
            out, back, counted = (
                core.flow[node, other],
                core.inflow[node, other],
                potential[node, other, slot],
            )
            for far in range(len(transfer)):
                whole = out * transfer[slot, far] + back * transfer[far, slot]
                cost[top, other, far] += whole - counted - potential[other, node, far]
    stack.free_count[top] = count


@inner_kernel
def _try(core: Core, ceilings: Ceilings, slack: float, stack: _Stack, slots: Ints, choice: Ints) -> None:
    """Price the decided slots with the free nodes' choices from the core's own numbers; keep a better one."""
    count, p = core.cost.shape
    cost, access = core.base_cost, core.base_access
    for node in range(count):
        slot = choice[node] = choice[node] if slots[node] == UNDECIDED else slots[node]
        cost, access = cost + core.cost[node, slot], access + core.access[node, slot]
    for slot in range(p):
        load = core.load[slot]
        for node in range(count):
            load += core.sent[node] if choice[node] == slot else 0.0
        if load > (core.capacity[slot] * ceilings.congestion if core.capacity[slot] > 0 else 0.0):
            return
    for node in range(count if access <= ceilings.access else 0):
        for other in range(count):
            cost += core.flow[node, other] * core.transfer[choice[node], choice[other]]
    if cost < stack.ceiling[0] and access <= ceilings.access:
        stack.ceiling[0] = cost * (1 - TIE) - slack
        for node in range(count):
            stack.best[node] = choice[node]


@kernel
def _descend(
    core: Core, potential: Floats, ceilings: Ceilings, slack: float, stack: _Stack, depth: int, visits: int
) -> int:
    """Work on the stack until it is empty or the visits are spent. Returns its depth."""
    scratch, p = make_scratch(core), len(core.load)
    for _ in range(visits):
        top = depth - 1
        linear, decided = _linear_at(stack, top), stack.sums[top, _COST]
        bound, torn = relax(core, linear, scratch, stack.ceiling[0] - decided)
        bound += decided
        if bound < stack.ceiling[0] and (torn < 0 or linear.prices[p] > 0):
            _try(core, ceilings, slack, stack, stack.slots[top], scratch.within)
        if bound >= stack.ceiling[0] or stack.ceiling[0] <= 0 or len(linear.free) == 0:
            depth -= 1
            if depth == 0:
                break
            continue
        stack.sums[top, _BOUND] = max(stack.sums[top, _BOUND], bound)
        rule_out(core, linear, stack.ceiling[0] - bound)
        largest, stale = -1, False
        for row in range(len(linear.free) - 1, -1, -1):
            node, options, last = linear.free[row], 0, 0
            for slot in range(p):
                if linear.cost[node, slot] < np.inf:
                    options, last = options + 1, slot
            stale |= linear.cost[node, scratch.choice[node]] == np.inf or (options < 2 and node == torn)
            if options < 2:  # with none, slot 0 makes the cost infinite
                _decide(core, potential, stack, top, node, last)
            elif largest < 0 or core.sent[node] > core.sent[largest]:
                largest = node
        if stale or largest < 0 or (torn < 0 and stack.free_count[top] < len(linear.free)):
            continue
        node = largest if torn < 0 else torn
        _put(stack, depth, _linear_at(stack, top), stack.sums[top, _COST], stack.sums[top, _BOUND])
        for other in range(len(core.nodes)):
            stack.slots[depth, other] = stack.slots[top, other]
        _decide(core, potential, stack, depth, node, scratch.choice[node])
        linear.cost[node, scratch.choice[node]] = np.inf
        depth += 1
    return depth
