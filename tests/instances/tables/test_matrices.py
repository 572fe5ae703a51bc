import pytest

from support.tables import DISTANCE_MATRIX, FLOW_MATRIX, notes, read, refusal

NUMBERED = "from,to,km\n1,2,453\n1,3,482\n2,3,585\n"


@pytest.mark.parametrize(
    "flows",
    [
        "IST,ANK,IZM\n0,1200,0\n850,0,0\n7,0,0\n",
        "IST,0,1200,0\nANK,850,0,0\nIZM,7,0,0\n",
        ",IST,ANK,IZM\nIST,x,1200,-\nANK,850,x,\nIZM,7,,x\n",
        ",,İstanbul,Ankara,İzmir\nName,ID,IST,ANK,IZM\nİstanbul,IST,,1200,\nAnkara,ANK,850,,\nİzmir,IZM,7,,\n",
        "Sum of t,Column Labels\nRow Labels,ANK,IST,IZM,Grand Total\nANK,,850,,850\nIST,1200,,,1200\n"
        "IZM,,7,,7\nGrand Total,1200,857,,2057\n",
        "destination,IST,ANK,IZM,All\norigin,,,,\nIST,0,1200,0,1200\nANK,850,0,0,850\nIZM,7,0,0,7\n"
        "All,857,1200,0,2057\n",
        "0,1200,0,1200\n850,0,0,850\n7,0,0,7\n857,1200,0,2057\n",
        ",IST,ANK,IZM,Remarks\nIST,0,1200,0,new\nANK,850,0,0,\nIZM,7,0,0,ask sales\n",
        "IZM,ANK,IST,from\n0,1200,0,IST\n0,0,850,ANK\n0,0,7,IZM\n",
    ],
)
def test_a_matrix_of_flows_is_read_in_every_usual_layout(tmp_path, flows):
    assert read(tmp_path, flows=flows).flows.tolist() == FLOW_MATRIX


@pytest.mark.parametrize(
    "distances",
    [
        "0\n453,0\n482,585,0\n",
        "453\n482,585\n",
        ",453,482\n,,585\n",
        "0,453,482\n0,0,585\n0,0,0\n",
        ",453,482\n453,,585\n482,585,\n",
        ",IST,ANK,IZM\nIST,,453,482\nANK,,,585\nIZM\n",
        ",IST,ANK,IZM\nIST\nANK,453\nIZM,482,585\n",
    ],
)
def test_distances_on_one_side_of_the_diagonal_hold_both_ways(tmp_path, distances):
    assert read(tmp_path, distances=distances).distances.tolist() == DISTANCE_MATRIX


@pytest.mark.parametrize(
    "flows",
    [
        "0,1200,0\n850,0,0\n7,0,0\n",
        ",1,2,3\n1,,1200,\n2,850,,\n3,7,,\n",
        "id,Total,1,2,3\nTotal,2057,857,1200,0\n1,1200,0,1200,0\n2,850,850,0,0\n3,7,7,0,0\n",
        "id,3,1,2\n2,0,850,0\n1,0,0,1200\n3,0,7,0\n",
        "1,2,3\n0,1200,0\n850,0,0\n7,0,0\n",
    ],
)
def test_numbered_ids_are_told_from_figures(tmp_path, flows):
    assert read(tmp_path, nodes=None, flows=flows, distances=NUMBERED).flows.tolist() == FLOW_MATRIX


def test_a_first_row_that_may_be_ids_or_figures_is_a_question(tmp_path):
    matrix = ",34,6,35\n34,,453,482\n6,453,,585\n35,482,585,\n"
    assert "may be ids or figures" in refusal(tmp_path, nodes=None, flows=matrix, distances=matrix)
    network = read(tmp_path, nodes="id\n34\n6\n35\n", flows=matrix, distances=matrix)
    assert network.distances.tolist() == DISTANCE_MATRIX


def test_wrong_totals_and_a_corner_that_suggests_a_transposed_matrix_get_warnings(tmp_path):
    network = read(tmp_path, flows="To/From,IST,ANK,IZM\nIST,0,1200,0\nANK,850,0,0\nIZM,7,0,0\nTotal,9,9,9\n")
    assert "the row of totals differs from the sums" in notes(network)
    assert 'the corner says "To/From", but rows are read as origins' in notes(network)


def test_flows_on_one_side_stay_one_way_with_a_warning(tmp_path):
    nodes = "id,x,y\nA,0,0\nB,1,0\nC,0,1\nD,1,1\n"
    network = read(tmp_path, nodes=nodes, flows="0,1,2,3\n0,0,4,5\n0,0,0,6\n0,0,0,0\n")
    assert network.flows.sum() == 21
    assert "one side of its diagonal only" in notes(network)


@pytest.mark.parametrize(
    ("flows", "message"),
    [
        (
            ",IST,ANK,IZM\nIST,0,1,2\nANK,3,0,4\n",
            "row 3: the matrix isn't square: it has 2 rows and 3 columns",
        ),
        (",IST,ANK,IZM\nIST,0,1,2\nANK,3,0,4\n", 'There is no row for "IZM"'),
        ("0,1,2\n3,0,4\n5,6,0\n7,8,9\n", "row 4: the matrix isn't square"),
        (
            ",IST,ANK,IZM\nIST,0,1,2\nANK,3,4\nIZM,5,6,0\n",
            "row 3: the matrix isn't square: this row has 3 cells",
        ),
        (
            ",IST,ANK,IZM\nIST,0,1,2\nANK,3,0,4\nIZM,5,6",
            "row 4: the matrix isn't square: this row has 3 cells",
        ),
        (",IST,ANK,IZM\nIST,0,1,2\nANK,3,0,4\nANK,5,6,0\n", 'row 4: the id "ANK" is repeated'),
        (",IST,ANK,IZM\nIST,0,1,2\nANK,3,0,4\nAnkara,5,6,0\n", 'row 4: "Ankara" is repeated'),
        (
            ",IST,ANK,IZN\nIST,0,1,2\nANK,3,0,4\nIZM,5,6,0\n",
            'row 1: "IZN" is not in nodes.csv. Did you mean "IZM"?',
        ),
        (",IST,ANK,IZM\nIST,0,1,2\nANK,3,0,x\nIZM,5,6,0\n", 'row 3, column "IZM": flow "x" is not a number'),
        ("oops,1,2\n3,0,4\n5,6,0\n", 'row 1, column 1: flow "oops" is not a number'),
        ("0,1\n2,0\n", "has no labels and 2 rows, but nodes.csv has 3 nodes"),
    ],
)
def test_a_broken_matrix_is_named_with_its_row_and_cause(tmp_path, flows, message):
    assert message in refusal(tmp_path, flows=flows)
