from dataclasses import replace

import pytest

import hubopt
from hubopt.common.words import percent
from hubopt.model.figures import figures_of
from hubopt.model.today import gains
from hubopt.reports.result import page_data
from support.browser import click_design, drag_map

STATE = """() => [
  ...[...document.querySelectorAll("#selected-name, #within, #zoom, .map-node, #differences")]
    .map((part) => part.innerText),
  ...[...document.querySelectorAll("select")].map((list) => list.value),
  report.map.view()?.map((value) => value.toFixed(1)),
]"""


def wait_for_state(page, state):
    page.wait_for_function(f"state => JSON.stringify(({STATE})()) === JSON.stringify(state)", arg=state)


def test_back_and_forward_go_through_every_choice(show, turkey):
    page = show(turkey)
    choices = [
        lambda: click_design(page, 1),
        lambda: page.select_option("#reach", index=0),
        lambda: page.select_option("#versus", str(len(turkey))),
        lambda: page.select_option("#node", label="Van"),
        lambda: page.click(".map-node button"),
        lambda: (page.click("#zoom"), drag_map(page)),
        lambda: (page.click("#dearer"), page.click("[title='Show the whole network']")),
    ]
    states = [page.evaluate(STATE)]
    for choose in choices:
        choose()
        states.append(page.evaluate(STATE))
        assert states[-1] != states[-2]
    for state in reversed(states[:-1]):
        page.go_back()
        wait_for_state(page, state)
    for state in states[1:-1]:
        page.go_forward()
        wait_for_state(page, state)
    page.reload()
    wait_for_state(page, states[-2])


def test_back_from_another_page_keeps_the_distance_with_its_figure(show, turkey):
    page = show(turkey)
    page.select_option("#reach", label="500 km")
    page.goto("about:blank")
    page.go_back()
    assert page.inner_text("#reach :checked") == "500 km"
    assert page.inner_text("#within") == percent(figures_of(turkey.knee()).share_within(500))


def test_a_held_key_and_a_repeated_choice_add_one_entry_to_the_history(show, turkey):
    page = show(turkey, fragment="#design=1")
    before = page.evaluate("history.length")
    page.focus("#frontier .chart")
    for _ in range(5):
        page.keyboard.down("ArrowRight")
    click_design(page, 6)
    assert page.url.endswith("#design=6") and page.evaluate("history.length") == before + 1


@pytest.mark.parametrize(
    ("fragment", "words"),
    [
        ("design=9999", "design “9999”, which this result doesn’t have. This page shows design"),
        ("design=0", "design “0”, which this result doesn’t have"),
        ("versus=today-9999", "design “today-9999”, which this result doesn’t have"),
        ("node=<i>x</i>", "the node “<i>x</i>”, which this network doesn’t have"),
        ("within=123&map=a_b_c&zoom=x", "no share of flow within “123”"),
    ],
)
def test_an_address_that_names_what_is_not_there_gets_a_notice(show, turkey, fragment, words):
    page = show(turkey, fragment=f"#{fragment}")
    assert words in page.inner_text("#troubles")
    assert page.evaluate("report.design.key") == str(turkey.knee().id)
    page.click("#cheaper")
    assert page.inner_text("#troubles") == ""


def test_a_design_that_only_the_result_holds_gives_the_nearest_and_says_so(show, turkey, monkeypatch):
    monkeypatch.setattr(page_data, "MOST_DESIGNS", 10)
    held = {design.id for design in page_data.page_designs(turkey)}
    missing = next(design.id for design in turkey if design.id not in held)
    page = show(turkey, fragment=f"#design={missing}")
    assert f"doesn’t hold design {missing}, and shows design {missing - 1}" in page.inner_text("#troubles")
    assert f"--design {missing}" in page.inner_text("#troubles")


def test_a_thinned_page_holds_the_designs_that_its_sentences_name(turkey, monkeypatch):
    monkeypatch.setattr(page_data, "MOST_DESIGNS", 2)
    frontier = hubopt.solve(turkey.problem.replace(current="IST,ANK,Gaziantep"), points=60)
    named = {7, *(gain.design.id for gain in gains(frontier))}
    noted = replace(frontier, notes=("Design 7 is over the limit.", "Design 7777 is none."))
    assert len(named) > 1 and named <= {design.id for design in page_data.page_designs(noted)}
