"""The figures and the words of designs with direct routes and trip times."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hubopt
from hubopt.model.claims import claim
from hubopt.model.design import Design
from hubopt.model.design_findings import design_findings
from hubopt.model.direct import direct_hint, direct_in_words
from hubopt.model.figures import design_figures, figures_of
from hubopt.model.hub_changes import hub_changes
from hubopt.model.measures import LATE, LONGEST
from hubopt.model.routing import DIRECT, NO_SPLITS, Routing, Splits
from hubopt.model.steps import steps_from_today
from hubopt.model.today import today_in_words
from hubopt.model.trip_spread import trip_spreads
from support.brute_force import hub_sets
from support.direct_designs import NEIGHBOURS, line_design, line_frontier, line_problem
from support.mixes import family_points, route_row
from support.networks import problems
from support.report_networks import line_network

EVERY_PAIR = [a + b for a in "ABCDEF" for b in "ABCDEF"]


def wandering_designs(problem, seed):
    """Each is a few changes from the last. Some split a pair, to or from the direct route."""
    rng, pairs = np.random.default_rng(seed), len(problem.network.pairs.flow)
    codes = np.array([DIRECT] * problem.p + list(range(problem.p**2)), np.int32)
    for hubs in hub_sets(problem)[:2]:
        routes = rng.choice(codes, pairs)
        for step in range(3):
            routes = np.where(rng.random(pairs) < 0.4, rng.choice(codes), routes)
            split = Splits(rng.integers(pairs, size=1), rng.choice(codes, 1), np.array([0.3]))
            yield Design.priced(problem, Routing(hubs, routes, split if step % 2 else NO_SPLITS))


@settings(max_examples=25)
@given(problems(nodes=(2, 6), objective="access"), st.integers(0, 1000))
def test_figures_lanes_and_spreads_follow_from_the_model_route_by_route(base, seed):
    promise = float(base.network.distances.mean())
    problem = base.replace(direct=1.3, speed=2, hub_time=0.5, transfer_time_factor=0.8, promise=promise)
    position, flows = {id: at for at, id in enumerate(problem.network.ids)}, problem.network.flows
    designs = list(wandering_designs(problem, seed))
    for design, figures, spread in zip(designs, design_figures(designs), trip_spreads(designs), strict=True):
        routes, direct, passed = design.routes(detail=True), Counter(), Counter()
        for row in routes.itertuples():
            i, j = position[row.origin], position[row.destination]
            route = (position[row.first_hub], position[row.last_hub]) if row.first_hub in position else None
            cost, _, _, time, *_ = route_row(problem, i, j, route, design.sites)
            assert (row.cost, row.time) == pytest.approx((cost * row.flow / flows[i, j], time))
            passed[len(set(route or ()))] += row.flow / flows.sum()
            direct.update({} if route else {(i, j): row.flow})
        assert {(i, j): flow for i, j, flow in zip(*figures.direct, strict=True)} == pytest.approx(direct)
        shares = figures.direct_share, figures.one_stop, figures.two_stops
        assert shares == pytest.approx([passed[hubs] for hubs in range(3)])
        assert routes.cost.sum() + design.price.fixed == pytest.approx(design.cost)
        assert design.lanes().cost.sum() + design.price.fixed == pytest.approx(design.cost)
        for percentile, time in spread.percentiles.items():
            wanted = flows.sum() * percentile / 100
            assert routes.flow[routes.time <= time].sum() >= wanted * (1 - 1e-9)
            assert routes.flow[routes.time < time].sum() < wanted
        assert [trip.time for trip in spread.slowest(3)] == sorted(routes.time, reverse=True)[:3]
        assert sum(trip.flow for trip in spread.late()) / flows.sum() == pytest.approx(design.late)
        width, bands = spread.bands()
        assert bands.sum() == pytest.approx(1)
        assert bands[width * (np.arange(len(bands)) + 0.5) > promise].sum() == pytest.approx(design.late)


def test_a_pair_may_go_direct_although_its_nodes_have_hubs():
    design = line_design(line_problem(), direct=NEIGHBOURS)
    assert design.hub_of["A"] == design.hub_of["C"] == "B"
    assert design.lanes().query("leg == 'direct'").values.tolist()[0] == ["direct", "A", "C", 1, 24]
    edge = design.to_networkx().edges["A", "C"]
    assert (edge["direct"], edge["flow"], design.to_networkx().edges["A", "B"]["collection"]) == (1, 1, 4)
    assert "direct" not in line_design(line_problem(direct=None)).to_networkx().edges["A", "B"]


@pytest.mark.parametrize(
    ("changes", "direct", "words"),
    [
        (
            {},
            NEIGHBOURS,
            "13.3% of the flow goes direct, on 4 lanes. "
            "The hubs save 586 (24.9%) against sending everything direct, which would cost 2,352.",
        ),
        (
            {"fixed_costs": 500},
            (),
            "No flow goes direct. The hubs save nothing: sending everything direct would cost 2,352, "
            "which is 398 (14.5%) less.",
        ),
        (
            {"direct": 0.5, "direct_min_flow": 2},
            (),
            "No flow goes direct: no pair has as much as --direct-min-flow asks. The hubs save nothing: "
            "sending everything direct would cost 980, which is 770 (44.0%) less, "
            "if pairs under --direct-min-flow could go direct too.",
        ),
        (
            {},
            EVERY_PAIR,
            "100% of the flow goes direct, on 30 lanes. "
            "The hubs save nothing: sending everything direct would cost the same.",
        ),
    ],
)
def test_the_words_say_what_goes_direct_and_whether_the_hubs_save_anything(changes, direct, words):
    assert direct_in_words(figures_of(line_design(line_problem(**changes), direct=direct))) == words


def test_flow_that_stays_at_its_place_takes_no_direct_lane():
    problem = line_problem(line_network(flows=np.ones((6, 6))))
    assert direct_in_words(figures_of(line_design(problem, direct=("AA", "AC", "CA")))).startswith(
        "5.56% of the flow goes direct, on 2 lanes. "
        "Flow that stays at its own place and passes no hub is another 2.78%."
    )


def test_without_direct_routes_one_sentence_says_if_they_would_be_cheaper():
    plain = hubopt.Problem(line_network(), 2, allocation="single")
    assert design_findings(line_design(plain)) == []
    assert design_findings(line_design(plain.replace(transfer=1))) == [
        "Sending everything direct at the collection rate would cost 10.9% less than this design. "
        "To let pairs bypass the hubs, use --direct."
    ]
    assert direct_hint(line_design(plain.replace(collection=0, fixed_costs=1))) == ""


def test_a_depot_whose_flow_all_goes_direct_changes_no_hub():
    direct = [pair for pair in EVERY_PAIR if "C" in pair]
    figures = figures_of(line_design(line_problem(allocation="multiple"), "BD", direct))
    assert figures.all_direct.tolist() == [node == "C" for node in "ABCDEF"]
    assert [change.node for change in hub_changes(figures)] == [5]


def test_trip_times_are_told_with_their_unit_or_as_the_distances_that_they_are():
    assert design_findings(line_design(line_problem()))[1] == (
        "Half of the flow arrives within 13 h, 90% within 14 h and all within 14 h. 53.3% of the flow, in 16 "
        "pairs, takes longer than the promised 12.5 h. The slowest trip is A to D, through B and E."
    )
    untimed = line_problem(speed=1, time_unit="", distance_unit="km", promise=500, money_unit="EUR")
    assert (LONGEST.unit(untimed.units), LATE.unit(untimed.units)) == ("km", "")
    words = design_findings(line_design(untimed))[1]
    assert "No flow takes longer than the promised 500 km." in words
    assert words.endswith("Without --times or --speed, a time is a distance.")
    assert [LATE.text(share) for share in (0, 0.05, 0.99999, 1)] == ["0%", "5%", "99.999%", "100%"]


def test_going_direct_is_a_step_of_its_own_and_survives_storing(tmp_path):
    hubopt.write_result(line_frontier(objective="late"), tmp_path)
    frontier = hubopt.read_result(tmp_path)
    steps = steps_from_today(frontier, frontier.designs[1])
    assert [step.name for step in steps] == [
        "As it is",
        "The same hubs, reassigned",
        "The same hubs, with direct lanes",
        "The new hubs: design 2",
    ]
    assert [step.design.price.direct > 0 for step in steps] == [False, False, True, True]
    assert steps[2].remark == "6.67% of the flow goes direct, on 2 lanes."
    assert sum(step.saving.amount for step in steps[1:]) == pytest.approx(steps[-1].total_saving.amount)


def test_without_current_hub_the_steps_start_without_direct_lanes():
    frontier = line_frontier(network=line_network(current_hubs={}), current="B,D")
    names = [step.name for step in steps_from_today(frontier, frontier.designs[0])]
    assert names[:2] == ["Today’s hubs, reassigned", "The same hubs, with direct lanes"]
    assert (
        "at their cheapest assignment without direct lanes, with longest trip 14 h."
        in today_in_words(frontier)[0]
    )


def test_a_margin_in_the_late_share_is_in_percentage_points():
    frontier = line_frontier(objective="late")
    vars(frontier).update(proof=None, gap=0.02)
    assert claim(frontier).endswith("0.02 higher in cost and 2 percentage points in late share.")


@pytest.mark.parametrize("allocation", ["single", "multiple"])
def test_a_solve_finds_the_best_of_todays_hubs_without_direct_lanes_and_with_them(allocation):
    problem = line_problem(allocation=allocation, objective="cost", direct=0.9, capacities=100)
    frontier = hubopt.solve(problem)
    for family, rate in ((frontier.current_without_direct, None), (frontier.current, 0.9)):
        least = family_points(problem.replace(direct=rate), problem.network.positions("BD"))[0, 0]
        assert family.designs[0].cost == pytest.approx(least)
    assert frontier.current.designs[0].cost < frontier.current_without_direct.designs[0].cost
    assert hubopt.solve(problem.replace(direct=None)).current_without_direct is None
