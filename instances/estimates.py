"""What can be estimated where it isn't given: distances, flows and capacities."""

import math

import numpy as np

from hubopt.model.arrays import Floats

EARTH_RADIUS_KM = 6371.0088


def straight_distances(coordinates: Floats, *, geographic: bool) -> Floats:
    """Great-circle kilometres between rows of longitude and latitude, or Euclidean distance."""
    x, y = (np.radians(coordinates) if geographic else coordinates).T
    if not geographic:
        return np.asarray(np.hypot(x[:, None] - x, y[:, None] - y))
    haversine = np.sin((x[:, None] - x) / 2) ** 2
    haversine *= np.outer(np.cos(y), np.cos(y))
    haversine += np.sin((y[:, None] - y) / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1.0))))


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
