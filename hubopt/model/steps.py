"""The steps from today to a design: as it is; the same hubs, reassigned; the new hubs.

Each step's saving is against the step before, and all shares are of the first step's cost, so they add up.
"""

from typing import NamedTuple

import numpy as np

from hubopt.common.tolerances import at_most
from hubopt.common.words import count, first_few, share_words
from hubopt.model.count_setting import asked_counts
from hubopt.model.design import Design
from hubopt.model.frontier import Frontier, Proof, Status
from hubopt.model.limits import broken_limits
from hubopt.model.measure_words import broken_limits_in_words, finite_value
from hubopt.model.measures import COST
from hubopt.model.problem import Problem
from hubopt.model.savings import Saving
from hubopt.model.today import (
    hub_moves,
    overloaded_hub_names,
    rearranged,
    rearrangement,
    same_hubs_design,
    same_hubs_name,
)


class TodayStep(NamedTuple):
    """The first step has no savings. `remark` holds whole sentences, or nothing."""

    name: str
    design: Design
    saving: Saving | None
    total_saving: Saving | None
    remark: str


def steps_from_today(frontier: Frontier, design: Design) -> list[TodayStep]:
    """Two or three steps that end at one of the frontier's designs; none if today's hubs are not known."""
    actual, same_hubs = frontier.actual, same_hubs_design(frontier)
    rows = []
    if actual:
        rows.append(("As it is", actual, _troubles(frontier, actual)))
    if same_hubs:
        name = same_hubs_name(frontier)
        if actual and actual.sites == same_hubs.sites:
            name = f"The same hubs, {rearranged(frontier.problem)}"
        rows.append((name[0].upper() + name[1:], same_hubs, _same_hubs_remarks(frontier, same_hubs)))
    if not rows:
        return []
    first, before = rows[0][1], rows[-1][1]
    rows.append((_last_name(frontier, before, design), design, _last_remarks(frontier, before, design)))
    steps = [TodayStep(rows[0][0], first, None, None, " ".join(filter(None, rows[0][2])))]
    for name, after, remarks in rows[1:]:
        saving, total = (Saving(start.cost, after.cost, first.cost) for start in (steps[-1].design, first))
        steps.append(TodayStep(name, after, saving, total, " ".join(filter(None, remarks))))
    return steps


def steps_caveat(frontier: Frontier) -> str:
    """What the savings are against, where that is not today's network as it runs."""
    if frontier.actual or not frontier.current:
        return ""
    return (
        f"What the network costs as it runs today is not known: the first step is already "
        f"{rearranged(frontier.problem)}. A current_hub column in the nodes gives that cost."
    )


def _strays(problem: Problem, design: Design) -> list[str]:
    """The places that are not at their `fixed_hub`."""
    if design.assignment is None:
        return []
    fixed, sites = problem.fixed_sites, np.array(design.sites)[design.assignment]
    astray = (fixed >= 0) & (sites != fixed) & problem.network.has_flow
    return [problem.network.names[node] for node in np.flatnonzero(astray)]


def _has_other_count(problem: Problem, design: Design) -> bool:
    return len(design.sites) not in asked_counts(problem.p, len(problem.network))


def _broken_rule(problem: Problem, design: Design) -> str:
    if strays := _strays(problem, design):  # first, as it makes its hub a required site
        return f"the fixed_hub of {first_few(strays, 3)}"
    # Given hubs, or another number of them, are the question, and no rule that today's network could break.
    comparable = problem.rules.hub_set_count > 1 and not _has_other_count(problem, design)
    if comparable and (breach := problem.rules.breach(design.sites)):
        return f"a site rule ({breach})"
    return ""


def _breaches(problem: Problem, design: Design) -> str:
    return " and ".join(
        filter(None, (broken_limits_in_words(problem, design), _broken_rule(problem, design)))
    )


def _troubles(frontier: Frontier, design: Design) -> list[str]:
    breaches = _breaches(frontier.problem, design)
    return [
        f"It breaks {breaches}." if breaches else "",
        f"It overloads {overloaded_hub_names(design)}." if design.overloaded else "",
    ]


def _same_hubs_remarks(frontier: Frontier, design: Design) -> list[str]:
    problem, actual, family = frontier.problem, frontier.actual, frontier.current
    assert family is not None
    remarks, way = [], rearrangement(problem)
    if actual and actual.sites != design.sites:
        remarks.append(f"These are not the hubs of current_hub: {hub_moves(actual, design)}.")
    is_cheapest = family.has_least(COST.name) if design.id == 1 else family.proof == Proof.COMPLETE
    if broken_limits(problem.limit, design.measures):
        remarks.append(f"No {way} was found that meets the limits, so the cheapest found is shown.")
    elif not is_cheapest and family.status in (Status.TIME_LIMIT, Status.INTERRUPTED):
        remarks.append(f"Its search was cut short, so a cheaper {way} may exist.")
    elif not is_cheapest or problem.limit:
        which = " found" * (not is_cheapest) + " within the limits" * bool(problem.limit)
        remarks.append(f"This is the cheapest {way}{which}.")
    if actual and actual.sites == design.sites and not at_most(design.cost, actual.cost):
        remarks.append(_why_dearer_than_today(problem, actual, design))
    elif actual:
        remarks.append(_price_of_saving(frontier, actual, design))
    return remarks + _troubles(frontier, design)


def _price_of_saving(frontier: Frontier, before: Design, design: Design) -> str:
    """Where a step saves money at the expense of the other objective."""
    measure = frontier.problem.measure
    old, new = (finite_value(each, measure) for each in (before, design))
    if not (frontier.has_trade_off and old and new) or at_most(new, old) or at_most(before.cost, design.cost):
        return ""
    return f"It saves money, but {measure.words} rises by {share_words(new / old - 1)}."


def _why_dearer_than_today(problem: Problem, actual: Design, design: Design) -> str:
    if broken_limits(problem.limit, actual.measures) and not broken_limits(problem.limit, design.measures):
        return "It costs more because it meets the limits, which today's network breaks."
    if len(_strays(problem, design)) < len(_strays(problem, actual)):
        return "It costs more because it keeps to fixed_hub, which today's network breaks."
    return f"It costs more: no {rearrangement(problem)} was found that is as cheap as today's network."


def _last_name(frontier: Frontier, before: Design, design: Design) -> str:
    if frontier.is_given:
        return "The design as given"
    today = set((frontier.actual or before).sites)
    hubs = (
        "The new hubs"
        if set(design.sites) - today
        else "Fewer hubs"
        if today - set(design.sites)
        else "No new hubs"
    )
    return f"{hubs}: design {design.id}" if frontier.has_trade_off else hubs


def _last_remarks(frontier: Frontier, before: Design, design: Design) -> list[str]:
    if frontier.actual and design.hub_of == frontier.actual.hub_of:
        return ["This is today's network as it is.", *_troubles(frontier, design)]
    moves = hub_moves(before, design)
    size = f"That makes {count(len(design.sites), 'hub')}." * (len(design.sites) != len(before.sites))
    kept = (frontier.actual or before).sites == design.sites
    same = "The hubs stay the same." if kept else "The hubs are those of the step before."
    change = f"{moves[0].upper()}{moves[1:]}." if moves else same
    explain = _price_of_saving if at_most(design.cost, before.cost) else _why_dearer
    reason = explain(frontier, before, design)
    return [change, size, reason, *_troubles(frontier, design)]


def _why_dearer(frontier: Frontier, before: Design, design: Design) -> str:
    problem = frontier.problem
    if frontier.is_given:
        return "It costs more."
    cheapest_too = not at_most(frontier.designs[0].cost, before.cost)
    if cheapest_too and (breaches := _breaches(problem, before)):
        return f"It costs more, but the step before breaks {breaches}."
    if cheapest_too and _has_other_count(problem, before):
        return f"It costs more than the {count(len(before.sites), 'hub')} of the step before."
    level = finite_value(before, problem.measure)
    if problem.has_trade_off and level and not at_most(level, design.second):
        return f"It costs more, for {share_words(1 - design.second / level)} less {problem.measure.words}."
    if cheapest_too and frontier.status in (Status.TIME_LIMIT, Status.INTERRUPTED):
        return "It costs more: the search was cut short before it found a design as cheap."
    if cheapest_too and problem.rules.admits(before.sites):
        return "It costs more: the search found no design as cheap."
    return "It costs more."
