import pytest

from hubopt import InputError, Problem
from hubopt.studies.own_fronts import read_own_front
from support.networks import random_network


def read(tmp_path, text):
    (tmp_path / "mine.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_own_front(tmp_path / "mine.csv", Problem(random_network(0, 5), 2))


@pytest.mark.parametrize(
    "text",
    [
        "1,20\n3,10\n",
        "f1,f2\n1,20\n3,10\n4,11\n",
        "\ufeffAccess;id;Cost\r\n20;a;1\r\n\r\n10;b;3\r\n",
        "# saved by numpy\n1.0e+00 2.0e+01\n3.0e+00   1.0e+01\n",
        '# "a run; of mine, |\n 1\t20\n# more\n3\t10',
        '"f1" , "f2" \n1, 20\n3, 10\n',
        "1\xa020\n3\xa010\n",
        "cost\taccess\r\n1\t20\r\n3\t10\r\n".encode("utf-16"),
    ],
)
def test_the_usual_layouts_are_read_and_dominated_rows_dropped(tmp_path, text):
    front = read(tmp_path, text)
    assert front.points.tolist() == [[1, 20], [3, 10]]
    assert front.hubs == ()


@pytest.mark.parametrize("text", ["1,20", "1 20\n", "cost,access,hubs\n1,20,N1;N3"])
def test_a_single_row_is_a_front(tmp_path, text):
    assert read(tmp_path, text).points.tolist() == [[1, 20]]


def test_hub_sets_are_matched_to_nodes_in_any_order(tmp_path):
    front = read(tmp_path, 'cost,access,hubs\n1,30,N3 N1\n9,99,N0 N4\n2,20,"N2, n0"\n3,10,N4;N3\n')
    assert front.hubs == (("N1", "N3"), ("N0", "N2"), ("N3", "N4"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cost,access\n", "holds no objective vectors"),
        ("cost,access\n1,2\n3,nan\n", 'row 3: "nan" is not a number'),
        ("1,2\n-3,1\n", 'row 2: "-3" is not a number of at least 0'),
        ("1,2\n3\n", "row 2: there are 1 cells"),
        ("cost,congestion\n1,2\n", "needs the columns cost and access; it has cost, congestion"),
        ("# mine\n\nf1,f2\n1,2\n3,1,1\n", "row 5: there are 3 cells, but the first row has 2"),
        ("# nothing yet\n", "holds no objective vectors"),
        ("1,2,3\n", "it has 3 unnamed"),
        ("cost,access,hubs\n1,2,N1\n", 'row 2: "N1" names 1 hubs, but p is 2'),
        ("cost,access,hubs\n1,2,N1 Q\n", 'row 2: "Q" is not a node'),
        (b"PK\x03\x04\xff\xfe", "not a CSV file"),
    ],
)
def test_a_faulty_file_is_named_with_its_row_and_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=f"mine.csv.*{message}"):
        read(tmp_path, text)


def test_empty_rows_are_skipped_but_a_spreadsheet_error_is_no_comment(tmp_path):
    path, problem = tmp_path / "front.csv", Problem(random_network(0, 4), 2)
    path.write_text("# my run\ncost,access\n,\n5,4\n")
    assert read_own_front(path, problem).points.tolist() == [[5, 4]]
    path.write_text("cost,access\n#DIV/0!,3\n5,4\n")
    with pytest.raises(InputError, match='row 2: "#DIV/0!" is not a number'):
        read_own_front(path, problem)
