"""Comparisons under single allocation, with ranges of p and for the cheapest design, against brute force."""

import json
import math

import numpy as np
import pytest

import hubopt
from hubopt import InputError, Problem
from hubopt.jobs.compare import run_comparison
from hubopt.reports.comparison.caveats import caveats
from hubopt.reports.comparison.charts import frontier_charts
from hubopt.reports.comparison.findings import findings
from hubopt.reports.comparison.maps import comparison_maps
from hubopt.reports.comparison.regret_matrix import regret_matrix
from hubopt.runner.running import Runner
from hubopt.scenarios.scenario_file import read_scenario_file
from hubopt.storage.comparisons import read_comparison
from support import brute_force
from support.command import run
from support.networks import random_network

TODAY = {"N0": "N0", "N1": "N0", "N2": "N3", "N3": "N3", "N4": "N0", "N5": "N3", "N6": "N0"}
NETWORK = random_network(3, 7, shape="one_way").replace(current_hubs=TODAY, fixed_hubs={"N6": "N0"})
TOP = {"network": NETWORK, "p": "2-4", "allocation": "single", "objective": "cost", "fixed_costs": 2500}
CHANGES = {
    "grows": {"demand": [{"nodes": ["N5"], "factor": 4}]},
    "tight": {"limit": {"congestion": 0.6}},
    "free": {"allocation": "multiple"},
    "balanced": {"objective": "access", "transfer": 1.2},
    "three": {"p": 3},
    "impossible": {"forbid": "N0"},
}


def compared(folder, **settings):
    file = read_scenario_file({"no_report": True, "runners_up_percent": 20, **settings})
    return run_comparison(file, Runner(jobs=1), folder)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return tmp_path_factory.mktemp("single")


@pytest.fixture(scope="module")
def comparison(out):
    return compared(out, **TOP, scenarios=CHANGES)


def true_cost(problem, hubs):
    sites = problem.network.positions(hubs)
    if not sites:
        return math.inf
    if not problem.is_single:
        return brute_force.least_cost(problem, sites)
    return min(brute_force.single_points(problem, sites)[:, 0], default=math.inf)


def true_costs(problem):
    hub_sets = (tuple(problem.network.ids[site] for site in sites) for sites in brute_force.hub_sets(problem))
    return {hubs: true_cost(problem, hubs) for hubs in hub_sets}


def close_to(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9) if math.isfinite(value) else None


def assert_regret_is_true(comparison):
    efficient = {hubs for one in comparison.solved.values() for hubs in one.frontier.hub_sets}
    for name, one in comparison.solved.items():
        problem = one.frontier.problem
        allowed, rows = true_costs(problem), [row for row in comparison.regret if row.scenario == name]
        due = {hubs for hubs in efficient if len(hubs) in brute_force.hub_counts(problem)}
        assert due <= {row.hubs for row in rows}
        for row in rows:
            cost = true_cost(problem, row.hubs) if row.current else allowed.get(row.hubs, math.inf)
            assert row.cost == close_to(cost) and row.exact
            if least := min(allowed.values()):
                assert row.regret == close_to(cost / least - 1)


def assert_outages_are_true(comparison):
    for row in comparison.outages:
        problem = comparison.solved[row.scenario].frontier.problem
        problem = problem.replace(
            limit={key: problem.limit[key] for key in problem.limit.keys() & {"congestion"}}
        )
        still_paid = problem.fixed_costs[problem.network.ids.index(row.lost)]
        assert row.normal_cost == close_to(true_cost(problem, row.hubs))
        assert row.cost == close_to(true_cost(problem, set(row.hubs) - {row.lost}) + still_paid)


def assert_runners_up_are_true(comparison):
    for name, one in comparison.solved.items():
        costs = sorted(true_costs(one.frontier.problem).values())
        rows = [row for row in comparison.runners_up if row.scenario == name]
        assert [row.cost for row in rows] == pytest.approx([c for c in costs[:4] if c <= 1.2 * costs[0]])
        assert all(row.proven for row in rows)


def assert_the_safest_is_true(comparison):
    for search in comparison.searches:
        tables = [true_costs(one.frontier.problem) for one in comparison.with_p(search.p)]
        worst = {
            hubs: max(table.get(hubs, math.inf) / min(table.values()) for table in tables)
            for hubs in tables[0]
        }
        assert search.proven
        assert worst.get(search.hubs, math.inf) == pytest.approx(min(worst.values()))


def test_regret_covers_every_hub_set_that_a_scenarios_range_allows(comparison):
    assert len({len(row.hubs) for row in comparison.regret if row.scenario == "base"}) > 1
    assert_regret_is_true(comparison)


def test_an_outage_reassigns_the_depots_and_frees_those_fixed_to_the_lost_hub(comparison):
    assert any(row.lost == "N0" and row.cost and row.scenario == "base" for row in comparison.outages)
    assert_outages_are_true(comparison)


def test_runners_up_may_have_any_allowed_number_of_hubs(comparison):
    assert len({len(row.hubs) for row in comparison.runners_up if row.scenario == "base"}) > 1
    assert_runners_up_are_true(comparison)


def test_the_safest_is_sought_across_the_range_and_a_range_stands_in_for_a_number(comparison):
    assert [search.p for search in comparison.searches] == [3, "2-4"]
    assert [one.name for one in comparison.with_p(3)] == ["grows", "tight", "free", "balanced", "three"]
    assert_the_safest_is_true(comparison)


def test_the_findings_go_from_the_network_as_it_runs(comparison):
    text, problem = " ".join(findings(comparison)), Problem(**TOP)
    sites = np.array([[NETWORK.ids.index(hub) for hub in TODAY.values()]])
    (actual,) = brute_force.assignment_measures(problem, sites)["cost"]
    advised = comparison.recommended.design
    moved = sum(advised.hub_of[node] != hub for node, hub in TODAY.items())
    assert text.startswith("With 2 to 4 hubs, ")
    assert f"As it runs, today's network costs {actual:,.1f} in “base”." in text
    assert f"({1 - true_cost(problem, {'N0', 'N3'}) / actual:.2%}). To get from today's hubs" in text
    assert f"({1 - advised.cost / actual:.2%}), and gives {moved} depots another hub." in text
    assert "As it runs, the network breaks the limits in “tight”." in text


def test_the_findings_name_each_scenarios_number_and_the_price_of_single_allocation(comparison):
    text, costs = " ".join(findings(comparison)), {}
    for name in ("base", "free"):
        costs[name] = min(true_costs(comparison.solved[name].frontier.problem).values())
    assert "Allowed 2 to 4 hubs, the cheapest design has " in text
    assert "this leaves out “impossible” (impossible)" in text
    assert f"({costs['base'] / costs['free'] - 1:.2%}) more than with a free route for each pair" in text


def test_reassigned_hubs_are_never_just_today(comparison):
    names = [row[0] for row in regret_matrix(comparison, "2-4").rows if "oday" in row[0]]
    assert names == ["N0, N3 (today's hubs, reassigned or rerouted)", "Today, as it runs"]
    (chart,) = frontier_charts(comparison)
    assert [mark.label for mark in chart.marks] == ["Today's hubs, reassigned", "Today, as it runs"]
    assert {series.style for series in chart.series} == {"dots", "rings"}
    maps = comparison_maps(comparison).designs
    assert maps["Today, as it runs, in grows"].hub_of == TODAY
    assert maps["Today's hubs, reassigned, in grows"].cost < maps["Today, as it runs, in grows"].cost


def test_an_impossible_scenario_still_prices_the_hubs_of_current_hub(comparison):
    (row,) = (row for row in comparison.regret if row.scenario == "impossible" and row.current)
    assert row.cost == close_to(true_cost(Problem(**TOP), {"N0", "N3"}))


def test_it_is_stored_as_format_2_and_reads_back_with_the_recommended_assignments(comparison, out):
    stored, again = json.loads((out / "comparison.json").read_text()), read_comparison(out)
    assert stored["format"] == 2 and [row["scenario"] for row in stored["actual"]] == list(comparison.solved)
    assert findings(again) == findings(comparison)
    assert run("export", out, "--to", out / "hubs.csv", "--what", "assignments").returncode == 0
    rows = [line.split(",") for line in (out / "hubs.csv").read_text("utf-8-sig").splitlines()]
    assert dict(rows) == {"id": "hub", **comparison.recommended.design.hub_of}


def test_what_release_1_can_read_stays_format_1(tmp_path):
    compared(tmp_path, network=random_network(3, 4), p="2", current="N0,N1", runners_up=0)
    stored = json.loads((tmp_path / "comparison.json").read_text())
    assert (stored["format"], stored["settings"]["p"], "actual" in stored) == (1, 2, False)


@pytest.mark.parametrize(
    ("fixed_costs", "words"),
    [
        (1e9, "fewer than 2 hubs were not allowed"),
        (1e-3, "more than 3 hubs were not allowed"),
        (0, "No hub has a fixed cost"),
    ],
)
def test_a_number_at_an_end_of_the_range_is_not_called_final(fixed_costs, words):
    settings = {"network": random_network(0, 5), "p": "2-3", "objective": "cost", "fixed_costs": fixed_costs}
    comparison = hubopt.compare({**settings, "runners_up": 0}, jobs=1)
    assert words in comparison.findings[1]


def test_without_current_hub_a_saving_says_that_todays_hubs_were_reassigned(tmp_path):
    settings = {**TOP, "network": random_network(3, 7), "current": "N0,N3", "capacities": 1, "runners_up": 0}
    comparison = compared(tmp_path, **settings)
    assert "against today's hubs, reassigned at least cost." in " ".join(findings(comparison))
    assert caveats(comparison)[-1].endswith("within capacity, set limit = { congestion = 1 }.")


def test_the_thesis_preset_is_refused_before_anything_is_solved(tmp_path):
    settings = {
        "network": NETWORK,
        "p": 2,
        "method": "fwea",
        "preset": "thesis",
        "sweep": {"allocation": ["multiple", "single"]},
    }
    with pytest.raises(InputError, match='"base,allocation=single": The thesis has no algorithm'):
        compared(tmp_path, **settings)
    assert not list(tmp_path.iterdir())


def test_capacities_bind_the_cheapest_design_of_a_range_under_multiple_allocation(tmp_path):
    settings = {**TOP, "allocation": "multiple", "split": True, "limit": {"congestion": 0.3}}
    comparison = compared(tmp_path, **settings | {"network": random_network(3, 5)})
    problem = comparison.solved["base"].frontier.problem.replace(objective="congestion")

    def cost(hubs):
        return brute_force.split_cost(problem, problem.network.positions(hubs), 0.3)

    costs = sorted(brute_force.split_cost(problem, hubs, 0.3) for hubs in brute_force.hub_sets(problem))
    assert costs[0] > min(brute_force.least_cost(problem, hubs) for hubs in brute_force.hub_sets(problem))
    ranked = [row.cost for row in comparison.runners_up]
    assert ranked == pytest.approx([one for one in costs[:4] if one <= 1.2 * costs[0]])
    for row in comparison.outages:
        assert row.cost == close_to(cost(set(row.hubs) - {row.lost}) + TOP["fixed_costs"])
