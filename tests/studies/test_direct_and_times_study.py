"""Studies whose cases have direct routes and trip times."""

import csv
import json

import pytest

import hubopt
from support.command import run
from support.mixes import frontier_points
from support.tables import FLOWS, NODES, write

STUDY = """
seeds = 1
reference = "branch"

[[cases]]
network = "net"
times = "drive.csv"
p = 2
objective = "longest"
direct = 1.5
hub_time = 1
split = true
sweep = { limit = [{ longest = 20 }, { longest = 1 }] }

[methods.tuned]
method = "fwea"
"""


@pytest.fixture
def file(tmp_path):
    write(tmp_path / "net", nodes=NODES, flows=FLOWS)
    write(tmp_path, drive="from,to,time\nIST,ANK,5:00\nIST,IZM,6:00\nANK,IZM,7:00\n")
    (tmp_path / "study.toml").write_text(STUDY)
    return tmp_path / "study.toml"


def test_a_study_scores_a_staircase_of_trip_times_and_lists_a_limit_that_cannot_be_met(file, tmp_path):
    done = run("study", file, "--out", tmp_path / "out", "--jobs", 1)
    assert done.returncode == 0, done.stderr
    with (tmp_path / "out/runs.csv").open(encoding="utf-8-sig") as runs:
        met, unmet = csv.DictReader(runs)
    assert (met["times"], float(met["proximity"]), unmet["status"]) == ("drive.csv", 0, "infeasible")
    stored = json.loads((tmp_path / "out/study.json").read_text())
    network = hubopt.read_network(tmp_path / "net", times=tmp_path / "drive.csv")
    true = frontier_points(
        hubopt.Problem(network, 2, objective="longest", direct=1.5, hub_time=1, capacities=1)
    )
    case = stored["cases"][0]
    assert len(true) > 1 and case["reference"]["points"] == pytest.approx(true)
    assert (stored["format"], case["fits"]) == (2, [])


def test_the_thesis_has_no_algorithm_for_them(file, tmp_path):
    file.write_text(file.read_text() + 'preset = "thesis"\n')
    done = run("study", file, "--out", tmp_path / "out")
    assert done.returncode == 2 and "The thesis has no algorithm for" in done.stderr
