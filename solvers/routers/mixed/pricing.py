"""The best prices for some rooms, after Dantzig and Wolfe: mix the designs so far, and ask for another."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats, Ints
from hubopt.solvers.compiled import kernel
from hubopt.solvers.routers.mixed.usage import COST
from hubopt.solvers.routers.tables import HUGE

# In units of the natural sizes. Beyond this, a bound would be the small difference of two large numbers.
_DEAREST = 1e5
_MOST_COLUMNS = 120
_SPECK = 1e-14


class Column(NamedTuple):
    """The best design at some prices. `slots` is its assignment, where the prices alone don't give that."""

    usage: Floats
    prices: Floats
    slots: Ints | None = None


class Mixture(NamedTuple):
    """`value` is the least priced usage less the priced rooms. The shares make the cheapest mix known."""

    prices: Floats
    value: float
    shares: list[tuple[Column, float]]

    @property
    def usage(self) -> Floats:
        return np.asarray(sum(column.usage * share for column, share in self.shares))

    def fits(self, rooms: Floats) -> bool:
        return bool((self.usage[1:] <= rooms[1:]).all())


@kernel
def _mix(costs: Floats, excess: Floats, penalty: Floats, shares: Floats, prices: Floats) -> float:
    """The cheapest shares of some columns, where each unit of a row's excess over 0 costs its penalty.

    A dense simplex tableau: the columns, a slack and an overrun for each row, and the right side.
    """
    count, rows = excess.shape
    width = count + 2 * rows
    table, basis = np.zeros((rows + 2, width + 1)), np.empty(rows + 1, np.int64)
    for column in range(count):
        table[rows, column], table[-1, column] = 1.0, costs[column] - costs[0]
    table[rows, -1], table[-1, -1], basis[rows] = 1.0, -costs[0], 0
    for row in range(rows):
        is_over = excess[0, row] > 0
        sign, basis[row] = -1.0 if is_over else 1.0, count + row + rows * is_over
        for column in range(count):
            table[row, column] = sign * (excess[column, row] - excess[0, row])
        table[row, count + row], table[row, count + rows + row], table[row, -1] = (
            sign,
            -sign,
            abs(excess[0, row]),
        )
        table[-1, count + rows + row] += penalty[row]
        for column in range(width + 1 if is_over else 0):
            table[-1, column] -= penalty[row] * table[row, column]
    for _ in range(50 * (rows + 1)):
        entering, leaving, ratio = 0, -1, np.inf
        for column in range(width):
            entering = column if table[-1, column] < table[-1, entering] else entering
        for row in range(rows + 1 if table[-1, entering] < -_SPECK else 0):
            if table[row, entering] > 1e-11 and max(table[row, -1], 0.0) / table[row, entering] < ratio:
                leaving, ratio = row, max(table[row, -1], 0.0) / table[row, entering]
        if leaving < 0:
            break
        basis[leaving], pivot = entering, table[leaving, entering]
        for column in range(width + 1):
            table[leaving, column] /= pivot
        for row in range(rows + 2):
            factor = table[row, entering] if row != leaving else 0.0
            for column in range(width + 1):
                table[row, column] -= factor * table[leaving, column]
    for row in range(rows + 1):
        if basis[row] < count:
            shares[basis[row]] = max(table[row, -1], 0.0)
    for row in range(rows):
        prices[row] = min(max(table[-1, count + row], 0.0), penalty[row])
    return float(-table[-1, -1])


def priced_excess(prices: Floats, usage: Floats, rooms: Floats) -> float:
    """The cost, and the price of what is used beyond the rooms, less that of what is left."""
    return float(usage[COST] + prices[1:] @ usage[1:]) - priced_rooms(prices, rooms)


def priced_rooms(prices: Floats, rooms: Floats) -> float:
    """Rounded up, so that a bound stays one."""
    return float(prices[1:] @ np.where(prices[1:] > 0, rooms[1:], 0.0)) * (1 + _SPECK)


def best_prices(
    best_at: Callable[[Floats], Column],
    columns: list[Column],
    start: Floats,
    rooms: Floats,
    sizes: Floats,
    *,
    tolerance: float,
    rounds: int,
    stop: Callable[[], bool] = bool,
) -> Mixture:
    """Ends once the value is within `tolerance` of the best, or reaches the first room. Adds to `columns`."""
    rows = np.flatnonzero(rooms[1:] < HUGE) + 1
    scale, best = sizes[COST] / sizes[rows], Mixture(start, -np.inf, [])
    asked = np.zeros(len(rooms))
    asked[COST], asked[rows], reach = 1.0, start[rows], 1.0
    for round_ in range(rounds):
        columns.append(column := best_at(asked))
        value = priced_excess(asked, column.usage, rooms)
        improved = value > best.value
        best = best._replace(prices=asked, value=value) if improved else best
        if best.value >= rooms[COST] or not len(rows) or (round_ % 8 == 7 and stop()):
            return best._replace(shares=[(column, 1.0)])
        usages = np.array([one.usage for one in columns])
        excess = (usages.take(rows, axis=1) - rooms[rows]) / sizes[rows]
        shares, prices = np.zeros(len(columns)), np.empty(len(rows))
        # Prices stay near the best so far, until that holds the value back.
        while True:
            most = np.minimum(reach * (2 * best.prices[rows] / scale + 0.05), _DEAREST)
            shares[:] = 0
            upper = _mix(usages[:, COST] / sizes[COST], excess, most, shares, prices) * sizes[COST]
            overrun, is_close = shares @ excess > 10 * _SPECK, upper - best.value <= tolerance
            if not (is_close and (overrun & (most < _DEAREST)).any()):
                break
            reach *= 4
        used = np.flatnonzero(shares).tolist()
        best = best._replace(shares=[(columns[at], float(shares[at])) for at in used])
        if len(columns) > _MOST_COLUMNS:
            columns[:] = [one for at, one in enumerate(columns) if at in used or at > _MOST_COLUMNS // 2]
        if is_close:
            break
        asked = best.prices.copy()
        # Halfway is steadier, but only the mixture's own prices are sure to bring something new.
        asked[rows] += (prices * scale - asked[rows]) * (0.5 if len(rows) > 1 and round_ % 3 else 1.0)
    return best
