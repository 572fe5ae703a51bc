"""What a page must hold to draw designs on a map. `assets/maps/map_data.js` reads it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hubopt.common.arrays import Floats, Ints
from hubopt.model.figures import Figures
from hubopt.model.network import Network
from hubopt.model.problem import Problem
from hubopt.model.routing import every_route
from hubopt.reports.blocks.embedding import rounded
from hubopt.reports.blocks.overloads import overloads
from hubopt.reports.maps.basemap import NO_OUTLINES, Basemap
from hubopt.reports.maps.followed_routes import FollowedRoutes, steps_and_values
from hubopt.reports.maps.roads import RoadPaths

PARTS = 10_000  # a leg's flow is stored in these parts of its node's flow


def basemap_data(network: Network, basemap: Basemap) -> dict[str, Any]:
    span = float(np.ptp(basemap.places, axis=0).max()) or 1e-3
    return {
        "geographic": basemap.geographic,
        "caption": basemap.caption,
        "distanceAUnit": basemap.distance_a_unit,
        "ids": network.ids,
        "names": network.names,
        "places": basemap.places.round(5 - math.floor(math.log10(span))).tolist(),
        "outlines": _outlines_data(basemap) if basemap.outlined else None,
    }


def _outlines_data(basemap: Basemap) -> dict[str, Any]:
    layers = {layer: [_steps(line) for line in basemap.outlines(layer)] for layer in ("land", "borders")}
    return {**layers, "mostZoom": round(basemap.outline_zoom, 2), "captionBeyond": NO_OUTLINES}


def _steps(line: Floats) -> list[int]:
    """A line as steps from point to point, in hundredths of a degree."""
    return list(np.diff(np.rint(line * 100), axis=0, prepend=0).astype(int).ravel().tolist())


class TrafficWriter:
    """Collects designs of one problem. Each is stored as its changes from the last with the same hubs."""

    def __init__(self, problem: Problem, *, sharing: int = 1) -> None:
        """`sharing` is the number of writers whose data goes into one page."""
        self._problem = problem
        self._network = network = problem.network
        self._followed = FollowedRoutes(network, sharing=sharing)
        self._totals = np.concatenate([network.flows.sum(axis=1), network.flows.sum(axis=0)])
        self._latest: dict[tuple[int, ...], Ints] = {}
        self._designs: list[dict[str, Any]] = []

    def add(self, figures: Figures) -> None:
        design = figures.design
        shares = np.vstack([figures.collected, figures.delivered]) / np.maximum(self._totals, 1e-300)[:, None]
        parts = np.where(shares > 0, np.maximum(np.rint(shares * PARTS), 1), 0).astype(np.int64)
        changed = np.flatnonzero(parts != self._latest.get(design.sites, 0))
        self._latest[design.sites] = parts
        self._followed.add(design)
        self._designs.append(
            {
                "set": list(self._latest).index(design.sites),
                "loads": rounded(design.price.loads),
                "transferred": rounded(figures.transferred.ravel(), digits=4),
                "changes": steps_and_values(changed, parts.ravel()[changed]),
                "overloads": overloads(figures),
            }
        )

    def data(self, colours: Mapping[tuple[int, ...], Sequence[str]]) -> dict[str, Any]:
        return {
            "parts": PARTS,
            "flowUnit": self._problem.flow_unit,
            "distanceUnit": self._problem.distance_unit,
            "totals": rounded(self._totals),
            "followed": self._followed.data(),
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
