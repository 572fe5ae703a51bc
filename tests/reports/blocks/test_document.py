import math

import numpy as np

import hubopt
from hubopt.reports.blocks.charts import MOST_POINTS, Axis, BoxPlot, Chart, Mark, Rule, Series
from hubopt.reports.blocks.document import (
    Details,
    Document,
    Heading,
    Maps,
    Notice,
    SideBySide,
    write_document,
)
from hubopt.reports.blocks.tables import Column, Link, Table
from support.browser import AWKWARD_NAMES, hubs_on
from support.report_networks import unplaced_network


def test_every_kind_of_block_shows_awkward_text_as_typed(visit, tmp_path):
    text = " ".join(AWKWARD_NAMES)
    series = [Series(text, [[1, 2], [2, 1]], "joined")]
    blocks = [
        Heading(text),
        text,
        Notice(text),
        Table(text, [text, Column("n", shade=True)], [[Link(text, "a b#/report.html"), 1]]),
        SideBySide([BoxPlot(text, Axis(text), {text: [1, 2, 3], "none": []})]),
        Details(
            text,
            [Chart(text, Axis("x"), Axis(text), series, marks=[Mark(text, 1, 2)], rules=[Rule(text, 1)])],
        ),
    ]
    write_document(Document(text, [text], blocks, kicker=text, credits=[text]), tmp_path / "page.html")
    page = visit(tmp_path / "page.html")
    for place in (
        "h1",
        "h2",
        ".lead",
        "p.notice",
        "th",
        "td a",
        "summary",
        ".axis-title",
        ".rule-label",
        ".chart-key",
    ):
        assert text in page.locator(place).all_text_contents(), place
    assert page.get_attribute("td a", "href") == "./a%20b%23/report.html"
    assert page.locator("img").count() == 0


def test_charts_leave_out_what_their_axes_cannot_show(visit, tmp_path):
    odd = Series("odd", [[1, 0], [2, math.nan], [3, math.inf], [4, 1e-9], [5, 10]])
    long = Series("long", np.linspace([0, 1], [9, 2], 10_000), "line")
    chart = Chart("T", Axis("x", whole=True), Axis("y", log=True), [odd, long, Series("empty", [])])
    assert chart.drawn_points(odd).tolist() == [[4, 1e-9], [5, 10]]
    assert len(chart.drawn_points(long)) == MOST_POINTS and chart.drawn_points(long)[-1].tolist() == [9, 2]
    write_document(
        Document("T", [], [chart, Chart("Nothing", Axis("x"), Axis("y"), [])]), tmp_path / "page.html"
    )
    page = visit(tmp_path / "page.html", width=360)
    assert page.locator(".chart > svg").count() == 2 and "NaN" not in page.inner_html("main")


def test_each_of_two_maps_shows_the_design_picked_over_it(visit, turkey, tmp_path):
    elsewhere = hubopt.solve(hubopt.Problem(unplaced_network(), 2), points=5).knee()
    designs = {"cheap": turkey.designs[0], "near": turkey.designs[-1], "<b>": elsewhere}
    write_document(Document("T", [], [Maps("Maps", designs)]), tmp_path / "page.html")
    page = visit(tmp_path / "page.html")
    left, right = page.locator(".folium-map").all()
    assert hubs_on(right) == sorted(designs["near"].hub_names)
    for label in ("<b>", "near"):
        page.locator("select").first.select_option(label=label)
        assert hubs_on(left) == sorted(designs[label].hub_names)
    assert left.locator(".land").get_attribute("d") == right.locator(".land").get_attribute("d")
