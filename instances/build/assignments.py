"""One hub for each node, from whichever table says so. Both are positions among the listed nodes."""

from collections.abc import Mapping

import numpy as np

from hubopt.common.arrays import Bools, Ints
from hubopt.instances.build.nodes import Nodes
from hubopt.instances.tables.messages import Messages


def one_hub_each(
    table: str, rows: Ints, members: Ints, hubs: Ints, nodes: Nodes, messages: Messages, *, within: str
) -> dict[int, int]:
    """Each node's hub, from entries that may repeat. One with a -1 is blank or has had its problem.

    A hub is its own, also where no entry says so. `within` starts the rule that ends a message.
    """
    known = np.flatnonzero((members >= 0) & (hubs >= 0))
    firsts = np.unique(members[known] * len(nodes) + hubs[known], return_index=True)[1]
    entries = np.sort(known[firsts]).tolist()
    as_member, as_hub = ({int(side[e]): e for e in reversed(entries)} for side in (members, hubs))

    def second_hub(entry: int) -> str:
        first = as_member[members[entry]]
        return (
            f"{table}, row {rows[entry]}: {nodes.shown(members[entry])} has two hubs: "
            f"{nodes.shown(hubs[entry])} here, and {nodes.shown(hubs[first])} in row {rows[first]}. "
            f"{within} a node has one hub."
        )

    def hub_elsewhere(entry: int) -> str:
        served = as_hub[members[entry]]
        return (
            f"{table}, row {rows[entry]}: {nodes.shown(members[entry])} is assigned to "
            f"{nodes.shown(hubs[entry])}, but is itself the hub of {nodes.shown(members[served])} in row "
            f"{rows[served]}. {within} a hub is its own."
        )

    if twice := [entry for entry in entries if as_member[members[entry]] != entry]:
        messages.refuse_each(twice, second_hub)
    else:
        messages.refuse_each(
            [e for e in entries if members[e] in as_hub and members[e] != hubs[e]], hub_elsewhere
        )
    return {node: int(hubs[entry]) for node, entry in as_member.items()} | {hub: hub for hub in as_hub}


def by_id(hub_of: Mapping[int, int], nodes: Nodes, keep: Bools) -> dict[str, str]:
    """Without the nodes that are left out."""
    return {nodes.ids[node]: nodes.ids[hub] for node, hub in sorted(hub_of.items()) if keep[node]}
