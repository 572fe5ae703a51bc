import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import hubopt
from hubopt.model.network import Defaults
from hubopt.storage.writer import summarise
from support.guarantees import assert_designs_are_sound
from support.networks import random_network


def solved(**settings):
    return hubopt.solve(hubopt.Problem(random_network(3, 7), 3, **settings), points=25)


@pytest.mark.parametrize("objective", ["access", "congestion"])
@pytest.mark.parametrize("split", [False, True])
def test_a_result_reads_back_whole_from_anywhere(tmp_path, objective, split):
    frontier = solved(
        objective=objective, split=split, current="N0,N1", forbid="N2", fixed_costs=9, money_unit="₺"
    )
    hubopt.write_result(frontier, tmp_path / "first")
    again = hubopt.read_result(Path(shutil.move(tmp_path / "first", tmp_path / "moved")) / "result.json")
    assert summarise(again) == summarise(frontier)
    np.testing.assert_array_equal(np.concatenate(again.bound), np.concatenate(frontier.bound))
    for design, read in zip((*frontier, *frontier.current), (*again, *again.current), strict=True):
        assert read.routes().equals(design.routes())
    assert_designs_are_sound(again, every=6)


def test_writing_again_replaces_our_files_and_leaves_the_users(tmp_path):
    (tmp_path / "arrays-mine.npz").write_text("mine")
    hubopt.write_result(solved(), tmp_path)
    hubopt.write_result(solved(transfer=0.2), tmp_path)
    assert len(list(tmp_path.iterdir())) == 3 and (tmp_path / "arrays-mine.npz").read_text() == "mine"
    assert hubopt.read_result(tmp_path).problem.transfer == 0.2


def test_a_failure_while_writing_leaves_the_earlier_result_whole(tmp_path, monkeypatch):
    hubopt.write_result(solved(), tmp_path)

    def full_disk(path, *_, **__):
        path.write_bytes(b"{")
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(hubopt.InputError, match="No space left"):
        patch.setattr(Path, "write_text", full_disk)
        hubopt.write_result(solved(transfer=0.2), tmp_path)
    assert hubopt.read_result(tmp_path).problem.transfer == 0.75
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": 3}, "has format 3.*Install a newer hubopt"),
        ({"arrays": "../other.npz"}, "names no file of arrays"),
        ({"arrays": f"arrays-{'0' * 16}.npz"}, "is missing.*copy the whole folder"),
        ({"designs": []}, "damaged or was edited"),
        ({"settings": 1}, "damaged or was edited"),
    ],
)
def test_a_result_that_cannot_be_trusted_is_refused(tmp_path, changes, message):
    path = hubopt.write_result(solved(), tmp_path)
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))
    with pytest.raises(hubopt.InputError, match=message):
        hubopt.read_result(path)


def test_cut_or_missing_files_are_named(tmp_path):
    with pytest.raises(hubopt.InputError, match=r"Can't read .*result\.json"):
        hubopt.read_result(tmp_path)
    path = hubopt.write_result(solved(), tmp_path)
    for file, message in ((next(tmp_path.glob("*.npz")), "damaged"), (path, "not valid JSON")):
        file.write_bytes(file.read_bytes()[:500])
        with pytest.raises(hubopt.InputError, match=message):
            hubopt.read_result(tmp_path)


def test_a_problem_that_was_read_back_generates_capacities_for_another_p(tmp_path):
    frontier = solved(capacities="generated")
    again = hubopt.read_result(hubopt.write_result(frontier, tmp_path))
    np.testing.assert_array_equal(again.problem.capacities, frontier.problem.capacities)
    np.testing.assert_array_equal(*(each.problem.replace(p=2).capacities for each in (again, frontier)))


def read_back(problem, folder, *, as_released=False):
    path = hubopt.write_result(hubopt.solve(problem, points=2), folder)
    if as_released:
        stored = json.loads(path.read_text())
        path.write_text(json.dumps({key: stored[key] for key in stored.keys() - {"defaulted", "cost_bound"}}))
    return hubopt.read_result(folder)


@pytest.mark.parametrize("given", [{}, {"fixed_costs": 0, "transfer": 0.75}, {"capacities": "generated"}])
@pytest.mark.parametrize("own_costs", [None, [5, 6, 7, 8]])
def test_a_problem_that_was_read_back_takes_a_new_network_as_the_original_does(given, own_costs, tmp_path):
    problem = hubopt.Problem(random_network(0, 4).replace(fixed_costs=own_costs), 2, **given)
    other = random_network(1, 4).replace(fixed_costs=[90, 80, 70, 60], defaults=Defaults(transfer=0.2))
    wanted, found = (one.replace(network=other) for one in (problem, read_back(problem, tmp_path).problem))
    assert found.settings() == wanted.settings()
    assert found.fixed_costs.tolist() == ([0] * 4 if "fixed_costs" in given else [90, 80, 70, 60])
    assert found.capacities.tolist() == wanted.capacities.tolist() != problem.capacities.tolist()
    assert problem.with_hubs("N0").replace(network=other).fixed_costs.tolist() == found.fixed_costs.tolist()


def test_a_stored_table_of_site_values_follows_the_ids_of_a_new_network(tmp_path):
    network = random_network(0, 3)
    problem = read_back(hubopt.Problem(network, 2, fixed_costs=[1, 2, 3]), tmp_path).problem
    assert problem.replace(
        network=network.replace(ids=["N2", "N0", "N1"], names=())
    ).fixed_costs.tolist() == [3, 1, 2]
    with pytest.raises(hubopt.InputError, match="fixed_costs are those of another network"):
        problem.replace(network=network.replace(ids="XYZ"))


def test_a_result_of_the_first_release_gets_the_bound_and_the_defaults_that_it_implies(tmp_path):
    problem = hubopt.Problem(random_network(0, 4).replace(fixed_costs=[5, 6, 7, 8]), 2)
    old = read_back(problem, tmp_path, as_released=True)
    assert old.cost_bound == pytest.approx(old.designs[0].cost) and old.has_least("cost")
    assert old.problem.replace(network=random_network(1, 4)).fixed_costs.tolist() == [0] * 4
