"""Designs that the user gives, rather than a solver: today's network, and one to evaluate."""

from collections.abc import Mapping

import numpy as np

from hubopt.common.arrays import Floats, Ints
from hubopt.common.errors import InputError
from hubopt.model.design import Design
from hubopt.model.measures import COST
from hubopt.model.network import Network
from hubopt.model.problem import Problem
from hubopt.model.routing import DIRECT, Routing, Splits, route_code, route_count
from hubopt.model.rules import Sites, site_ids, site_labels


def named_hubs(network: Network, hubs: Sites) -> tuple[Network, tuple[str, ...]]:
    """The network with the sites of `--hubs`, even if they have no flow, and their ids."""
    network = network.including(site_labels(network, hubs))
    if not (ids := site_ids(network, hubs, where="--hubs")):
        raise InputError("--hubs names no site. Give some, as in --hubs A,B,C.")
    return network, ids


def assigned_routing(network: Network, hub_of: Mapping[str, str]) -> Routing:
    """From a checked mapping of ids. A node that it lacks uses no hub, and takes its fixed or nearest one."""
    hubs = network.positions(set(hub_of.values()))
    slot_of = {network.ids[hub]: slot for slot, hub in enumerate(hubs)}
    hub_of = {**{node: hub for node, hub in network.fixed_hubs.items() if hub in slot_of}, **hub_of}
    nearest = np.argmin(network.distances[:, list(hubs)], axis=1).tolist()
    slots = [
        slot_of[hub_of[node]] if node in hub_of else near
        for node, near in zip(network.ids, nearest, strict=True)
    ]
    return Routing.assigned(hubs, slots, network.pairs)


def shared_routing(hubs: tuple[int, ...], pairs: Ints, first: Ints, last: Ints, flows: Floats) -> Routing:
    """From rows that cover every pair, with hubs as nodes or DIRECT. A pair's main route is its fullest."""
    codes = route_code(np.searchsorted(hubs, first), np.searchsorted(hubs, last), len(hubs))
    codes[first == DIRECT] = DIRECT
    options = route_count(len(hubs)) - DIRECT
    keys, same = np.unique(pairs * options + codes - DIRECT, return_inverse=True)
    pair, route = keys // options, keys % options + DIRECT
    carried = np.bincount(same, flows)
    order = np.lexsort((-carried, pair))
    is_main = np.diff(pair[order], prepend=-1) > 0
    main, others = order[is_main], order[~is_main]
    shares = carried[others] / np.bincount(pair, carried)[pair[others]]
    return Routing(
        hubs, route[main].astype(np.int32), Splits(pair[others], route[others].astype(np.int32), shares)
    )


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
