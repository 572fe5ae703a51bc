"""Multiple allocation with a range of p, and with the objective cost, against every routing."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import hubopt
from hubopt.solvers.epsilon.clock import Clock
from support import brute_force
from support.guarantees import assert_designs_are_sound, points_of
from support.networks import problems, tight_problem

FORMULATIONS = ["families", "full"]


def solve(problem, formulation, **options):
    return hubopt.solve(problem, "epsilon", formulation=formulation, threads=1, **options)


@st.composite
def ranged_problems(draw):
    problem = draw(problems(nodes=(3, 5), most_hubs=3, pairs=5))
    return problem.replace(p=draw(st.sampled_from([f"1-{problem.p + 1}", f"{problem.p}-4", "any"])))


@st.composite
def cheapest_cases(draw, *, split=False):
    """The settings that ask for the cheapest design within limits, and its cost."""
    problem, rng = draw(ranged_problems()), np.random.default_rng(draw(st.integers(0, 10**6)))
    truth = brute_force.unsplit_frontier(problem)
    cost, level = rng.choice(truth) * rng.choice([1, 1, 1 - 1e-4, 1.05], 2)
    limit = {problem.objective: level} | ({"cost": cost * 1.01} if rng.random() < 0.3 else {})
    if split:
        least = min(brute_force.split_cost(problem, hubs, level) for hubs in brute_force.hub_sets(problem))
        least = least if least <= limit.get("cost", math.inf) else math.inf
    elif rng.random() < 0.2:
        limit, least = (
            {},
            min(brute_force.least_cost(problem, hubs) for hubs in brute_force.hub_sets(problem)),
        )
    else:
        least = brute_force.within_limits(truth, problem.objective, limit)[:, 0].min(initial=math.inf)
    try:
        return problem.replace(objective="cost", limit=limit, split=split), least
    except hubopt.InfeasibleError:
        assume(False)


def check_cheapest(case, method, **options):
    problem, least = case
    if math.isinf(least):
        with pytest.raises(hubopt.InfeasibleError, match="No design exists"):
            hubopt.solve(problem, method, **options)
        return
    frontier = hubopt.solve(problem, method, **options)
    (design,) = frontier
    assert (frontier.status, frontier.proof, frontier.gap) == ("proven", "complete", 0)
    assert (frontier.objectives, list(frontier.scales)) == (("cost",), ["cost"])
    assert frontier.cost_bound == design.cost == pytest.approx(least, rel=1e-6 if problem.split else 1e-9)
    assert_designs_are_sound(frontier)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@settings(max_examples=6)
@given(ranged_problems())
def test_a_range_of_p_gives_one_frontier_over_all_its_counts(formulation, problem):
    frontier = solve(problem, formulation, levels=0)
    assert frontier.proof == "complete"
    np.testing.assert_allclose(points_of(frontier), brute_force.unsplit_frontier(problem), rtol=1e-9)


@pytest.mark.parametrize(("split", "examples"), [(False, 15), (True, 4)])
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_the_objective_cost_gives_the_cheapest_design_within_the_limits(formulation, split, examples):
    @settings(max_examples=examples)
    @given(cheapest_cases(split=split))
    def agrees(case):
        check_cheapest(case, "epsilon", formulation=formulation, levels=0)

    agrees()


@settings(max_examples=20)
@given(cheapest_cases())
def test_auto_finishes_with_the_cheapest_unsplit_design(case):
    check_cheapest(case, "auto")


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_cheapest_design_that_is_not_proven_claims_only_a_true_gap(monkeypatch, formulation):
    monkeypatch.setattr(Clock, "remaining", -0.1)
    monkeypatch.setattr(Clock, "check", lambda _: None)
    problem = tight_problem(objective="cost", limit={"congestion": 1.15})
    least = brute_force.unsplit_frontier(problem.replace(objective="congestion"))[0, 0]
    frontier = solve(problem, formulation)
    assert (frontier.status, frontier.proof) == ("time_limit", None)
    assert "not proven" in frontier.notes[0] and (frontier.cost_bound or 0) <= least
    assert frontier.gap is None or frontier.designs[0].cost - frontier.gap * frontier.scales["cost"] <= least
