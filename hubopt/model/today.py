"""A frontier beside today's network, which is taken at its cheapest routing."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from hubopt.common.tolerances import NEGLIGIBLE, ROUNDING
from hubopt.common.words import figure, first_few, with_unit
from hubopt.model.design import Design
from hubopt.model.frontier import Frontier
from hubopt.model.limits import broken_limits
from hubopt.model.measures import COST


class Gain(NamedTuple):
    """A design that beats today's in one objective, by `share`, and is no worse in the other."""

    design: Design
    objective: str
    amount: float
    share: float


def opened_and_closed(before: Sequence[str], after: Sequence[str]) -> tuple[list[str], list[str]]:
    return [hub for hub in after if hub not in before], [hub for hub in before if hub not in after]


def moves_in_words(before: Sequence[str], after: Sequence[str], named: Callable[[list[str]], str]) -> str:
    """As in "open A; close B". `named` puts some hubs' ids in words."""
    moves = zip(("open", "close"), opened_and_closed(before, after), strict=True)
    return "; ".join(f"{verb} {named(hubs)}" for verb, hubs in moves if hubs)


def _changes(before: Design, after: Design) -> str:
    names = dict(zip(before.hubs + after.hubs, before.hub_names + after.hub_names, strict=True))
    moves = moves_in_words(before.hubs, after.hubs, lambda hubs: ", ".join(names[hub] for hub in hubs))
    return moves or "keep the hubs and reroute"


def gains(frontier: Frontier) -> list[Gain]:
    """The most that can be saved in cost at no loss in the other objective, and the reverse."""
    if frontier.current is None:
        return []
    today = frontier.current.designs[0]
    slack = 1 + ROUNDING
    no_worse = [d for d in frontier if d.cost <= today.cost * slack and d.second <= today.second * slack]
    if not no_worse:
        return []
    cheapest, lowest = no_worse[0], no_worse[-1]
    options = (
        (cheapest, "cost", today.cost, cheapest.cost),
        (lowest, frontier.problem.objective, today.second, lowest.second),
    )
    return [
        Gain(design, objective, before - after, 1 - after / before)
        for design, objective, before, after in options
        if after < before * (1 - NEGLIGIBLE)
    ]


def _overloaded_hubs(design: Design) -> str:
    return first_few([name for name, _, _ in design.overloads])


def today_in_words(frontier: Frontier, *, second: str = "") -> list[str]:
    """A few sentences; none if the problem names no hubs of today. `second` renames that objective."""
    if frontier.current is None:
        return []
    problem, today, second = (
        frontier.problem,
        frontier.current.designs[0],
        second or frontier.problem.objective,
    )
    routing = (
        "their cheapest routing" if frontier.current.has_least(COST.name) else "the cheapest routing found"
    )
    cost = with_unit(figure(today.cost), problem.money_unit)
    level = with_unit(problem.measure.text(today.second), problem.measure.unit(problem.money_unit))
    sentences = [
        f"Today's hubs ({', '.join(today.hub_names)}) cost {cost} at {routing}, with {second} {level}."
    ]
    if today.overloaded:
        sentences.append(f"That routing overloads {_overloaded_hubs(today)}.")
    if broken_limits(problem.limit, today.measures):
        kept = [d for d in frontier.current if not broken_limits(problem.limit, d.measures)]
        rerouted = (
            f"a rerouting that meets them costs {with_unit(figure(kept[0].cost), problem.money_unit)}"
            if kept
            else "no rerouting found meets them"
        )
        sentences.append(f"That breaks the limits; {rerouted}.")
    found = gains(frontier)
    for gain in found:
        lowered, other = ("cost", second) if gain.objective == "cost" else (second, "cost")
        warning = f" But it overloads {_overloaded_hubs(gain.design)}." if gain.design.overloaded else ""
        sentences.append(
            f"Design {gain.design.id} lowers {lowered} by {figure(gain.share * 100, digits=3)}% "
            f"with {other} no higher: {_changes(today, gain.design)}.{warning}"
        )
    if not found:
        sentences.append(f"No listed design lowers cost or {second} without raising the other.")
    return sentences
