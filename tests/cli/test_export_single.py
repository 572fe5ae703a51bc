"""Exports of single allocation, of today's network, and of a design that was only priced."""

import json

import networkx as nx
import pandas as pd
import pytest

import hubopt
from support.command import run
from support.report_networks import awkward_today


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("single")
    problem = hubopt.Problem(awkward_today(), 3, allocation="single", objective="cost", fixed_costs=100)
    hubopt.write_result(hubopt.solve(problem), folder)
    return folder


@pytest.fixture
def export(folder, tmp_path):
    def export(name, *options, source=folder):
        done = run("export", source, "--to", tmp_path / name, *options)
        assert done.returncode == 0, done.stderr
        return tmp_path / name

    return export


def test_the_workbook_has_the_steps_the_changes_the_assignments_and_the_lanes(folder, export):
    frontier = hubopt.read_result(folder)
    design, today = frontier.knee(), frontier.actual
    sheets = pd.read_excel(export("all.xlsx"), sheet_name=None, engine="calamine")
    assert dict(sheets["Assignments"].values) == design.hub_of
    assert sheets["Lanes"].cost.sum() + 300 == pytest.approx(design.cost)
    assert sheets["Actual"].cost.tolist() == pytest.approx([today.cost])
    assert sheets["Steps"].saving.sum() == pytest.approx(today.cost - design.cost)
    assert sheets["Steps"].saving_share.sum() == pytest.approx(1 - design.cost / today.cost)
    changes = sheets["Hub changes"]
    assert dict(changes[["id", "to_hub"]].values) == dict(design.hub_of.items() - today.hub_of.items())
    assert changes.from_hub.tolist() == [today.hub_of[node] for node in changes.id]


def test_geodata_gives_each_node_its_hub_and_todays(folder, export):
    frontier = hubopt.read_result(folder)
    features = json.loads(export("map.geojson").read_text(encoding="utf-8"))["features"]
    points = {each["properties"]["id"]: each["properties"] for each in features if "id" in each["properties"]}
    for nodes in (points, dict(nx.read_graphml(export("map.graphml")).nodes(data=True))):
        assert {node: own["assigned_hub"] for node, own in nodes.items()} == frontier.knee().hub_of
        assert {node: own["current_hub"] for node, own in nodes.items()} == frontier.actual.hub_of


def test_design_0_is_todays_network(folder, export):
    figure = export("today.svg", "--design", 0).read_text(encoding="utf-8")
    assert "today’s network" in figure and "Territory" in figure and "Changes hub" not in figure
    lanes = pd.read_csv(export("lanes.csv", "--design", 0, "--what", "lanes"))
    assert lanes.cost.sum() + 200 == pytest.approx(hubopt.read_result(folder).actual.cost)


def test_todays_network_given_as_a_design_is_known_for_what_it_is(tmp_path, export):
    (tmp_path / "nodes.csv").write_text("id,x,y,current_hub\nA,0,0,A\nB,1,0,C\nC,9,0,C\n")
    (tmp_path / "flows.csv").write_text("origin,destination,flow\nA,B,1\nB,C,1\n")
    done = run("evaluate", tmp_path, "--assignments", tmp_path / "nodes.csv", "--out", tmp_path / "given")
    assert "Priced only" in done.stdout and "No depot changes hub." in done.stdout
    steps = pd.read_csv(export("steps.csv", "--what", "steps", source=tmp_path / "given"))
    assert steps.iloc[-1][["name", "total_saving", "remark"]].tolist() == [
        "The design as given",
        0,
        "This is today's network as it is.",
    ]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.csv", ["--what", "assignments"], "Solve with --allocation single"),
        ("a.csv", ["--what", "hub_changes"], "Solve with a current_hub column"),
        ("a.csv", ["--what", "steps"], "Solve with --current"),
        ("a.csv", ["--design", 0], "needs a current_hub column"),
        ("a.png", ["--what", "chart"], "no trade-off to chart"),
    ],
)
def test_what_a_result_lacks_is_refused_with_the_way_to_get_it(tmp_path, name, options, message):
    problem = hubopt.Problem(awkward_today().replace(current_hubs={}), 1, objective="cost")
    hubopt.write_result(hubopt.solve(problem), tmp_path)
    done = run("export", tmp_path, "--to", tmp_path / name, *options)
    assert done.returncode == 2 and message in " ".join(done.stderr.split())
    assert not (tmp_path / name).exists()
