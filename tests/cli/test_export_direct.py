"""Exports of direct lanes and trip times."""

import json

import networkx as nx
import pandas as pd
import pytest

import hubopt
from support.command import run
from support.direct_designs import frontier_of, line_design, line_frontier
from support.report_networks import line_network


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, network = tmp_path_factory.mktemp("direct"), line_network()
    on_earth = network.replace(coordinates=network.coordinates / 100, geographic=True)
    hubopt.write_result(line_frontier(network=on_earth), folder)
    return folder


@pytest.fixture
def export(folder, tmp_path):
    def export(name, *options):
        done = run("export", folder, "--to", tmp_path / name, "--design", 2, *options)
        assert done.returncode == 0, done.stderr
        return tmp_path / name

    return export


def test_routes_in_detail_leave_the_hubs_of_a_direct_shipment_empty(folder):
    assert run("routes", folder, "--design", 2).stdout.splitlines()[2] == "A,C,,,1.0"
    assert run("routes", folder, "--design", 2, "--detail").stdout.splitlines()[:4] == [
        "origin,destination,first_hub,last_hub,flow,distance,cost,time",
        "A,B,B,B,1.0,10.0,10.0,2.0",
        "A,C,,,1.0,20.0,24.0,2.0",
        "A,D,B,E,1.0,120.0,95.0,14.0",
    ]


def test_the_workbook_has_direct_lanes_and_trip_times(export):
    sheets = pd.read_excel(export("all.xlsx"), sheet_name=None, engine="calamine")
    design = sheets["Designs"].iloc[1]
    assert design.filter(like="_cost").sum() == pytest.approx(design.cost)
    assert design.direct_cost == sheets["Direct lanes"].cost.sum() == 384
    assert design.share_direct + design.share_one_stop + design.share_two_stops == pytest.approx(1)
    assert sheets["Links"].direct.sum() == 6
    assert len(sheets["Steps"]) == 4
    assert sheets["Routes"].time.max() == sheets["Slowest pairs"].time[0] == design.longest == 14
    assert sheets["Percentiles"].time.iloc[-1] == 14
    assert sheets["Trip times"].query("over >= 12.5").share.sum() == pytest.approx(design.late)
    assert sheets["Late pairs"].flow.sum() / 30 == pytest.approx(design.late)


def test_geodata_keeps_direct_lanes_apart(export):
    features = [one["properties"] for one in json.loads(export("map.geojson").read_text())["features"]]
    direct = [one["origin"] + one["destination"] for one in features if one["kind"] == "direct"]
    assert direct == ["AC", "AF", "CA", "DF", "FA", "FD"]
    assert nx.read_graphml(export("map.graphml")).edges["A", "F"]["direct"] == 1


@pytest.mark.parametrize(
    ("what", "texts"),
    [
        ("late-pairs", ("Direct lanes (6)", "Late pairs (14)")),
        ("slowest-pairs", ("Slowest pairs (10)",)),
        ("trip-times", ("Promise: 12.5 h", "Trip time (h)")),
    ],
)
def test_figures_name_what_they_mark(export, what, texts):
    drawn = export("figure.svg", "--what", what).read_text()
    assert all(text in drawn for text in texts)


def test_a_result_without_direct_routes_or_times_keeps_its_columns(tmp_path):
    problem = hubopt.Problem(line_network(current_hubs={}), 2, allocation="single")
    hubopt.write_result(frontier_of(line_design(problem)), tmp_path)
    assert run("export", tmp_path, "--to", tmp_path / "all.xlsx").returncode == 0
    sheets = pd.read_excel(tmp_path / "all.xlsx", sheet_name=None, engine="calamine")
    names = {*sheets["Designs"], *sheets["Links"], *sheets["Routes"], *sheets["Summary"]["item"]}
    assert not names & {"direct", "direct_cost", "share_direct", "longest", "late", "time", "speed"}
    refused = run("export", tmp_path, "--to", tmp_path / "late.png", "--what", "late-pairs")
    assert refused.returncode == 2
    assert "Nothing is late without a promise. Solve with --promise TIME." in refused.stderr
