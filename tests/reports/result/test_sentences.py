import re

import pytest
from hypothesis import given

import hubopt
from hubopt.reports.result import sentences
from support.brute_force import hub_sets
from support.networks import problems, random_network


@given(problems())
def test_the_count_of_possible_hub_sets_obeys_the_site_rules(problem):
    assert problem.rules.hub_set_count == len(hub_sets(problem))


def test_the_reason_gives_the_knees_price_and_gain(turkey):
    cheapest, knee = turkey.designs[0], turkey.knee()
    price, gain, *_ = map(float, re.findall(r"([\d.]+)%", sentences.reason(turkey)))
    assert price == pytest.approx(100 * (knee.cost / cheapest.cost - 1), rel=0.05)
    assert gain == pytest.approx(100 * (1 - knee.second / cheapest.second), rel=0.05)


def test_given_hubs_are_not_presented_as_a_choice():
    frontier = hubopt.solve(hubopt.Problem(random_network(0, 6), 2, require="N1,N2"), points=5)
    assert sentences.question(frontier.problem) == "What can the 2 hubs do?"
    assert sentences.hub_set_finding(frontier).startswith("The hubs are given")


def test_an_overloaded_hub_is_named():
    network = random_network(0, 6)
    problem = hubopt.Problem(network, 2, require="N1,N2", capacities={"N1": 1, "N2": network.flows.sum()})
    assert sentences.overload(hubopt.solve(problem, points=5).knee()).startswith("It overloads N1.")
    assert sentences.overload(hubopt.solve(problem.replace(capacities=1e9), points=5).knee()) == ""


def test_todays_hubs_are_compared_in_the_pages_own_terms(turkey):
    assert "lowers access cost by" in " ".join(sentences.against_today(turkey))
