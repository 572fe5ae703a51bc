import pandas as pd
import pytest

from support.browser import AWKWARD_NAMES
from support.command import run

NAMES = (*AWKWARD_NAMES, "[bold]x[/bold]", "[/]", ":smile:")


def write_network(folder, names):
    ids = [f"n{number}" for number in range(len(names))]
    nodes = {"id": ids, "name": names, "x": range(len(ids)), "y": 0, "capacity": 1}
    pd.DataFrame(nodes).to_csv(folder / "nodes.csv", index=False)
    flows = {"origin": ids, "destination": ids[1:] + ids[:1], "flow": 5}
    pd.DataFrame(flows).to_csv(folder / "flows.csv", index=False)
    return ",".join(ids)


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_solve_prints_names_as_typed_in_its_table_its_sentences_and_its_warning(tmp_path):
    everyone = write_network(tmp_path, NAMES)
    done = run("solve", tmp_path, "-p", len(NAMES), "--current", everyone, "--no-report")
    assert done.returncode == 0
    assert done.stdout.count(", ".join(NAMES)) == 3  # the table, the suggestion and today's hubs
    for name in NAMES:
        assert f"{name} collects" in done.stderr


def test_an_error_quotes_a_name_as_typed(tmp_path):
    write_network(tmp_path, NAMES)
    done = run("solve", tmp_path, "-p", 2, "--require", "[bold]y[/bold]")
    assert done.returncode == 2 and '"[bold]y[/bold]" is not a node' in done.stderr
    assert 'Did you mean "[bold]x[/bold]"' in done.stderr
