"""What a page must hold to draw designs on a map. `assets/maps/map_data.js` reads it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hubopt.common.arrays import Floats, Ints
from hubopt.model.design import Design
from hubopt.model.figures import Figures
from hubopt.model.network import Network
from hubopt.model.problem import Problem
from hubopt.model.routing import every_route
from hubopt.reports.blocks.embedding import rounded
from hubopt.reports.maps.basemap import CAPTIONS, Basemap
from hubopt.reports.maps.roads import RoadPaths

PARTS = 10_000  # a leg's flow is stored in these parts of its node's flow
_FOLLOWED_PAIRS = 10_000
_FEWEST_DESTINATIONS = 10


def basemap_data(network: Network, basemap: Basemap) -> dict[str, Any]:
    span = float(np.ptp(basemap.places, axis=0).max()) or 1e-3
    layers = ("land", "borders") if basemap.geographic else ()
    return {
        "geographic": basemap.geographic,
        "caption": CAPTIONS[basemap.kind],
        "distanceAUnit": basemap.distance_a_unit,
        "ids": network.ids,
        "names": network.names,
        "places": basemap.places.round(5 - math.floor(math.log10(span))).tolist(),
        **{layer: [_steps(line) for line in basemap.outlines(layer)] for layer in layers},
    }


def _steps(line: Floats) -> list[int]:
    """A line as steps from point to point, in hundredths of a degree."""
    return list(np.diff(np.rint(line * 100), axis=0, prepend=0).astype(int).ravel().tolist())


def _changes(before: Ints | None, after: Ints) -> list[int]:
    """Pairs of (how far on, new value) that turn one array into the next; the first is told from zeros."""
    changed = np.flatnonzero(after != (0 if before is None else before))
    return list(np.column_stack([np.diff(changed, prepend=0), after[changed]]).ravel().tolist())


def _followed_pairs(network: Network, most: int) -> Ints:
    """Each node's largest destinations, largest first, about `most` pairs in all."""
    n, (origin, destination, _) = len(network), network.pairs
    largest = np.argsort(-network.flows, axis=1, kind="stable")
    largest = largest[:, : max(_FEWEST_DESTINATIONS, most // n)]
    cells = (np.arange(n)[:, None] * n + largest).ravel()
    return np.asarray(np.searchsorted(origin * n + destination, cells[network.flows.ravel()[cells] > 0]))


class TrafficWriter:
    """Collects designs of one problem. Each is stored as its changes from the last with the same hubs."""

    def __init__(self, problem: Problem, *, sharing: int = 1) -> None:
        """`sharing` is the number of writers whose data goes into one page."""
        self._problem = problem
        self._network = network = problem.network
        self._followed = _followed_pairs(network, _FOLLOWED_PAIRS // math.isqrt(sharing))
        self._totals = np.concatenate([network.flows.sum(axis=1), network.flows.sum(axis=0)])
        self._latest: dict[tuple[int, ...], Ints] = {}
        self._designs: list[dict[str, Any]] = []

    def add(self, figures: Figures) -> None:
        design = figures.design
        shares = np.vstack([figures.collected, figures.delivered]) / np.maximum(self._totals, 1e-300)[:, None]
        parts = np.where(shares > 0, np.maximum(np.rint(shares * PARTS), 1), 0).astype(np.int64)
        state = np.concatenate([parts.ravel(), design.routing().routes[self._followed]])
        changes = _changes(self._latest.get(design.sites), state)
        self._latest[design.sites] = state
        self._designs.append(
            {
                "set": list(self._latest).index(design.sites),
                "loads": rounded(design.price.loads),
                "transferred": rounded(figures.transferred.ravel(), digits=4),
                "changes": changes,
                "splits": self._splits(design),
            }
        )

    def _splits(self, design: Design) -> list[list[float]]:
        return [
            [int(at), int(route), float(share)]
            for pair, route, share in zip(*design.splits, strict=True)
            for at in np.flatnonzero(self._followed == pair)
        ]

    def data(self, colours: Mapping[tuple[int, ...], Sequence[str]]) -> dict[str, Any]:
        origin, destination, flow = (column[self._followed] for column in self._network.pairs)
        return {
            "parts": PARTS,
            "flowUnit": self._problem.flow_unit,
            "distanceUnit": self._problem.distance_unit,
            "totals": rounded(self._totals),
            "followed": {
                "starts": np.searchsorted(origin, np.arange(len(self._network) + 1)).tolist(),
                "destinations": destination.tolist(),
                "flows": rounded(flow, digits=4),
            },
            "roads": None if self._network.links is None else self._trees(),
            "sets": [
                {"hubs": hubs, "colours": colours[hubs], "stops": np.stack(every_route(len(hubs))).tolist()}
                for hubs in self._latest
            ],
            "designs": self._designs,
        }

    def _trees(self) -> dict[int, dict[str, list[int]]]:
        roads, sites = RoadPaths(self._network), sorted({site for hubs in self._latest for site in hubs})
        return {
            site: {"inward": roads.tree(site, inward=True), "outward": roads.tree(site, inward=False)}
            for site in sites
        }
