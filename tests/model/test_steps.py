"""The steps from today, and the words about them, on a network that can be priced by hand."""

from dataclasses import replace

import pytest

import hubopt
from hubopt.cli.frontier_table import print_frontier
from hubopt.model.claims import claim
from hubopt.model.figures import figures_of
from hubopt.model.frontier import Proof, Status
from hubopt.model.hub_changes import hub_changes, hub_changes_in_words
from hubopt.model.steps import steps_caveat, steps_from_today
from hubopt.model.today import saving_in_words, today_in_words
from support.report_networks import line_network

# Each depot sends and receives 5, and 18 units cross between two hubs of three depots each.
AS_IT_IS = 10 * (10 + 80 + 10 + 110) + 18 * 0.75 * 90
REASSIGNED = 10 * (10 + 10 + 10 + 20) + 18 * 0.75 * 90
CHEAPEST = 10 * (20 + 10 + 10 + 20) + 18 * 0.75 * 80


def solved(network=None, p=2, **settings):
    settings = {"allocation": "single", "objective": "cost", **settings}
    return hubopt.solve(hubopt.Problem(network or line_network(), p, **settings))


def steps_of(frontier):
    return steps_from_today(frontier, frontier.knee())


def printed(frontier, capsys):
    print_frontier(frontier)
    return " ".join(capsys.readouterr().out.split())


@pytest.fixture(scope="module")
def cheapest():
    return solved(money_unit="EUR")


def test_three_steps_lead_from_today_and_their_savings_add_up(cheapest):
    first, second, third = steps = steps_of(cheapest)
    assert [step.name for step in steps] == ["As it is", "The same hubs, reassigned", "The new hubs"]
    assert [step.design.cost for step in steps] == [AS_IT_IS, REASSIGNED, CHEAPEST]
    assert first.saving is None and (second.saving.amount, third.saving.amount) == (1600, 35)
    assert third.total_saving.share == pytest.approx(second.saving.share + third.saving.share)
    assert third.remark == "Open C; close B." and not steps_caveat(cheapest)


def test_the_terminal_and_the_notebook_say_the_same(cheapest, capsys):
    text = printed(cheapest, capsys)
    assert "single allocation, least cost The cheapest design has 2 hubs: C, D. Cost 1,680 EUR." in text
    assert "3. The new hubs 1,680 35 (1.0%) 1,635 (49.3%)" in text
    assert "Proven: no design that meets your rules is cheaper." in text and "uggested" not in text
    assert today_in_words(cheapest) == [
        "As it is, today's network (B, D) costs 3,315 EUR.",
        "The cheapest design costs 1,635 EUR (49.3%) less: open C; close B.",
    ]
    assert "1,635 EUR (49.3%) less" in cheapest._repr_html_() and "knee" not in cheapest._repr_html_()


def test_the_depots_that_change_hub_are_listed(cheapest):
    design = cheapest.knee()
    assert hub_changes_in_words(design, hub_changes(figures_of(design)), most=3) == (
        "4 depots change hub: A (B to C), B (B to C), C (D to C) and 1 more."
    )
    assert hub_changes(figures_of(cheapest.actual)) == []


def test_lanes_and_sites_add_up_to_the_cost():
    design = solved(fixed_costs=7).knee()
    assert design.assignments().values.tolist() == list(map(list, zip("ABCDEF", "CCCDDD", strict=True)))
    lanes = design.lanes()
    assert lanes.cost.sum() + 14 == design.cost == CHEAPEST + 14
    assert lanes[lanes.leg == "transfer"].values.tolist() == [
        ["transfer", "C", "D", 9, 540],
        ["transfer", "D", "C", 9, 540],
    ]


@pytest.mark.parametrize(("allocation", "way"), [("single", "reassigned"), ("multiple", "rerouted")])
def test_todays_hubs_alone_are_never_called_todays_network(allocation, way, capsys):
    frontier = solved(line_network(current_hubs={}), current=["B", "D"], allocation=allocation)
    assert [step.name for step in steps_of(frontier)][:-1] == [f"Today’s hubs, {way}"]
    text = printed(frontier, capsys) + " ".join(today_in_words(frontier))
    assert f"is not known: the first step is already {way}" in text
    assert "today's network" not in text.lower() and not saving_in_words(frontier, frontier.knee())


def test_other_hubs_than_those_of_the_column_are_not_called_the_same():
    step = steps_of(solved(current=["A", "D"]))[1]
    assert step.name == "The hubs of --current, reassigned"
    assert step.remark == "These are not the hubs of current_hub: open A; close B."


def test_a_step_that_costs_more_says_why():
    best_today = line_network(current_hubs=dict(zip("ABCDEF", "BBBDDD", strict=True)))
    capacities = [30, 10, 30, 30, 30, 30]
    first, second, _ = steps_of(solved(best_today, capacities=capacities, limit={"congestion": 1}))
    assert first.remark == "It breaks the limit on congestion (1.5 against 1). It overloads B."
    assert second.saving.text.startswith("−") and second.remark == (
        "This is the cheapest reassignment within the limits. "
        "It costs more because it meets the limits, which today's network breaks."
    )
    first, _, last = steps_of(solved(best_today, p=1, require=["D"]))
    assert not first.remark and last.name == "Fewer hubs"
    assert last.remark == "Close B. That makes 1 hub. It costs more than the 2 hubs of the step before."
    assert "the step before breaks a site rule" in steps_of(solved(best_today, forbid=["C", "D"]))[2].remark


def test_a_fixed_hub_that_today_breaks_is_named():
    first, _, last = steps_of(solved(line_network(fixed_hubs={"F": "A"})))
    assert first.remark.startswith("It breaks the fixed_hub of ") and "F" in first.remark
    assert "It costs more, but the step before breaks the fixed_hub of" in last.remark


def test_hubs_that_cannot_meet_a_limit_are_shown_as_such():
    step = steps_of(solved(capacities=[30, 10, 30, 10, 30, 30], limit={"congestion": 1}))[1]
    assert step.design.cost == REASSIGNED
    assert step.remark.startswith("No reassignment was found that meets the limits")


def test_a_saving_at_the_expense_of_the_other_objective_says_so():
    frontier = solved(objective="access")
    assert steps_from_today(frontier, frontier.designs[0])[2].remark == (
        "Open C; close B. It saves money, but access cost rises by 20%."
    )


def test_a_search_of_todays_hubs_that_was_cut_short_is_doubted_unless_it_met_its_bound(cheapest):
    cut = replace(cheapest.current, status=Status.TIME_LIMIT, proof=None)
    assert steps_of(replace(cheapest, current=cut))[1].remark == ""
    unbounded = replace(cheapest, current=replace(cut, cost_bound=None))
    assert steps_of(unbounded)[1].remark == "Its search was cut short, so a cheaper reassignment may exist."


@pytest.mark.parametrize(
    ("status", "proof", "bound", "words"),
    [
        (
            Status.PROVEN,
            Proof.WITHIN_GAP,
            1650.5,
            "Bounded: a cheaper design may exist. None saves more than 30 EUR.",
        ),
        (Status.TIME_LIMIT, None, 1500, "so a cheaper design may exist. None saves more than 180 EUR."),
        (Status.APPROXIMATE, None, None, "a heuristic found this design, so a cheaper design may exist."),
    ],
)
def test_a_design_without_a_proof_is_only_the_cheapest_found(cheapest, capsys, status, proof, bound, words):
    frontier = replace(cheapest, status=status, proof=proof, cost_bound=bound, gap=None)
    assert claim(frontier).endswith(words)
    text = printed(frontier, capsys)
    assert "The cheapest design found has" in text and "Proven" not in text
    assert today_in_words(frontier)[-1].startswith("The cheapest design found costs")


def test_a_range_says_where_hubs_cost_nothing(capsys):
    assert "no fixed cost here" in printed(solved(p="1-3"), capsys)
    assert "no fixed cost here" not in printed(solved(p="1-3", fixed_costs=500), capsys)
