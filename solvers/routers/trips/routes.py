"""One pair's routes through the hubs of `Trips.through`, for kernels."""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats, Routes
from hubopt.model.routing import DIRECT, route_code
from hubopt.solvers.compiled import inlined_kernel, inner_kernel
from hubopt.solvers.routers.trips.tables import Trips

_route_code = inner_kernel(route_code)


class RouteList(NamedTuple):
    """For a unit of flow."""

    code: Routes
    cost: Floats
    access: Floats
    time: Floats


@inner_kernel
def make_route_list(trips: Trips) -> RouteList:
    most = len(trips.fixed) ** 2 + 1
    return RouteList(np.empty(most, np.int32), np.empty(most), np.empty(most), np.empty(most))


@inlined_kernel
def list_routes(
    trips: Trips, pair: int, longest: float, listed: RouteList, only_first: int = -1, only_last: int = -1
) -> tuple[int, int]:
    """Write those that take at most `longest`. Returns their number, and the row of the cheapest.

    With `only_first` and `only_last`, they are that one and the direct one. A tie goes to the quicker.
    """
    origin, destination, p = trips.origin[pair], trips.destination[pair], len(trips.fixed)
    size = cheapest = 0
    for first in range(max(only_first, 0), p if only_first < 0 else only_first + 1):
        collect, inward = trips.collect[origin, first], trips.inward[origin, first]
        for last in range(max(only_last, 0), p if only_last < 0 else only_last + 1):
            listed.code[size] = _route_code(first, last, p)
            listed.access[size] = access = collect + trips.distribute[destination, last]
            listed.cost[size] = access + trips.transfer[first, last]
            listed.time[size] = time = inward + trips.between[first, last] + trips.outward[destination, last]
            size += time <= longest
    listed.code[size], listed.time[size] = DIRECT, trips.direct_time[pair]
    listed.cost[size] = listed.access[size] = trips.direct[pair]
    size += trips.direct_time[pair] <= longest
    least = listed.cost[0]
    for row in range(1, size):
        if listed.cost[row] <= least and (
            listed.cost[row] < least or listed.time[row] < listed.time[cheapest]
        ):
            cheapest, least = row, listed.cost[row]
    return size, cheapest
