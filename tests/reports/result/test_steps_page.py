"""The page of a result with single allocation and today's network."""

from dataclasses import replace

import numpy as np
import pytest

import hubopt
from hubopt.model.steps import steps_from_today
from hubopt.model.today import saving_in_words
from hubopt.reports.result.chart import frontier_chart
from support.browser import hubs_on
from support.report_networks import awkward_today, line_network


@pytest.fixture(scope="module")
def single():
    return hubopt.solve(hubopt.Problem(awkward_today(), 3, allocation="single", money_unit="<i>"))


def listed_changes(page):
    return {
        tuple(row.locator("td").all_text_contents()[:3]) for row in page.locator("#changes tbody tr").all()
    }


def test_the_steps_and_the_changes_follow_the_selection_and_names_stay_text(show, single):
    page, today = show(single), single.actual.hub_of
    assert page.text_content("#saving") == saving_in_words(single, single.knee())
    assert len(single) > 1
    for key, design in (("Home", single.designs[0]), ("End", single.designs[-1])):
        page.press("#frontier .chart", key)
        last, row = steps_from_today(single, design)[-1], page.locator("#steps tbody tr[data-design]").last
        assert row.locator("td").all_text_contents()[-2:] == [last.saving.text, last.total_saving.text]
        assert row.locator("small").text_content() == last.remark
        changes = {(node, today[node], hub) for node, hub in design.hub_of.items() if hub != today[node]}
        assert changes and listed_changes(page) == changes
        assert page.locator("path.territory").count() == 3 and page.locator("path.hub-change").count() == 1
    assert page.locator("main img, main i").count() == 0

    page.click("#steps tr[data-design=actual]")
    assert hubs_on(page) == sorted(single.actual.hub_names) and "#design=actual" in page.url
    assert page.inner_text("#selected-name") == "Today’s network as it is"
    assert listed_changes(page) == changes
    page.click("#steps tr[data-design=today-1]")
    assert page.inner_text("#selected-name") == "Today’s hubs, reassigned"


def test_the_cheapest_design_alone_has_no_chart_and_fits_a_phone(show):
    problem = hubopt.Problem(line_network(), "1-3", allocation="single", objective="cost", fixed_costs=500)
    page = show(hubopt.solve(problem), width=360)
    opening = page.inner_text(".opening")
    assert "How many hubs, and where?" in opening and "the cheapest design uses 2 hubs: C and D." in opening
    assert "It costs 1,635 (37.9%) less than today's network as it is." in opening
    assert page.locator("#frontier").count() == 0 and "uggested" not in page.inner_text("main")
    assert hubs_on(page) == ["C", "D"] and page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_bound_that_runs_on_is_cut_off_near_the_designs(single):
    cheapest, far = single.designs[0], 100 * single.actual.cost
    bound = np.array([cheapest.point, (cheapest.cost, 1), (far, 1)])
    line = frontier_chart(replace(single, bound=(bound,)), single.designs).series[0].points
    assert single.actual.cost < line[-1][0] < 1.1 * single.actual.cost and line[-1][1] == 1
