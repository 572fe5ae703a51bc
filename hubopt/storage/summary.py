"""The content of `result.json`, and the frontier that it and its arrays describe."""

import dataclasses
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from hubopt.common.arrays import frozen
from hubopt.common.version import FORMAT, VERSION
from hubopt.model.frontier import Frontier, Level, Proof, Stage, Status
from hubopt.model.problem import Problem
from hubopt.model.site_values import SiteValues, generate_capacities
from hubopt.storage.arrays import (
    Arrays,
    pack_designs,
    pack_network,
    under,
    unpack_designs,
    unpack_network,
    within,
)

_SITE_VALUES = ("capacities", "fixed_costs")


def summarise(frontier: Frontier) -> dict[str, Any]:
    network = frontier.problem.network
    names = dict(zip(network.ids, network.names, strict=True))
    outcome = _outcome(frontier)
    return {
        "format": FORMAT,
        "version": VERSION,
        "objectives": list(frontier.objectives),
        "settings": frontier.problem.settings(),
        "hub_names": {hub: names[hub] for hubs in frontier.hub_sets for hub in hubs},
        **outcome,
        "current": _outcome(frontier.current) if frontier.current else None,
    }


def _outcome(frontier: Frontier) -> dict[str, Any]:
    second = frontier.objectives[1]
    return {
        "options": dict(frontier.options),
        "seed": frontier.seed,
        "method": frontier.method,
        "status": frontier.status,
        "proof": frontier.proof,
        "gap": frontier.gap,
        "scales": dict(frontier.scales),
        "knee": frontier.knee().id,
        "seconds": frontier.seconds,
        "notes": list(frontier.notes),
        "hub_sets": [list(hubs) for hubs in frontier.hub_sets],
        "designs": [{"id": d.id, "hubs": list(d.hubs), "cost": d.cost, second: d.second} for d in frontier],
        "levels": [dataclasses.asdict(level) for level in frontier.levels],
        "stages": [dataclasses.asdict(stage) for stage in frontier.stages],
    }


def readable_json(summary: Mapping[str, Any]) -> str:
    """JSON with a line for each key, and one for each entry of a list of records."""

    def plain(value: object) -> str:
        return json.dumps(value, allow_nan=False, default=lambda number: number.item())

    def entry(value: object) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict | list):
            return "[\n    " + ",\n    ".join(map(plain, value)) + "\n  ]"
        return plain(value)

    return "{\n" + ",\n".join(f"  {plain(key)}: {entry(value)}" for key, value in summary.items()) + "\n}\n"


def pack(frontier: Frontier) -> Arrays:
    problem = frontier.problem
    arrays = under("network", pack_network(problem.network))
    arrays |= under("problem", {key: getattr(problem, key) for key in _SITE_VALUES})
    for prefix, part in (("frontier", frontier), ("current", frontier.current)):
        if part:
            arrays |= under(prefix, pack_designs(part.designs))
            arrays |= under(f"{prefix}/bound", {str(number): line for number, line in enumerate(part.bound)})
    return arrays


def unpack(summary: Mapping[str, Any], arrays: Arrays) -> Frontier:
    settings = {
        key: value for key, value in summary["settings"].items() if key not in ("network", "allocation")
    }
    network = unpack_network(within("network", arrays))
    for key, values in within("problem", arrays).items():
        # Left as a word where that gives the same values, so that `replace(p=...)` generates them anew.
        generated = settings[key] == "generated"
        if not (generated and np.array_equal(values, generate_capacities(network, settings["p"]))):
            settings[key] = SiteValues(settings[key], frozen(values))
    problem = Problem(network, **settings)
    current = None
    if summary["current"]:
        current = _frontier(problem.with_hubs(problem.current), summary["current"], within("current", arrays))
    return dataclasses.replace(_frontier(problem, summary, within("frontier", arrays)), current=current)


def _frontier(problem: Problem, outcome: Mapping[str, Any], arrays: Arrays) -> Frontier:
    designs, lines = unpack_designs(problem, arrays), within("bound", arrays)
    listed = [(design["cost"], design[problem.objective]) for design in outcome["designs"]]
    if not np.array_equal(listed, [(design.cost, design.second) for design in designs]):
        raise ValueError("its designs are not those of the stored routes")
    return Frontier(
        problem,
        designs,
        **{key: outcome[key] for key in ("method", "gap", "scales", "seconds", "seed", "options")},
        status=Status(outcome["status"]),
        proof=Proof(outcome["proof"]) if outcome["proof"] else None,
        bound=tuple(lines[str(number)] for number in range(len(lines))),
        levels=tuple(Level(**level) for level in outcome["levels"]),
        stages=tuple(Stage(**stage) for stage in outcome["stages"]),
        notes=tuple(outcome["notes"]),
    )
