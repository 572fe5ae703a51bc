"""What can be estimated where it isn't given: distances, flows and capacities."""

import math

import numpy as np

from hubopt.common.arrays import Floats

EARTH_RADIUS_KM = 6371.0088
_ROWS_IN_CACHE = 4


def straight_distances(coordinates: Floats, *, geographic: bool) -> Floats:
    """Great-circle kilometres between rows of longitude and latitude, or Euclidean distance."""
    axes = coordinates.T.copy()
    if geographic:  # points on a sphere of diameter 1, where a chord is the sine of half its angle
        east, north = np.radians(axes)
        axes = np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]) / 2
    distances = np.empty((len(coordinates), len(coordinates)))
    for start in range(0, len(distances), _ROWS_IN_CACHE):
        rows = slice(start, start + _ROWS_IN_CACHE)
        chords = np.sqrt(sum((axis[rows, None] - axis) ** 2 for axis in axes))
        distances[rows] = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords, 1.0)) if geographic else chords
    return distances


def population_flows(populations: Floats) -> Floats:
    """Equation 4.8 of the thesis: each person sends one item, to the others in proportion to their size."""
    others = populations.sum() - populations
    flows = np.outer(populations / np.where(others > 0, others, 1.0), populations)
    np.fill_diagonal(flows, 0.0)
    return flows


def plausible_capacities(outflows: Floats, p: int) -> Floats:
    """Made-up capacities that the busiest hub of a cheap design about fills, to two digits.

    A site holds 1.3 times an even share of all flow, and three quarters of its own outflow on top.
    """
    sizes = 1.3 * outflows.sum() / p + 0.75 * outflows
    steps = 10.0 ** (np.floor(np.log10(sizes)) - 1)
    return np.asarray(np.round(sizes / steps) * steps)


def usual_p(nodes: int) -> int:
    """A number of hubs that suits a network of this size."""
    return min(10, math.ceil(nodes**0.5 / 2))
