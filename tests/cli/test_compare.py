import json
import shutil

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

import hubopt
from hubopt.reports.comparison.tables import TABLES
from support.browser import AWKWARD_NAMES, browser, visit  # noqa: F401
from support.command import run

ESCAPING = "../../</script>{{ 7*7 }}"
PLAN = f"""
network = "net"
p = 2
current = ["0", "1"]

[scenarios."{ESCAPING}"]
demand = [{{ nodes = ["4", "5"], factor = 20 }}]

[scenarios.hurried]
time_limit = 1e-9

[scenarios.impossible]
forbid = ["0"]
also_require = ["0"]

[sweep]
p = [2, 3]
"""


def write_plan(folder, plan=PLAN):
    (folder / "net").mkdir(parents=True, exist_ok=True)
    count = range(len(AWKWARD_NAMES))
    places = {"x": [at * 37 % 23 for at in count], "y": [at * 11 % 17 for at in count]}
    nodes = pd.DataFrame({"id": count, "name": AWKWARD_NAMES, **places})
    flows = [(origin, destination, 1 + origin * destination % 7) for origin in count for destination in count]
    nodes.to_csv(folder / "net/nodes.csv", index=False)
    pd.DataFrame(flows, columns=["origin", "destination", "flow"]).to_csv(
        folder / "net/flows.csv", index=False
    )
    (folder / "plan.toml").write_text(plan)
    return folder / "plan.toml"


def compare(plan, out, *options):
    return run("compare", plan, "--out", out, "--jobs", 1, *options)


def stored(out):
    return json.loads((out / "comparison.json").read_text())


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    root = tmp_path_factory.mktemp("compare")
    done = compare(write_plan(root / "input"), root / "deep/down/out")
    assert done.returncode == 0, done.stderr
    return done, root / "deep/down/out", root


def test_the_terminal_has_the_findings_and_a_row_a_scenario(compared):
    done, out, _ = compared
    assert done.stdout.startswith("With 2 hubs")
    assert all(entry["name"] in done.stdout for entry in stored(out)["scenarios"])
    assert "both required and forbidden" in done.stderr and "both required" not in done.stdout


def test_a_scenario_has_the_result_of_solve_with_the_same_options(compared, tmp_path):
    _, out, root = compared
    options = "-p", 3, "--current", "0,1", "--no-report", "--json", "--out", tmp_path
    alone = json.loads(run("solve", root / "input/net", *options).stdout)
    entry = stored(out)["scenarios"][1]
    assert (entry["name"], entry["status"], entry["settings"]["p"]) == ("base,p=3", "proven", 3)
    result = json.loads((out / entry["result"] / "result.json").read_text())
    for key in ("designs", "hub_sets", "knee", "gap", "settings", "options", "arrays"):
        assert result[key] == alone[key]


def test_a_name_writes_nothing_outside_the_folder(compared):
    _, out, root = compared
    assert all(path.is_relative_to(out) or path.is_relative_to(root / "input") for path in root.rglob("*.*"))
    folders = {entry["result"] for entry in stored(out)["scenarios"]} - {None}
    assert len(folders) == 6
    assert {path.name for path in out.iterdir()} == {
        *folders,
        "comparison.json",
        "comparison.npz",
        "comparison.xlsx",
        "report.html",
    }


def test_the_workbook_marks_every_row_that_is_not_proven_and_keeps_names_as_text(compared):
    book = CalamineWorkbook.from_path(compared[1] / "comparison.xlsx")
    assert len(book.sheet_names) == len(TABLES)
    cells = set()
    for name in book.sheet_names:
        header, *rows = book.get_sheet_by_name(name).to_python()
        table = pd.DataFrame(rows, columns=header)
        hurried = table[table.Scenario.str.startswith("hurried")] if "Scenario" in table else table
        assert set(hurried.Basis) == {"not proven"}, name
        cells |= {cell for row in rows for cell in row}
    assert "=1+1" in cells


@pytest.mark.parametrize("width", [1280, 390])
def test_the_report_shows_every_part_offline_with_names_as_text(compared, visit, width):  # noqa: F811
    out = compared[1]
    page = visit(out / "report.html", width=width)
    text = page.inner_text("body")
    assert text.index("With 2 hubs") < text.index("Cost against access") < text.index("Regret with 2 hubs")
    assert all(words in text for words in (ESCAPING, "Break-even fixed cost", "Infeasible: “impossible,p=2”"))
    for part in (
        "figure.plot >> nth=0",
        "figure.plot >> nth=1",
        "figure:has-text('Regret with 2')",
        "select >> nth=0",
    ):
        assert "not proven)" in page.locator(part).inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator(".folium-map").count() == 2
    assert len(set(page.eval_on_selector_all("select", "all => all.map(one => one.value)"))) == 2
    links = page.eval_on_selector_all(
        ".scroll td a", "all => all.map(one => decodeURIComponent(one.getAttribute('href')))"
    )
    assert len(links) == 6 and all((out / link).is_file() for link in links)


def test_only_a_changed_scenario_is_solved_again(compared, tmp_path):
    out = shutil.copytree(compared[1], tmp_path / "out")
    before = {path: path.stat().st_mtime_ns for path in out.glob("*/result.json")}
    plan = write_plan(tmp_path, PLAN.replace("time_limit = 1e-9", "transfer = 0.1"))
    assert "4 of 6 are saved" in compare(plan, out).stderr
    changed = {path.parent.name for path, time in before.items() if path.stat().st_mtime_ns != time}
    assert changed == {"hurried,p=2", "hurried,p=3"}


def test_the_folder_stands_alone_and_exports_every_table(compared, tmp_path):
    out = shutil.copytree(compared[1], tmp_path / "moved")
    (out / "report.html").unlink()
    assert run("report", out).returncode == 0
    assert "With 2 hubs" in (out / "report.html").read_text()
    for name in TABLES:
        assert run("export", out, "--to", tmp_path / "table.csv", "--what", name).returncode == 0
        assert len(pd.read_csv(tmp_path / "table.csv")) > 1


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda content: content.update(format=99), "Install a newer hubopt"),
        (lambda content: content.pop("regret"), "damaged or was edited"),
        (lambda content: content["regret"][0].update(regret="high"), "damaged or was edited"),
        (lambda content: content["scenarios"][0]["settings"].pop("p"), "damaged or was edited"),
        (lambda content: content["scenarios"][0].update(result="../base"), "not a folder beside it"),
        (lambda content: content["scenarios"][0].update(result="base,p=3"), "not the one that was compared"),
    ],
)
def test_a_damaged_comparison_gets_a_message(compared, tmp_path, damage, message):
    out = shutil.copytree(compared[1], tmp_path / "out")
    damage(content := stored(out))
    (out / "comparison.json").write_text(json.dumps(content))
    done = run("report", out)
    assert (done.returncode, message in done.stderr) == (2, True)


def test_a_mistake_in_the_last_scenario_stops_everything_before_a_solve(tmp_path):
    done = compare(write_plan(tmp_path, PLAN + '[scenarios.last]\nforbid = ["OHare"]'), tmp_path / "out")
    assert done.returncode == 2
    assert 'plan.toml, scenario "last,p=2"' in done.stderr and 'Did you mean "O\'Hare"?' in done.stderr
    assert not (tmp_path / "out").exists()


def test_when_every_scenario_is_impossible_the_exit_code_says_so(tmp_path):
    done = run("compare", write_plan(tmp_path, 'network = "net"\np = 11\nout = "here"\njson = true'))
    assert done.returncode == 3
    assert json.loads(done.stdout) == stored(tmp_path / "here")
    assert stored(tmp_path / "here")["scenarios"][0]["status"] == "infeasible"
    assert "p is 11, but only 10" in (tmp_path / "here/report.html").read_text()


def test_a_heuristic_result_is_named_as_one(tmp_path):
    comparison = hubopt.compare(
        write_plan(tmp_path, 'network = "net"\np = 2\n[scenarios.quick]\nmethod = "fwea"'), jobs=1
    )
    assert comparison.tables["scenarios"].basis.tolist() == ["proven", "heuristic"]
    assert set(comparison.tables["hub_sets"].basis) == {"heuristic"}
    assert "cheapest hub set found" in comparison.findings[0]
    assert "Not proven: a heuristic solved “quick”" in comparison.findings[-1]
