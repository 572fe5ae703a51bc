"""How a design's trip times are spread over its flow, and its slowest and its late pairs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Bools, Floats, Ints, Routes
from hubopt.common.tolerances import NEGLIGIBLE, ROUNDING
from hubopt.model.design import Design
from hubopt.model.routing import DIRECT, Shipments
from hubopt.model.trip_times import are_late, trip_times

PERCENTILES = (50, 75, 90, 95, 99)
SLOWEST = 10
_BUCKETS = 2048


class Trip(NamedTuple):
    """Its ends and hubs are positions in the network. A direct one has None for its hubs."""

    origin: int
    destination: int
    first: int | None
    last: int | None
    flow: float
    time: float


@dataclass(frozen=True, eq=False)
class TripSpread:
    """A row for each route that carries flow: its pair of the network, its code, its flow and its time."""

    design: Design
    pair: Ints
    route: Routes
    flow: Floats
    time: Floats

    @property
    def mean(self) -> float:
        return float((self.time * self.flow).sum() / self.flow.sum())

    @property
    def longest(self) -> float:
        return float(self.time.max())

    @property
    def is_late(self) -> Bools:
        return are_late(self.design.problem, self.time)

    @property
    def late_pair_count(self) -> int:
        late = np.zeros(len(self.pair), bool)
        late[self.pair[self.is_late]] = True
        return int(np.count_nonzero(late))

    def percentiles(self) -> dict[int, float]:
        """The least time within which each percentage of the flow arrives.

        Only the trips of one narrow bucket are sorted for each, as a page asks this of hundreds of designs.
        """
        bucket = (self.time * (_BUCKETS / (self.longest or 1))).astype(np.int16)
        through = np.bincount(bucket, self.flow).cumsum()
        found = {}
        for percentile in PERCENTILES:
            wanted = through[-1] * percentile / 100 * (1 - ROUNDING)
            at = int(np.searchsorted(through, wanted))
            rows = np.flatnonzero(bucket == at)
            rows = rows[np.argsort(self.time[rows])]
            arrived = self.flow[rows].cumsum() + (through[at - 1] if at else 0)
            found[percentile] = float(self.time[rows[np.searchsorted(arrived[:-1], wanted)]])
        return found

    def histogram(self, width: float, *, start: float = 0.0) -> Floats:
        """The share of flow in each band of time, of which the first ends at `start` + `width`.

        A band includes its upper end, as a promise does.
        """
        band = np.ceil((self.time * (1 - NEGLIGIBLE) - start) / width).astype(np.int64) - 1
        return np.asarray(np.bincount(np.maximum(band, 0), self.flow) / self.flow.sum())

    def slowest(self, most: int = SLOWEST) -> list[Trip]:
        """The slowest first."""
        return self._trips(_largest(self.time, most))

    def late(self, most: int | None = None) -> list[Trip]:
        """The most flow first."""
        rows = np.flatnonzero(self.is_late)
        return self._trips(rows[_largest(self.flow[rows], len(rows) if most is None else most)])

    def _trips(self, rows: Ints) -> list[Trip]:
        shipments = _shipments(self.design, self.pair[rows], self.route[rows], self.flow[rows])
        site = {DIRECT: None, **dict(enumerate(self.design.sites))}
        columns = [column.tolist() for column in (*shipments, self.time[rows])]
        return [
            Trip(origin, destination, site[first], site[last], flow, time)
            for origin, destination, first, last, flow, time in zip(*columns, strict=True)
        ]


def _largest(values: Floats, most: int) -> Ints:
    """Where the largest values are, in falling order. Of equal ones, the earlier comes first."""
    floor = np.partition(values, -most)[-most] if len(values) > most else -np.inf
    rows = np.flatnonzero(values >= floor)
    return rows[np.argsort(-values[rows], kind="stable")[:most]]


def _shipments(design: Design, pair: Ints, route: Routes, flow: Floats) -> Shipments:
    origin, destination, _ = design.problem.network.pairs
    return Shipments.of(origin[pair], destination[pair], route, flow, len(design.sites))


def spread_of(design: Design) -> TripSpread:
    return next(trip_spreads([design]))


def trip_spreads(designs: Iterable[Design]) -> Iterator[TripSpread]:
    """The spread of each design. After one with the same hubs, only the changed routes are timed."""
    before = None
    for design in designs:
        problem, routes = design.problem, design.routing().routes
        flow = problem.network.pairs.flow
        if before and before.design.problem is problem and before.design.sites == design.sites:
            pair, time, changed = before.pair, before.time.copy(), np.flatnonzero(routes != before.route)
        else:
            pair, time, changed = np.arange(len(flow)), np.empty(len(flow)), np.arange(len(flow))
        moved = _shipments(design, changed, routes[changed], flow[changed])
        time[changed] = trip_times(problem, design.sites, moved)
        before = TripSpread(design, pair, routes, flow, time)
        yield _with_splits(before)


def _with_splits(whole: TripSpread) -> TripSpread:
    design = whole.design
    pair, route, share = design.splits
    if not len(pair):
        return whole
    split = _shipments(design, pair, route, whole.flow[pair] * share)
    flow = np.append(whole.flow * (1 - np.bincount(pair, share, len(whole.flow))), split.flow)
    time = np.append(whole.time, trip_times(design.problem, design.sites, split))
    return TripSpread(design, np.append(whole.pair, pair), np.append(whole.route, route), flow, time)
