"""A design of single allocation, from a table `id,hub`."""

from typing import Any

import numpy as np

from hubopt.common.errors import InputError
from hubopt.common.words import quoted
from hubopt.instances.build.assignments import by_id, one_hub_each
from hubopt.instances.build.matching import matches
from hubopt.instances.build.nodes import Nodes
from hubopt.instances.designs.labels import listed_nodes, named_nodes, unguarded, with_hubs_restored
from hubopt.instances.tables import limits
from hubopt.instances.tables.dialect import Dialect
from hubopt.instances.tables.records import Records, find_header, missing_column, records_under
from hubopt.instances.tables.table import RawTable, as_label, table_of
from hubopt.instances.tables.vocabulary import design_header_role, may_name_total
from hubopt.model.given_designs import assigned_routing
from hubopt.model.labels import fold
from hubopt.model.network import Network
from hubopt.model.routing import Routing

ASSIGNMENT_ROLES = ("id", "hub")
_NAMING_ROLES = ("id", "name", "city", "origin")  # the first that a header claims names the nodes


def mapping_table(hub_of: Any, network: Network) -> RawTable:
    """From a mapping or a Series. Rows are numbered by position, from 0."""
    entries, index = list(hub_of.items()), getattr(hub_of, "index", None)
    if type(index).__name__ == "RangeIndex" and index.name is None and index.start == 0:  # type: ignore[union-attr]
        if len(entries) != len(network):
            raise InputError(
                f"The assignments have no ids and {len(entries):,} rows, but {network.name} has "
                f"{len(network):,} nodes. Index them by id."
            )
        entries = list(zip(network.ids, hub_of, strict=True))
    return table_of("the assignments", [ASSIGNMENT_ROLES, *entries], first_row=-1)


def read_assignments(table: RawTable, network: Network, dialect: Dialect) -> tuple[Network, Routing]:
    """The routing is for the network that is returned, which has any hub that was left out."""
    limits.check_listed_count(len(table) - 1, where=table.name)
    nodes, messages = listed_nodes(network), dialect.messages
    records = _records(table, nodes, dialect)
    totals = [may_name_total(label) and not nodes.labels.matches(label) for label in records.labels("id")]
    records = records.without(np.array(totals), "totals")
    records.describe()
    table, labels = records.table, records.ids()
    members, hubs = (named_nodes(records, role, nodes) for role in ASSIGNMENT_ROLES)
    hub_of = one_hub_each(table.name, table.rows, members, hubs, nodes, messages, within="In assignments,")
    network, sites = with_hubs_restored(network, nodes, set(hub_of.values()))
    lacking = (sites >= 0) & network.has_flow[sites]
    lacking[list(hub_of)] = False
    records.refuse_rows(
        (members >= 0) & lacking[members] & (records.cells("hub") == ""),
        lambda row: f"{quoted(labels[row])} has flow, but its hub is empty.",
    )
    lacking[members[members >= 0]] = False
    messages.refuse_each(
        sites[lacking],
        lambda site: f"{table.name}: {network.name_and_row(site)} has flow, but no row here. Give it a hub.",
    )
    messages.settle()
    return network, assigned_routing(network, by_id(hub_of, nodes, sites >= 0))


def _records(table: RawTable, nodes: Nodes, dialect: Dialect) -> Records:
    width, top = table.cells.shape[1], [unguarded(as_label(cell), nodes) for cell in table.cells[0, :2]]
    if width == 2 and tuple(map(fold, top)) != ASSIGNMENT_ROLES and all(matches(top, nodes)):
        dialect.messages.note(f"{table.name} has no header, so it is read as id, hub.")
        return Records(table, ASSIGNMENT_ROLES, {"id": 0, "hub": 1}, dialect)
    row, claims = find_header(table, (*_NAMING_ROLES, "hub"), dialect, role_of=design_header_role)
    row = row if claims else table.fullest_top_row
    headers = table.cells[row]
    if "hub" not in claims:
        raise missing_column(table.name, "hub", headers)
    naming = next((claims[role] for role in _NAMING_ROLES if role in claims), None)
    if width == 2 and claims["hub"] != [0, 1]:
        naming = [1 - claims["hub"][0]]
    elif naming is None and headers[0] == "":  # a frame's index
        naming = [0]
    if naming is None:
        raise missing_column(table.name, "id", headers)
    return records_under(table, row, {"id": naming, "hub": claims["hub"]}, dialect)
