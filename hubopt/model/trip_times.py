"""How long each shipment takes."""

import numpy as np

from hubopt.common.arrays import Bools, Floats
from hubopt.common.tolerances import NEGLIGIBLE
from hubopt.model.problem import Problem
from hubopt.model.routing import Shipments


def trip_times(problem: Problem, hubs: tuple[int, ...], shipments: Shipments) -> Floats:
    """t_ik + factor · t_kl + t_lj, and the time in each hub passed; or t_ij for a direct one."""
    origin, destination, first, last, _ = shipments
    times, sites, count = problem.times, list(hubs), len(hubs)
    between = problem.transfer_time_factor * times[np.ix_(sites, sites)]
    between += problem.hub_time * (2 - np.eye(count))
    trips = times[:, sites].ravel()[origin * count + first] + between[first, last]
    trips += times[sites].T.ravel()[destination * count + last]
    direct = shipments.is_direct
    trips[direct] = times[origin[direct], destination[direct]]
    return np.asarray(trips)


def are_late(problem: Problem, trips: Floats) -> Bools:
    """None is without a promise."""
    return trips > (np.inf if problem.promise is None else problem.promise * (1 + NEGLIGIBLE))
