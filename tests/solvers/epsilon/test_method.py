"""What a result claims about its levels."""

import itertools

import numpy as np
import pytest

import hubopt
from hubopt.solvers.epsilon import contenders, model_size
from support import brute_force
from support.command import run
from support.networks import random_network
from support.thesis_hub_sets import ENTRIES

FORMULATIONS = ["families", "full"]


def solve(problem, **options):
    return hubopt.solve(problem, "epsilon", **options)


def published(name, p, **settings):
    return hubopt.Problem(hubopt.read_network(name), p, **settings)


def small(objective="access", **settings):
    network = random_network(4, 6, shape="one_way", pairs=9)
    return hubopt.Problem(network, 3, objective=objective, **settings)


def values(frontier):
    return [(design.cost, design.second) for design in frontier]


@pytest.mark.parametrize(
    ("name", "objective"), list(itertools.product(["ap10", "cab10"], ["access", "congestion"]))
)
def test_the_formulations_agree_level_by_level_on_published_networks(data, name, objective):
    problem = published(name, 2, objective=objective)
    ours, theirs = (solve(problem, levels=3, formulation=way, level_time_limit=2) for way in FORMULATIONS)
    for one, other in zip(ours.levels[:-1], theirs.levels[:-1], strict=True):
        assert one.epsilon == pytest.approx(other.epsilon, rel=1e-9)
        assert (one.bound or 0) <= other.cost * (1 + 1e-9) and (other.bound or 0) <= one.cost * (1 + 1e-9)
        if one.proven and other.proven:
            assert ours.design(one.design).second == pytest.approx(theirs.design(other.design).second)
    assert ours.levels[0].proven


@pytest.mark.parametrize("name", ["B.6 ap10 p=3", "B.8 cab10 p=5 0.8"])
def test_it_finds_the_hub_sets_of_the_thesis(data, name):
    entry = next(entry for entry in ENTRIES if entry.name == name)
    assert set(solve(entry.problem()).hub_sets) == entry.hub_sets


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_levels_are_even_and_those_that_the_last_design_meets_are_skipped(formulation):
    frontier = solve(small(), levels=40, formulation=formulation)
    epsilons = [level.epsilon for level in frontier.levels]
    np.testing.assert_allclose(
        epsilons, np.linspace(frontier.designs[0].second, frontier.designs[-1].second, 41)
    )
    assert any(level.skipped for level in frontier.levels)
    for before, level in itertools.pairwise(frontier.levels[:-1]):
        assert level.skipped == (frontier.design(before.design).second <= level.epsilon)


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_the_grid_of_congestion_starts_from_the_floor_of_split_flows(formulation):
    problem = small("congestion")
    frontier = solve(problem, levels=4, formulation=formulation)
    floor = problem.network.flows.sum() / np.sort(problem.capacities)[-3:].sum()
    epsilons = np.array([level.epsilon for level in frontier.levels])
    for wanted in np.linspace(frontier.designs[0].second, floor, 5)[:-1]:
        assert np.isclose(epsilons, wanted, rtol=1e-12).any()


@pytest.mark.parametrize("levels", [0, 12])
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_the_designs_do_not_depend_on_the_threads(formulation, levels):
    problem = hubopt.Problem(random_network(5, 6, shape="ties", pairs=12), 3, objective="congestion")
    one, many = (solve(problem, levels=levels, formulation=formulation, threads=count) for count in (1, 4))
    assert len(one) > 2
    assert [(d.hubs, d.routing().routes.tolist()) for d in one] == [
        (d.hubs, d.routing().routes.tolist()) for d in many
    ]
    assert [level.skipped for level in one.levels] == [level.skipped for level in many.levels]


@pytest.mark.parametrize("levels", [0, 100])
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_frontier_of_one_point_ends_with_one_level(formulation, levels):
    frontier = solve(small(transfer=0), levels=levels, formulation=formulation)
    assert (len(frontier), len(frontier.levels), frontier.status) == (1, 1, "proven")


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_level_that_runs_out_keeps_its_design_and_is_not_called_infeasible(formulation):
    problem = hubopt.Problem(random_network(1, 12), 4, objective="congestion")
    frontier = solve(problem, levels=4, formulation=formulation, level_time_limit=0.05)
    assert (frontier.status, frontier.proof) == ("time_limit", None)
    assert "--level-time-limit" in frontier.notes[0]
    assert frontier.options["level_time_limit"] == 0.05
    for level in frontier.levels:
        assert frontier.design(level.design).second <= level.epsilon * (1 + 1e-12)
        assert level.bound <= level.cost if formulation == "families" else (level.bound or 0) <= level.cost


def test_levels_beyond_the_hub_sets_that_were_kept_are_not_called_proven(monkeypatch):
    monkeypatch.setattr(contenders, "_MOST_HUB_SETS", 1)
    problem = small("congestion", capacities=50)
    truth, frontier = brute_force.unsplit_frontier(problem), solve(problem, levels=8)
    assert frontier.status == "time_limit"
    for level in frontier.levels:
        least = truth[truth[:, 1] <= level.epsilon * (1 + 1e-12), 0].min(initial=np.inf)
        assert (level.bound or 0) <= least * (1 + 1e-9)
        assert not level.proven or (level.cost or np.inf) == pytest.approx(least)


def test_points_drops_no_design_of_a_level():
    frontier = solve(small(), points=2)
    assert values(frontier) == values(solve(small())) and len(frontier) > 2
    assert "--points does not thin" in frontier.notes[0]


def test_every_point_of_split_flows_is_the_vertices_or_a_clear_refusal():
    problem = small(split=True)
    assert values(solve(problem, levels=0)) == values(hubopt.solve(problem, "branch", points=0))
    with pytest.raises(hubopt.InputError, match="--formulation families"):
        solve(problem, levels=0, formulation="full")


@pytest.mark.parametrize(
    "more", [("--method", "epsilon", "--formulation", "full"), ("--write-model", "m.lp")]
)
def test_a_model_too_large_for_memory_is_refused_with_its_size(more, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(model_size, "memory_bytes", lambda: 16e9)
    result = run("solve", "random200", "-p", 5, *more)
    message = " ".join(result.stderr.split())
    assert result.returncode == 2
    assert all(words in message for words in ("000,000 variables", "16 GB", "--formulation families"))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("split", [False, True])
def test_bounds_stay_true_where_one_number_dwarfs_the_rest(seed, split):
    rng, network = np.random.default_rng(seed), random_network(seed, 6, pairs=6)
    no_road = (rng.random((6, 6)) < 0.15) & (network.distances > 0) & split
    network = network.replace(distances=np.where(no_road, 1e12, network.distances))
    fixed_costs = None if split else np.r_[1e13, np.random.default_rng(seed).random(5) * 100]
    objective = ["access", "congestion"][seed % 2]
    problem = hubopt.Problem(
        network, 3, objective=objective, transfer=0.5, split=split, fixed_costs=fixed_costs
    )
    designs = hubopt.solve(problem, "branch", points=0).designs
    for level in solve(problem, formulation="full", levels=3).levels:
        known = min((design.cost for design in designs if design.second <= level.epsilon), default=np.inf)
        assert (level.bound or 0) <= known * (1 + 1e-8)
