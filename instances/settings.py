"""Networks and problems from settings, as the command line or a TOML file gives them."""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hubopt.instances.reading import read_network
from hubopt.model.network import Network
from hubopt.model.problem import Problem

NETWORK_KEYS = ("network", "nodes", "flows", "distances", "links", "column", "encoding", "decimal", "detour")
PROBLEM_KEYS = tuple(key for key in inspect.signature(Problem).parameters if key != "network")


def build_network(settings: Mapping[str, Any], *, base: Path = Path()) -> Network:
    return read_network(settings.get("network"))


def build_problem(settings: Mapping[str, Any], *, base: Path = Path(), network: Network | None = None) -> Problem:
    given = {key: settings[key] for key in PROBLEM_KEYS if settings.get(key) is not None}
    for key in ("capacities", "fixed_costs"):
        if isinstance(given.get(key), str) and given[key].replace(".", "").isdigit():
            given[key] = float(given[key])
    return Problem(network or build_network(settings, base=base), **given)


def problem_warnings(problem: Problem) -> list[str]:
    return []
