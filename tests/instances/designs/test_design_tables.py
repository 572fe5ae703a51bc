import pandas as pd
import pytest

import hubopt
from support.tables import DISTANCE_MATRIX, NODES, read, write, write_workbook

HUB_OF = {"IST": "IST", "ANK": "ANK", "IZM": "IST"}
COST = (1200 + 850) * 453 * 0.75 + 7 * 482
ASSIGNMENTS = "id,hub\nIST,IST\nANK,ANK\nIZM,IST\n"
ROUTES = """origin,destination,first_hub,last_hub,flow
IST,ANK,IST,ANK,1200
ANK,IST,ANK,IST,850
IZM,IST,IST,IST,7
"""


@pytest.fixture
def problem(tmp_path):
    distances = [[*row, 1000] for row in DISTANCE_MATRIX] + [[1000, 1000, 1000, 0]]
    matrix = "".join(",".join(map(str, row)) + "\n" for row in distances)
    return hubopt.Problem(read(tmp_path, nodes=NODES + "VAN,Van,38.5,43.4\n", distances=matrix), 2)


@pytest.fixture
def priced(problem, tmp_path):
    def price(role, text, hubs=None, **changes):
        path = write(tmp_path / "plans", plan=text) / "plan.csv"
        return hubopt.evaluate(problem.replace(**changes), **{role: path}, hubs=hubs)

    return price


@pytest.mark.parametrize(
    "text",
    [
        ASSIGNMENTS,
        "IST,IST\nANK,ANK\nIZM,IST\n",
        "Proposal B\n\nDepot;Hub\nİzmir;istanbul\nAnkara;Ankara\n",
        "id,name,current_hub,New hub\nIST,a,ANK,\nANK,b,ANK,ANK\nIZM,c,ANK,IST\nVAN,d,,ANK\nIZM,c,,IST\n",
    ],
)
def test_assignments_are_read_as_people_write_them(priced, text):
    design = priced("assignments", text)
    assert (design.hub_of, design.cost) == (HUB_OF, COST)


def test_assignments_may_be_python_values_or_a_sheet(problem, tmp_path):
    series = pd.Series(HUB_OF)
    book = write_workbook(tmp_path / "book.xlsx", Summary="cost,5", Assignments=ASSIGNMENTS)
    frames = series.to_frame("hub"), series.rename_axis("id").reset_index(name="hub")
    for given in (HUB_OF, series, pd.Series(list(HUB_OF.values())), *frames, book):
        assert hubopt.evaluate(problem, assignments=given).cost == COST


def test_a_hub_without_flow_is_called_back_and_an_idle_one_is_paid_for(priced):
    assert priced("assignments", ASSIGNMENTS.replace("IZM,IST", "IZM,Van")).hubs == ("IST", "ANK", "VAN")
    for allocation in ("single", "multiple"):
        design = priced("routes", ROUTES, "IST,ANK,Van", fixed_costs=10, allocation=allocation)
        assert (design.cost, design.problem.allocation) == (COST + 30, allocation)


def test_a_pair_on_several_routes_is_a_split_routing(priced):
    rows = "IZM,IST,IST,IST,1\nIZM,IST,ANK,ANK,4\nIZM,IST,IST,IST,2\nIST,IZM,IZM,IZM,0\nTotal,,,,2057\n"
    design = priced("routes", ROUTES.replace("IZM,IST,IST,IST,7\n", rows))
    assert design.cost == pytest.approx(COST + 4 * (585 + 453 - 482))
    assert design.problem.split and design.hubs == ("IST", "ANK")
    assert sorted(design.routes()["flow"]) == pytest.approx([3, 4, 850, 1200])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "IST,IST",
            "IST,ANK",
            'plan.csv, row 2: "IST" (İstanbul) is assigned to "ANK" (Ankara), but is itself the hub of '
            '"IZM" (İzmir) in row 4.',
        ),
        ("IZM,IST", "IZM,Ankra", 'plan.csv, row 4: hub "Ankra" is not in nodes.csv. Did you mean "Ankara"?'),
        ("IZM,IST", "IZM,IST\nParis,IST", 'plan.csv, row 5: id "Paris" is not in nodes.csv.'),
        ("IZM,IST\n", "", "plan.csv: İzmir (nodes.csv, row 4) has flow, but no row here."),
        ("IZM,IST", "IZM,", 'plan.csv, row 4: "IZM" has flow, but its hub is empty.'),
        (
            "IZM,IST",
            "IZM,IST\nizmir,ANK",
            'plan.csv, row 5: "IZM" (İzmir) has two hubs: "ANK" (Ankara) here, and "IST" (İstanbul) in '
            "row 4.",
        ),
        (
            "id,hub",
            "id,feeds",
            'plan.csv: no column for hub among "id", "feeds". Name it with --column hub=HEADER.',
        ),
    ],
)
def test_a_fault_in_assignments_is_named_with_its_row(priced, old, new, message):
    with pytest.raises(hubopt.InputError) as caught:
        priced("assignments", ASSIGNMENTS.replace(old, new))
    assert str(caught.value).startswith(message)


@pytest.mark.parametrize(
    ("new", "settings", "message"),
    [
        (
            "IZM,IST,IST,IST,5",
            {},
            'plan.csv, row 4: the flow from "IZM" (İzmir) to "IST" (İstanbul) is 7, but 5 is routed. '
            "Routes can't lose flow.",
        ),
        (
            "IZM,IST,IST,IST,7\nIZM,IST,ANK,ANK,2",
            {},
            'plan.csv, rows 4, 5: the flow from "IZM" (İzmir) to "IST" (İstanbul) is 7, but 9 is routed. '
            "Routes can't add",
        ),
        ("", {}, 'plan.csv: the flow from "IZM" (İzmir) to "IST" (İstanbul) is 7, but none of it is routed.'),
        (
            "IZM,IST,IST,IST,7\nVAN,IST,ANK,ANK,2",
            {},
            'plan.csv, row 5: the flow from "VAN" (Van) to "IST" (İstanbul) is 0, but 2 is routed.',
        ),
        (
            "IZM,IST,IST,IZM,7",
            {"hubs": "IST,ANK"},
            'plan.csv, row 4: last_hub "IZM" (İzmir) is not in --hubs.',
        ),
        (
            "IZM,IST,,,7",
            {},
            "plan.csv, row 4: both hubs are empty, which means a direct shipment.",
        ),
        ("IZM,IST,,IST,7", {"direct": 1}, "plan.csv, row 4: the first_hub is empty."),
        ("IZM,,,,7", {"direct": 1}, "plan.csv, row 4: the destination is empty."),
        (
            "IZM,IST,IST,IST,3\nIZM,IST,,,4",
            {"direct": 1, "allocation": "single"},
            "plan.csv, row 5: this pair goes direct here, and through hubs in row 4.",
        ),
        (
            "IZM,IST,IST,,7",
            {},
            "plan.csv, row 4: the last_hub is empty. A route through one hub names it twice, and",
        ),
        ("IZM,IST,IST,IST,", {}, "plan.csv, row 4: the flow is missing."),
        ("IZM,IST,IST,IST,-7", {}, 'plan.csv, row 4: flow "-7" is negative.'),
        ("IZM,IST,Paris,IST,7", {}, 'plan.csv, row 4: first_hub "Paris" is not in nodes.csv.'),
        (
            "IZM,IST,ANK,ANK,7",
            {"allocation": "single"},
            'plan.csv, row 4: "IST" (İstanbul) has two hubs: "ANK" (Ankara) here, and "IST" (İstanbul) '
            "in row 2. Under --allocation single",
        ),
        (
            "IZM,IST,IST,IST,7",
            {"allocation": "single", "hubs": "IST,ANK,IZM"},
            'plan.csv, row 4: "IZM" (İzmir) is assigned to "IST" (İstanbul), but is in --hubs.',
        ),
    ],
)
def test_a_fault_in_routes_is_named_with_its_row(priced, new, settings, message):
    with pytest.raises(hubopt.InputError) as caught:
        priced("routes", ROUTES.replace("IZM,IST,IST,IST,7", new), **settings)
    assert str(caught.value).startswith(message)


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        ({}, None),
        ({"p": "1-2", "limit": {"cost": COST}}, None),
        ({"p": 3}, "it has 2 hubs, and p is 3"),
        ({"require": "IZM"}, "it lacks a required hub: İzmir"),
        ({"forbid": "ANK"}, "it has a forbidden hub: Ankara"),
        ({"candidates": "IST,IZM"}, "it has a hub that is no candidate: Ankara"),
        ({"current": "IZM,IST", "max_changes": 0}, "it opens 1 new hub (Ankara), and max_changes is 0"),
        ({"limit": {"access": 3000}}, "its access is 3,374, over the limit of 3,000"),
        (
            {"objective": "congestion", "capacities": [3000, 0, 3000], "limit": {"congestion": 1}},
            "its congestion is infinite, over the limit of 1",
        ),
    ],
)
def test_a_design_that_breaks_a_rule_is_priced_with_a_warning(problem, settings, warning):
    design = hubopt.evaluate(problem.replace(**settings), assignments=HUB_OF)
    warnings = [note for note in design.problem.network.notes if note.startswith("Warning")]
    assert design.cost == COST
    assert warnings == [f"Warning: the design is priced as given, but {warning}."] * bool(warning)


def test_a_design_that_leaves_a_fixed_hub_is_priced_with_a_warning(problem):
    tied = problem.replace(network=problem.network.replace(fixed_hubs={"ANK": "IST"}))
    design = hubopt.evaluate(tied, assignments=HUB_OF)
    assert design.cost == COST
    assert design.problem.network.notes[-1].endswith("keep to fixed_hub: Ankara has Ankara (not İstanbul).")


@pytest.mark.parametrize("allocation", ["multiple", "single"])
def test_a_route_without_hubs_goes_direct(priced, allocation):
    routes = ROUTES.replace("IZM,IST,IST,IST,7", "IZM,IST,,,7\nTotal,,,,2057")
    design = priced("routes", routes, direct=2, allocation=allocation, hub_time=10, promise=480)
    assert (design.cost, design.longest, design.late) == (COST + 7 * 482, 482, pytest.approx(7 / 2057))
    assert hubopt.evaluate(design.problem, routes=design.routes()).cost == design.cost
    small = priced("routes", routes, direct=2, direct_min_flow=8, allocation=allocation)
    assert small.cost == design.cost
    assert small.problem.network.notes[-1].endswith(
        "it sends 1 pair direct with less flow than the direct_min_flow of 8: İzmir to İstanbul (7)."
    )


def test_part_of_a_pair_may_go_direct(priced):
    for direct in (2, 5):
        rows = f"IZM,IST,,,{direct}\nIZM,IST,IST,IST,{7 - direct}"
        design = priced("routes", ROUTES.replace("IZM,IST,IST,IST,7", rows), direct=2)
        assert design.cost == pytest.approx(COST + direct * 482)


@pytest.mark.parametrize("allocation", ["multiple", "single"])
def test_routes_that_all_go_direct_need_their_hubs_named(priced, allocation):
    routes = "origin,destination,first_hub,last_hub,flow\nIST,ANK,,,1200\nANK,IST,,,850\nIZM,IST,,,7\n"
    with pytest.raises(hubopt.InputError, match=r"every shipment goes direct.*name it with --hubs"):
        priced("routes", routes, direct=1, allocation=allocation)
    design = priced("routes", routes, "ANK", direct=1, fixed_costs=10, allocation=allocation)
    assert (design.hubs, design.cost) == (("ANK",), 2050 * 453 + 7 * 482 + 10)


def test_assignments_send_every_pair_through_its_hubs_though_direct_is_cheaper(priced):
    design = priced("assignments", ASSIGNMENTS, direct=0.1, limit={"longest": 460})
    assert design.cost == COST
    assert design.problem.network.notes[-1].endswith("its longest trip is 482, over the limit of 460.")
