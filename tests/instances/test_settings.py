import pytest

from hubopt import InputError
from hubopt.instances.settings import build_network, build_problem, input_notes
from support.tables import FLOWS, NODES, write


@pytest.fixture
def base(tmp_path):
    write(tmp_path / "plan", nodes=NODES + "VAN,Van,38.5,43.4\nADA,Adana,37,35.3\n", flows=FLOWS)
    return tmp_path


def test_paths_and_names_are_looked_up_under_the_base(base, monkeypatch):
    monkeypatch.chdir(write(base / "elsewhere"))
    write(base / "elsewhere" / "usa", nodes=NODES, flows=FLOWS)
    assert len(build_network({"network": "plan", "p": 2}, base=base)) == 3
    assert len(build_network({"network": "usa", "flows": "population"}, base=base)) == 32


@pytest.mark.parametrize("setting", [1500, "1500", "1.5e3"])
def test_a_number_may_come_as_text(base, setting):
    problem = build_problem({"network": "plan", "p": 2, "fixed_costs": setting}, base=base)
    assert problem.fixed_costs.tolist() == [1500] * 3


def test_a_table_of_capacities_may_name_nodes_that_are_left_out_or_called_back(base):
    write(base, room="Depot;Docks;Staff\nİzmir;3;1\nist;1,5;1\nVAN;4;1\nADA;5;1\nANK;2;1\nTotal;15,5;5\n")
    settings = {
        "network": "plan",
        "p": 2,
        "capacities": "room.csv",
        "require": ["Van"],
        "column": ["capacity=Docks"],
    }
    problem = build_problem(settings, base=base)
    assert problem.capacities.tolist() == [1.5, 2, 3, 4]
    assert problem.settings()["capacities"] == "room.csv"


@pytest.mark.parametrize(
    ("setting", "table", "message"),
    [
        ("generate", "", 'Did you mean "generated"'),
        ("1,500", "", "a plain number"),
        ("rooms.csv", "", 'no such file. Did you mean "room.csv"'),
        (
            "room.csv",
            "id,capacity\nIST,1\nAnkra,2\n",
            'room.csv, row 3: "Ankra" is not in plan. Did you mean',
        ),
        ("room.csv", "id,capacity\nIST,1\nistanbul,2\n", 'row 3: "istanbul" is repeated from row 2'),
        ("room.csv", "IST,1\nANK,-2\n", 'row 2: capacity "-2" is negative'),
    ],
)
def test_wrong_capacities_are_refused(base, setting, table, message):
    with pytest.raises(InputError, match=message):
        build_problem({"network": "plan", "p": 2, "capacities": setting}, base=write(base, room=table))


@pytest.mark.parametrize(
    ("fixed_costs", "verdict"), [(0, ""), (1, "negligible"), (1e5, ""), (1e12, "overwhelming")]
)
def test_fixed_costs_out_of_scale_get_a_warning(fixed_costs, verdict):
    warnings = [
        note
        for note in input_notes([build_problem({"network": "turkey", "fixed_costs": fixed_costs})])
        if note.startswith("Warning")
    ]
    assert [warning.split()[4] for warning in warnings] == [verdict] * bool(verdict)
