import pytest

from hubopt import InputError, read_network
from hubopt.model.network import Defaults

MATRICES = "0 5 6\n7 0 8\n1 2 0\n\n0 3 4\n3 0 5\n4 5 0\n"
PAIRS = list(zip([0, 5, 6, 7, 0, 8, 1, 2, 0], [0, 3, 4, 3, 0, 5, 4, 5, 0], strict=True))
AP = "3\n0 0\n3000 0\n0 4000\n0 5 6\n7 0 8\n1 2 0\n2\n3.0\n0.75\n2.0\n"


def read_text(folder, text):
    (folder / "case.txt").write_text(text)
    return read_network(folder / "case.txt")


@pytest.mark.parametrize(
    ("text", "defaults", "said"),
    [
        (f"3\r\n\r\n{MATRICES}", Defaults(), "the flow matrix and the distance matrix"),
        (f"3 2 0.2 1 1\n{MATRICES}", Defaults(p=2, transfer=0.2), "p = 2"),
        ("3\n" + "".join(f"{w}\t{d}\n" for w, d in PAIRS), Defaults(), "a flow and a distance for each pair"),
        (
            "param: W C :=\n"
            + "".join(f"{k // 3 + 1} {k % 3 + 1} {w}. {d}\n" for k, (w, d) in enumerate(PAIRS)),
            Defaults(),
            "i, j, flow and distance",
        ),
        (AP, Defaults(2, 3, 0.75, 2), "divided by 1000"),
    ],
)
def test_each_layout_is_recognised_and_named(tmp_path, text, defaults, said):
    network = read_text(tmp_path, text)
    assert list(zip(network.flows.flat, network.distances.flat, strict=True)) == PAIRS
    assert (network.name, network.ids, network.defaults) == ("case", ("1", "2", "3"), defaults)
    assert said in network.notes[0]


def test_a_table_under_a_year_is_no_benchmark(tmp_path):
    assert read_text(tmp_path, "2024\nfrom,to,flow,km\nA,B,5,30\n").ids == ("A", "B")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"3\n{MATRICES}"[:-6], "row 7: the file ends after 15 numbers"),
        (f"3\n{MATRICES}"[:-3], "row 8: the file ends after 17 numbers"),
        (AP[:-9], "It may be cut off"),
        (f"{AP}10\n20\n", "with 3 more for fixed costs"),
        (f"{AP}10\n-20\n30\n", "row 13: the fixed cost of 2, -20, is negative"),
        (f"3\n{MATRICES}".replace("8", "B"), 'row 3: "B" is not a number'),
        (f"3\n{MATRICES}".replace("8", "-8"), "row 3: the flow from 2 to 3, -8, is negative"),
        (f"3\n{MATRICES}".replace("3 0 5", "3 9 5"), "row 7: the distance from 2 to 2, 9, must be 0"),
    ],
)
def test_a_broken_file_is_named_with_its_row_and_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, text)


@pytest.mark.parametrize(
    ("file", "published"),
    [
        ("AP/25.3", "ap25"),
        ("CAB/okelly-data.txt", "cab25"),
        ("layouts/CAB25-3-2.txt", "cab25"),
        ("layouts/cab25_pairs.txt", "cab25"),
    ],
)
def test_researchers_files_give_the_published_networks(data, file, published):
    network, expected = read_network(data / file), read_network(published)
    assert network.flows == pytest.approx(expected.flows)
    assert network.distances == pytest.approx(expected.distances, rel=1e-5)


def test_fixed_costs_and_then_capacities_may_follow_aps_layout(tmp_path):
    network = read_text(tmp_path, f"{AP}10\n20\n30.5\n")
    assert (network.fixed_costs.tolist(), network.capacities) == ([10, 20, 30.5], None)
    network = read_text(tmp_path, f"{AP}10\n20\n30.5\n7 8 9\n")
    assert (network.fixed_costs.tolist(), network.capacities.tolist()) == ([10, 20, 30.5], [7, 8, 9])
    assert network.defaults == Defaults(2, 3, 0.75, 2)
    assert "then each node's fixed cost, then each node's capacity." in network.notes[0]


def test_four_nodes_with_fixed_costs_are_not_taken_for_two_matrices(tmp_path):
    """Both layouts have 32 numbers."""
    network = read_text(tmp_path, "4\n0 0\n1 0\n0 1\n1 1\n" + "1 2 3 4\n" * 4 + "2\n3\n0.75\n2\n5\n6\n7\n8\n")
    assert network.fixed_costs.tolist() == [5, 6, 7, 8]
