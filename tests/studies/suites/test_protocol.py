import sys

import pytest

from hubopt import InputError
from hubopt.common.progress import Progress
from hubopt.studies.suites.protocol import Algorithm, Protocol

KNOWN = [
    Algorithm("fwea-own", {"preset": "thesis"}),
    Algorithm("narrow", {}, ("one",)),
    Algorithm("nsga2", {"rival": "nsga2"}),
    Algorithm("on-request", {}, ()),
]


def chosen(**options):
    return {one.label: one for one in Protocol(**options).chosen_algorithms(KNOWN, Progress())}


def test_an_algorithm_runs_where_the_thesis_ran_it_unless_it_is_named():
    assert list(chosen()) == ["fwea", "fwea-own", "narrow", "nsga2"]
    assert not chosen()["narrow"].runs_on("two")
    assert all(one.runs_on("two") for one in chosen(algorithms=["narrow", "on-request"]).values())


def test_under_the_thesis_preset_fwea_is_the_thesiss_own_and_runs_once():
    algorithms = chosen(preset="thesis")
    assert list(algorithms) == ["fwea", "narrow", "nsga2"]
    assert (algorithms["fwea"].name, algorithms["fwea"].settings) == ("fwea-own", {"preset": "thesis"})


def test_without_pymoo_the_rivals_are_left_out_or_if_named_the_extra_is(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymoo", None)
    assert "nsga2" not in chosen()
    with pytest.raises(InputError, match=r'pip install "\.\[rivals\]"'):
        chosen(algorithms=["nsga2"])
