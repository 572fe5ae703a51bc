"""A frontier beside today's network, which is taken at its cheapest routing."""

from typing import NamedTuple

from hubopt.common.tolerances import NEGLIGIBLE, ROUNDING
from hubopt.common.words import figure
from hubopt.model.design import Design
from hubopt.model.frontier import Frontier
from hubopt.model.solutions import within_limits
from hubopt.model.wording import objective_digits


class Gain(NamedTuple):
    """A design that beats today's in one objective, by `share`, and is no worse in the other."""

    design: Design
    objective: str
    amount: float
    share: float


def _changes(before: Design, after: Design) -> tuple[list[str], list[str]]:
    """The names of the hubs that open, and of those that close."""
    old, new = (dict(zip(design.hubs, design.hub_names, strict=True)) for design in (before, after))
    opening = [name for hub, name in new.items() if hub not in old]
    closing = [name for hub, name in old.items() if hub not in new]
    return opening, closing


def changes_in_words(before: Design, after: Design) -> str:
    opening, closing = _changes(before, after)
    parts = [f"{verb} {', '.join(names)}" for verb, names in (("open", opening), ("close", closing)) if names]
    return "; ".join(parts) or "keep the hubs and reroute"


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
        f"with {second} {figure(today.second, digits=objective_digits(frontier.objectives[1]))}."
    ]
    for gain in gains(frontier):
        lowered, other = ("cost", second) if gain.objective == "cost" else (second, "cost")
        sentences.append(
            f"Design {gain.design.id} lowers {lowered} by {figure(gain.share * 100, digits=3)}% "
            f"with {other} no higher: {changes_in_words(today, gain.design)}."
        )
    if len(sentences) == 1:
        sentences.append(f"No listed design lowers cost or {second} without raising the other.")
    if not within_limits(frontier.problem, today.cost, today.second):
        kept = [d for d in frontier.current if within_limits(frontier.problem, d.cost, d.second)]
        rerouted = (
            f"rerouted to meet them, they cost {figure(kept[0].cost)}"
            if kept
            else "no rerouting found meets them"
        )
        sentences.insert(1, f"That breaks the limits; {rerouted}.")
    return sentences
