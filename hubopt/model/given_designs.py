"""Designs that the user gives, rather than a solver: today's network, and one to evaluate."""

from collections.abc import Mapping

import numpy as np

from hubopt.model.design import Design
from hubopt.model.measures import COST
from hubopt.model.network import Network
from hubopt.model.problem import Problem
from hubopt.model.routing import Routing


def assigned_routing(network: Network, hub_of: Mapping[str, str]) -> Routing:
    """From a checked mapping of ids. A node that it lacks has no flow, and goes to its nearest hub."""
    hubs = network.positions(set(hub_of.values()))
    slot_of = {network.ids[hub]: slot for slot, hub in enumerate(hubs)}
    nearest = np.argmin(network.distances[:, list(hubs)], axis=1).tolist()
    slots = [
        slot_of[hub_of[node]] if node in hub_of else near
        for node, near in zip(network.ids, nearest, strict=True)
    ]
    return Routing.assigned(hubs, slots, network.pairs)


def actual_design(problem: Problem) -> Design | None:
    """Today's network as `current_hub` gives it. It has id 0, and is judged by `measures`, not `second`."""
    hub_of = problem.network.current_hubs
    if not (hub_of and problem.current):
        return None
    as_it_is = problem.with_hubs(
        list(hub_of.values()),
        network=problem.network.replace(fixed_hubs={}),
        allocation="single",
        split=False,
        objective=COST.name,
    )
    return Design.priced(as_it_is, assigned_routing(problem.network, hub_of), id=0)
