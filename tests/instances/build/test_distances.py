import pytest

from support.tables import DISTANCE_MATRIX, NODES, notes, read, refusal

DISTANCES = "origin,destination,distance\nIST,ANK,453\nIZM,IST,482\nANK,IZM,585\n"
LINKS = "origin,destination,distance,one_way\nIST,J1,100,\nJ1,ANK,300,\nJ1,IZM,350,\nANK,IST,50,yes\n"


def test_a_distance_holds_both_ways_unless_the_other_way_is_given(tmp_path):
    assert read(tmp_path, distances=DISTANCES + "IST,ANK,453\n").distances.tolist() == DISTANCE_MATRIX
    one_way = read(tmp_path, distances=DISTANCES + "ANK,IST,5000\n")
    assert one_way.distances[:2, :2].tolist() == [[0, 453], [5000, 0]]
    assert "depends on the direction for 1 pair" in notes(one_way)


def test_without_nodes_the_distances_name_them(tmp_path):
    network = read(tmp_path, nodes=None, distances=DISTANCES)
    assert (network.ids, network.coordinates) == (("ANK", "IST", "IZM"), None)
    assert network.distances[0].tolist() == [0, 453, 585]


@pytest.mark.parametrize(
    ("distances", "message"),
    [
        (
            DISTANCES + "IST,ANK,460\n",
            'row 5: two different distances from "IST" (İstanbul) to "ANK" (Ankara)',
        ),
        (DISTANCES + "IST,ANK,460\n", "460 here, and 453 in row 2"),
        (
            DISTANCES.replace("ANK,IZM,585\n", ""),
            'distances.csv, row 2: "ANK" (Ankara) has a distance here, but the one to "IZM"',
        ),
        (DISTANCES.replace("482", ""), "distances.csv, row 3: the distance is missing"),
        ("from,to,km\nIST,ANK,453\n", 'nodes.csv, row 4: "IZM" (İzmir) has no distance in distances.csv'),
        (DISTANCES + "ANK,ANK,9\n", "must be 0, not 9"),
    ],
)
def test_a_wrong_distance_is_named_with_its_row_and_cause(tmp_path, distances, message):
    assert message in refusal(tmp_path, distances=distances)


def test_a_detour_is_refused_where_distances_are_given(tmp_path):
    assert "--detour is for straight-line distances" in refusal(
        tmp_path, {"detour": 1.2}, distances=DISTANCES
    )


def test_a_node_without_coordinates_costs_only_the_map_where_distances_are_given(tmp_path):
    nodes = NODES.replace("38.4127,27.1384", ",")
    assert 'row 4: "IZM" (İzmir) has no coordinates' in refusal(tmp_path, nodes=nodes)
    network = read(tmp_path, nodes=nodes, distances=DISTANCES)
    assert network.coordinates is None
    assert "the map can't show true positions" in notes(network)


@pytest.mark.parametrize("junction", ["J1,Junction,40,30\n", ""])
def test_links_give_shortest_paths_and_junctions_stay_as_nodes(tmp_path, junction):
    network = read(tmp_path, nodes=NODES + junction + "VAN,Van,38,43\n", links=LINKS)
    assert network.ids == ("IST", "ANK", "IZM", "J1")
    assert network.distances[:3, :3].tolist() == [[0, 400, 450], [50, 0, 500], [450, 650, 0]]
    assert (1, 0, 50) in zip(*network.links, strict=True)
    assert len(network.links.distance) == 7
    assert 27 < network.coordinates[3, 0] < 33
    assert network.has_flow.tolist() == [True, True, True, False]


def test_of_parallel_links_the_shortest_counts_and_a_link_may_have_no_length(tmp_path):
    network = read(tmp_path, links="from,to,km\nIST,ANK,9\nANK,IST,5\nANK,IZM,0\n")
    assert network.distances[0].tolist() == [0, 5, 5]
    assert "the shortest is used, and so not row 2" in notes(network)


def test_a_misspelt_end_of_a_link_is_no_junction(tmp_path):
    message = refusal(tmp_path, links=LINKS + "Ankra,IZM,5\nAnkra,IST,5\n")
    assert 'links.csv, row 6: origin "Ankra" is not in nodes.csv. Did you mean "Ankara"?' in message


@pytest.mark.parametrize(("link", "remedy"), [("", "Add links"), ("IZM,ANK,5,yes\n", "One-way links")])
def test_parts_that_cannot_reach_each_other_are_named(tmp_path, link, remedy):
    heading, *parts = refusal(tmp_path, links=f"from,to,km,one way\nIST,ANK,9,no\n{link}").splitlines()
    assert f"2 parts that can't reach each other. {remedy}" in heading
    assert parts == ['  "IST" (İstanbul), "ANK" (Ankara)', '  "IZM" (İzmir)']


def test_a_named_distance_column_of_the_flows_beats_the_coordinates(tmp_path):
    flows = "from,to,flow,Miles\nIST,ANK,5,453\nIZM,IST,6,482\nANK,IZM,7,585\n"
    assert read(tmp_path, flows=flows).distances.tolist() != DISTANCE_MATRIX
    network = read(tmp_path, {"column": {"distance": "Miles"}}, flows=flows)
    assert network.distances.tolist() == DISTANCE_MATRIX
    assert network.defaults.distance_unit == "miles"
