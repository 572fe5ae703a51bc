"""Make `reports/assets/maps/outlines.json` from Natural Earth's public-domain 1:50m countries.

    npm pack world-atlas@2.0.2
    python scripts/make_outlines.py world-atlas-2.0.2.tgz

The file has `land` (closed rings) and `borders` (open lines). Each is a flat list of triples: the step in
longitude and in latitude from the point before, and how far the line would move without this point. All
are in hundredths of a degree. A map keeps the points that matter at its scale.
"""

import json
import sys
import tarfile
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from hubopt.common.arrays import Floats

TARGET = Path(__file__).parent.parent / "reports" / "assets" / "maps" / "outlines.json"
STEPS_A_DEGREE = 100
LEAST_WEIGHT = 0.8


def read_topology(archive: Path) -> Any:
    with tarfile.open(archive) as package:
        member = package.extractfile("package/countries-50m.json")
        assert member is not None
        return json.load(member)


def rings_of(topology: Any, layer: str) -> list[list[int]]:
    """Every ring of a layer, as the numbers of its arcs."""
    shapes = topology["objects"][layer]["geometries"]
    polygons = [p for s in shapes for p in (s["arcs"] if s["type"] == "MultiPolygon" else [s["arcs"]])]
    return [ring for polygon in polygons for ring in polygon]


def line_of(topology: Any, arcs: list[int]) -> Floats:
    """Longitudes run on past 180 degrees, so that no line jumps across the map."""
    parts = [np.cumsum(topology["arcs"][max(arc, ~arc)], axis=0)[:: 1 if arc >= 0 else -1] for arc in arcs]
    points: Floats = np.vstack(parts) * topology["transform"]["scale"] + topology["transform"]["translate"]
    points[:, 0] = np.unwrap(points[:, 0], period=360)
    return points


def weights_of(points: Floats) -> Floats:
    """For each point, the largest tolerance at which Douglas and Peucker's simplification keeps it."""
    weights = np.zeros(len(points))
    weights[[0, -1]] = np.ptp(points, axis=0).max()
    spans = [(0, len(points) - 1, weights[0])]
    while spans:
        start, end, ceiling = spans.pop()
        if end - start < 2:
            continue
        chord, offsets = points[end] - points[start], points[start + 1 : end] - points[start]
        along = np.clip(offsets @ chord / (chord @ chord or 1), 0, 1)
        distances = np.linalg.norm(offsets - along[:, None] * chord, axis=1)
        middle = start + 1 + int(distances.argmax())
        weights[middle] = min(distances.max(), ceiling)
        spans += [(start, middle, weights[middle]), (middle, end, weights[middle])]
    return weights


def encoded(degrees: Floats) -> list[int]:
    points = degrees * STEPS_A_DEGREE
    weights = weights_of(points)
    kept = weights >= LEAST_WEIGHT
    steps = np.diff(points[kept].round(), axis=0, prepend=0)
    return [int(value) for value in np.column_stack([steps, np.minimum(weights[kept], 99).round()]).flat]


def main(archive: Path) -> None:
    topology = read_topology(archive)
    coasts = [line_of(topology, ring) for ring in rings_of(topology, "land")]
    uses = Counter(max(arc, ~arc) for ring in rings_of(topology, "countries") for arc in ring)
    outlines = {
        # Antarctica's rings go round the pole and never close on a flat map.
        "land": [encoded(ring) for ring in coasts if abs(ring[0, 0] - ring[-1, 0]) < 180],
        "borders": [encoded(line_of(topology, [arc])) for arc, count in uses.items() if count > 1],
    }
    kept = {layer: [line for line in lines if line] for layer, lines in outlines.items()}
    TARGET.write_text(json.dumps(kept, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
