"""The routes that each pair may still choose from: all that no other route of it makes needless."""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats, Ints, Routes
from hubopt.model.routing import DIRECT
from hubopt.solvers.compiled import inlined_kernel, kernel
from hubopt.solvers.routers.mixed.usage import ACCESS, COST, LATE, LOADS, Heeded
from hubopt.solvers.routers.trips.routes import list_routes, make_route_list
from hubopt.solvers.routers.trips.tables import Trips


class Choices(NamedTuple):
    """The pairs with several options, which are the rows from `start[k]` on. The others are in `base`."""

    pair: Ints
    start: Ints
    route: Routes  # by option
    first: Routes
    cost: Floats  # of the pair's whole flow
    access: Floats
    late: Floats
    flow: Floats  # by choice
    base: Floats
    routes: Routes  # of every pair; any option for those with several

    def routes_with(self, picks: Ints) -> Routes:
        routes = self.routes.copy()
        routes[self.pair] = self.route[picks]
        return routes


@kernel
def _fill(trips: Trips, slots: Ints, longest: float, heeded: Heeded, choices: Choices) -> tuple[int, int]:
    """Returns the number of choices, −1 if a pair has no route; and of options, perhaps more than fit."""
    listed, p = make_route_list(trips), len(trips.fixed)
    code, cost, access, time = listed
    kept, firsts, count, rows = np.empty(len(code), np.int64), np.empty(len(code), np.int64), 0, 0

    def beats(one: int, other: int) -> bool:
        is_later = time[one] > trips.promise >= time[other]
        loads_more = firsts[one] != firsts[other] and firsts[one] != DIRECT
        return bool(
            cost[one] <= cost[other]
            and not (heeded.access and access[one] > access[other])
            and not (heeded.late and is_later)
            and not (heeded.loads and loads_more)
        )

    for pair in range(len(trips.flow)):
        first, last = (slots[trips.origin[pair]], slots[trips.destination[pair]]) if len(slots) else (-1, -1)
        size, kept[0] = list_routes(trips, pair, longest, listed, first, last)
        if size == 0:
            return -1, 0
        for row in range(size):
            firsts[row] = code[row] // p
        options, flow = 1, trips.flow[pair]
        for row in range(size if heeded.access or heeded.late or heeded.loads else 0):
            at = 0
            while at < options and not beats(kept[at], row):
                at += 1
            if at == options:
                options = 0
                for other in range(at):
                    kept[options] = kept[other]
                    options += not beats(row, kept[other])
                kept[options], options = row, options + 1
        choices.routes[pair] = code[kept[0]]
        if options == 1:
            row = kept[0]
            late = flow * (time[row] > trips.promise) / trips.total
            add_usage(choices.base, flow * cost[row], flow * access[row], late, firsts[row], flow)
            continue
        choices.pair[count], choices.start[count], choices.flow[count] = pair, rows, flow
        for row in kept[: options if rows + options <= len(choices.route) else 0]:
            choices.route[rows], choices.first[rows] = code[row], firsts[row]
            choices.cost[rows], choices.access[rows] = flow * cost[row], flow * access[row]
            choices.late[rows], rows = flow * (time[row] > trips.promise) / trips.total, rows + 1
        count, rows = count + 1, choices.start[count] + options
    choices.start[count] = rows
    return count, rows


@inlined_kernel
def add_usage(usage: Floats, cost: float, access: float, late: float, first: int, flow: float) -> None:
    usage[COST] += cost
    usage[ACCESS] += access
    usage[LATE] += late
    if first != DIRECT:
        usage[LOADS + first] += flow


def list_choices(trips: Trips, slots: Ints | None, longest: float, heeded: Heeded) -> Choices | None:
    """Under an assignment, or with every route open. None if a pair has no route."""
    pairs, p = len(trips.flow), len(trips.fixed)
    room, rows = 0, pairs * (2 if slots is not None or not heeded.loads else p + 2)
    while rows > room:
        room, base = rows, np.zeros(LOADS + p)
        options = *np.empty((2, room), np.int32), *np.empty((3, room))
        ranges = np.empty(pairs, np.int64), np.empty(pairs + 1, np.int64)
        choices = Choices._make([*ranges, *options, np.empty(pairs), base, np.empty(pairs, np.int32)])
        count, rows = _fill(
            trips, np.empty(0, np.int64) if slots is None else slots, longest, heeded, choices
        )
        if count < 0:
            return None
    choices.base[COST] += trips.fixed.sum()
    return choices._replace(
        pair=choices.pair[:count], start=choices.start[: count + 1], flow=choices.flow[:count]
    )


@inlined_kernel
def priced_option(choices: Choices, prices: Floats, option: int, flow: float) -> float:
    value = (
        choices.cost[option] + prices[ACCESS] * choices.access[option] + prices[LATE] * choices.late[option]
    )
    return float(
        value + (flow * prices[LOADS + choices.first[option]] if choices.first[option] != DIRECT else 0.0)
    )


@kernel
def pick_cheapest(choices: Choices, prices: Floats, picks: Ints, regret: Floats) -> Floats:
    """Each pair's best option at some prices, and what its next would cost more. Returns the usage."""
    usage = choices.base.copy()
    for number in range(len(picks)):
        best, least, second, flow = 0, np.inf, np.inf, choices.flow[number]
        for option in range(choices.start[number], choices.start[number + 1]):
            value = priced_option(choices, prices, option, flow)
            best, second, least = (
                option if value < least else best,
                min(second, max(value, least)),
                min(least, value),
            )
        picks[number], regret[number] = best, second - least
        add_usage(
            usage, choices.cost[best], choices.access[best], choices.late[best], choices.first[best], flow
        )
    return usage


@kernel
def usage_of(choices: Choices, picks: Ints) -> Floats:
    usage = choices.base.copy()
    for number in range(len(picks)):
        at = picks[number]
        add_usage(
            usage,
            choices.cost[at],
            choices.access[at],
            choices.late[at],
            choices.first[at],
            choices.flow[number],
        )
    return usage
