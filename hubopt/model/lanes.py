"""The lanes of a design: each leg from one node to another, with its load and its cost."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hubopt.model.figures import Figures


class Lane(NamedTuple):
    """Its ends are positions in the network."""

    leg: str
    origin: int
    destination: int
    load: float
    cost: float


def used_lanes(figures: Figures) -> Iterator[Lane]:
    """Leg by leg. Flow that stays at its node takes no lane, and costs nothing."""
    yield from hub_lanes(figures)
    yield from direct_lanes(figures)


def hub_lanes(figures: Figures) -> Iterator[Lane]:
    problem = figures.design.problem
    nodes, hubs = range(len(problem.network)), figures.design.sites
    legs = (
        ("collection", figures.collected, nodes, hubs),
        ("transfer", figures.transferred, hubs, hubs),
        ("distribution", figures.delivered.T, hubs, nodes),
    )
    for leg, loads, origins, destinations in legs:
        rate = getattr(problem.rates, leg)
        for row, column in np.argwhere(loads).tolist():
            origin, destination, load = origins[row], destinations[column], float(loads[row, column])
            if origin != destination:
                cost = rate * float(problem.network.distances[origin, destination]) * load
                yield Lane(leg, origin, destination, load, cost)


def direct_lanes(figures: Figures) -> Iterator[Lane]:
    problem = figures.design.problem
    tails, heads, flow = figures.direct_lanes
    costs = problem.direct_rate * problem.network.distances[tails, heads] * flow
    for lane in zip(*(column.tolist() for column in (tails, heads, flow, costs)), strict=True):
        yield Lane("direct", *lane)
