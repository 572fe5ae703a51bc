"""From a solver's claims to designs: price each again, check it, and keep the efficient ones."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from hubopt.common.errors import SolverError
from hubopt.common.tolerances import AGREEMENT, NEGLIGIBLE, ROUNDING
from hubopt.model.design import Design
from hubopt.model.pricing import Price, price
from hubopt.model.problem import Problem
from hubopt.model.routing import RouteHistoryWriter, Routing, Splits


class Solution(NamedTuple):
    """A routing, and what a solver says it costs. The solver may reuse the array for its next solution."""

    routing: Routing
    cost: float
    second: float


class _Priced(NamedTuple):
    cost: float
    second: float
    hubs: tuple[int, ...]
    page: int
    splits: Splits
    price: Price


def assemble_designs(problem: Problem, solutions: Iterable[Solution]) -> tuple[Design, ...]:
    """The solutions within the limits that no other dominates, from the cheapest up; perhaps none.

    Memory stays small when solutions of one hub set come in the order of their curve.
    """
    writers: dict[tuple[int, ...], RouteHistoryWriter] = {}
    priced = []
    for solution in solutions:
        hubs, routes, splits = solution.routing
        checked = _checked_price(problem, solution)
        second = float(getattr(checked, problem.objective))
        if within_limits(problem, checked.cost, second):
            if hubs not in writers:
                writers[hubs] = RouteHistoryWriter(hubs, routes)
            priced.append(_Priced(checked.cost, second, hubs, writers[hubs].add(routes), splits, checked))
    kept: list[_Priced] = []
    for entry in sorted(priced, key=lambda entry: entry[:3]):
        if kept and entry.second >= kept[-1].second * (1 - ROUNDING):
            continue
        while kept and kept[-1].cost >= entry.cost * (1 - ROUNDING):
            kept.pop()
        kept.append(entry)
    books = {hubs: writers[hubs].close() for hubs in {entry.hubs for entry in kept}}
    return tuple(
        Design(number, problem, entry.price, books[entry.hubs], entry.page, entry.splits)
        for number, entry in enumerate(kept, start=1)
    )


def within_limits(problem: Problem, cost: float, second: float) -> bool:
    values = {"cost": cost, problem.objective: second}
    return all(values[objective] <= limit * (1 + ROUNDING) for objective, limit in problem.limit.items())


def scale(low: float, high: float) -> float:
    """The unit in which `gap` counts: the range; where that is zero, the value itself; else 1."""
    return high - low if high - low > NEGLIGIBLE * high else high or 1.0


def design_scales(designs: Sequence[Design]) -> dict[str, float]:
    """Scales from the designs' own range, for a method that does not know the split frontier."""
    cheapest, dearest = designs[0], designs[-1]
    second = scale(dearest.second, cheapest.second)
    return {"cost": scale(cheapest.cost, dearest.cost), cheapest.problem.objective: second}


def _checked_price(problem: Problem, solution: Solution) -> Price:
    hubs, routes, splits = solution.routing
    if not problem.rules.admits(hubs) or list(hubs) != sorted(hubs):
        raise SolverError(f"The solver returned the sites {hubs}, which break the site rules.")
    if routes.shape != problem.network.pairs.flow.shape or routes.min() < 0 or routes.max() >= len(hubs) ** 2:
        raise SolverError("The solver left a pair without a route through its hubs.")
    if len(splits.pair) and not (problem.split and splits.share.min() > 0 and splits.share.max() < 1):
        raise SolverError("The solver split a flow in a way that the problem does not allow.")
    checked = price(problem, solution.routing)
    # Running sums cancel, so a value of 0 may be claimed as a speck.
    speck = NEGLIGIBLE * max(checked.cost, 1.0)
    for objective, claimed in (("cost", solution.cost), (problem.objective, solution.second)):
        actual = getattr(checked, objective)
        slack = 0.0 if objective == "congestion" else speck
        if not math.isfinite(actual) or not math.isclose(actual, claimed, rel_tol=AGREEMENT, abs_tol=slack):
            raise SolverError(f"The solver gave {objective} {claimed!r} for routes that price at {actual!r}.")
    return checked
