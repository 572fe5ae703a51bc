import json
import subprocess
import sys
from dataclasses import replace

import pytest

import hubopt
from hubopt.common.words import figure, percent, with_unit
from hubopt.model.claims import claim, cost_guarantee
from hubopt.model.figures import figures_of
from hubopt.model.frontier import Status
from hubopt.reports.result.page_data import MOST_DESIGNS, page_designs
from support.axe import assert_accessible
from support.browser import AWKWARD_NAMES, click_design, hubs_on
from support.networks import random_network
from support.report_networks import on_earth, unplaced_network


def selected(page):
    return page.evaluate("report.design.key")


def test_the_page_opens_on_the_answer_in_words(show, turkey):
    page, knee = show(turkey), turkey.knee()
    opening = page.inner_text(".opening")
    assert "Where should the 3 hubs go?" in opening
    assert "Of 4,060 possible hub sets" in opening
    assert f"design {knee.id}" in opening and claim(turkey) in opening and "Today's hubs" in opening
    assert hubs_on(page) == sorted(knee.hub_names)
    assert page.locator(".mark-label").all_text_contents() == ["Suggested", "Today’s hubs"]
    assert "Bound" in page.inner_text(".chart-key")


def test_a_click_on_the_chart_shows_that_design_with_the_figures_of_result_json(show, turkey, tmp_path):
    stored = json.loads(hubopt.write_result(turkey, tmp_path / "result").read_text())
    page = show(hubopt.read_result(tmp_path / "result"))
    assert len(stored["hub_sets"]) > 1
    for hubs in stored["hub_sets"]:
        own = [design for design in stored["designs"] if design["hubs"] == hubs]
        design = own[len(own) // 2]
        click_design(page, design["id"])
        assert hubs_on(page) == sorted(stored["hub_names"][hub] for hub in hubs)
        assert page.inner_text("#cost") == figure(design["cost"])
        assert page.inner_text("#second") == figure(design["access"])
        assert stored["hub_names"][hubs[-1]] in page.inner_text("#hub-sets [aria-current=true]")
        assert page.url.endswith(f"#design={design['id']}")


def test_the_keyboard_and_the_table_move_the_same_selection(show, turkey):
    page = show(turkey)
    page.focus("#frontier .chart")
    for key, number in (("Home", 1), ("ArrowLeft", 1), ("ArrowRight", 2), ("End", len(turkey))):
        page.keyboard.press(key)
        assert selected(page) == str(number)
    page.locator("#hub-sets button").first.press("Enter")
    assert hubs_on(page) == sorted(turkey.designs[0].hub_names)
    page.locator("#hub-sets tbody tr").last.click()
    assert hubs_on(page) == ["Konya", "Van", "İstanbul"]
    assert page.inner_text("#cost") == figure(turkey.current.designs[0].cost)


def test_the_address_keeps_the_selection_and_a_wrong_one_shows_the_knee(show, turkey):
    page = show(turkey)
    click_design(page, len(turkey))
    click_design(page, 1, modifiers=["Shift"])
    page.select_option("#node", label="Van")
    page.reload()
    assert (selected(page), page.input_value("#versus")) == (str(len(turkey)), "1")
    assert page.inner_text(".map-node").startswith("Van sends")
    assert selected(show(turkey, fragment="#design=9999&versus=%&node=nowhere")) == str(turkey.knee().id)


def test_the_comparison_names_the_hubs_that_change_and_the_price(show, turkey):
    first, last = turkey.designs[0], turkey.designs[-1]
    verdict = show(turkey, fragment=f"#design={last.id}&versus=1").inner_text("#verdict")
    assert f"({percent(last.cost / first.cost - 1, digits=2)})" in verdict
    opening, closing = verdict.split("\n")[-1].split(";")
    assert all(name in opening for name in set(last.hub_names) - set(first.hub_names))
    assert all(name in closing for name in set(first.hub_names) - set(last.hub_names))


def test_loads_distances_and_hubs_passed_are_the_designs_own(show, turkey):
    page, figures = show(turkey, within=222), figures_of(turkey.knee())
    assert page.inner_text("#within") == percent(figures.share_within(222))
    assert page.inner_text("#one-hub") == percent(figures.one_stop)
    assert page.inner_text("#several-hubs") == str(figures.places_feeding_several_hubs)
    assert page.inner_text("#distance-note").startswith("the longest spoke is")
    assert "stop" not in page.inner_text("main")
    assert page.inner_text("#distance") == f"{figure(figures.mean_distance, digits=3)} km"
    assert all(f"{percent(share)} full" in page.inner_text("#loads") for share in figures.utilisation)


def test_zooming_the_chart_keeps_the_selection_in_view(show, turkey):
    page = show(turkey, fragment="#design=1")
    page.click("#zoom")
    assert page.evaluate("report.frontier.targets.length") < len(turkey)
    page.locator("#frontier .chart").press("End")
    click_design(page, len(turkey) - 15)
    assert selected(page) == str(len(turkey) - 15)


def test_awkward_names_appear_as_typed_and_run_nowhere(show, awkward):
    page = show(awkward)
    assert awkward.problem.network.name in page.title()
    assert "<b>${1+1}</b>" in page.inner_text("footer")
    for name in AWKWARD_NAMES:
        page.select_option("#node", label=name)
        assert page.text_content(".map-node strong") == name
        assert name in page.locator(".leaflet-names-pane span").all_text_contents()
    page.hover("#frontier .chart")
    page.locator(".hub").first.hover(force=True)
    assert page.text_content(".leaflet-tooltip") in AWKWARD_NAMES
    assert page.locator("img, i").count() == 0


def test_wide_congestion_gets_a_log_scale_and_a_line_at_capacity(show):
    network = random_network(5, 9)
    capacities = (
        network.flows.sum() * 0.5 ** (abs(network.coordinates - 50).sum(axis=1).argsort().argsort()[::-1])
    )
    capacities[network.distances.sum(axis=1).argsort()[:5]] = network.flows.sum() / 40
    frontier = hubopt.solve(
        hubopt.Problem(network, 2, objective="congestion", capacities=capacities), points=20
    )
    page = show(frontier)
    assert page.evaluate("report.data.chart.y.log")
    assert page.text_content(".rule-label") == "Full capacity"
    assert page.inner_text("#second") == figure(frontier.knee().second, digits=4)


@pytest.mark.parametrize(
    "problem",
    [
        hubopt.Problem(unplaced_network(), 1),
        hubopt.Problem(random_network(1, 4), 4, split=True),
        hubopt.Problem(random_network(2, 5, shape="ties"), 2, objective="congestion"),
        hubopt.Problem(on_earth({"A": (10, 50), "B": (10, 50)}), 1),
        hubopt.Problem(hubopt.Network(("only",), [[1]], [[0]]), 1),
    ],
    ids=["one hub", "all hubs", "ties", "one place", "one node"],
)
def test_degenerate_frontiers_make_a_sound_page(show, problem):
    frontier = hubopt.solve(problem, points=10)
    page = show(frontier)
    assert hubs_on(page) == sorted(frontier.knee().hub_names)
    page.select_option("#node", index=1)
    assert not any(word in page.inner_text("main") for word in ("NaN", "undefined", "null", "Infinity", "∞"))


def test_an_unproven_result_says_so(show, turkey):
    opening = show(replace(turkey, status=Status.TIME_LIMIT, proof=None, gap=None)).inner_text(".opening")
    assert "Not proven: the time limit" in opening and "possible hub sets" not in opening


def test_a_long_frontier_is_thinned_and_the_page_says_so(show):
    frontier = hubopt.solve(hubopt.Problem(random_network(4, 70), 4, candidates="N1,N2,N3,N4,N5"), points=0)
    shown = page_designs(frontier)
    assert MOST_DESIGNS / 2 < len(shown) <= MOST_DESIGNS < len(frontier)
    assert {frontier.designs[0], frontier.knee(), frontier.designs[-1]} <= set(shown)
    assert {design.hubs for design in shown} == set(frontier.hub_sets)
    assert f"{len(shown)} of the {len(frontier):,} designs" in show(frontier).inner_text("#thinned")


def test_the_page_fits_a_phone_and_prints_on_few_sheets(show, turkey):
    page = show(turkey, width=360, height=740)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert 1 <= page.pdf(format="A4").count(b"/Type /Page\n") <= 3


def test_the_guarantee_in_money_follows_the_selected_design(show, turkey):
    page = show(turkey, fragment=f"#design={len(turkey)}")
    assert cost_guarantee(turkey, turkey.knee()) in page.inner_text(".suggestion")
    assert page.inner_text("#guarantee") == cost_guarantee(turkey, turkey.designs[-1])


@pytest.mark.parametrize("unit", ["EUR", "€"])
def test_without_a_script_the_page_has_the_key_figures_and_no_empty_parts(show, turkey, unit):
    frontier = hubopt.solve(turkey.problem.replace(money_unit=unit), points=10)
    still, live, knee = show(frontier, java_script_enabled=False), show(frontier), frontier.knee()
    cost = with_unit(figure(knee.cost), unit)
    assert f"Cost {cost};" in still.inner_text(".suggestion") and still.inner_text("#cost") == cost
    for part in (".suggestion", "#detail h2", "#guarantee", "#hub-sets table"):
        assert still.inner_text(part) == live.inner_text(part)
    assert still.locator(".tiles dd").all_inner_texts() == live.locator(".tiles dd").all_inner_texts()
    assert still.inner_text("#reach-text") == live.inner_text("#reach :checked")
    assert all(name in still.inner_text("#loads") for name in knee.hub_names)
    assert still.locator(":is(select, .button, .chart, .map-frame, #comparison):visible").count() == 0


@pytest.mark.parametrize("width", [1280, 320])
@pytest.mark.parametrize(
    "fragment", ["", "#design=today-1&versus=1&node=Bischofswerda&destinations=all", "#design=999&zoom=1"]
)
def test_axe_finds_nothing_serious(show, long_names, fragment, width):
    page = show(long_names, fragment=fragment, width=width)
    for summary in page.locator("summary").all() if fragment else ():
        summary.click()
    assert_accessible(page)


def test_the_same_result_gives_the_same_page_without_matplotlib(turkey, tmp_path):
    hubopt.write_result(turkey, tmp_path)
    hubopt.write_report(turkey, tmp_path / "first.html")
    script = (
        "import sys, hubopt; hubopt.write_report(hubopt.read_result('.'), 'second.html'); print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).split()
    assert "matplotlib" not in modules
    assert (tmp_path / "first.html").read_bytes() == (tmp_path / "second.html").read_bytes()


def test_wrong_arguments_are_refused(turkey, tmp_path):
    with pytest.raises(hubopt.InputError, match="takes the frontier"):
        hubopt.write_report(turkey.knee(), tmp_path / "report.html")
    with pytest.raises(hubopt.InputError, match="within must be a number"):
        hubopt.write_report(turkey, tmp_path / "report.html", within=-1)
