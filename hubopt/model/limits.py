"""Limits on measures: which may be set, which can't be met by any design, and which a design breaks."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from hubopt.common.arrays import FrozenDict
from hubopt.common.checks import amount, choice
from hubopt.common.errors import InfeasibleError, InputError
from hubopt.common.tolerances import ROUNDING, at_most
from hubopt.common.words import figure
from hubopt.model.measures import COST, OBJECTIVES

if TYPE_CHECKING:
    from hubopt.model.design import Design
    from hubopt.model.problem import Problem


def broken_limits(limits: Mapping[str, float], values: Mapping[str, float | None]) -> list[str]:
    """The names of the measures among `values` that are over their limit."""
    return [name for name, limit in limits.items() if not at_most(values.get(name) or 0, limit)]


def limits_in_words(limits: Mapping[str, float]) -> str:
    return " and ".join(f"{name} at most {figure(value)}" for name, value in limits.items())


def checked_limits(limits: object, objective: str) -> FrozenDict:
    if limits is None:
        return FrozenDict({})
    if not isinstance(limits, Mapping):
        raise InputError(f'limit maps an objective to a number, as in {{"cost": 1000}}; not {limits!r}.')
    for key in limits:
        if key in OBJECTIVES and key != objective:
            raise InputError(f"A limit on {key} needs --objective {key}; the objective is {objective}.")
        choice("A limit's objective", key, (COST.name, objective))
    return FrozenDict({key: amount(f"The limit on {key}", value) for key, value in limits.items()})


def check_capacities(problem: "Problem") -> None:
    if problem.capacities is None:
        raise InputError(
            f"Congestion needs capacities, and {problem.network.name} has none. "
            "Add a capacity column to the nodes, name yours with --column capacity=HEADER, "
            "or use --capacities generated."
        )
    if missing := np.flatnonzero(problem.rules.allowed & np.isnan(problem.capacities)).tolist():
        names = ", ".join(problem.network.names[site] for site in missing[:5])
        raise InputError(
            f"Congestion needs a capacity for every site that may be a hub; {len(missing)} have none "
            f"({names}). Give them one, or forbid them."
        )
    room, flow = (
        float(problem.capacities[list(problem.largest_hubs)].sum()),
        float(problem.network.flows.sum()),
    )
    if room == 0:
        raise InfeasibleError(
            f"No design exists: every allowed hub set has capacity 0, and the flow is {flow:,.6g}. "
            "Allow a site that has capacity."
        )
    if broken_limits(problem.limit, {problem.objective: flow / room}):
        raise InfeasibleError(
            f"No design exists: the {problem.p} largest allowed hubs hold {room:,.6g} of a total flow of "
            f"{flow:,.6g}, so congestion is at least {flow / room:.6g}. "
            "Raise the limit, p or the capacities."
        )


def tolerance_notes(limits: Mapping[str, float], designs: Iterable["Design"]) -> list[str]:
    """A note where a design is listed only because of the tolerance."""
    return [
        f"Design {design.id} is over the limit on {name} by under a billionth, which counts as meeting it."
        for design in designs
        for name, limit in limits.items()
        if design.measures[name] > limit * (1 + ROUNDING)
    ][:1]
