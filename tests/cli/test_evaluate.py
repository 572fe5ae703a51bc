import json
from pathlib import Path

import pytest

import hubopt
from support.command import run
from support.tables import write

NODES = """id,x,y,fixed_cost,current_hub,fixed_hub
007,0,0,900,007,
=1+1,400,30,700,=1+1,
NA,380,250,800,=1+1,
"A, B",20,300,650,007,007
-E,200,180,720,007,
"""
IDS = ("007", "=1+1", "NA", '"A, B"', "-E")
FLOWS = "origin,destination,flow\n" + "".join(
    f"{a},{b},{(3 * i + j + 1) / 7}\n" for i, a in enumerate(IDS) for j, b in enumerate(IDS) if i != j
)
PLAN = 'id,hub\n007,007\n=1+1,NA\nNA,NA\n"A, B",007\n-E,NA\n'


@pytest.fixture(autouse=True)
def network(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(Path("net"), nodes=NODES, flows=FLOWS)
    Path("plan.csv").write_text(PLAN)


def result_of(command):
    done = run(*command.split(), "--json", "--no-report")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_a_priced_design_is_a_result_that_claims_nothing_and_has_today_beside_it():
    done = run("evaluate", "net", "--assignments", "plan.csv", "--out", "plan")
    assert (done.returncode, "Warning" in done.stderr) == (0, False) and Path("plan/report.html").exists()
    frontier = hubopt.read_result("plan")
    claimed = frontier.method, frontier.status, frontier.proof, frontier.gap, frontier.cost_bound
    assert claimed == ("evaluate", "approximate", None, None, None)
    assert [design.hub_of["-E"] for design in frontier] == ["NA"]
    today = result_of("evaluate net --assignments net/nodes.csv")["designs"][0]
    assert frontier.actual.cost == today["cost"] != frontier.designs[0].cost
    assert frontier.current.hub_sets == (("007", "=1+1"),)
    assert frontier.current.designs[0].cost <= today["cost"]


@pytest.mark.parametrize("options", ["", "--split", "--allocation single"])
def test_printed_routes_price_the_same_again(options):
    question = "net --objective congestion --capacities generated"
    solved = result_of(f"solve {question} -p 2 {options} --points 4 --out solved")
    for design in solved["designs"]:
        Path("routes.csv").write_text(run("routes", "solved", "--design", design["id"]).stdout)
        (priced,) = result_of(f"evaluate {question} --routes routes.csv")["designs"]
        assert priced["hubs"] == design["hubs"]
        for measure in ("cost", "congestion"):
            assert priced[measure] == pytest.approx(design[measure], rel=1e-12)


@pytest.mark.parametrize("file", ["again.csv", "again.xlsx"])
def test_exported_assignments_price_the_same_again(file):
    first = result_of("evaluate net --assignments plan.csv --capacities generated --out plan")
    assert run("export", "plan", "--what", "assignments", "--to", file).returncode == 0
    assert (
        result_of(f"evaluate net --assignments {file} --capacities generated")["designs"] == first["designs"]
    )


def test_a_broken_limit_is_a_warning_that_the_result_keeps():
    done = run(
        *[
            "evaluate",
            "net",
            "--assignments",
            "plan.csv",
            "--limit",
            "cost=1",
            "--allocation",
            "multiple",
            "--out",
            "plan",
            "--no-report",
        ]
    )
    (warning,) = hubopt.read_result("plan").notes
    assert done.returncode == 0 and warning.endswith("over the limit of 1.") and warning in done.stderr
    assert "--allocation multiple had no effect" in done.stderr


def test_the_option_column_reaches_the_designs_table():
    Path("mine.csv").write_text(PLAN.replace("id,hub", "Stop,Feeds").replace("\n", ",x\n"))
    named = result_of("evaluate net --assignments mine.csv --column id=Stop --column hub=Feeds")
    assert named["designs"] == result_of("evaluate net --assignments plan.csv")["designs"]


def test_another_table_or_column_gets_another_folder():
    result_of("evaluate net --assignments plan.csv")
    Path("plan.csv").write_text(PLAN.replace("-E,NA", "-E,007"))
    result_of("evaluate net --assignments plan.csv")
    for cells in ("720,=1+1,", "720,007,007"):
        write(Path("net"), nodes=NODES.replace("720,007,", cells))
        result_of("evaluate net --assignments plan.csv")
    assert len(list(Path("results").iterdir())) == 4


def test_a_released_command_keeps_its_folder():
    write(Path("old"), flows="from,to,flow,km\nA,B,5,30\nB,C,2,40\nC,A,1,50\n")
    result_of("evaluate old --hubs A,B -p 2")
    assert [folder.name for folder in Path("results").iterdir()] == ["old-p2-access-dfbaaf"]


def test_a_hub_set_keeps_to_fixed_hubs_under_single_allocation():
    result_of("evaluate net --hubs 007,-E -p 2-3 --allocation single --out two")
    frontier = hubopt.read_result("two")
    assert frontier.hub_sets == (("007", "-E"),) and {design.hub_of["A, B"] for design in frontier} == {"007"}


@pytest.mark.parametrize(
    ("options", "code", "message"),
    [
        ("", 2, "--hubs A,B,C, --assignments TABLE or --routes TABLE"),
        ("--assignments plan.csv --routes plan.csv", 2, "not both"),
        ("--assignments plan.csv --hubs NA", 2, "leave --hubs out"),
        ("--assignments plan.csv --write-model m.lp", 2, "no model to write"),
        ("--assignments plan.csv --limit congestion=1", 2, "Congestion needs capacities"),
        ("--assignments plan.csv --column hub=Feeds", 2, 'no table has a column "Feeds"'),
        ("--assignments plans.csv", 2, 'Did you mean "plan.csv"?'),
        ("--routes plan.csv", 2, "plan.csv: no column for origin"),
        (
            "--hubs NA --allocation single",
            3,
            "007 is the fixed_hub of A, B (nodes.csv, row 5), but is not in --hubs",
        ),
    ],
)
def test_a_wrong_request_is_refused_with_its_cause(options, code, message):
    done = run("evaluate", "net", *options.split())
    assert (done.returncode, message in done.stderr) == (code, True), done.stderr


@pytest.mark.parametrize("options", ["", "--allocation single"])
def test_printed_routes_with_direct_shipments_and_details_price_the_same_again(options):
    question = f"net --direct 1.2 --direct-min-flow 1.5 --speed 80 --hub-time 1 --objective longest {options}"
    design = result_of(f"evaluate {question} --hubs 007,NA --out solved")["designs"][0]
    routes = run("routes", "solved", "--design", design["id"], "--detail").stdout
    assert ",,," in routes
    Path("routes.csv").write_text(routes)
    (priced,) = result_of(f"evaluate {question} --routes routes.csv --hubs 007,NA")["designs"]
    assert [priced["cost"], priced["longest"]] == pytest.approx(
        [design["cost"], design["longest"]], rel=1e-12
    )


@pytest.mark.parametrize("asked", ["--objective late", "--limit late=0.1"])
def test_pricing_lateness_needs_a_promise(asked):
    done = run("evaluate", "net", "--assignments", "plan.csv", *asked.split())
    assert done.returncode == 2 and "--promise 24" in done.stderr
