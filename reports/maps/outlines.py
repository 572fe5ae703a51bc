"""Coasts and borders: in detail round a network, and coarse for the rest of the world."""

import json
from functools import cache

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.reports.blocks.embedding import ASSETS

CREDIT = "Outlines: Natural Earth"
_STEPS_A_DEGREE = 100
_COARSE = 0.5  # degrees
_PIXELS = 2500  # across the network, which leaves room to zoom in


@cache
def _stored() -> dict[str, list[Floats]]:
    """Lines of (longitude, latitude, weight) in degrees. `scripts/make_outlines.py` gives the format."""
    layers = {}
    for layer, lines in json.loads((ASSETS / "maps/outlines.json").read_text(encoding="utf-8")).items():
        triples = (np.reshape(line, (-1, 3)) for line in lines)
        layers[layer] = [np.c_[t[:, :2].cumsum(axis=0), t[:, 2]] / _STEPS_A_DEGREE for t in triples]
    return layers


def outlines(layer: str, places: Floats) -> list[Floats]:
    """The `land` rings or `borders` for a map of these places, whose longitudes may pass 180."""
    low, high = places.min(axis=0), places.max(axis=0)
    centre, span = (low + high) / 2, float((high - low).max())
    near = max(span * 0.9, 3.0)
    reach = max(180.0, span * 0.75)
    lines = []
    for line in _stored()[layer]:
        west, east = line[:, 0].min(), line[:, 0].max()
        for turn in (-360, 0, 360, 720):
            if west + turn < centre[0] + reach and east + turn > centre[0] - reach:
                points = line[:, :2] + (turn, 0)
                is_near = np.abs(points - centre).max(axis=1) < near
                kept = line[:, 2] >= np.where(is_near, span / _PIXELS, _COARSE)
                if kept.any() and layer == "borders":
                    kept[[0, -1]] = True
                lines.append(points[kept])
    return [line for line in lines if len(line) > (2 if layer == "land" else 1)]
