"""The nodes that a design's table names, among all that were listed: a hub may be one that was left out."""

import dataclasses
from collections.abc import Collection

import numpy as np

from hubopt.common.arrays import Ints
from hubopt.instances.build.matching import locate
from hubopt.instances.build.nodes import Nodes, nodes_of
from hubopt.instances.build.raw_network import LeftOut
from hubopt.instances.tables.records import Records
from hubopt.instances.tables.table import as_label, distinct
from hubopt.model.network import Network


def listed_nodes(network: Network) -> Nodes:
    if isinstance(network.reserve, LeftOut):
        return network.reserve.raw.nodes
    nodes = nodes_of(network)
    return dataclasses.replace(nodes, source=network.listing.table) if network.listing else nodes


def with_hubs_restored(network: Network, nodes: Nodes, hubs: Collection[int]) -> tuple[Network, Ints]:
    """The network with these of the listed nodes, and the position in it of each listed node, or -1."""
    network = network.including(nodes.ids[hub] for hub in hubs)
    position = {node: site for site, node in enumerate(network.ids)}
    return network, np.array([position.get(node, -1) for node in nodes.ids], dtype=np.int64)


def named_nodes(records: Records, role: str, nodes: Nodes) -> Ints:
    """The node in each row of a column; -1 for a blank, and for a label that becomes a problem."""
    table = records.table
    cells, places = distinct(records.cells(role))
    labels = [unguarded(as_label(cell), nodes) for cell in cells]

    def where_is(label: int) -> str:
        return f"{table.at(int(np.argmax(places == label)))}: {role}"

    return locate(labels, where_is, table.name, nodes, records.dialect.messages)[places]


def unguarded(label: str, nodes: Nodes) -> str:
    """Without the apostrophe by which an exported table keeps `=1+1` from running as a formula."""
    guarded = label.startswith("'") and not nodes.labels.matches(label) and nodes.labels.matches(label[1:])
    return label[1:] if guarded else label
