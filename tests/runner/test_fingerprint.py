from pathlib import Path

import numpy as np
import pytest

from hubopt import Problem
from hubopt.runner.fingerprint import fingerprint
from hubopt.runner.runs import Run
from hubopt.solvers.options import Options
from support import chores
from support.networks import random_network


def key(*arguments, work=chores.write):
    return fingerprint(Run("run", Path("anywhere"), work, arguments))


def test_equal_contents_give_one_key():
    first, second = (Problem(random_network(0, 5), 2) for _ in range(2))
    assert len(first.network.pairs.flow)  # a cached value is no content
    assert key(first, {"a": 1, "b": np.float64(2)}) == key(second, {"b": 2.0, "a": 1})


def test_any_change_to_a_setting_or_to_the_data_gives_another_key():
    network = random_network(0, 5)
    problem = Problem(network, 2, fixed_costs={"N1": 5})
    changes = [
        {},
        {"transfer": 0.5},
        {"forbid": "N1"},
        {"allocation": "single"},
        {"objective": "cost"},
        {"p": "2-3"},
        {"network": network.replace(fixed_hubs={"N1": "N0"})},
        {"network": network.replace(current_hubs=dict.fromkeys(network.ids, "N0") | {"N1": "N1"})},
        {"network": network.replace(current_hubs=dict.fromkeys(network.ids, "N1") | {"N0": "N0"})},
        {"fixed_costs": {"N1": 6}},
        {"network": network.replace(flows=network.flows + np.eye(5))},
        {"network": network.replace(names=tuple("abcde"))},
    ]
    keys = [key(problem.replace(**change)) for change in changes]
    keys += [key(problem, work=chores.describe), key("a", "b"), key("ab"), key(("a", "b")), key(1), key("1")]
    keys += [key(Options()), key(Options(gap=0.1))]
    assert len(set(keys)) == len(keys)


def test_a_path_is_refused_because_it_hides_what_the_file_holds():
    with pytest.raises(TypeError, match="plain values"):
        key(Path("flows.csv"))
