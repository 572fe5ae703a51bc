import itertools
import json
import math

import numpy as np
import pytest

import hubopt
from hubopt import Problem, solve
from support import brute_force
from support.brute_force import is_allowed
from support.networks import random_network

NETWORK = random_network(11, 8)
TODAY = ["N0", "N1", "N2"]
TOP = {"p": 3, "transfer": 0.5, "fixed_costs": list(range(100, 900, 100)), "current": TODAY}
GROWTH = np.ones((8, 8))
GROWTH[5], GROWTH[:, 5] = 9, 9
CHANGES = {
    "grows": {"network": NETWORK.replace(flows=NETWORK.flows * GROWTH)},
    "dear": {"transfer": 1.0},
    "barred": {"forbid": ["N1", "N4"]},
    "cautious": {"max_changes": 1},
    "tight": {"objective": "congestion", "split": True, "limit": {"congestion": 0.42}},
    "two": {"p": 2},
    "one": {"p": 1},
}
PROBLEMS = {
    name: Problem(**{"network": NETWORK, **TOP, **own}) for name, own in {"base": {}, **CHANGES}.items()
}


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    out = tmp_path_factory.mktemp("compared")
    scenarios = {**CHANGES, "grows": {"demand": [{"nodes": ["N5"], "factor": 9}]}, "impossible": {"p": 9}}
    scenarios["too-cheap"] = {"limit": {"cost": 1}}
    settings = {"network": NETWORK, **TOP, "runners_up_percent": 8, "no_report": True, "scenarios": scenarios}
    return hubopt.compare(settings, out=out, jobs=1), json.loads((out / "comparison.json").read_text()), out


def sites(hubs):
    return tuple(NETWORK.ids.index(hub) for hub in hubs)


def true_cost(problem, hubs):
    if not hubs:
        return math.inf
    if problem.limit:
        return brute_force.split_cost(problem, hubs, problem.limit["congestion"])
    return brute_force.least_cost(problem, hubs)


def ranking(problem):
    return sorted((true_cost(problem, hubs), hubs) for hubs in brute_force.hub_sets(problem))


def close_to(value):
    return pytest.approx(value, abs=1e-7, rel=1e-7) if math.isfinite(value) else None


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_scenario_has_the_result_of_solve(compared, name):
    comparison, _, out = compared
    expected = solve(PROBLEMS[name]).to_frame()
    assert comparison.frontiers[name].to_frame().equals(expected)
    assert hubopt.read_result(out / name).to_frame().equals(expected)


@pytest.mark.parametrize("name", PROBLEMS)
def test_regret_is_that_of_brute_force(compared, name):
    comparison, stored, _ = compared
    problem, least = PROBLEMS[name], ranking(PROBLEMS[name])[0][0]
    rows = [row for row in stored["regret"] if row["scenario"] == name]
    efficient = {hubs for f in comparison.frontiers.values() for hubs in f.hub_sets if len(hubs) == problem.p}
    safest = {tuple(row["hubs"]) for row in stored["safest"] if row["p"] == problem.p and row["hubs"]}
    assert sorted(tuple(row["hubs"]) for row in rows) == sorted({*efficient, *safest, tuple(TODAY)})
    for row in rows:
        priced = row["hubs"] == TODAY or is_allowed(problem, sites(row["hubs"]))
        cost = true_cost(problem, sites(row["hubs"])) if priced else math.inf
        assert (row["cost"], row["regret"]) == (close_to(cost), close_to(cost / least - 1))
        assert row["current"] == (row["hubs"] == TODAY)


def test_the_safest_hub_set_is_ruled_out_least_and_then_has_the_least_worst_regret(compared):
    comparison, *_ = compared
    alike = [(problem, ranking(problem)[0][0]) for problem in PROBLEMS.values() if problem.p == 3]

    def risk(hubs):
        regrets = [
            true_cost(one, sites(hubs)) / least - 1 for one, least in alike if is_allowed(one, sites(hubs))
        ]
        regrets = list(filter(math.isfinite, regrets))
        return -len(regrets), max(regrets)

    safest = min(itertools.combinations(NETWORK.ids, 3), key=risk)
    row = comparison.tables["hub_sets"].query("p == 3").iloc[0]
    assert (row.hubs, row.worst_regret) == (", ".join(safest), pytest.approx(risk(safest)[1]))
    assert row.safest_of == "all hub sets"


@pytest.mark.parametrize("name", PROBLEMS)
def test_outages_are_those_of_brute_force(compared, name):
    comparison, stored, _ = compared
    problem, rows = PROBLEMS[name], [row for row in stored["outages"] if row["scenario"] == name]
    wanted = {(hubs, lost) for hubs in (*comparison.frontiers[name].hub_sets, tuple(TODAY)) for lost in hubs}
    assert wanted <= {(tuple(row["hubs"]), row["lost"]) for row in rows}
    for row in rows:
        others = sites(hub for hub in row["hubs"] if hub != row["lost"])
        assert row["normal_cost"] == close_to(true_cost(problem, sites(row["hubs"])))
        assert row["cost"] == close_to(true_cost(problem, others) + problem.fixed_costs[sites([row["lost"]])])
        room = NETWORK.capacities[list(others)].sum()
        assert row["utilisation"] == close_to(problem.network.flows.sum() / room if room else math.inf)


@pytest.mark.parametrize("name", PROBLEMS)
def test_runners_up_are_those_of_brute_force(compared, name):
    rows, ranked = (
        [row for row in compared[1]["runners_up"] if row["scenario"] == name],
        ranking(PROBLEMS[name]),
    )
    expected = [(close_to(cost), hubs, True) for cost, hubs in ranked[:4] if cost <= ranked[0][0] * 1.08]
    assert [(row["cost"], sites(row["hubs"]), row["proven"]) for row in rows] == expected


def test_an_impossible_scenario_says_why_and_still_prices_today(compared):
    comparison, stored, _ = compared
    unsolved = {entry["name"]: entry for entry in stored["scenarios"] if entry["result"] is None}
    assert {name: entry["status"] for name, entry in unsolved.items()} == dict.fromkeys(
        ("impossible", "too-cheap"), "infeasible"
    )
    assert "p is 9, but only 8" in unsolved["impossible"]["message"]
    assert any("“too-cheap”. No design exists" in sentence for sentence in comparison.findings)
    (today,) = (row for row in stored["regret"] if row["scenario"] == "impossible")
    assert (today["cost"], today["regret"]) == (close_to(true_cost(PROBLEMS["base"], sites(TODAY))), None)


def test_the_break_even_is_the_saving_in_transport(compared):
    best = [ranking(PROBLEMS[name])[0] for name in ("one", "two", "base")]
    fixed = np.array([PROBLEMS["base"].fixed_costs[list(hubs)].sum() for _, hubs in best])
    table = compared[0].tables["hub_count"]
    assert table.p.tolist() == [1, 2, 3, 9] and table.basis[3] == "infeasible"
    np.testing.assert_allclose(table.break_even_fixed_cost[1:3], -np.diff([cost for cost, _ in best] - fixed))
    np.testing.assert_allclose(table.added_fixed_cost[1:3], np.diff(fixed))


def test_sites_count_the_scenarios_in_which_they_are_hubs(compared):
    cheapest = [ranking(problem)[0][1] for problem in PROBLEMS.values()]
    for row in compared[0].tables["sites"].itertuples():
        assert row.cheapest == sum(NETWORK.ids.index(row.site) in hubs for hubs in cheapest) / len(cheapest)


def test_today_is_compared_with_designs_that_are_no_worse(compared):
    comparison, *_ = compared
    frontier, rows = comparison.frontiers["base"], comparison.tables["today"].query("scenario == 'base'")
    gain = rows.set_index("aim").loc["lower cost, access no higher"]
    design = frontier.design(gain.design)
    assert gain.cost == pytest.approx(design.cost / true_cost(PROBLEMS["base"], sites(TODAY)) - 1)
    assert gain.cost < 0 and gain.second_objective <= 0
    assert gain.open == ", ".join(hub for hub in design.hubs if hub not in TODAY)
    assert gain.close == ", ".join(hub for hub in TODAY if hub not in design.hubs)


def test_a_designs_figures_follow_from_its_routes(compared):
    comparison, *_ = compared
    row, routes = comparison.tables["designs"].iloc[0], comparison.frontiers["base"].designs[0].routes()
    origin, destination, first, last = (np.array(sites(routes[column])) for column in routes.columns[:4])
    legs, flow = (
        np.r_[NETWORK.distances[origin, first], NETWORK.distances[last, destination]],
        np.tile(routes.flow, 2),
    )
    parts = row.collection_cost + row.transfer_cost + row.distribution_cost + row.fixed_cost
    assert parts == pytest.approx(row.cost)
    assert (row.mean_distance, row.longest_distance) == pytest.approx(
        (np.average(legs, weights=flow), legs.max())
    )
    assert row.share_within == pytest.approx(np.average(legs <= row.within, weights=flow))
    assert row.share_two_stops == pytest.approx(np.average(first != last, weights=routes.flow))
    loads = comparison.tables["hub_loads"].iloc[:3]
    assert dict(zip(loads.hub, loads.load, strict=True)) == pytest.approx(
        dict(routes.groupby("first_hub").flow.sum())
    )


def test_scenarios_on_other_networks_and_with_free_designs_compare_without_writing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    free = random_network(0, 3, pairs=1)
    scenarios = {
        "small": {"network": free, "transfer": 0},
        "empty": {"network": NETWORK.replace(capacities=np.eye(8)[7]), "objective": "congestion"},
    }
    comparison = hubopt.compare({"network": NETWORK, "p": 2, "scenarios": scenarios}, jobs=1)
    assert comparison.frontiers["small"].designs[0].cost == 0
    assert {"not in the network", "no capacity"} <= set(comparison.tables["regret"].excluded)
    assert "no hub set fits all 3 scenarios. The safest of the " in comparison.findings[0]
    assert not list(tmp_path.iterdir())
