"""The cheapest picks from some choices within rooms: a knapsack with several sides and several options."""

from collections.abc import Callable

import numpy as np

from hubopt.common.arrays import Floats, Ints
from hubopt.common.tolerances import ROUNDING, TIE
from hubopt.model.routing import Splits
from hubopt.solvers.routers.mixed.changes import list_changes, repair, start_trail, try_changes
from hubopt.solvers.routers.mixed.choices import Choices, pick_cheapest, usage_of
from hubopt.solvers.routers.mixed.pricing import Column, Mixture, best_prices, priced_excess, priced_rooms
from hubopt.solvers.routers.mixed.usage import COST, Found, Query, Reply
from hubopt.solvers.routers.tables import HUGE

# Repair first moves only this many of the pairs that mind the least.
_MOVABLE = 400
# Changes are tried for this many steps at a time, about a millisecond.
_STEPS = 50_000
_ROUNDS_A_ROOM = 25
# Split flows are exact once the prices are, so those get far more rounds.
_SPLIT_ROUNDS = 3000


class Knapsack:
    def __init__(self, choices: Choices, prices: Floats, sizes: Floats, stop: Callable[[], bool]) -> None:
        """`prices` are those to start from, and follow the latest query."""
        self.prices, self._choices, self._sizes, self._stop = prices, choices, sizes, stop
        self.priced_bound = -np.inf  # at these prices, before the rooms are taken off
        self._columns: list[Column] = []
        self._picks, self._regret = np.empty(len(choices.pair), np.int64), np.empty(len(choices.pair))

    def _best_at(self, prices: Floats) -> Column:
        return Column(pick_cheapest(self._choices, prices, self._picks, self._regret), prices)

    def _mixture(self, query: Query, tolerance: float, rounds: int) -> Mixture:
        tolerance = max(tolerance, TIE / 10 * self._sizes[COST])
        known = self._best_at, self._columns, self.prices, query.rooms, self._sizes
        mixture = best_prices(*known, tolerance=tolerance, rounds=rounds, stop=self._stop)
        self.prices, self.priced_bound = (
            mixture.prices,
            mixture.value + priced_rooms(mixture.prices, query.rooms),
        )
        return mixture

    def whole(self, query: Query, visits: float) -> Reply:
        """Each pair on one route. Without enough `visits`, the bound may stay under the best design."""
        choices, ceiling = self._choices, float(query.rooms[COST])
        rounds = _ROUNDS_A_ROOM * int((query.rooms < HUGE).sum())
        bound = self._mixture(query, query.slack / 4, rounds).value
        if bound >= ceiling:
            return Reply(None, bound)
        usage, picks = self._best_at(self.prices).usage, self._picks.copy()
        best = self._repaired(query, usage, picks)
        if best and best.usage[COST] >= ceiling:
            best = None
        ceiling = best.usage[COST] * (1 - TIE) - query.slack if best else ceiling
        most = max(query.slack / 16, 1e-7 * self._sizes[COST])
        while bound < ceiling and visits > 0:
            most *= 4
            changes = list_changes(choices, self.prices, picks, min(most, ceiling - bound))
            trail, depth, before = start_trail(changes, choices, usage, ceiling), 0, ceiling
            while depth >= 0 and visits > 0:
                depth = try_changes(changes, trail, depth, bound, most, query.loose, query.slack, _STEPS)
                visits = visits if depth < 0 else 0 if self._stop() else visits - 1
            if (ceiling := float(trail.ceiling[0])) < before:
                taken, changed = trail.best[: np.argmax(trail.best < 0)], picks.copy()
                changed[changes.choice[taken]] = changes.option[taken]
                best = self._found(changed)
            if depth < 0 and bound + most >= ceiling:
                return Reply(best, ceiling)
        return Reply(best, bound)

    def _repaired(self, query: Query, usage: Floats, picks: Ints) -> Found | None:
        """The picks themselves, if they fit and nothing better is found."""
        order = np.argsort(self._regret / self._choices.flow, kind="stable")
        fitting = [self._found(picks)] if (usage[1:] <= query.loose[1:]).all() else []
        for count in (
            () if query.is_free else dict.fromkeys(min(len(order), _MOVABLE * 10**k) for k in range(3))
        ):
            moved = picks.copy()
            if repair(
                self._choices,
                order[:count],
                self.prices,
                self._sizes,
                query.rooms,
                query.loose,
                moved,
                usage.copy(),
            ):
                fitting.append(self._found(moved))
                break
        return min(fitting, key=lambda found: found.usage[COST], default=None)

    def _found(self, picks: Ints) -> Found:
        return Found(usage_of(self._choices, picks), self._choices.routes_with(picks))

    def split(self, query: Query) -> Reply:
        """A pair's flow may take several routes."""
        # Aiming a little inside leaves the simplex method room for its rounding.
        rooms = query.rooms * np.where(query.rooms < HUGE, 1 - 10 * ROUNDING, 1)
        rooms[COST] = query.rooms[COST]
        inside = query._replace(rooms=rooms)
        mixture = self._mixture(inside, query.slack / 2, _SPLIT_ROUNDS)
        if mixture.value < rooms[COST] and not mixture.fits(query.loose):
            # So little may be missing that no price can show it, so cost is left aside first.
            sizes = np.append(1e9 * self._sizes[COST], self._sizes[1:])
            known = self._best_at, self._columns, self.prices, rooms, sizes
            fitting = best_prices(
                *known, tolerance=10 * self._sizes[COST], rounds=_SPLIT_ROUNDS, stop=self._stop
            )
            if fitting.value >= rooms[COST] or not fitting.fits(query.loose):
                return Reply(None, np.inf if not self._stop() else mixture.value)
            mixture = self._mixture(inside, 0.0, _SPLIT_ROUNDS)
            mixture = mixture if mixture.fits(query.loose) else fitting
        bound = priced_excess(self.prices, self._best_at(self.prices).usage, query.rooms)
        if mixture.value >= rooms[COST] or (usage := mixture.usage)[COST] >= rooms[COST]:
            return Reply(None, bound)
        shares = np.zeros(len(self._choices.route))
        for column, share in mixture.shares:
            self._best_at(column.prices)
            shares[self._picks] += share
        used = np.flatnonzero(shares > ROUNDING)
        number = self._choices.start.searchsorted(used, "right") - 1
        order = np.lexsort((-shares[used], number))
        used, number = used[order], number[order]
        is_main = np.diff(number, prepend=-1) > 0
        others = used[~is_main]
        splits = Splits(self._choices.pair[number[~is_main]], self._choices.route[others], shares[others])
        return Reply(Found(usage, self._choices.routes_with(used[is_main]), None, splits), bound)
