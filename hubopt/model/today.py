"""A frontier beside today's network: as it is, where `current_hub` gives it, else at its cheapest routing."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from hubopt.common.tolerances import NEGLIGIBLE, ROUNDING
from hubopt.common.words import figure, first_few, listed
from hubopt.model.claims import only_design_name
from hubopt.model.design import Design
from hubopt.model.frontier import Frontier
from hubopt.model.limits import broken_limits
from hubopt.model.measure_words import broken_limits_in_words, from_to, named_values, value_with_unit
from hubopt.model.measures import COST, MEASURES
from hubopt.model.problem import Problem
from hubopt.model.savings import Saving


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


def hub_moves(before: Design, after: Design) -> str:
    """The same between two designs, by name; empty if their hubs are the same."""
    names = dict(zip(before.hubs + after.hubs, before.hub_names + after.hub_names, strict=True))
    return moves_in_words(before.hubs, after.hubs, lambda hubs: ", ".join(names[hub] for hub in hubs))


def rearranged(problem: Problem) -> str:
    return "reassigned" if problem.is_single else "rerouted"


def rearrangement(problem: Problem) -> str:
    return "reassignment" if problem.is_single else "rerouting"


def todays_families(frontier: Frontier) -> list[Frontier]:
    """Today's hubs without direct routes, and then with them; each only if it is known."""
    return list(filter(None, (frontier.current_without_direct, frontier.current)))


def todays_design(frontier: Frontier) -> Design | None:
    """What savings are against. Read its `measures`: its `second` may be of another objective."""
    return frontier.actual or next((family.designs[0] for family in todays_families(frontier)), None)


def cheapest_within_limits(frontier: Frontier, family: Frontier) -> Design:
    """The cheapest design of a family that meets the frontier's limits; if none does, the cheapest."""
    kept = (design for design in family if not broken_limits(frontier.problem.limit, design.measures))
    return next(kept, family.designs[0])


def same_hubs_design(frontier: Frontier) -> Design | None:
    """That design of `frontier.current`."""
    return cheapest_within_limits(frontier, frontier.current) if frontier.current else None


def without_direct_design(frontier: Frontier) -> Design | None:
    """That design of `frontier.current_without_direct`."""
    family = frontier.current_without_direct
    return cheapest_within_limits(frontier, family) if family else None


def how_run(family: Frontier) -> str:
    """What sets a family of today's hubs apart from the step before it."""
    return rearranged(family.problem) if family.problem.direct is None else "with direct lanes"


def same_hubs_name(frontier: Frontier, family: Frontier | None = None) -> str:
    """What to call the designs of a family of today's hubs, by default of `frontier.current`."""
    actual, family = frontier.actual, family or frontier.current
    differ = actual and family and actual.sites != family.designs[0].sites
    hubs = "the hubs of --current" if differ else "today’s hubs"
    return f"{hubs}, {how_run(family) if family else rearranged(frontier.problem)}"


def gains(frontier: Frontier) -> list[Gain]:
    """The most that can be saved in cost at no loss in the other objective, and the reverse."""
    today, objective = todays_design(frontier), frontier.problem.objective
    if today is None or (level := today.measures[objective]) is None:
        return []
    slack = 1 + ROUNDING
    no_worse = [d for d in frontier if d.cost <= today.cost * slack and d.second <= level * slack]
    if not no_worse:
        return []
    cheapest, lowest = no_worse[0], no_worse[-1]
    options = [(cheapest, COST.name, today.cost, cheapest.cost)]
    if frontier.problem.has_trade_off and math.isfinite(level):
        options.append((lowest, objective, level, lowest.second))
    return [
        Gain(design, name, before - after, 1 - after / before)
        for design, name, before, after in options
        if after < before * (1 - NEGLIGIBLE)
    ]


def overloaded_hub_names(design: Design) -> str:
    return first_few([name for name, _, _ in design.overloads])


def today_in_words(frontier: Frontier, *, second: str = "") -> list[str]:
    """A few sentences; none if the problem names no hubs of today. `second` renames that objective."""
    problem, today = frontier.problem, todays_design(frontier)
    if today is None:
        return []
    values = named_values(today, frontier.shown_measures[1:])
    if frontier.has_trade_off:
        values[0] = f"{second or problem.measure.short} {value_with_unit(today, problem.measure)}"
    others = f", with {listed(values)}" if values else ""
    hubs, cost, broken = ", ".join(today.hub_names), value_with_unit(today, COST), ""
    if frontier.actual:
        subject, sentences = "It", [f"As it is, today's network ({hubs}) costs {cost}{others}."]
        broken = broken_limits_in_words(problem, today)
        broken = broken and f"It breaks {broken}."
    else:
        way, family = "assignment" if problem.is_single else "routing", todays_families(frontier)[0]
        best = f"their cheapest {way}" if family.has_least(COST.name) else f"the cheapest {way} found"
        best += " without direct lanes" * (family is frontier.current_without_direct)
        best += f" within the limit{'s' * (len(kept) > 1)}" if (kept := family.problem.limit) else ""
        subject, sentences = f"That {way}", [f"Today's hubs ({hubs}) cost {cost} at {best}{others}."]
        if broken_limits(problem.limit, today.measures):
            broken = f"That breaks the limits; {_within_limits(frontier)}."
    if today.overloaded:
        sentences.append(f"{subject} overloads {overloaded_hub_names(today)}.")
    return [*sentences, *filter(None, [broken]), *gains_in_words(frontier, second=second)]


def _within_limits(frontier: Frontier) -> str:
    design, way = same_hubs_design(frontier), rearrangement(frontier.problem)
    if design is None or broken_limits(frontier.problem.limit, design.measures):
        return f"no {way} found meets them"
    way += " with direct lanes" * bool(design.price.direct)
    return f"a {way} that meets them costs {value_with_unit(design, COST)}"


def gains_in_words(frontier: Frontier, *, second: str = "") -> list[str]:
    problem, today = frontier.problem, todays_design(frontier)
    if today is None:
        return []
    if not frontier.has_trade_off:
        return [_cost_against(frontier, today)]
    second, sentences = second or problem.measure.short, []
    if today.measures[problem.objective] is None:
        return [f"Today's {second} is unknown, so designs can be set against it in cost only."]
    keep = f"keep the hubs and {'reassign depots' if problem.is_single else 'reroute'}"
    keep += ", with direct lanes allowed" * (problem.direct is not None)
    whose = "today's " * bool(frontier.actual)
    for gain in gains(frontier):
        lowered, other = ("cost", second) if gain.objective == COST.name else (second, "cost")
        warning = f" But it overloads {overloaded_hub_names(gain.design)}." * gain.design.overloaded
        measure, name = MEASURES[gain.objective], gain.objective
        size = f"by {figure(gain.share * 100, digits=3)}%"
        if measure.by_times:
            size = from_to(problem, measure, today.measures[name], gain.design.measures[name])
        sentences.append(
            f"Design {gain.design.id} lowers {whose}{lowered} {size} "
            f"with {other} no higher: {hub_moves(today, gain.design) or keep}.{warning}"
        )
    return sentences or [f"No listed design lowers {whose}cost or {second} without raising the other."]


def _cost_against(frontier: Frontier, today: Design) -> str:
    design = frontier.designs[0]
    saving = Saving(today.cost, design.cost, today.cost).in_words(frontier.problem.money_unit)
    moves = hub_moves(today, design)
    how = f": {moves}" if moves else ", with the same hubs"
    return f"{only_design_name(frontier).capitalize()} costs {saving}{how}."


def saving_in_words(frontier: Frontier, design: Design) -> str:
    """A design's cost against today's network as it is; empty if that is not known."""
    if frontier.actual is None:
        return ""
    saving = Saving(frontier.actual.cost, design.cost, frontier.actual.cost)
    than = "than" if saving.amount else "as"
    return f"It costs {saving.in_words(frontier.problem.money_unit)} {than} today's network as it is."
