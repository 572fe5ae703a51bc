import csv
import io
import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import hubopt
from support.command import COMMAND, run


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def result_of(*arguments):
    done = run(*arguments, "--json", "--no-report")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_the_main_job_tells_the_hub_sets_the_knee_the_proof_and_the_report():
    done = run("solve", "turkey")
    (folder,) = Path("results").iterdir()
    frontier = hubopt.read_result(folder)
    assert (done.returncode, "Warning" in done.stderr) == (0, False)
    for stretch in frontier.stretches():
        assert ", ".join(stretch[0].hub_names) in done.stdout
    for text in (
        f"design {frontier.knee().id}, the best balance",
        "Proven: ",
        f"Report: {folder / 'report.html'}",
    ):
        assert text in done.stdout
    assert (folder / "report.html").stat().st_size > 100_000


def test_json_prints_the_stored_result_with_the_keys_that_scripts_rely_on():
    result = result_of("solve", "usa", "-p", 3, "--seed", 4, "--out", "here")
    assert result == json.loads(Path("here/result.json").read_text())
    promised = {
        "format": 1,
        "objectives": ["cost", "access"],
        "method": "branch",
        "status": "proven",
        "seed": 4,
    }
    assert {key: result[key] for key in promised} == promised
    assert (result["settings"]["allocation"], result["version"]) == ("multiple", hubopt.__version__)
    assert list(result["designs"][0]) == ["id", "hubs", "cost", "access"]
    assert result["hub_sets"][0] == result["designs"][0]["hubs"]


def test_options_mean_what_the_python_keywords_mean():
    words = "-p 3 --objective congestion --transfer 0.5 --unit-cost 2 --fixed-costs 1000 --require Ankara "
    words += (
        "--forbid IZM,Bursa --forbid ADA --capacities generated --limit congestion=0.9 --split --points 12"
    )
    problem = hubopt.Problem(
        hubopt.read_network("turkey"),
        p=3,
        objective="congestion",
        transfer=0.5,
        unit_cost=2,
        fixed_costs=1000,
        require=["Ankara"],
        forbid=["IZM", "Bursa", "ADA"],
        capacities="generated",
        limit={"congestion": 0.9},
        split=True,
    )
    costs = [design["cost"] for design in result_of("solve", "turkey", *words.split())["designs"]]
    assert costs == [design.cost for design in hubopt.solve(problem, points=12)]


def test_another_setting_gets_another_folder_and_the_same_one_the_same():
    for transfer in (0.5, 0.6, 0.5):
        result_of("solve", "turkey", "--transfer", transfer, "--points", 2)
    assert len(list(Path("results").iterdir())) == 2


def test_evaluate_prices_one_hub_set_and_routes_prints_its_flows():
    result = result_of("evaluate", "turkey", "--hubs", "izmir,Ankara", "--out", "two")
    assert result["hub_sets"] == [["ANK", "IZM"]] and result["status"] == "proven"
    rows = list(csv.DictReader(io.StringIO(run("routes", "two", "--design", 1).stdout)))
    assert {row["first_hub"] for row in rows} == {"ANK", "IZM"}
    assert sum(float(row["flow"]) for row in rows) == pytest.approx(hubopt.read_network("turkey").flows.sum())


def test_no_report_removes_the_report_of_a_replaced_result_but_not_a_users_own():
    Path("report.html").write_text("mine")
    result_of("solve", "turkey", "--points", 2, "--out", ".")
    assert Path("report.html").read_text() == "mine"
    run("solve", "turkey", "--points", 2, "--out", "twice")
    result_of("solve", "turkey", "--points", 3, "--out", "twice")
    assert not Path("twice/report.html").exists()


def test_today_is_said_to_break_a_limit_when_it_does():
    words = "solve turkey --objective congestion --limit congestion=1 --current IST,VAN --no-report"
    assert "That breaks the limits; no rerouting found meets them." in run(*words.split()).stdout


def test_an_overloaded_hub_gets_a_warning_under_access():
    done = run("solve", "turkey", "-p", 1, "--capacities", 10, "--no-report")
    assert done.returncode == 0 and "use --limit congestion=1" in done.stderr


def test_todays_hubs_are_compared_in_the_terminal():
    done = run("solve", "turkey", "--current", "IST,ANK,Bursa,Konya", "--max-changes", 1, "--no-report")
    assert "Today's hubs (" in done.stdout and "lowers cost by" in done.stdout and "; close " in done.stdout


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        ("solve turky", 2, "turkey"),
        ("solve turkey --require Ankra", 2, 'Did you mean "Ankara"'),
        ("solve turkey --limit cost", 2, "NAME=VALUE"),
        ("solve turkey --limit cost=many", 2, "must be a number"),
        ("solve turkey -p three", 2, "p must be a whole number, a range such as 3-6, or any"),
        ("solve turkey --out file/inside", 2, "is a file"),
        ("evaluate turkey --hubs IST,ANK -p 3", 2, "Leave -p out"),
        ("solve turkey -p 99", 3, "No design exists"),
        ("solve turkey --limit cost=1", 3, "No design exists"),
        ("evaluate turkey --hubs IST --require ANK", 3, "not in --hubs"),
    ],
)
def test_a_mistake_gets_its_exit_code_and_a_message_and_writes_nothing(words, code, message):
    Path("file").touch()
    done = run(*words.split())
    assert (done.returncode, done.stdout) == (code, "") and message in done.stderr
    assert not Path("results").exists()


# Tells the test when the tree is at work, so that the signal comes then on any machine.
ANNOUNCING = """
import sys
from hubopt.cli.main import main
from hubopt.common.progress import Progress
Progress.update = lambda self, task, share=None: task.startswith("Proving") and print(task, file=sys.stderr)
main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_saves_the_best_so_far(number):
    words = "solve random150 -p 14 --transfer 0.9 --method branch --quiet --no-report --out cut"
    with subprocess.Popen(
        [sys.executable, "-c", ANNOUNCING, *words.split()], stderr=subprocess.PIPE
    ) as child:
        assert any(line.startswith(b"Proving") for line in child.stderr)
        child.send_signal(number)
        child.communicate(timeout=60)
    frontier = hubopt.read_result("cut")
    assert (child.returncode, frontier.status, frontier.proof) == (130, "interrupted", None)
    assert frontier.gap > 0


def test_help_loads_no_heavy_library():
    done = subprocess.run(
        [COMMAND[0], "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True
    )
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "solve" in done.stdout and not loaded & {"numpy", "numba", "pandas", "folium"}


@pytest.mark.parametrize(
    ("options", "note"),
    [
        ("--levels 100 --solver cbc", "--levels and --solver had no effect: they are for the method epsilon"),
        ("--method branch --preset thesis", "--preset had no effect: it is for the method fwea"),
        ("--set patience=3", "--set had no effect: it is for the method fwea, which this run did not use."),
        ("--method fwea --set patience=3", None),
        ("--method epsilon --levels 2", None),
    ],
)
def test_an_option_of_another_method_gets_a_note(options, note, tmp_path):
    done = run("solve", "random8", "-p", 2, "--no-report", "--json", "--out", tmp_path, *options.split())
    notes = [text for text in json.loads(done.stdout)["notes"] if "no effect" in text]
    assert [text.startswith(note) and text in done.stderr for text in notes] == [True] * bool(note)
