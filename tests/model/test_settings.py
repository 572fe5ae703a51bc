"""The typed signatures of the Python API say what the table of settings says."""

import inspect
import json
import pickle

import pytest

import hubopt
from hubopt.model.settings import METHOD_SETTINGS, NETWORK_SETTINGS, PROBLEM_SETTINGS
from hubopt.solvers.options import Options
from support.networks import random_network


@pytest.mark.parametrize(
    ("function", "rows"),
    [
        (hubopt.read_network, NETWORK_SETTINGS),
        (hubopt.Problem, PROBLEM_SETTINGS),
        (hubopt.solve, METHOD_SETTINGS),
        (Options, METHOD_SETTINGS),
    ],
)
def test_a_function_takes_the_rows_of_its_groups_with_their_defaults(function, rows):
    parameters = inspect.signature(function).parameters
    assert parameters.keys() - {"network", "problem", "given"} == rows.keys() - {"network"}
    for name, row in rows.items():
        assert row.type is dict or parameters[name].default in (None, row.default), name


def test_a_problem_declares_and_records_every_row():
    assert PROBLEM_SETTINGS.keys() <= hubopt.Problem.__annotations__.keys()
    recorded = hubopt.Problem(random_network(0, 4), 2, max_changes=0, current=["N1", "N0"]).settings()
    assert json.loads(json.dumps(recorded)).keys() >= PROBLEM_SETTINGS.keys()
    assert (recorded["max_changes"], recorded["current"], recorded["transfer"]) == (0, ["N0", "N1"], 0.75)


def test_limits_scales_and_options_are_frozen_also_after_pickling():
    problem = hubopt.Problem(random_network(0, 4), 2, limit={"cost": 1e9})
    frontier = pickle.loads(pickle.dumps(hubopt.solve(problem, set={"patience": 5})))
    assert json.dumps(frontier.problem.limit) == '{"cost": 1000000000.0}'
    for mapping in (frontier.problem.limit, frontier.scales, frontier.options, frontier.options["set"]):
        with pytest.raises(TypeError, match="frozen"):
            mapping["cost"] = 1
        with pytest.raises(TypeError, match="frozen"):
            mapping.clear()
