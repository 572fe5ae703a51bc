"""What is said when no design meets the limits. Each figure in it is checked by brute force."""

import re

import numpy as np
import pytest

import hubopt
from support import mixes
from support.command import run

PLACES = np.array([[0, 0], [10, 0], [100, 0], [110, 0], [50, 80]])


def problem(p=1, **settings):
    """Two pairs of neighbours and a place apart. A to B takes 1 h, and A to D 11 h."""
    flows = np.zeros((5, 5))
    flows[0, 1], flows[2, 3], flows[0, 3], flows[4, 0] = 10, 10, 4, 1
    distances = np.linalg.norm(PLACES[:, None] - PLACES, axis=2)
    network = hubopt.Network("ABCDE", flows, distances, capacities=[25] * 5)
    return hubopt.Problem(network, p, speed=10, time_unit="h", **settings)


def refusal(asked, method="auto"):
    with pytest.raises(hubopt.InfeasibleError) as caught:
        hubopt.solve(asked, method)
    return str(caught.value)


def offered(message):
    return {name: float(value) for name, value in re.findall(r"--limit (\w+)=([\d.]*\d)", message)}


@pytest.mark.parametrize("method", ["auto", "branch", "epsilon", "fwea"])
def test_pairs_that_no_hubs_can_serve_are_named_with_what_would_serve_them(method):
    assert refusal(problem(hub_time=2, limit={"longest": 11}), method) == (
        "No design exists with a longest trip of at most 11 h: whatever the hubs, 2 pairs with 20% of the "
        "flow take over 11 h. At best: A to D (13 h) and E to A (11.434 h). It takes at least "
        "--limit longest=13, and enough hubs. Direct routes (--direct) could serve all of them. "
        "A shorter --hub-time could serve all of them."
    )


def test_a_remedy_is_named_only_if_it_helps():
    said = refusal(problem(limit={"longest": 10}))
    assert "1 pair with 16% of the flow takes over 10 h" in said and "could serve" not in said
    assert said.endswith("Even a direct trip takes up to 11 h.")
    said = refusal(problem(candidates="E", direct=1, direct_min_flow=5, limit={"longest": 12}))
    assert "A lower --direct-min-flow could serve it. More candidate sites could serve it." in said


def test_flow_that_is_late_under_any_hubs_is_counted():
    said = refusal(problem(promise=10, limit={"late": 0.1}))
    assert "1 pair with 16% of the flow" in said and offered(said) == {"late": 0.16}


@pytest.mark.parametrize("allocation", ["multiple", "single"])
@pytest.mark.parametrize("method", ["auto", "epsilon"])
def test_too_few_hubs_get_the_least_limit_that_can_be_met_and_the_hubs_that_it_takes(allocation, method):
    asked = problem(allocation=allocation, limit={"longest": 12})
    said, least = (
        refusal(asked, method),
        mixes.frontier_points(asked.replace(objective="longest", limit=None))[-1, 1],
    )
    assert said.startswith("No design exists with a longest trip of at most 12 h")
    assert f"The longest trip can't be under {least:g} h; --limit" in said
    assert least <= offered(said)["longest"] <= least * 1.00001
    assert hubopt.solve(asked.replace(limit=offered(said))).designs[0].longest == pytest.approx(least)
    assert "The limit can be met with 2 hubs, or with --direct." in said
    assert len(mixes.frontier_points(asked.replace(p=2)))


def test_each_of_two_limits_that_clash_says_how_far_it_must_give():
    free = problem(2, objective="longest", fixed_costs={"A": 0, "B": 0, "C": 9000, "D": 9000, "E": 0})
    (cheapest, slowest), *_, (dearest, quickest) = mixes.frontier_points(free)
    said = refusal(free.replace(limit={"cost": cheapest, "longest": quickest}))
    assert offered(said) == pytest.approx({"cost": dearest, "longest": slowest}, rel=1e-5)
    assert said.count("Within the other limits, the") == 2


def test_a_limit_that_is_not_alone_to_blame_is_said_to_be_so():
    said = refusal(problem(limit={"longest": 12, "congestion": 1}))
    assert "Dropping the limit on congestion alone would not be enough." in said and "longest" in offered(
        said
    )


def test_the_command_ends_with_code_3(tmp_path):
    done = run("solve", "turkey", "--speed", 70, "--limit", "longest=15", "--out", tmp_path / "result")
    assert done.returncode == 3 and "Van to Edirne" in done.stderr and not done.stdout


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        (
            {"objective": "late"},
            "--objective late needs the time after which flow is late, as in --promise 24",
        ),
        ({"limit": {"late": 0.1}}, "A limit on late needs the time after which"),
        ({"limit": {"late": 5}, "promise": 3}, "from 0 to 1, so it can't be 5. For 5%, give late=0.05"),
    ],
)
def test_late_needs_a_promise_and_is_a_share(settings, said):
    with pytest.raises(hubopt.InputError, match=said):
        problem(**settings)
