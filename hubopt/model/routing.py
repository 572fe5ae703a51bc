"""Explicit routes, kept as one routing a hub set and the changes from one design to the next."""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from hubopt.common.arrays import Bools, Floats, Ints, Routes
from hubopt.model.network import Pairs

Code = TypeVar("Code", int, Any)
# The code of the route that passes no hub, and what `Shipments` has for its hubs.
DIRECT = -1


def route_code(first: Code, last: Code, hub_count: int) -> Code:
    """One number for a route whose hubs are at these positions in the hub set. Works on arrays too."""
    return first * hub_count + last


def route_hubs(code: Code, hub_count: int) -> tuple[Code, Code]:
    """The positions of a route's first and last hub. For the direct route, the first is negative."""
    first = code // hub_count
    return first, code - first * hub_count


def route_count(hub_count: int) -> int:
    return hub_count**2


def every_route(hub_count: int) -> tuple[Ints, Ints]:
    """The first and the last hub of each code."""
    return route_hubs(np.arange(route_count(hub_count)), hub_count)


class Splits(NamedTuple):
    """Shares of pairs' flow that leave the pair's main route for another."""

    pair: Ints
    route: Routes
    share: Floats


NO_SPLITS = Splits(np.empty(0, np.int64), np.empty(0, np.int32), np.empty(0))


class Shipments(NamedTuple):
    """A row for each route that carries flow. Hubs are positions in the hub set or DIRECT; ends are nodes."""

    origin: Ints
    destination: Ints
    first: Routes
    last: Routes
    flow: Floats

    @classmethod
    def of(cls, origin: Ints, destination: Ints, routes: Routes, flow: Floats, hub_count: int) -> "Shipments":
        first, last = route_hubs(routes, hub_count)
        last[first == DIRECT] = DIRECT
        return cls(origin, destination, first, last, flow)

    @property
    def is_direct(self) -> Bools:
        return np.asarray(self.first == DIRECT)

    def take(self, rows: Bools | Ints) -> "Shipments":
        return Shipments._make(column[rows] for column in self)


class Routing(NamedTuple):
    """A sorted hub set, as node positions, and the route of each of the network's pairs.

    Under single allocation, `assignment` has each node's hub as a position in the hub set.
    """

    hubs: tuple[int, ...]
    routes: Routes
    splits: Splits = NO_SPLITS
    assignment: Routes | None = None

    @classmethod
    def assigned(cls, hubs: tuple[int, ...], assignment: ArrayLike, pairs: Pairs) -> "Routing":
        """Every pair through the hubs of its two nodes."""
        slots = np.array(assignment, np.int32)
        return cls(
            hubs, route_code(slots[pairs.origin], slots[pairs.destination], len(hubs)), NO_SPLITS, slots
        )

    def shipments(self, pairs: Pairs) -> Shipments:
        origin, destination, flow = pairs
        routes = self.routes
        if len(self.splits.pair):
            pair, route, share = self.splits
            staying = np.ones(len(flow))
            np.subtract.at(staying, pair, share)
            rows = np.concatenate([np.arange(len(flow)), pair])
            order = np.argsort(rows, kind="stable")
            origin, destination = origin[rows[order]], destination[rows[order]]
            flow = np.concatenate([flow * staying, flow[pair] * share])[order]
            routes = np.concatenate([routes, route])[order]
        return Shipments.of(origin, destination, routes, flow, len(self.hubs))


@dataclass(frozen=True, eq=False)
class RouteHistory:
    """The routings of one hub set. Step k is `base` after the first `ends[k]` changes."""

    hubs: tuple[int, ...]
    base: Routes
    changed_pairs: Routes
    changed_routes: Routes
    ends: Ints

    def routes_at(self, step: int) -> Routes:
        routes = self.base.copy()
        end = self.ends[step]
        # Where a pair changes more than once, NumPy keeps the last assignment.
        routes[self.changed_pairs[:end]] = self.changed_routes[:end]
        return routes


class RouteHistoryWriter:
    """Collects a hub set's routings one by one, holding only the first and the latest in full."""

    def __init__(self, hubs: tuple[int, ...], base: Routes) -> None:
        self._hubs = hubs
        self._base = base.astype(np.int32)
        self._latest = self._base.copy()
        self._pairs: list[Routes] = []
        self._routes: list[Routes] = []

    def add(self, routes: Routes) -> int:
        """Record a routing and return its step."""
        changed = np.flatnonzero(routes != self._latest).astype(np.int32)
        self._latest[changed] = routes[changed]
        self._pairs.append(changed)
        self._routes.append(self._latest[changed])
        return len(self._pairs) - 1

    def close(self) -> RouteHistory:
        ends = np.cumsum([len(changed) for changed in self._pairs], dtype=np.int64)
        return RouteHistory(
            self._hubs, self._base, np.concatenate(self._pairs), np.concatenate(self._routes), ends
        )
