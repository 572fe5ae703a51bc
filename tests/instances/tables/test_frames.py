import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from hubopt import InputError, read_network
from support.tables import FLOW_MATRIX, FLOWS, NODES


@pytest.fixture
def nodes():
    return pd.read_csv(io.StringIO(NODES))


@pytest.fixture
def flows():
    return pd.read_csv(io.StringIO(FLOWS))


def test_frames_are_read_whatever_their_index(nodes, flows):
    ids = list(nodes.id)
    square = flows.pivot(index="origin", columns="destination", values="flow").reindex(index=ids, columns=ids)
    for table in (flows.sort_values("flow"), flows.convert_dtypes(), square, np.array(FLOW_MATRIX)):
        for places in (nodes, nodes.set_index("id"), nodes.set_index("id").rename_axis(None)):
            assert read_network(nodes=places, flows=table).flows.tolist() == FLOW_MATRIX


def test_a_bare_frame_follows_the_order_of_the_nodes_with_a_warning_where_ids_disagree():
    nodes = pd.DataFrame({"id": [2, 0, 1], "x": [0, 3, 6], "y": [0, 4, 8]})
    network = read_network(nodes=nodes, flows=pd.DataFrame(FLOW_MATRIX))
    assert network.flows.tolist() == FLOW_MATRIX
    assert network.notes[0].startswith("Warning: the flows frame has no labels")


def test_a_wrong_value_is_named_by_its_position_and_the_frame_stays_as_it_was(nodes, flows):
    flows.loc[1, "flow"] = -3
    before = flows.copy()
    with pytest.raises(InputError, match="the flows frame, row 1: flow -3 is negative"):
        read_network(nodes=nodes, flows=flows)
    assert flows.equals(before)


def test_a_graph_gives_shortest_paths_and_its_own_nodes(flows):
    graph = nx.Graph()
    graph.add_nodes_from((node, {"x": x, "y": 0}) for x, node in enumerate(["IST", "ANK", "IZM", "J"]))
    graph.add_weighted_edges_from([("IST", "J", 1), ("J", "ANK", 2), ("ANK", "IZM", 4), ("IST", "IZM", 9)])
    network = read_network(flows=flows, links=graph)
    assert network.distances[0].tolist() == [0, 3, 7, 1]
    assert network.coordinates[:, 0].tolist() == [0, 1, 2, 3]


def test_a_directed_graph_is_one_way(nodes, flows):
    ring = nx.MultiDiGraph()
    for start, end in (("IST", "ANK"), ("ANK", "IZM"), ("IZM", "IST")):
        ring.add_edge(start, end, length=5, oneway=False)
    assert read_network(nodes=nodes, flows=flows, links=ring).distances[:2, :2].tolist() == [[0, 5], [10, 0]]


@pytest.mark.parametrize(("table", "message"), [([1], "not list"), (pd.DataFrame(), "is empty")])
def test_what_is_no_table_is_refused(nodes, table, message):
    with pytest.raises(InputError, match=message):
        read_network(nodes=nodes, flows=table)
