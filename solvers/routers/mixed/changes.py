"""From the best picks at some prices to picks that fit the rooms: by repair, and then by trying all changes.

A design costs at least the prices' bound plus the regrets of its changes, so few changes are worth trying.
"""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Bools, Floats, Ints
from hubopt.common.tolerances import ROUNDING, TIE
from hubopt.solvers.compiled import inlined_kernel, kernel
from hubopt.solvers.routers.mixed.choices import RouteOptions, add_usage, priced_option
from hubopt.solvers.routers.mixed.usage import COST

# Repair raises the penalties on overruns from this share over their prices, by this factor at a time.
_FIRST_MARKUP, _MARKUP_GROWTH, _LAST_MARKUP = 0.002, 3.0, 1e7


class Changes(NamedTuple):
    """Other options than the picks, by rising regret."""

    choice: Ints
    option: Ints
    regret: Floats
    usage: Floats  # change × part: what it adds
    relief: Floats  # the most that it and the later ones can take off together


class Trail(NamedTuple):
    """Where the enumeration stands. Each depth has the change that it tries next."""

    change: Ints
    usage: Floats
    regret: Floats
    is_changed: Bools
    best: Ints  # the changes of the best design, ended by −1
    ceiling: Floats  # one number


@inlined_kernel
def _move(choices: RouteOptions, usage: Floats, number: int, old: int, new: int) -> None:
    for option, sign in ((old, -1.0), (new, 1.0)):
        cost, access, late = choices.cost[option], choices.access[option], choices.late[option]
        add_usage(
            usage, sign * cost, sign * access, sign * late, choices.first[option], sign * choices.flow[number]
        )


@inlined_kernel
def penalised(usage: Floats, rooms: Floats, penalty: Floats) -> float:
    value = usage[COST]
    for part in range(1, len(usage)):
        value += penalty[part] * max(usage[part] - rooms[part], 0.0)
    return float(value)


@inlined_kernel
def fits(usage: Floats, rooms: Floats) -> bool:
    for part in range(1, len(usage)):  # noqa: SIM110
        if usage[part] > rooms[part]:
            return False
    return True


@kernel
def repair(
    choices: RouteOptions,
    movable: Ints,
    prices: Floats,
    sizes: Floats,
    rooms: Floats,
    loose: Floats,
    picks: Ints,
    usage: Floats,
) -> bool:
    """Move pairs while that pays, at rising penalties beyond `rooms`, until all is within `loose`."""
    penalty, moved, markup = np.empty(len(usage)), np.empty(len(usage)), _FIRST_MARKUP
    while markup < _LAST_MARKUP:
        for part in range(len(usage)):
            penalty[part] = prices[part] + markup * (prices[part] + 0.1 * sizes[COST] / sizes[part])
        for _ in range(4):
            value = before = penalised(usage, rooms, penalty)
            for number in movable:
                for option in range(choices.start[number], choices.start[number + 1]):
                    for part in range(len(usage)):
                        moved[part] = usage[part]
                    _move(choices, moved, number, picks[number], option)
                    if penalised(moved, rooms, penalty) < value * (1 - ROUNDING):
                        _move(choices, usage, number, picks[number], option)
                        picks[number], value = option, penalised(usage, rooms, penalty)
            if value == before:
                break
        if fits(usage, loose):
            return True
        markup *= _MARKUP_GROWTH
    return False


@kernel
def _changes_under(choices: RouteOptions, prices: Floats, picks: Ints, most: float, changes: Changes) -> int:
    """Returns their number, which may be more than fit."""
    count = 0
    for number in range(len(picks)):
        least = priced_option(choices, prices, picks[number], choices.flow[number])
        for option in range(choices.start[number], choices.start[number + 1]):
            regret = priced_option(choices, prices, option, choices.flow[number]) - least
            if option != picks[number] and regret < most:
                if count < len(changes.choice):
                    changes.choice[count], changes.option[count], changes.regret[count] = (
                        number,
                        option,
                        regret,
                    )
                    _move(choices, changes.usage[count], number, picks[number], option)
                count += 1
    return count


def list_changes(choices: RouteOptions, prices: Floats, picks: Ints, most: float) -> Changes:
    """Those whose regret is under `most`."""
    room, count = 0, 256
    while count > room:
        room, parts = count, len(prices)
        numbers = np.empty((2, room), np.int64)
        changes = Changes(
            numbers[0], numbers[1], np.empty(room), np.zeros((room, parts)), np.zeros((0, parts))
        )
        count = _changes_under(choices, prices, picks, most, changes)
    order = np.argsort(changes.regret[:count], kind="stable")
    usage = changes.usage[order]
    relief = np.cumsum(np.minimum(usage[::-1], 0), axis=0)[::-1] * (1 + ROUNDING)
    return Changes(
        changes.choice[order],
        changes.option[order],
        changes.regret[order],
        usage,
        np.ascontiguousarray(relief),
    )


def start_trail(changes: Changes, choices: RouteOptions, usage: Floats, ceiling: float) -> Trail:
    height = len(changes.choice) + 2
    usages = np.empty((height, len(usage)))
    usages[0] = usage
    indices = np.zeros(height, np.int64), np.full(height, -1)
    return Trail(
        indices[0],
        usages,
        np.zeros(height),
        np.zeros(len(choices.pair), bool),
        indices[1],
        np.array([ceiling]),
    )


@kernel
def try_changes(
    changes: Changes,
    trail: Trail,
    depth: int,
    bound: float,
    most: float,
    loose: Floats,
    slack: float,
    steps: int,
) -> int:
    """Some steps through the sets of changes with a regret under `most`. Returns the depth; −1 when done."""
    at, usage, parts = trail.change, trail.usage, len(loose)
    for _ in range(steps):
        change = at[depth]
        hopeful = change < len(changes.choice)
        hopeful = hopeful and trail.regret[depth] + changes.regret[change] < min(
            most, trail.ceiling[0] - bound
        )
        for part in range(parts if hopeful else 0):
            hopeful &= usage[depth, part] + changes.relief[change, part] <= (
                loose[part] if part else trail.ceiling[0]
            )
        if not hopeful:
            depth -= 1
            if depth < 0:
                break
            trail.is_changed[changes.choice[at[depth]]] = False
        if not hopeful or trail.is_changed[changes.choice[change]]:
            at[depth] += 1
            continue
        trail.is_changed[changes.choice[change]], within = True, True
        for part in range(parts):
            usage[depth + 1, part] = usage[depth, part] + changes.usage[change, part]
            within &= usage[depth + 1, part] <= loose[part] or part == COST
        at[depth + 1], trail.regret[depth + 1] = change + 1, trail.regret[depth] + changes.regret[change]
        depth += 1
        if within and usage[depth, COST] < trail.ceiling[0]:
            trail.ceiling[0] = usage[depth, COST] * (1 - TIE) - slack
            for level in range(depth):
                trail.best[level] = at[level]
            trail.best[depth] = -1
    return depth
