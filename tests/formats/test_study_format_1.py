"""Stored studies and suites. Every later release must open them, so the files are never edited."""

import json
import shutil
from pathlib import Path

import pytest

from support.command import run


@pytest.fixture(autouse=True)
def stored_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("studies-1"), tmp_path / "stored"))


def refusal(command):
    done = run(*command.split())
    assert done.returncode == 2, done.stderr
    return " ".join(done.stderr.split())


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("study", "mine counts as 1 run, not 4"),
        ("study/study.json", "the one run of lost failed"),
        ("study", "families and their Lq curves"),
        ("suite", "unlike the thesis, these runs set evaluations = 200"),
        ("suite", "zdt1: convergence"),
    ],
)
def test_a_stored_study_or_suite_gets_its_page(path, words):
    done = run("report", path)
    assert done.returncode == 0, done.stderr
    assert words in Path(path.split("/")[0], "report.html").read_text(encoding="utf-8")


def test_another_layout_of_the_same_values_opens():
    file = Path("study/study.json")
    file.write_text(json.dumps(json.loads(file.read_bytes()), indent=3), newline="\r\n")
    assert run("report", "study").returncode == 0


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 99', "has format 99"),
        ("\n}", "", "is not valid JSON"),
        ('"cases"', '"gone"', "is damaged or was edited (cases: Field required)"),
        ('"seed": 0', '"seed": "none"', "is damaged or was edited (cases.0.reference.seed:"),
        ('"seed": 0', '"seed": 7', "is damaged or was edited (it does not match its checksum)"),
    ],
)
@pytest.mark.parametrize("folder", ["study", "suite"])
def test_a_damaged_or_newer_file_is_named(folder, old, new, message):
    file = Path(folder, "study.json")
    file.write_text(file.read_text().replace(old, new))
    assert f"{file} {message}" in refusal(f"report {folder}")


@pytest.mark.parametrize(
    ("folder", "kind", "command"),
    [("study-1.0.0", "a study", "study FILE"), ("suite-1.0.0", "a validation suite", "validate continuous")],
)
def test_a_folder_of_release_1_0_0_is_told_which_command_writes_its_page(folder, kind, command):
    message = refusal(f"report {folder}")
    assert f"{folder} is {kind} without study.json" in message
    assert f"Run `hubopt {command} --out {folder}` again" in message


def test_an_unfinished_study_is_told_to_resume():
    Path("begun/runs/case/reference").mkdir(parents=True)
    Path("begun/runs/case/reference/front.json").touch()
    assert "begun is an unfinished study or suite" in refusal("report begun")


@pytest.mark.parametrize("folder", ["study", "suite", "study-1.0.0", "suite-1.0.0"])
@pytest.mark.parametrize("command", ["routes", "export --to out.xlsx"])
def test_export_and_routes_say_where_the_tables_are(folder, command):
    message = refusal(f"{command} {folder}")
    assert "keeps scores and no designs" in message and f"tables are in {Path(folder, 'tables')}" in message


@pytest.mark.parametrize("option", ["--tiles", "--within 5"])
def test_options_for_a_map_are_refused(option):
    assert f"Leave out {option.split()[0]}." in refusal(f"report study {option}")
