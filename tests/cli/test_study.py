import csv
import json
import shutil

import numpy as np
import pytest

import hubopt
from support.browser import browser, visit  # noqa: F401
from support.command import run

AWKWARD = "<img src=x onerror=alert(1)> 50% {{7*7}}"
STUDY = f"""
seeds = 2
reference = "branch"

[[cases]]
network = "random9"
p = 3
sweep = {{ transfer = [0.2, 0.8] }}

[methods."{AWKWARD}"]
method = "fwea"

[methods.mine]
fronts = "my-runs/{{case}}-{{seed}}.csv"
"""


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def exact():
    return hubopt.solve(hubopt.Problem(hubopt.read_network("random9"), 3, transfer=0.2), "branch", points=0)


@pytest.fixture(scope="module")
def studied(tmp_path_factory, exact):
    """`mine` has the whole frontier for one run, its cheapest design for another, and no other file."""
    folder = tmp_path_factory.mktemp("study")
    (folder / "study.toml").write_text(STUDY)
    (folder / "my-runs").mkdir()
    lines = ["cost,access,hubs", *(f"{d.cost!r},{d.access!r},{';'.join(d.hubs)}" for d in exact)]
    (folder / "my-runs/random9,transfer=0.2-0.csv").write_text("\n".join(lines))
    (folder / "my-runs/random9,transfer=0.2-1.csv").write_text(
        f"{exact.designs[0].cost},{exact.designs[0].access}"
    )
    result = run("study", folder / "study.toml", "--out", folder / "out", "--jobs", 1)
    assert result.returncode == 0, result.stderr
    return folder, result


def test_every_run_has_a_row_with_its_settings_and_the_reference_bounds(studied, exact):
    table = rows(studied[0] / "out/runs.csv")
    assert [(row["transfer"], row["method"], row["seed"]) for row in table] == [
        (transfer, method, seed)
        for transfer in ("0.2", "0.8")
        for method in (AWKWARD, "mine")
        for seed in "01"
    ]
    first = table[0]
    assert [first[key] for key in ("reference_status", "p", "solve_method", "threads")] == [
        "proven",
        "3",
        "fwea",
        "1",
    ]
    assert float(first["ideal_cost"]) == pytest.approx(exact.designs[0].cost)
    assert float(first["nadir_access"]) == pytest.approx(exact.designs[0].access)
    assert float(first["hypervolume_share"]) > 0.99
    assert float(first["reference_seconds"]) > 0


def test_a_researchers_fronts_are_scored_and_a_missing_one_costs_only_itself(studied, exact):
    folder, result = studied
    whole, cheapest, *missing = (row for row in rows(folder / "out/runs.csv") if row["method"] == "mine")
    points = np.array([(design.cost, design.access) for design in exact])
    x, y = ((points - points.min(axis=0)) / np.ptp(points, axis=0)).T
    assert float(whole["hypervolume"]) == pytest.approx(np.diff(x) @ (1 - y[:-1]))
    assert float(whole["proximity"]) == pytest.approx(0, abs=1e-9)
    assert float(whole["hub_sets_found"]) == float(whole["hub_sets_total"]) == len(exact.hub_sets)
    assert float(cheapest["proximity"]) == pytest.approx(np.hypot(x, 1 - y).mean())
    assert cheapest["hub_sets_found"] == ""
    assert [(row["status"], row["hypervolume"]) for row in missing] == [("failed", "")] * 2
    assert "random9,transfer=0.8-0.csv" in result.stderr
    assert "Check the fronts" not in result.stdout


def test_a_front_that_no_design_could_have_gets_a_warning(studied):
    folder, _ = studied
    shutil.copytree(folder / "out", folder / "scaled")
    (folder / "random9,transfer=0.2.csv").write_text("0,1\n1,0")
    (folder / "scaled.toml").write_text(STUDY.replace("my-runs/{case}-{seed}", "{case}"))
    result = run("study", folder / "scaled.toml", "--out", folder / "scaled", "--jobs", 1)
    assert "Check the fronts of mine on random9,transfer=0.2:" in " ".join(result.stdout.split())


def test_the_report_works_offline_shows_labels_as_text_and_has_its_tables_in_latex(studied, visit):  # noqa: F811
    text = visit(studied[0] / "out/report.html").inner_text("body")
    for words in (
        AWKWARD,
        "2 runs gave no front",
        "too few to tell",
        "families and their Lq curves",
        "Mann-Whitney",
    ):
        assert words in text
    assert r"50\% \{\{7{*}7\}\}" in (studied[0] / "out/tables/summary.tex").read_text()


def said(result):
    return " ".join((result.stdout + result.stderr).split())


def test_two_seeds_name_no_winner_and_lost_runs_are_in_the_same_sentence(studied):
    folder, result = studied
    assert "transfer=0.2, in hypervolume and proximity: the runs are too few to tell which" in said(result)
    assert "transfer=0.8: no two methods have fronts to compare; 2 of 2 runs of mine failed." in said(result)
    assert "textbf" not in (folder / "out/tables/summary.tex").read_text()


def test_one_file_and_a_method_without_random_numbers_are_one_run_each(tmp_path, exact):
    (tmp_path / "0.csv").write_text(f"{exact.designs[0].cost},{exact.designs[0].access}")
    for seed in range(1, 5):
        (tmp_path / f"{seed}.csv").symlink_to("0.csv")
    (tmp_path / "study.toml").write_text(
        'reference = "branch"\n[[cases]]\nnetwork = "random9"\np = 3\ntransfer = 0.2\n[methods]\n'
        'exact.method = "branch"\nmine.fronts = "0.csv"\nlinked.fronts = "{seed}.csv"\nlost.fronts = "no.csv"'
    )
    result = run("study", tmp_path / "study.toml", "--out", tmp_path, "--jobs", 1)
    for method in ("mine", "linked"):
        assert f"{method} counts as 1 run, not 5: seeds that read the same file" in said(result)
    assert "exact counts as 1 run, not 5: it used no random numbers" in said(result)
    assert "the one run of lost failed" in said(result)
    assert [row["Runs"] for row in rows(tmp_path / "tables/summary.csv")] == ["1", "1", "1", "0"]
    tests = rows(tmp_path / "tables/rank-tests-and-the-c-measure.csv")
    assert {(row["p, proximity"], row["Better proximity"]) for row in tests} == {("", "too few runs")}
    assert [(row["method"], row["same_as_seed"]) for row in rows(tmp_path / "runs.csv")] == [
        *[("exact", ""), *[("exact", "0")] * 4],
        *[("mine", ""), ("linked", ""), ("lost", "")],
    ]


def test_report_writes_the_same_page_from_the_stored_facts_alone(studied, tmp_path):
    out = studied[0] / "out"
    shutil.copy(out / "study.json", tmp_path)
    assert run("report", tmp_path).returncode == 0
    assert (tmp_path / "report.html").read_bytes() == (out / "report.html").read_bytes()
    trials = json.loads((out / "study.json").read_bytes())["cases"][0]["trials"]
    assert [trial["points"] is not None for trial in trials] == [True, False, True, False]


def test_a_second_start_runs_only_the_case_that_was_edited(studied):
    folder, _ = studied
    before = rows(folder / "out/runs.csv")
    shutil.copytree(folder / "out", folder / "again")
    (folder / "edited.toml").write_text(STUDY.replace("0.8]", "0.7]"))
    result = run("study", folder / "edited.toml", "--out", folder / "again", "--jobs", 1)
    after = rows(folder / "again/runs.csv")
    assert "3 of 6 are saved" in result.stderr
    assert after[:4] == before[:4]
    assert after[4]["ideal_cost"] != before[4]["ideal_cost"]


def test_a_study_with_nothing_to_score_fails_before_any_run(tmp_path):
    (tmp_path / "study.toml").write_text(
        '[[cases]]\nnetwork = "turkey"\n[methods.mine]\nfronts = "{seed}.csv"'
    )
    result = run("study", tmp_path / "study.toml", "--out", tmp_path / "out", "--quiet")
    assert (result.returncode, result.stdout) == (2, "")
    assert "0.csv" in result.stderr
    assert not (tmp_path / "out").exists()
