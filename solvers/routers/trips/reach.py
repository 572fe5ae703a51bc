"""What a limit on the longest trip rules out, whatever the costs are."""

from functools import cached_property

import numpy as np

from hubopt.common.arrays import Bools, Floats, Ints
from hubopt.solvers.compiled import kernel
from hubopt.solvers.routers.cheapest import least_sums
from hubopt.solvers.routers.router import Reach
from hubopt.solvers.routers.tables import HUGE
from hubopt.solvers.routers.trips.tables import Trips

# Only this many of the slowest pairs are looked at. Any pairs give true answers.
_SLOW_PAIRS = 1500
_MOST_COVERS = 62
# A round of barring takes n³ steps.
_MOST_NODES_BARRED_AGAIN, _ROUNDS = 300, 4


@kernel
def _may_serve(trips: Trips, slow: Ints, hub_sets: Ints, limits: Floats, tied: Ints, possible: Bools) -> None:
    """False for each row that leaves a slow pair no route within its limit.

    `tied` is empty under multiple allocation. Else it has each node's fixed site or −1, and a node loses
    each hub that leaves one of its pairs no route.
    """
    inward, between, outward, p, single = (
        trips.inward,
        trips.between,
        trips.outward,
        hub_sets.shape[1],
        len(tied) > 0,
    )
    slow, everything = slow.copy(), -1 if p > 62 else (1 << p) - 1
    open_to = np.empty(len(inward), np.int64)
    for row in range(len(hub_sets)):
        hubs, limit, changed, possible[row] = hub_sets[row], limits[row], p <= 62, True
        for node in range(len(open_to)):
            open_to[node] = everything
            for slot in range(p if single and p <= 62 else 0):
                if hubs[slot] == node or (hubs[slot] == tied[node] and open_to[node] == everything):
                    open_to[node] = 1 << slot
        while changed and possible[row]:
            changed = False
            for at in range(len(slow)):
                pair, firsts, lasts = slow[at], 0, 0
                origin, destination = trips.origin[pair], trips.destination[pair]
                if trips.direct_time[pair] <= limit:
                    continue
                for first in range(p):
                    for last in range(p if open_to[origin] >> first & 1 and (single or not firsts) else 0):
                        time = inward[origin, hubs[first]] + between[hubs[first], hubs[last]]
                        if (
                            open_to[destination] >> last & 1
                            and time + outward[destination, hubs[last]] <= limit
                        ):
                            firsts, lasts = firsts | 1 << first, lasts | 1 << last
                if not firsts:
                    # The next hub set is much like this one, and will likely fail on the same pair.
                    possible[row], slow[at], slow[at // 2] = False, slow[at // 2], pair
                    break
                if (
                    single
                    and origin != destination
                    and (firsts != open_to[origin] or lasts != open_to[destination])
                ):
                    open_to[origin], open_to[destination], changed = firsts, lasts, True


class TripLimits:
    """For hub sets among the `allowed` sites. `tied` is as in `_may_serve`."""

    def __init__(self, trips: Trips, allowed: Bools, tied: Ints) -> None:
        self._trips, self._allowed, self._tied = trips, allowed, tied

    @cached_property
    def _any_hubs(self) -> tuple[Floats, Floats]:
        return self._ways(np.tile(self._allowed, (len(self._allowed), 1)))

    def _ways(self, usable: Bools) -> tuple[Floats, Floats]:
        """As place × site: the least time from the place to that last hub, and from that first hub to it."""
        trips = self._trips
        inward, outward = (np.where(usable, leg, HUGE) for leg in (trips.inward, trips.outward))
        return least_sums(inward, trips.between), least_sums(outward, trips.between.T.copy())

    @cached_property
    def least_times(self) -> Floats:
        """Each pair's quickest trip, were every allowed site a hub."""
        trips = self._trips
        through_hubs = least_sums(self._any_hubs[0], np.where(self._allowed, trips.outward, HUGE).T.copy())
        return np.minimum(through_hubs[trips.origin, trips.destination], trips.direct_time)

    @cached_property
    def _slow(self) -> Ints:
        return np.argsort(-self.least_times, kind="stable")[:_SLOW_PAIRS]

    def may_serve(self, hub_sets: Ints, limits: Floats) -> Bools:
        possible = np.empty(len(hub_sets), bool)
        _may_serve(self._trips, self._slow, np.ascontiguousarray(hub_sets), limits, self._tied, possible)
        return possible

    def reach(self, limit: float) -> Reach:
        trips, slow = self._trips, self._slow[self._trips.direct_time[self._slow] > limit]
        origin, destination = trips.origin[slow], trips.destination[slow]
        usable, (toward, onward) = np.tile(self._allowed, (len(self._allowed), 1)), self._any_hubs
        for round_ in range(_ROUNDS if len(self._tied) and len(usable) <= _MOST_NODES_BARRED_AGAIN else 1):
            toward, onward = self._ways(usable) if round_ else (toward, onward)
            firsts = usable[origin] & (trips.inward[origin] + onward[destination] <= limit)
            lasts = usable[destination] & (toward[origin] + trips.outward[destination] <= limit)
            if len(self._tied):
                np.logical_and.at(usable, origin, firsts)
                np.logical_and.at(usable, destination, lasts)
                usable &= usable.diagonal().copy()  # a hub is its own
        rows = usable if len(self._tied) else np.vstack([firsts, lasts])
        return Reach(_smallest_covers(rows[rows.sum(axis=1) < self._allowed.sum()]), ~usable.T)


def _smallest_covers(rows: Bools) -> Bools:
    """Without those that hold another, which they add nothing to."""
    rows = rows[np.argsort(rows.sum(axis=1), kind="stable")]
    kept: list[Bools] = []
    while len(rows) and len(kept) < _MOST_COVERS:
        kept.append(rows[0])
        rows = rows[~rows[:, rows[0]].all(axis=1)]
    return np.array(kept, bool).reshape(-1, rows.shape[1])
