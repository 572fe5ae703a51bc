"""Comparisons with direct routes and trip times, against brute force."""

import json
import math

import numpy as np
import pytest

from hubopt.common.progress import Progress
from hubopt.jobs.compare import run_comparison
from hubopt.reports.comparison.caveats import caveats
from hubopt.reports.comparison.findings import findings
from hubopt.reports.comparison.tables import tables_of
from hubopt.runner.fingerprint import fingerprint
from hubopt.runner.running import Runner
from hubopt.runner.runs import Run
from hubopt.scenarios.one_scenario import solve_scenario
from hubopt.scenarios.problems import prepare_scenarios
from hubopt.scenarios.scenario_file import read_scenario_file
from hubopt.storage.comparisons import read_comparison
from support.brute_force import hub_sets
from support.mixes import family_points
from support.tables import write

NODES = "id,x,y\nA,0,0\nB,400,30\nC,380,250\nD,20,300\nE,200,180\nF,700,100\n"
FLOWS = "from,to,flow\nA,B,40\nA,C,9\nB,D,25\nC,A,12\nD,F,3\nE,A,18\nF,C,30\nD,E,6\n"
TIMES = """,A,B,C,D,E,F
A,0,5:00,6:30,4:00,3:30,9:00
B,,0,3:00,6:00,3:15,4:00
C,,,0,4:30,2:30,4:45
D,,,,0,2:45,9:30
E,,,,,0,6:30
F,,,,,,0
"""
FILE = """
network = "net"
times = "drive.csv"
p = 2
objective = "cost"
transfer = 0.5
hub_time = 1
promise = 10
runners_up_percent = 50

[scenarios.direct]
direct = 1.1
direct_min_flow = 10

[scenarios.quick]
limit = { longest = 10.5 }

[scenarios.impossible]
limit = { longest = 5 }

[scenarios.all-in]
allocation = "single"
objective = "longest"
direct = 1.3
direct_min_flow = 10
demand = [{ nodes = ["F"], factor = 2 }]
limit = { longest = 13 }
"""


def compared(folder, text):
    (folder / "plan.toml").write_text(text)
    return run_comparison(read_scenario_file(folder / "plan.toml"), Runner(jobs=1), folder / "out")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = write(tmp_path_factory.mktemp("trips"), drive=TIMES)
    write(folder / "net", nodes=NODES, flows=FLOWS)
    return folder


@pytest.fixture(scope="module")
def comparison(folder):
    compared(folder, FILE)
    return read_comparison(folder / "out")


def least(problem, hubs, limit=None):
    problem = problem.replace(capacities=1)  # the brute force needs some
    points = family_points(problem, problem.network.positions(hubs), limit)
    return min(points[:, 0], default=math.inf)


def rows(comparison, name):
    table = tables_of(comparison)[name]()
    return [dict(zip(table.names, row, strict=True)) for row in table.rows]


def test_regret_runners_up_and_outages_agree_with_brute_force(comparison):
    for name, one in comparison.solved.items():
        problem = one.frontier.problem
        costs = sorted(least(problem, [problem.network.ids[k] for k in hubs]) for hubs in hub_sets(problem))
        for row in (row for row in comparison.regret if row.scenario == name):
            assert (row.cost or math.inf) == pytest.approx(least(problem, row.hubs))
        ranked = [row.cost for row in comparison.runners_up if row.scenario == name]
        assert ranked == pytest.approx([cost for cost in costs[:4] if cost <= 1.5 * costs[0]])
        for row in (row for row in comparison.outages if row.scenario == name):
            assert row.normal_cost == pytest.approx(least(problem, row.hubs, {}))
            assert row.cost == pytest.approx(least(problem, set(row.hubs) - {row.lost}, {}))
    assert "Limits on trip times are set aside" in tables_of(comparison)["outages"]().note


def test_a_time_limit_that_cannot_be_met_is_infeasible_with_its_message(comparison, folder):
    (impossible,) = comparison.unsolved()
    assert (impossible.name, impossible.status, impossible.impossible) == ("impossible", "infeasible", True)
    assert caveats(comparison)[0] == f"Infeasible: “impossible”. {impossible.message}"
    assert json.loads((folder / "out/comparison.json").read_text())["format"] == 2


def test_the_tables_give_what_the_routes_add_up_to(comparison):
    design = comparison.solved["direct"].frontier.designs[0]
    routes, network = design.routes(detail=True), design.problem.network
    share = routes.flow[routes.first_hub.isna()].sum() / routes.flow.sum()
    late, whole = routes.flow[routes.time > 10].sum() / routes.flow.sum(), 1.1 * network.flow_distance
    overview, direct, trips = (
        next(row for row in rows(comparison, name) if row["Scenario"] == "direct")
        for name in ("scenarios", "direct", "trip_times")
    )
    assert share > 0 and [overview["Share direct"], direct["Share direct"]] == pytest.approx([share] * 2)
    assert [direct["Cost all direct"], direct["Hubs save"]] == pytest.approx([whole, whole - design.cost])
    for row in (overview, trips):
        assert [row["Longest trip"], row["Share late"]] == pytest.approx([routes.time.max(), late])
    assert trips["P50"] == np.quantile(routes.time, 0.5, weights=routes.flow, method="inverted_cdf")
    assert {row["Scenario"] for row in rows(comparison, "direct")} == {"direct", "all-in"}


def test_the_findings_say_what_direct_routes_save_and_what_a_time_limit_costs(comparison):
    text, cost = " ".join(findings(comparison)), {name: comparison.least(name) for name in comparison.solved}
    saved, added = 1 - cost["direct"] / cost["base"], cost["quick"] / cost["base"] - 1
    assert saved > 0 < added
    assert f"({saved:.2%}) less than without, in “base”." in text
    assert "With a longest trip of at most 10.5 h, in “quick”, the cheapest design costs" in text
    assert f"({added:.2%}) more than with no such limit, in “base”, where the longest trip is" in text


def test_a_sweep_may_turn_direct_routes_off_and_one_hub_is_no_loss_if_all_may_go_direct(folder, tmp_path):
    text = f"network = {json.dumps(str(folder / 'net'))}\np = 1\nno_report = true\nobjective = 'cost'\n"
    swept = compared(tmp_path, text + "sweep = { direct = [2, false] }")
    outages = {row.scenario: row.cost for row in swept.outages}
    whole = 2 * swept.solved["base,direct=2"].frontier.problem.network.flow_distance
    assert outages == {"base,direct=2": pytest.approx(whole), "base,direct=false": None}
    assert "stops all flow" not in " ".join(findings(swept))
    assert "trip_times" not in tables_of(swept) and "Longest trip" not in rows(swept, "scenarios")[0]


def test_other_times_make_a_saved_scenario_stale(folder, tmp_path):
    file = read_scenario_file({"network": folder / "net", "times": tmp_path / "drive.csv", "p": 2})
    keys = []
    for times in (TIMES, TIMES, TIMES.replace("9:30", "9:31")):
        write(tmp_path, drive=times)
        (one,) = prepare_scenarios(file, Progress())
        keys.append(fingerprint(Run("base", tmp_path, solve_scenario, (one.problem,))))
    assert keys[0] == keys[1] != keys[2]


def test_the_page_has_a_section_on_direct_shipments_and_one_on_times(comparison, folder):
    page = (folder / "out/report.html").read_text(encoding="utf-8")
    assert "What goes direct?" in page and "How long do trips take?" in page and "Times are in h." in page
