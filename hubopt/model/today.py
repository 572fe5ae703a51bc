"""A frontier beside today's network, which is taken at its cheapest routing."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from hubopt.common.tolerances import NEGLIGIBLE, ROUNDING
from hubopt.common.words import figure
from hubopt.model.design import Design
from hubopt.model.frontier import Frontier
from hubopt.model.limits import broken_limits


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
        (lowest, frontier.objectives[1], today.second, lowest.second),
    )
    return [
        Gain(design, objective, before - after, 1 - after / before)
        for design, objective, before, after in options
        if after < before * (1 - NEGLIGIBLE)
    ]


def today_in_words(frontier: Frontier, *, second: str = "") -> list[str]:
    """A few sentences; none if the problem names no hubs of today. `second` renames that objective."""
    if frontier.current is None:
        return []
    today, second = frontier.current.designs[0], second or frontier.objectives[1]
    sentences = [
        f"Today's hubs ({', '.join(today.hub_names)}) cost {figure(today.cost)} at their cheapest routing, "
        f"with {second} {frontier.problem.measure.text(today.second)}."
    ]
    for gain in gains(frontier):
        lowered, other = ("cost", second) if gain.objective == "cost" else (second, "cost")
        sentences.append(
            f"Design {gain.design.id} lowers {lowered} by {figure(gain.share * 100, digits=3)}% "
            f"with {other} no higher: {_changes(today, gain.design)}."
        )
    if len(sentences) == 1:
        sentences.append(f"No listed design lowers cost or {second} without raising the other.")
    if broken_limits(frontier.problem.limit, today.measures):
        kept = [d for d in frontier.current if not broken_limits(frontier.problem.limit, d.measures)]
        rerouted = (
            f"rerouted to meet them, they cost {figure(kept[0].cost)}"
            if kept
            else "no rerouting found meets them"
        )
        sentences.insert(1, f"That breaks the limits; {rerouted}.")
    return sentences
