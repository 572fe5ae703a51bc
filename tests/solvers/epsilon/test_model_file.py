import re
import subprocess

import highspy
import pytest

import hubopt
from hubopt.solvers.epsilon.mip.cbc import find_cbc
from hubopt.solvers.epsilon.model_file import write_model
from support import brute_force
from support.networks import random_network, tight_problem


def solved(path):
    highs = highspy.Highs()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(path))
    highs.run()
    chosen = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    return highs.getInfo().objective_function_value, chosen


@pytest.mark.parametrize("suffix", [".mps", ".LP"])
@pytest.mark.parametrize("objective", ["access", "congestion"])
def test_other_solvers_find_the_level_s_design_in_the_file(tmp_path, objective, suffix):
    network = random_network(4, 6, shape="one_way", pairs=8)
    problem = hubopt.Problem(network, 3, objective=objective, fixed_costs=range(6), forbid="N1", require="N2")
    truth = brute_force.unsplit_frontier(problem)
    cost, level = truth[len(truth) // 2]
    path = tmp_path / "my models" / f"level{suffix}"
    write_model(problem.replace(limit={objective: level * (1 + 1e-6), "cost": 2 * cost}), path)
    assert list(path.parent.iterdir()) == [path]
    path = path.rename(path.with_suffix(suffix.lower()))

    least, chosen = solved(path)
    assert least == pytest.approx(cost, rel=1e-9)
    assert chosen["hub_3"] == pytest.approx(1) and "hub_2" not in chosen
    assert 'Node 3: id "N2"' in path.read_text()

    log = subprocess.run(
        [find_cbc(), path.name, "-solve"], cwd=path.parent, capture_output=True, text=True
    ).stdout
    assert float(re.search(r"Objective value:\s+(\S+)", log)[1]) == pytest.approx(cost, rel=1e-7)


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_the_file_of_single_allocation_has_every_rule_and_limit(tmp_path, suffix):
    network = random_network(4, 6, shape="one_way").replace(fixed_hubs={"N0": "N3"})
    problem = hubopt.Problem(network, "2-3", allocation="single", fixed_costs=range(6), forbid="N1")
    level = brute_force.single_frontier(problem.replace(objective="congestion"))[-1, 1]
    limited = problem.replace(limit={"congestion": level * (1 + 1e-6), "access": 1e5})
    least = brute_force.single_frontier(limited)[0, 0]
    assert least > brute_force.single_frontier(problem)[0, 0]
    write_model(limited, path := tmp_path / f"m{suffix}")
    cost, chosen = solved(path)
    assert cost == pytest.approx(least, rel=1e-9)
    assert chosen["assign_1_4"] == chosen["hub_4"] == pytest.approx(1) and "hub_2" not in chosen
    assert "the least cost with 2 to 3 hubs" in path.read_text() and "transfer_I_K_L is" in path.read_text()


def test_the_file_of_the_cheapest_design_keeps_to_the_capacities(tmp_path):
    write_model(tight_problem(objective="cost"), tmp_path / "m.lp")
    assert solved(tmp_path / "m.lp")[0] == pytest.approx(682.5)


def test_names_stay_within_their_comments(tmp_path):
    network = hubopt.Network(("İzmir\nEND", "x" * 500), [[0, 1], [2, 0]], [[0, 1], [1, 0]])
    write_model(hubopt.Problem(network, 1), tmp_path / "m.lp")
    lines = (tmp_path / "m.lp").read_text(encoding="ascii").splitlines()
    assert all(line.startswith("\\") for line in lines[: lines.index("Minimize")])
    assert max(map(len, lines)) < 255


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(hubopt.InputError, match=r"\.mps or \.lp"):
        write_model(hubopt.Problem(random_network(1, 3), 1), tmp_path / "model.txt")
