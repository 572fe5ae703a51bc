"""The advice says no more than was found, above all where a scenario has no result or no proof."""

import dataclasses
import re

import pytest

from hubopt.common.progress import Progress
from hubopt.model.comparison.results import SafestSearch, Scenario
from hubopt.model.frontier import Status
from hubopt.reports.comparison.caveats import caveats
from hubopt.reports.comparison.charts import frontier_charts, hub_count_chart
from hubopt.reports.comparison.findings import findings
from hubopt.reports.comparison.maps import comparison_maps
from hubopt.reports.comparison.regret_matrix import regret_matrix
from hubopt.reports.comparison.tables import TABLES, trimmed
from hubopt.runner.running import Runner
from hubopt.scenarios.all_scenarios import run_scenarios
from hubopt.scenarios.scenario_file import read_scenario_file
from hubopt.storage.comparisons import read_comparison, write_comparison

TOP = {"network": "turkey", "transfer": 0.6, "unit_cost": 0.12, "money_unit": "EUR", "points": 12}
TODAY = {"current": ["Istanbul", "Ankara"]}
EAST = {"demand": [{"nodes": ["Van", "Erzurum", "Diyarbakir"], "factor": 5}]}
WEST = {"demand": [{"nodes": ["Izmir", "Antalya"], "factor": 5}]}
FOUR_SITES = {"require": ["Istanbul", "Ankara", "Van", "Samsun"]}


@pytest.fixture(scope="module")
def compare(tmp_path_factory):
    def compare(folder=None, **settings):
        file = read_scenario_file({**TOP, **settings})
        return run_scenarios(file, Runner(jobs=1), folder or tmp_path_factory.mktemp("advice"), None)

    return compare


@pytest.fixture(scope="module")
def opposed_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("opposed")


@pytest.fixture(scope="module")
def opposed(compare, opposed_folder):
    return compare(opposed_folder, p=3, **TODAY, scenarios={"east": EAST, "west": WEST})


@pytest.fixture(scope="module")
def regulated(compare):
    scenarios = {"slump": {"demand": 0.7}, "law": FOUR_SITES}
    return compare(**TODAY, fixed_costs=21000, scenarios=scenarios, sweep={"p": [3, 4]})


def sentences(comparison):
    return [one for paragraph in findings(comparison) for one in re.split(r"(?<=\.) (?=[A-Z])", paragraph)]


def changed(comparison, name, change):
    scenarios = tuple(change(one) if one.name == name else one for one in comparison.scenarios)
    return dataclasses.replace(comparison, scenarios=scenarios)


def without_result(comparison, name, status, message=""):
    gone = changed(
        comparison,
        name,
        lambda one: Scenario(name, one.settings, status, None, {}, one.series, message, None),
    )
    rows = {key: getattr(gone, key) for key in ("outages", "runners_up")}
    return dataclasses.replace(
        gone, **{k: tuple(r for r in v if r.scenario != name) for k, v in rows.items()}
    )


def unproven(comparison, name, status):
    def change(one):
        frontier = dataclasses.replace(one.frontier, status=status, cost_bound=one.frontier.cost_bound * 0.98)
        return dataclasses.replace(one, status=str(status), frontier=frontier)

    return changed(comparison, name, change)


def column(table, name):
    return [row[table.names.index(name)] for row in table.shown()]


def test_the_safest_hub_set_may_be_efficient_nowhere(opposed):
    (search,) = opposed.searches
    efficient = {hubs for one in opposed.solved.values() for hubs in one.frontier.hub_sets}
    assert search.proven and search.hubs not in efficient
    assert sentences(opposed)[0].endswith(": no other hub set is safer across all 3 scenarios.")
    assert column(TABLES["hub_sets"](opposed), "Hubs")[0] == ", ".join(opposed.names(search.hubs))


def test_a_figure_reads_the_same_in_the_findings_the_tables_and_the_map(opposed):
    text, matrix = " ".join(findings(opposed)), regret_matrix(opposed, 3)
    worst = re.search(r"where it costs (\S+) more", text)[1]
    assert worst == column(matrix, "Worst")[0] == column(TABLES["hub_sets"](opposed), "Worst regret")[0]
    assert "+" + re.search(r"would rise by (\S+%)", text)[1] in column(TABLES["outages"](opposed), "Rise")
    label, design = next(iter(comparison_maps(opposed).designs.items()))
    assert (label, design.hubs) == ("Recommended hubs in base", opposed.searches[0].hubs)
    assert f"In “base” it costs {design.cost:,.0f} EUR." in text


def test_todays_hubs_have_a_worst_case(opposed):
    name, worst, *regrets = regret_matrix(opposed, 3).rows[-1]
    assert (name, worst) == ("Today's hubs", max(regrets))


def test_the_recommended_routes_are_stored_and_their_loss_does_no_harm(opposed, opposed_folder):
    write_comparison(opposed, opposed_folder)
    stored = read_comparison(opposed_folder)
    assert findings(stored) == findings(opposed)
    assert stored.recommended.design.routes().equals(opposed.recommended.design.routes())
    (opposed_folder / "comparison.npz").write_bytes(b"cut short")
    assert read_comparison(opposed_folder).recommended is None


def test_without_stored_routes_the_map_has_the_findings_cost_or_says_that_it_has_not(opposed):
    lost = dataclasses.replace(opposed, recommended=None)
    shown = comparison_maps(lost).designs["Recommended hubs in base"]
    assert shown.cost == pytest.approx(opposed.recommended.design.cost)
    limited = tuple(row._replace(cost=row.cost * 1.01) for row in lost.regret)
    maps = comparison_maps(dataclasses.replace(lost, regret=limited))
    assert "were not stored" in maps.note and "Recommended hubs in base" not in maps.designs


@pytest.mark.parametrize(
    ("search", "reason"),
    [
        (None, "the others were not searched"),
        ((False, False), "the search of the others ran out of time"),
        ((True, False), "some costs under the limits are rounded"),
    ],
)
def test_without_a_proof_the_findings_say_among_which_it_is_the_safest(opposed, search, reason):
    searches = (SafestSearch(3, opposed.searches[0].hubs, *search),) if search else ()
    comparison = dataclasses.replace(opposed, searches=searches)
    table = TABLES["hub_sets"](comparison)
    assert sentences(comparison)[0].endswith(
        f"the safest of the {len(table.rows)} hub sets compared across all 3 scenarios; "
        f"a better one may exist, as {reason}."
    )
    assert column(table, "Safest of")[0] == "those compared"
    assert "safest of those compared" in regret_matrix(comparison, 3).note


@pytest.mark.parametrize("status", [Status.TIME_LIMIT, Status.APPROXIMATE, Status.PROVEN])
def test_a_least_cost_that_is_not_proven_is_never_called_the_cheapest(opposed, status):
    comparison = opposed
    for name in opposed.solved:
        comparison = unproven(comparison, name, status)
    first, text = sentences(comparison)[0], " ".join(findings(comparison))
    assert re.search(r"the least cost in “base.*”, “east.*” and “west.*” is not proven\.$", first)
    assert re.findall(r"cheapest(?! routing| found| hub set found| design found)", text) == []
    assert "No network that meets your rules costs less than" in text
    assert "Cheaper designs may exist there, by at most 2.1%" in caveats(comparison)[0]
    for name in ("scenarios", "hub_sets", "sites", "today", "designs"):
        assert "proven" not in column(TABLES[name](comparison), "Basis")
    assert all("found" in label for label in comparison_maps(comparison).designs if "Cheapest" in label)


@pytest.mark.parametrize(
    ("status", "message", "why"),
    [
        ("infeasible", "No design exists: too small.", "impossible"),
        ("infeasible", "No design was found; one may exist.", "no design found"),
        ("failed", "MemoryError", "failed"),
    ],
)
def test_a_scenario_without_a_result_is_named_wherever_a_claim_leaves_it_out(opposed, status, message, why):
    comparison = without_result(opposed, "west", status, message)
    general = [one for one in sentences(comparison) if "scenario" in one]
    assert len(general) > 1 and all(f"every scenario but “west” ({why})" in one for one in general)
    figures = TABLES["sites"](comparison), regret_matrix(comparison, 3), *frontier_charts(comparison)
    assert all(f"Left out: “west” ({why})" in figure.note for figure in figures)
    for name in ("sites", "hub_sets"):
        assert set(column(TABLES[name](comparison), "Left out")) == {"west"}


def test_a_number_of_hubs_that_a_scenario_makes_impossible_is_not_advised(regulated):
    choice, number = findings(regulated)[:2]
    assert choice.startswith("With 4 hubs") and "all 3 scenarios" in choice
    assert re.match(
        r"Of the numbers of hubs tried \(3, 4\), only 4 is known [^;]*; 3 is impossible in “law”\.", number
    )
    assert "If you can set “law” aside, 3 would cost less in the other scenarios." in number
    assert "less still" not in number
    assert "Left out: “law,p=3” (impossible)" in hub_count_chart(regulated).note
    assert ["law", "3", "–", "impossible"] in [row[:4] for row in TABLES["hub_count"](regulated).shown()]


def test_where_every_number_lacks_a_result_the_sentence_names_each_gap(regulated):
    comparison = without_result(regulated, "law,p=4", "failed")
    choice, number = sentences(comparison)[0], findings(comparison)[1]
    assert choice.startswith("With 3 hubs") and "every scenario but “law” (impossible)" in choice
    assert number.startswith(
        "Of the numbers of hubs tried (3, 4), 3 costs least in every scenario but “law” (impossible), fixed "
        "costs included; 3 is impossible in “law”; 4 could not be solved in “law”."
    )


def test_an_unfinished_scenario_is_named_in_the_advice_on_the_number(regulated):
    number = findings(unproven(regulated, "slump,p=3", Status.TIME_LIMIT))[1]
    assert "this rests on costs in “slump,p=3” that are not proven least." in number.partition(" If ")[0]


def test_an_impossible_scenario_binds_the_number_also_without_fixed_costs(compare):
    comparison = compare(p=3, runners_up=0, scenarios={"law": FOUR_SITES}, sweep={"p": [2, 3, 4]})
    choice, number = findings(comparison)[:2]
    assert choice.startswith("With 4 hubs")
    assert number.startswith("Of the numbers of hubs tried (2, 3, 4), 2 and 3 are impossible in “law”.")


def test_a_number_at_which_no_hub_set_fits_every_scenario_is_not_advised(compare):
    scenarios = {"east": {"require": ["Van"]}, "west": {"require": ["Izmir"]}}
    comparison = compare(fixed_costs=1e6, runners_up=0, scenarios=scenarios, sweep={"p": [1, 2]})
    assert findings(comparison)[0].startswith("With 2 hubs, the safest choice is İzmir and Van")
    assert "1 leaves its best hub set ruled out in" in findings(comparison)[1]
    assert comparison.search(1) == SafestSearch(1, None, True, True)


def test_a_scenario_that_was_not_tried_with_the_advised_number_is_named(compare):
    scenarios = {"four": {"p": 4}, "east": EAST}
    comparison = compare(p=3, fixed_costs=1, runners_up=0, scenarios=scenarios)
    choice, number = findings(comparison)[:2]
    assert choice.startswith("With 4 hubs") and "leaving out “east” (not tried)" in choice
    assert "4 costs least in “base”, leaving out “east” (not tried)" in number


def test_outages_that_are_all_fatal_do_not_look_harmless(compare):
    comparison = compare(p=3, objective="congestion", split=True, limit={"congestion": 1}, runners_up=0)
    table = trimmed(TABLES["outages"](comparison), keep=lambda row: row["Fatal"])
    assert set(column(table, "Cost")) == {"can't carry the flow"}
    assert "If any one hub fails in “base”, the others can't carry the flow." in sentences(comparison)


def test_the_search_shows_progress_and_a_cancel_ends_it(tmp_path):
    runner = Runner(jobs=1, progress=(progress := Progress()))
    progress.update = lambda task, share=None: "safest" in task and runner.cancel.request()
    file = read_scenario_file({**TOP, "p": 3, "runners_up": 0, "scenarios": {"east": EAST}})
    with pytest.raises(KeyboardInterrupt):
        run_scenarios(file, runner, tmp_path, None)


def test_the_search_keeps_to_the_time_limit(compare):
    comparison = compare(p=3, time_limit=1e-9, scenarios={"east": {"require": ["Van"]}})
    assert comparison.searches[0][2:] == (False, False)
    assert "the search of the others ran out of time" in sentences(comparison)[0]
