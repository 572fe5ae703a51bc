"""Files as release 1.0.0 stored them. Every later release must open them whole, so they are never edited."""

import json
import shutil
from pathlib import Path

import pytest

import hubopt
from hubopt.storage.writer import summarise
from support.command import run
from support.guarantees import assert_designs_are_sound


@pytest.fixture(autouse=True)
def stored_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("1"), tmp_path / "1"))


def succeeds(command):
    done = run(*command.split())
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("result", ["epsilon", "split-fwea", "comparison/base,objective=access"])
def test_a_result_opens_whole_without_its_input(result):
    shutil.rmtree("network")
    stored, frontier = json.loads(Path(result, "result.json").read_text()), hubopt.read_result(result)
    read = summarise(frontier)
    for then, now in ((stored, read), (stored["current"] or {}, read["current"])):
        for key in then.keys() - {"format", "version", "arrays", "current"}:
            assert now[key] == then[key], key
    assert_designs_are_sound(frontier)
    succeeds(f"report {result}")
    assert "Çorum" in Path(result, "report.html").read_text(encoding="utf-8")


def test_a_comparison_opens():
    succeeds("report comparison")
    succeeds("export comparison --to regret.csv --what regret")
    stored = json.loads(Path("comparison/comparison.json").read_text(encoding="utf-8"))
    assert len(Path("regret.csv").read_text(encoding="utf-8").splitlines()) == len(stored["regret"]) + 1


def test_a_scenario_file_gives_the_costs_that_it_gave():
    stored = json.loads(Path("comparison/comparison.json").read_text(encoding="utf-8"))
    again = json.loads(succeeds("compare scenarios.toml --jobs 1 --json"))
    before, now = (
        {(row["scenario"], *row["hubs"]): row["cost"] for row in each["regret"]} for each in (stored, again)
    )
    assert now == pytest.approx(before)


def test_a_study_file_runs():
    succeeds("study study.toml --jobs 1 --out study")
    assert ",tuned,0,approximate,proven," in Path("study/runs.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("file", "command"),
    [
        ("epsilon/result.json", "routes epsilon"),
        ("comparison/comparison.json", "report comparison"),
        ("scenarios.toml", "compare scenarios.toml"),
        ("study.toml", "study study.toml"),
    ],
)
def test_a_newer_format_gets_a_clear_message(file, command):
    text = Path(file).read_text(encoding="utf-8")
    newer = json.dumps(json.loads(text) | {"format": 99}) if file.endswith("json") else f"format = 99\n{text}"
    Path(file).write_text(newer, encoding="utf-8")
    done = run(*command.split())
    assert done.returncode == 2 and "has format 99" in done.stderr and "newer hubopt" in done.stderr
