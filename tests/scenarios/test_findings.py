import dataclasses
import re
import tomllib
from pathlib import Path

import pytest

import hubopt
from hubopt.model.comparison.results import Comparison, Ranked, Regret, SolvedScenario
from hubopt.reports.comparison.findings import findings
from hubopt.scenarios.outages import outages_of
from hubopt.solvers.search.least_cost import LeastCosts
from support.networks import random_network

MANUAL = Path(__file__).parents[2] / "docs" / "scenarios.md"


def first_block(language):
    return re.search(rf"```{language}\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1]


def test_the_worked_example_ends_in_the_findings_that_the_manual_shows():
    comparison = hubopt.compare({**tomllib.loads(first_block("toml")), "runners_up": 0})
    assert " ".join(comparison.findings).split() == first_block("text").split()
    cheapest = comparison.tables["scenarios"].cheapest_hubs
    assert comparison.tables["hub_sets"].query("p == 4").hubs.iloc[0] not in set(cheapest)


def test_the_findings_name_the_best_choice_without_a_scenario_that_bars_it():
    scenarios = {"no-ankara": {"forbid": "Ankara"}, "later": {"demand": 2}}
    comparison = hubopt.compare(
        {"network": "turkey", "p": 3, "transfer": 0.6, "scenarios": scenarios}, jobs=1
    )
    choice, aside = comparison.findings[0].split("If you can set “no-ankara” aside, take ")
    assert "Ankara" not in choice
    assert aside.startswith("Ankara in place of Konya: in the other scenarios that is the cheapest.")


def test_the_findings_name_a_runner_up_that_beats_a_heuristic():
    frontier = hubopt.solve(hubopt.Problem(random_network(0, 5), 2, require="N0,N1"), "branch")
    frontier = dataclasses.replace(frontier, cost_bound=None)
    cost = frontier.designs[0].cost
    scenario = SolvedScenario("base", {"p": 2}, "approximate", "base", {}, "base", "", frontier)
    regret = Regret(("N0", "N1"), "base", cost, 0.25, False, None, cost)
    outages = outages_of(regret.hubs, "base", LeastCosts(frontier.problem))
    first = Ranked(("N0", "N4"), "base", 1, cost * 0.8, True)
    text = " ".join(findings(Comparison((scenario,), (regret,), tuple(outages), (first,), 2, None, 5)))
    assert "“base (heuristic)”, where it costs 25.00% more than the cheapest hub set found" in text
    assert "the cheapest hub set that it found has N4 in place of N1" in text


@pytest.mark.parametrize(
    ("fixed_costs", "counts", "hint"), [(1e-3, [2, 3], "More"), (1e12, [2, 3], "Fewer"), (1e12, [1, 2], None)]
)
def test_a_best_number_of_hubs_at_an_end_of_the_sweep_is_not_called_final(fixed_costs, counts, hint):
    settings = {"network": random_network(0, 5), "fixed_costs": fixed_costs, "sweep": {"p": counts}}
    text = " ".join(hubopt.compare({**settings, "runners_up": 0}, jobs=1).findings)
    assert re.findall(r"(\w+) hubs may cost less still", text) == ([hint] if hint else [])
