import pandas as pd
import pytest

from hubopt import InfeasibleError, InputError, Problem, read_network
from hubopt.instances.settings import input_notes
from support.command import run
from support.tables import FLOWS, NODES, notes, read, refusal, write, write_workbook

TODAY = {"IST": "IST", "ANK": "ANK", "IZM": "IST"}


def nodes_with(header, *cells):
    """Cells beyond the third go to Van and Kars, which have no flow."""
    lines = (NODES + "VAN,Van,38.5,43.4\nKRS,Kars,40.6,43.1\n").splitlines()
    return "".join(f"{line},{cell}\n" for line, cell in zip(lines, (header, *cells), strict=False))


def test_files_workbooks_and_frames_give_hubs_by_id_or_name(tmp_path):
    nodes = nodes_with("Current hub", "", "ANK", "istanbul")
    from_files = read(tmp_path, nodes=nodes)
    book = read_network(write_workbook(tmp_path / "book.xlsx", nodes=nodes, flows=FLOWS))
    frames = read_network(**{role: pd.read_csv(tmp_path / f"{role}.csv") for role in ("nodes", "flows")})
    assert from_files.current_hubs == book.current_hubs == frames.current_hubs == TODAY
    assert "with 2 hubs: İstanbul, Ankara. Earlier releases ignored that column" in notes(from_files)
    assert Problem(from_files, 2).current == ("IST", "ANK")


@pytest.mark.parametrize("header", ["Current hub ID", "currenthub id", "Feeds", "Hub"])
def test_another_header_needs_the_option_which_check_suggests(tmp_path, header):
    assert read(tmp_path, nodes=nodes_with(header, *TODAY.values())).current_hubs == {}
    assert f'use --column "current_hub={header}"' in run("check", tmp_path).stdout
    named = read_network(tmp_path, column={"current_hub": header})
    assert named.current_hubs == TODAY and "Earlier releases" not in notes(named)


@pytest.mark.parametrize("role", ["current_hub", "fixed_hub"])
def test_a_hub_without_flow_is_kept_and_other_such_nodes_are_not(tmp_path, role):
    network = read(tmp_path, nodes=nodes_with(role, "IST", "Van", "IST", "", "VAN"))
    assert network.ids == ("IST", "ANK", "IZM", "VAN")
    assert getattr(network, f"{role}s") == TODAY | {"ANK": "VAN", "VAN": "VAN"}
    assert getattr(network.including(["Kars"]), f"{role}s")["KRS"] == "VAN"


def test_the_columns_outlast_other_flows_laid_over_the_network(tmp_path):
    network = read(tmp_path, nodes=nodes_with("current_hub", *TODAY.values()))
    assert read_network(network, flows=tmp_path / "flows.csv").current_hubs == TODAY


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (
            ("ANK", "ANK", "IST"),
            'nodes.csv, row 2: "IST" (İstanbul) is assigned to "ANK" (Ankara), but is itself the hub of '
            '"IZM" (İzmir) in row 4. In current_hub, a hub is its own.',
        ),
        (
            ("IST", "Ankra", "IST"),
            'nodes.csv, row 3: current_hub "Ankra" is not in nodes.csv. Did you mean "Ankara"?',
        ),
        (("IST", "ANK", ""), 'nodes.csv, row 4: "IZM" (İzmir) has flow, but no current_hub. Give it one.'),
    ],
)
def test_a_fault_in_todays_hubs_is_named_with_its_row(tmp_path, cells, message):
    assert refusal(tmp_path, nodes=nodes_with("current_hub", *cells)) == message


def test_a_column_that_marks_hubs_with_yes_stops_no_run(tmp_path):
    network = read(tmp_path, nodes=nodes_with("Current hub", "yes", "Yes", "no"))
    assert network.current_hubs == {} and 'use --current "IST,ANK"' in notes(network)


def test_a_fault_in_fixed_hub_stops_single_allocation_and_check_alone(tmp_path):
    network, fault = (
        read(tmp_path, nodes=nodes_with("fixed_hub", "", "", "Paris")),
        'row 4: fixed_hub "Paris"',
    )
    (warning,) = input_notes([Problem(network, 2)])
    assert warning.startswith("Warning: fixed_hub is ignored") and fault in warning
    with pytest.raises(InputError, match=fault):
        Problem(network, 2, allocation="single")
    assert Problem(network.replace(fixed_hubs={"IZM": "IST"}), 2, allocation="single").fixed_sites[2] == 0
    checked = run("check", tmp_path)
    assert checked.returncode == 2 and fault in checked.stderr


def test_notes_say_when_fixed_hub_is_ignored_and_when_current_differs(tmp_path):
    network = read(tmp_path, nodes=nodes_with("current_hub,fixed_hub", "IST,", "ANK,", "IST,IST"))

    def said(**settings):
        return " ".join(input_notes([Problem(network, 2, **settings)])[len(network.notes) :])

    assert said().startswith("fixed_hub is ignored")
    assert said(allocation="single") == said(allocation="single", current="ANK,IST") == ""
    differing = said(allocation="single", current="IZM")
    assert "those of --current (İzmir)" in differing and "has others (İstanbul, Ankara)" in differing
    shown = run("check", tmp_path).stdout
    assert "current_hub gives 3 nodes a hub: İstanbul (2), Ankara (1)" in shown
    assert "fixed_hub gives 2 nodes a hub: İstanbul (2)" in shown


def test_a_depot_that_fits_no_hub_is_named_with_its_row(tmp_path):
    network = read_network(write(tmp_path, nodes=nodes_with("capacity", 1100, 1100, 1100), flows=FLOWS))
    with pytest.raises(
        InfeasibleError, match=r"İstanbul \(nodes.csv, row 2\) sends 1,200, which fits no hub"
    ):
        Problem(network, 2, allocation="single", limit={"congestion": 1})
