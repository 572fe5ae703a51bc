"""A comparison of 24 scenarios with long names, on screen and on paper."""

import shutil
from pathlib import Path

import pytest

import hubopt
from support.axe import assert_accessible
from support.command import run

GROWTH = "Demand in {} doubles after the new logistics park opens (the ministry's forecast for 2030)"
UNBROKEN = "Trunk_lines_get_dearer_with_diesel_and_the_new_motorway_tolls_of_next_year"
PLACES = "Van", "Izmir", "Samsun", "Antalya", "Adana", "Erzurum"
SCENARIOS = {GROWTH.format(place): {"demand": [{"nodes": [place], "factor": 6}]} for place in PLACES}
A4_WIDTH = round((210 - 2 * 14) / 25.4 * 96)
REGRET = "figure.table:has(strong:text-is('Regret with 3 hubs'))"
TEXTS = "all => all.map(table => [...table.rows].map(row => [...row.cells].map(cell => cell.textContent)))"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("many")
    top = {"network": "turkey", "p": 3, "current": "Istanbul,Ankara", "points": 12, "runners_up": 1}
    scenarios = {**SCENARIOS, UNBROKEN: {"transfer": 0.95}}
    hubopt.compare(
        {**top, "scenarios": scenarios, "sweep": {"collection": [1, 1.2, 1.5]}}, out=folder, jobs=1
    )
    return folder


def test_print_loses_no_column_of_any_table_and_repeats_the_rows_names(out, visit):
    page = visit(out / "report.html", width=A4_WIDTH)
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    edges = page.eval_on_selector_all(
        "table:visible", "all => all.map(one => one.getBoundingClientRect().right)"
    )
    assert max(edges) <= A4_WIDTH + 1
    for figure in page.locator("figure.table").all():
        (whole,) = figure.locator(".scroll table").evaluate_all(TEXTS)
        parts = figure.locator("table:visible").evaluate_all(TEXTS)
        printed = {column for part in parts for column in zip(*part, strict=True)}
        assert printed == set(zip(*whole, strict=True))
        assert all([row[0] for row in part] == [row[0] for row in whole] for part in parts)
    assert page.locator(f"{REGRET} .scroll th").count() == 2 + 24
    assert page.locator(f"{REGRET} table:visible").count() > 1
    assert page.locator(".map-pair .chosen").first.inner_text() == "Recommended hubs in base,collection=1"


@pytest.mark.parametrize("width", [1280, 320])
def test_the_rows_names_stay_in_view_beside_the_last_column(out, visit, width):
    page = visit(out / "report.html", width=width)
    page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
    page.locator(REGRET).get_by_text("Scroll the table to see all 26 columns").wait_for()
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    for box in page.locator("figure.table .scroll").all():
        box.evaluate("box => box.scrollLeft = box.scrollWidth")
        frame, name = box.bounding_box(), box.locator("td").first.bounding_box()
        assert name["x"] == pytest.approx(frame["x"], abs=1) and name["width"] < 0.6 * frame["width"]


def test_no_two_lines_look_alike_in_the_chart_or_its_key(out, visit):
    chart = visit(out / "report.html").locator("figure.plot").first
    looks = "all => all.map(one => ['stroke', 'stroke-dasharray'].map(key => one.getAttribute(key)).join())"
    keys, lines = (
        chart.locator(f"{part} polyline").evaluate_all(looks) for part in (".chart-key", ".chart > svg")
    )
    assert len(set(keys)) == len(keys) == 24 + 1 and set(lines) <= set(keys) and len(set(lines)) > 20


def test_the_designs_are_labelled_truly_on_the_page_and_as_ever_in_files(out, visit, tmp_path):
    heads = visit(out / "report.html").locator("details:has(> summary:text-is('Designs')) .scroll th")
    names = heads.all_text_contents()
    assert {"Share through one hub", "Share through two hubs", "Longest distance, place to hub"} <= set(names)
    assert not any("stop" in name for name in names)
    run("export", out, "--to", tmp_path / "designs.csv", "--what", "designs")
    header = (tmp_path / "designs.csv").read_text(encoding="utf-8").splitlines()[0]
    assert ",Longest distance," in header and '"Share, two stops"' in header


@pytest.mark.parametrize("width", [1280, 320])
def test_the_page_is_accessible(out, visit, width):
    page = visit(out / "report.html", width=width)
    page.get_by_text("Runners-up in every scenario").click()
    assert_accessible(page)


def test_a_scenarios_report_names_it_and_leads_back_also_when_written_again(out, visit):
    link = visit(out / "report.html").get_by_role("link", name=f"{UNBROKEN},collection=1.2")
    report = out / link.evaluate("one => decodeURIComponent(one.getAttribute('href'))")
    first = report.read_text(encoding="utf-8")
    assert run("report", report.parent).returncode == 0 and report.read_text(encoding="utf-8") == first
    page = visit(report, width=320)
    text = page.inner_text(".scenario")
    assert f"“{UNBROKEN},collection=1.2”" in text and "transfer = 0.95; collection = 1.2" in text
    assert "may recommend other hubs" in text
    assert page.locator(".scenario").evaluate("one => one.scrollWidth <= one.clientWidth")
    assert page.locator(".scenario a").evaluate("one => one.href") == (out / "report.html").as_uri()


def test_a_scenario_that_was_moved_keeps_its_name_without_a_link_until_it_is_overwritten(out, tmp_path):
    moved = shutil.copytree(out / "base,collection=1", tmp_path / "moved")
    assert run("report", moved).returncode == 0
    text = (moved / "report.html").read_text(encoding="utf-8")
    assert "Scenario “base,collection=1”" in text and "Back to the comparison" not in text
    run("solve", "turkey", "-p", 2, "--points", 2, "--no-report", "--out", moved)
    assert run("report", moved).returncode == 0
    assert "Scenario “" not in (moved / "report.html").read_text(encoding="utf-8")


def test_a_comparison_of_release_1_claims_no_search_and_names_its_scenarios(tmp_path):
    out = shutil.copytree(Path(__file__).parents[2] / "formats/1/comparison", tmp_path / "old")
    for folder in (out, out / "no-bolu,objective=access"):
        assert run("report", folder).returncode == 0
    text = (out / "report.html").read_text(encoding="utf-8")
    assert "no other hub set is safer" not in text and "the others were not searched" in text
    own = (out / "no-bolu,objective=access/report.html").read_text(encoding="utf-8")
    assert "Scenario “no-bolu,objective=access”" in own and "Back to the comparison" in own
