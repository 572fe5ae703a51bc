import re

import pytest

import hubopt
from support.browser import HUBS_IN_VIEW, drag_map, on_paper
from support.report_networks import RIGHT_TO_LEFT, on_earth

# What reaches beyond the page or is cut off by its own box, but for the map, which is made to be cut.
CUT_OFF = """() => [...document.querySelectorAll("main *")].filter((each) => {
  if (each.closest(".folium-map, svg, select") || !each.checkVisibility()) return false;
  const [own, all] = [each, document.querySelector("main")].map((one) => one.getBoundingClientRect().right);
  return own > all + 1 || (each.matches(".scroll, .routes") && each.scrollWidth > each.clientWidth + 1);
}).map((each) => each.outerHTML.slice(0, 80))"""
BROKEN_WORDS = """() => {
  const [texts, broken] = [document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), []];
  for (let text; (text = texts.nextNode()); ) {
    if (text.parentElement.closest("script")) continue;
    for (const { 0: word, index } of text.data.matchAll(/[\\p{L}\\d,]+/gu)) {
      const range = new Range();
      range.setStart(text, index);
      range.setEnd(text, index + word.length);
      if (new Set([...range.getClientRects()].map(({ top }) => Math.round(top))).size > 1) broken.push(word);
    }
  }
  return broken;
}"""
# The names in each element that matches, in the order in which they stand from left to right.
NAMES_AS_SEEN = """(all, names) => all.map((element) => {
  const [texts, found] = [document.createTreeWalker(element, NodeFilter.SHOW_TEXT), []];
  for (let text; (text = texts.nextNode()); ) {
    for (const name of names.filter((name) => text.data.includes(name))) {
      const range = new Range();
      range.setStart(text, text.data.indexOf(name));
      range.setEnd(text, text.data.indexOf(name) + name.length);
      const { left, bottom } = range.getBoundingClientRect();
      found.push([Math.round(bottom / 4), left, name]);
    }
  }
  return found.sort((a, b) => a[0] - b[0] || a[1] - b[1]).map(([, , name]) => name);
})"""


def test_print_has_every_hub_after_a_drag_and_the_screen_keeps_its_view(show, turkey):
    page = show(turkey)
    drag_map(page)
    address, in_view = page.url, page.evaluate(HUBS_IN_VIEW)
    assert in_view < 3
    assert on_paper(page, HUBS_IN_VIEW) == 3
    assert (page.url, page.evaluate(HUBS_IN_VIEW)) == (address, in_view)


@pytest.mark.parametrize("width", [1280, 320])
def test_print_cuts_nothing_off_with_long_names(show, long_names, width):
    page = show(long_names, fragment="#versus=1&node=Bischofswerda", width=width)
    line = "document.querySelector('.choice').innerText"
    cut_off, broken, compared = on_paper(page, f"() => [({CUT_OFF})(), ({BROKEN_WORDS})(), {line}]")
    assert cut_off == broken == []
    assert compared.endswith(", ".join(long_names.designs[0].hub_names))


@pytest.mark.parametrize("script", [True, False])
def test_at_320_pixels_nothing_is_cut_off_and_no_word_is_broken(show, long_names, script):
    page = show(long_names, fragment="#design=1&node=Bischofswerda", width=320, java_script_enabled=script)
    for summary in page.locator("summary").all():
        summary.click()
    assert page.evaluate("document.documentElement.scrollWidth") == 320
    assert page.evaluate(CUT_OFF) == page.evaluate(BROKEN_WORDS) == []
    assert all(name in page.inner_text(".answer") for name in long_names.knee().hub_names)


def test_at_320_pixels_the_hubs_names_stay_on_the_map(show, long_names):
    page = show(long_names, width=320)
    frame = page.locator(".folium-map").bounding_box()
    for label in (each.bounding_box() for each in page.locator(".hub-label").all()):
        assert frame["x"] <= label["x"] and label["x"] + label["width"] <= frame["x"] + frame["width"]


def test_a_name_with_no_separator_that_is_wider_than_the_page_still_fits(show):
    network = on_earth({f"{'Donaudampfschifffahrt' * 4}{n}": (10 + n, 48 + n % 3) for n in range(5)})
    page = show(hubopt.solve(hubopt.Problem(network, 2), points=5), width=320)
    page.select_option("#node", index=1)
    assert page.evaluate(CUT_OFF) == on_paper(page, CUT_OFF) == []


def test_right_to_left_names_stand_in_order_so_that_arrows_point_the_right_way(show):
    frontier = hubopt.solve(hubopt.Problem(on_earth(RIGHT_TO_LEFT), 3), points=10)
    page = show(frontier)
    page.select_option("#node", index=1)
    for part in (
        "#detours td.words",
        ".map-node td:nth-child(2)",
        ".answer",
        "#hub-sets button",
        ".map-node p",
    ):
        written = [
            re.findall("|".join(RIGHT_TO_LEFT), text) for text in page.locator(part).all_text_contents()
        ]
        assert max(map(len, written)) > 1
        assert page.locator(part).evaluate_all(NAMES_AS_SEEN, list(RIGHT_TO_LEFT)) == written
    assert "→" in page.inner_text(".map-node") and "\u2068" in page.inner_text("#versus :checked")
