"""The plain calculation that every solver's answer must pass. It shares no code with any solver."""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.model.problem import Problem
from hubopt.model.routing import Routing


class Price(NamedTuple):
    """What a design costs by leg, and the flow that each of its hubs collects."""

    collection: float
    transfer: float
    distribution: float
    fixed: float
    loads: Floats
    congestion: float | None  # None where no hub has a known capacity

    @property
    def cost(self) -> float:
        return self.access + self.transfer + self.fixed

    @property
    def access(self) -> float:
        return self.collection + self.distribution


def price(problem: Problem, routing: Routing) -> Price:
    """Price a routing from the network's own numbers, in time linear in the pairs."""
    hubs, rates, distances = list(routing.hubs), problem.rates, problem.network.distances
    p = len(hubs)
    origin, destination, first, last, flow = routing.shipments(problem.network.pairs)

    def carried(table: Floats, cells: np.ndarray) -> float:
        # Not a dot product: BLAS would round differently on another number of threads.
        return float((table.ravel().take(cells) * flow).sum())

    loads = np.bincount(first, weights=flow, minlength=p).astype(np.float64)
    return Price(
        collection=rates.collection * carried(distances[:, hubs], origin * p + first),
        transfer=rates.transfer * carried(distances[np.ix_(hubs, hubs)], first * p + last),
        distribution=rates.distribution * carried(distances[hubs].T, destination * p + last),
        fixed=float(problem.fixed_costs[hubs].sum()),
        loads=loads,
        congestion=None if problem.capacities is None else _congestion(loads, problem.capacities[hubs]),
    )


def utilisation(loads: Floats, capacities: Floats) -> Floats:
    """Load over capacity: 0 for an idle hub of capacity 0, NaN where the capacity is unknown."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where((loads == 0) & (capacities == 0), 0.0, loads / capacities)


def _congestion(loads: Floats, capacities: Floats) -> float | None:
    return None if np.isnan(capacities).all() else float(np.nanmax(utilisation(loads, capacities)))
