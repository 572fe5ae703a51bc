import json
import re
import zipfile

import pytest

import hubopt
from hubopt.reports.result import sentences
from hubopt.reports.result.tables import ResultTables
from support.axe import assert_accessible
from support.command import run
from support.report_networks import PACIFIC, filled_to, on_earth


@pytest.mark.parametrize(
    ("share", "full", "congestion"),
    [
        (1.003, "100.3% full", "1.003"),
        (1.00002, "100.002% full", "1.00002"),
        (1 + 1e-8, "100.000001% full", "1.00000001"),
    ],
)
def test_a_hub_just_over_its_capacity_never_reads_as_full(show, share, full, congestion):
    page, warning = show(filled_to(share)), f"Overloaded: Tokyo ({full})."
    assert page.inner_text("#map .map-warning") == page.inner_text(".suggestion .alert") == warning
    assert f"{full}, overloaded" in page.inner_text("#loads")
    assert page.inner_text("#second") == page.inner_text("#hub-sets td:last-child") == congestion
    assert page.inner_text("#selected-values").endswith(f"congestion {congestion}")
    assert page.inner_text("#hub-sets .alert") == "Overloaded"
    assert page.locator(".overload").count() == 1 and "Overloaded hub" in page.inner_text(".map-key")


def test_a_hub_over_its_capacity_by_rounding_fits_everywhere(show):
    page = show(filled_to(1 + 5e-10))
    assert "100% full" in page.inner_text("#loads") and page.locator(".overload").count() == 0
    assert not re.search("overload|fits the capacities", page.inner_text("main"), re.IGNORECASE)


def test_the_warnings_follow_the_selection(show, long_names):
    page = show(long_names)
    assert long_names.designs[0].overloaded and not long_names.knee().overloaded
    assert page.locator("#map .map-warning").is_hidden()
    assert "overloaded" in page.inner_text("#versus :checked") and "Overloaded in" in page.inner_text(
        "#verdict"
    )
    page.locator("#frontier .chart").press("Home")
    assert all(name in page.inner_text("#map .map-warning") for name, _, _ in long_names.designs[0].overloads)
    opening = page.inner_text(".opening")
    assert "a hub, including design 1." in opening and "cheapest design (which overloads a hub)" in opening
    fitting = min(design.id for design in long_names if not design.overloaded)
    assert "That routing overloads" in opening and f"that fits is design {fitting}." in opening


def test_a_design_that_is_offered_against_todays_comes_with_its_overload():
    problem = hubopt.Problem(on_earth(PACIFIC), 2, capacities=100, current="Tokyo,Los Angeles")
    offers = [line for line in sentences.against_today(hubopt.solve(problem, points=5)) if "lowers" in line]
    assert offers and all("But it overloads" in line for line in offers)


def test_a_loaded_hub_with_no_capacity_is_overloaded(show):
    problem = hubopt.Problem(on_earth(PACIFIC), 2, require="Tokyo,Suva", capacities={"Tokyo": 0})
    page = show(hubopt.solve(problem, points=5))
    assert page.inner_text("#map .map-warning") == "Overloaded: Tokyo (no capacity)."


def test_every_export_shows_an_overload(visit, tmp_path):
    frontier, warning = filled_to(1.00002), "Overloaded: Tokyo (100.002% full)."
    hubopt.write_result(frontier, tmp_path)
    for name in ("map.html", "map.svg", "map.geojson", "book.xlsx"):
        assert run("export", tmp_path, "--to", tmp_path / name).returncode == 0
    hubopt.draw_map(frontier.knee()).save(tmp_path / "drawn.html")
    for name in ("map.html", "drawn.html"):
        page = visit(tmp_path / name)
        assert page.inner_text(".map-warning") == warning
        page.locator(".hub").click(force=True)
        assert_accessible(page)
    assert warning in (tmp_path / "map.svg").read_text(encoding="utf-8")
    features = json.loads((tmp_path / "map.geojson").read_text(encoding="utf-8"))["features"]
    assert [each["properties"]["id"] for each in features if each["properties"].get("overloaded")] == [
        "Tokyo"
    ]
    assert b'"0.000%"' in zipfile.ZipFile(tmp_path / "book.xlsx").read("xl/styles.xml")
    tables = ResultTables(frontier, frontier.knee()).by_name()
    assert dict(tables["summary"]().rows)["warning"] == warning
    for table in (tables["designs"](), tables["hub-loads"]()):
        assert table.rows[0][table.names.index("overloaded")] is True
