"""How a design's trip times are spread over its flow, and its slowest and its late pairs."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Bools, Floats, Ints, Routes, largest
from hubopt.common.tolerances import NEGLIGIBLE, ROUNDING
from hubopt.common.words import round_down
from hubopt.model.design import Design
from hubopt.model.network import Pairs
from hubopt.model.routing import DIRECT, Shipments
from hubopt.model.trip_times import are_late, trip_times

PERCENTILES = (50, 75, 90, 95, 99)
SLOWEST = 10
_BUCKETS = 2048
_FEWEST_BANDS = 14


class Trip(NamedTuple):
    """Its ends and hubs are positions in the network. A direct one has None for its hubs."""

    origin: int
    destination: int
    first: int | None
    last: int | None
    flow: float
    time: float
    is_late: bool

    @property
    def hubs(self) -> list[int]:
        """Those that it passes, once each."""
        return [hub for hub in dict.fromkeys((self.first, self.last)) if hub is not None]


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

    @cached_property
    def longest(self) -> float:
        return float(self.time.max())

    @cached_property
    def is_late(self) -> Bools:
        return are_late(self.design.problem, self.time)

    @property
    def late_share(self) -> float:
        return float(self.flow[self.is_late].sum() / self.flow.sum())

    @cached_property
    def late_pairs(self) -> Pairs:
        """Each once, with the part of its flow that is late."""
        origin, destination, _ = self.design.problem.network.pairs
        flow = np.bincount(self.pair, self.flow * self.is_late)
        rows = np.flatnonzero(flow)
        return Pairs(origin[rows], destination[rows], np.asarray(flow[rows], np.float64))

    @property
    def late_pair_count(self) -> int:
        return len(self.late_pairs.flow)

    @cached_property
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

    def bands(self) -> tuple[float, Floats]:
        """A round width, and the share of flow in each band of that width, from 0 up.

        A band includes its upper end, as a promise does, and a promise ends one if it can.
        """
        promise, width = self.design.problem.promise, round_down((self.longest or 1) / _FEWEST_BANDS)
        if promise and promise > self.longest / (10 * _FEWEST_BANDS):
            width = promise / math.ceil(promise / width * (1 - NEGLIGIBLE))
        band = np.ceil(self.time / (width * (1 + NEGLIGIBLE))).astype(np.int64) - 1
        return width, np.asarray(np.bincount(np.maximum(band, 0), self.flow) / self.flow.sum())

    def slowest(self, most: int = SLOWEST) -> list[Trip]:
        """The slowest first."""
        return self._trips(largest(self.time, most))

    def late(self, most: int | None = None) -> list[Trip]:
        """The most flow first."""
        rows = np.flatnonzero(self.is_late)
        return self._trips(rows[largest(self.flow[rows], len(rows) if most is None else most)])

    def _trips(self, rows: Ints) -> list[Trip]:
        shipments = _shipments(self.design, self.pair[rows], self.route[rows], self.flow[rows])
        site = {DIRECT: None, **dict(enumerate(self.design.sites))}
        columns = [column.tolist() for column in (*shipments, self.time[rows], self.is_late[rows])]
        return [
            Trip(origin, destination, site[first], site[last], *rest)
            for origin, destination, first, last, *rest in zip(*columns, strict=True)
        ]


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
