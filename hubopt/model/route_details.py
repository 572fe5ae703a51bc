"""The distance, cost and time of each shipment."""

from itertools import pairwise

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.model.problem import Problem
from hubopt.model.routing import Shipments
from hubopt.model.trip_times import trip_times


def route_details(problem: Problem, hubs: tuple[int, ...], shipments: Shipments) -> dict[str, Floats]:
    """The cost is that of a shipment's whole flow. Times are NaN if their table could not be read."""
    origin, destination, first, last, flow = shipments
    distances, sites, direct = problem.network.distances, np.array(hubs), shipments.is_direct
    stops = origin, sites[first], sites[last], destination
    legs, straight = [distances[ends] for ends in pairwise(stops)], distances[origin, destination]
    by_hubs = sum(rate * leg for rate, leg in zip(problem.rates, legs, strict=True))
    unknown = bool(problem.network.times_fault)
    return {
        "distance": np.where(direct, straight, sum(legs)),
        "cost": flow * np.where(direct, problem.direct_rate * straight, by_hubs),
        "time": np.full(len(flow), np.nan) if unknown else trip_times(problem, hubs, shipments),
    }
