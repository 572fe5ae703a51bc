import copy
import pickle

import numpy as np
import pandas as pd
import pytest

from hubopt import InfeasibleError, InputError, Network, Problem, read_network
from hubopt.model.network import Defaults

LINE = np.abs(np.arange(4.0)[:, None] - np.arange(4.0))
NETWORK = Network(
    ("007", "NA", "c", "d"),
    np.array([[0, 4, 0, 0], [2, 0, 0, 0], [1, 1, 0, 0], [0, 0, 0, 0]]),
    LINE,
    names=("İSTANBUL", "Washington, D.C.", "Springfield", "Springfield"),
)


def test_sites_are_found_by_id_or_name_however_they_are_typed():
    assert Problem(NETWORK, 2, require=" istanbul ,na").require == ("007", "NA")
    assert Problem(NETWORK, 2, require="Washington, D.C.").require == ("NA",)


def test_a_node_without_flow_may_be_a_hub_only_when_a_rule_names_it():
    assert Problem(NETWORK, 1).rules.allowed.tolist() == [True, True, True, False]
    for rule in ("require", "candidates", "current"):
        assert Problem(NETWORK, 1, **{rule: "d"}).rules.allowed[3]


def test_an_option_beats_the_networks_own_setting_which_beats_the_default():
    network = NETWORK.replace(defaults=Defaults(p=2, collection=3))
    assert (Problem(network).p, Problem(network, 1).p) == (2, 1)
    assert Problem(network, unit_cost=2, distribution=5).rates == (6, 1.5, 10)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"p": None}, "no number of hubs"),
        ({"p": 0}, "p must be a whole number of at least 1"),
        ({"p": 2.5}, "p must be a whole number"),
        ({"transfer": -1}, "transfer must be a number of at least 0"),
        ({"unit_cost": 0}, "above 0"),
        ({"objective": "acess"}, 'Did you mean "access"'),
        ({"require": "Istambul"}, 'not a node of the network. Did you mean "İSTANBUL"'),
        ({"forbid": "Springfield"}, 'fits several nodes. Use one of their ids: "c", "d"'),
        ({"objective": "congestion"}, "--capacities generated"),
        ({"objective": "congestion", "capacities": {"c": 9}}, "2 have none"),
        ({"capacities": "loose"}, "only the AP networks"),
        ({"fixed_costs": [1, 2]}, "each of the 4 nodes"),
        ({"limit": {"congestion": 1}}, "Congestion needs capacities"),
        ({"max_changes": 1}, "--current"),
    ],
)
def test_wrong_settings_are_refused_with_what_would_work(settings, message):
    with pytest.raises(InputError, match=message):
        Problem(NETWORK, **{"p": 2, **settings})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"p": 4}, "only 3 of the 4 nodes may be hubs. Lower p to 3"),
        ({"require": "007,NA,c"}, "3 sites are required, but p is 2"),
        ({"require": "c", "forbid": "c"}, "both required and forbidden"),
        ({"current": "c", "max_changes": 0}, "at least 1 new ones"),
        ({"objective": "congestion", "capacities": 0}, "capacity 0"),
        (
            {"objective": "congestion", "capacities": 2, "limit": {"congestion": 1}},
            "hold 4 of a total flow of 8",
        ),
    ],
)
def test_impossible_rules_are_refused_with_the_numbers(settings, message):
    with pytest.raises(InfeasibleError, match=f"No design exists.*{message}"):
        Problem(NETWORK, **{"p": 2, **settings})


def test_generated_capacities_follow_equation_4_12():
    # The centre is node 0 or 1 by a tie, so 0. Outflows are 4, 2, 2, 0 at distances 0, 1, 2, 3.
    expected = [2 * 4, (2 + 3 * 1 * 2 / (5 * 3 * 4)) * 2, (2 + 3 * 2 * 2 / (5 * 3 * 4)) * 2, 0]
    assert Problem(NETWORK, 2, capacities="generated").capacities.tolist() == pytest.approx(expected)


def test_replace_derives_everything_again_but_with_hubs_keeps_the_capacities():
    problem = Problem(NETWORK, 2, capacities="generated", forbid="c")
    assert problem.replace(p=1).capacities[0] == 16
    assert problem.with_hubs("c").capacities[0] == 8 and problem.with_hubs("c").rules.admits([2])


def test_a_series_gives_fixed_costs_by_name():
    assert Problem(NETWORK, 1, fixed_costs=pd.Series({"istanbul": 5})).fixed_costs.tolist() == [5, 0, 0, 0]


def test_values_are_frozen_and_travel_to_other_processes():
    problem = Problem(NETWORK, 2, require="c")
    with pytest.raises(AttributeError):
        problem.p = 3
    with pytest.raises(ValueError, match="read-only"):
        problem.network.flows[0, 1] = 9
    assert pickle.loads(pickle.dumps(problem)).settings() == problem.settings()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ids": "aabc"}, 'id "a" stands for more than one'),
        ({"flows": np.zeros((4, 4))}, "every flow is 0"),
        ({"flows": -LINE}, 'can\'t be -1.0, as for "007" to "NA"'),
        ({"distances": LINE + 1}, "to itself must be 0"),
        ({"distances": LINE[:3]}, "must have the shape"),
        ({"flows": None}, "flows must have the shape"),
        ({"ids": 4}, "ids must be a list, not int"),
        ({"notes": "one"}, "notes must be a list, not str"),
        ({"candidates": ["yes", "no", "no", "no"]}, "candidates must be numbers"),
        ({"candidates": [0, 1, 2, 3]}, "candidates can't be 2"),
        ({"coordinates": [[35, 139]] * 4, "geographic": True}, r"are \(longitude, latitude\)"),
        ({"capacities": pd.Series(1, list("wxyz"))}, r'"w" is not a node.*to_numpy'),
        ({"capacities": pd.Series(1, list("ccdd"))}, "listed twice"),
        ({"flow": LINE}, 'Did you mean "flows"'),
    ],
)
def test_a_network_checks_itself(changes, message):
    with pytest.raises(InputError, match=message):
        NETWORK.replace(**changes)


def test_frames_and_series_go_by_their_labels_unless_pandas_numbered_them():
    flows = pd.DataFrame(NETWORK.flows, NETWORK.ids, NETWORK.ids).iloc[[2, 0, 3, 1], [1, 2, 3, 0]]
    network = NETWORK.replace(
        flows=flows,
        capacities=pd.Series({"d": 4, "istanbul": 1, "c": 3, "NA": 2}),
        fixed_costs=pd.Series([5, 6, 7, 8]),
        coordinates=pd.DataFrame({"Latitude": [1, 2, 3, 4], "Longitude": 100}),
        geographic=True,
    )
    assert network.flows.tolist() == NETWORK.flows.tolist()
    assert network.capacities.tolist() == [1, 2, 3, 4] and network.fixed_costs.tolist() == [5, 6, 7, 8]
    assert network.coordinates[1].tolist() == [100, 2]


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value, 4))])
def test_copies_are_frozen_too(copied):
    assert len(NETWORK.pairs.flow) == 4
    problem = copied(Problem(NETWORK, 2, capacities=9))
    arrays = problem.network.flows, problem.network.pairs.flow, problem.capacities, problem.rules.allowed
    assert not any(array.flags.writeable for array in arrays)


def test_changing_an_argument_afterwards_does_not_reach_a_variant():
    capacities, limit = {"c": 9}, {"cost": 50}
    problem = Problem(NETWORK, 2, capacities=capacities, limit=limit)
    capacities["c"] = limit["cost"] = 1
    variant = problem.replace(p=1)
    assert variant.capacities[2] == 9 and variant.limit == {"cost": 50}


def test_with_hubs_calls_back_a_node_that_was_left_out_for_having_no_flow():
    nodes = pd.DataFrame({"id": list("abc"), "x": [0, 2, 1], "y": 0})
    network = read_network(nodes=nodes, flows=pd.DataFrame({"from": ["a"], "to": ["b"], "flow": [1]}))
    assert network.ids == ("a", "b")
    assert Problem(network, 2).with_hubs("c").require == ("c",)
