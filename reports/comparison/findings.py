"""What a comparison found, in a few sentences for a planner: the choice first, then what stands behind it."""

import math
from collections.abc import Sequence

from hubopt.common.tolerances import NEGLIGIBLE
from hubopt.common.words import count, percent_at_most, share_words
from hubopt.model.comparison.results import OVER_LIMIT, PROVEN, Comparison, HubIds, SolvedScenario, share_over
from hubopt.model.comparison.standings import (
    HubCountStep,
    Standing,
    hub_count_regrets,
    hub_count_series,
    leading_p,
    standings,
    steps,
)
from hubopt.model.measures import CONGESTION
from hubopt.model.today import gains
from hubopt.reports.comparison.words import hub_words, money_words, move_words, scenario_words, swap_words


def findings(comparison: Comparison) -> list[str]:
    """A short paragraph each on the choice, the number of hubs, today, the risks and the second objective."""
    if not comparison.solved:
        return ["No scenario has a result."]
    ranked = standings(comparison, leading_p(comparison))
    safest = ranked[0]
    home, hubs = comparison.solved[safest.home], safest.hubs
    paragraphs = (
        (
            _choice(comparison, safest),
            _exception(comparison, safest),
            _barred_rival(comparison, ranked) or _rival(comparison, ranked),
            _sure_sites(comparison, safest),
        ),
        (_hub_count(comparison),),
        (
            _today(comparison, safest, home),
            _free_gain(comparison, hubs, home),
            _today_fails(comparison, safest),
        ),
        (_outage(comparison, hubs, home), _runner_up(comparison, hubs, home)),
        (_balance(comparison, hubs, home),),
    )
    return [" ".join(filter(None, sentences)) for sentences in paragraphs if any(sentences)]


def _found(comparison: Comparison, standing: Standing) -> str:
    return "" if all(comparison.solved[name].status == PROVEN for name in standing.rows) else " found"


def _choice(comparison: Comparison, safest: Standing) -> str:
    regrets, hubs, found = safest.regrets, hub_words(comparison, safest.hubs), _found(comparison, safest)
    opening = f"With {count(len(safest.hubs), 'hub')}"
    if len(regrets) == 1 and safest.worst <= NEGLIGIBLE:
        return f"{opening}, the cheapest choice{found} in {scenario_words(comparison, regrets)} is {hubs}."
    among = "both scenarios" if len(regrets) == 2 else f"all {len(regrets)} scenarios"
    if len(regrets) == 1:
        among = scenario_words(comparison, regrets)
    elif safest.ruled_out:
        among = "the scenarios that allow it"
    if safest.worst <= NEGLIGIBLE:
        return f"{opening}, choose {hubs}: it is the cheapest hub set{found} in {among}."
    if math.isinf(safest.worst):
        return f"{opening}, no hub set is cheap in {among}, since some have a design that costs nothing."
    return (
        f"{opening}, the safest choice is {hubs}. In {among} it is within {percent_at_most(safest.worst)} of "
        f"the cheapest hub set{found}; its worst case is {scenario_words(comparison, [safest.worst_in])}."
    )


def _exception(comparison: Comparison, safest: Standing) -> str:
    barred = scenario_words(comparison, safest.ruled_out)
    return f"No efficient hub set fits every scenario: this one is ruled out in {barred}." if barred else ""


def _barred_rival(comparison: Comparison, ranked: Sequence[Standing]) -> str:
    """A hub set that some scenario rules out, but which is safer in all the others."""
    safest, regrets = ranked[0], ranked[0].regrets
    for rival in (one for one in ranked if one.ruled_out and safest.home in one.regrets):
        if rival.worst < max(regrets.get(name, 0) for name in rival.regrets) - NEGLIGIBLE:
            margin = f"within {percent_at_most(rival.worst)} of " if rival.worst > NEGLIGIBLE else ""
            return (
                f"If you can set {scenario_words(comparison, rival.ruled_out)} aside, take "
                f"{swap_words(comparison, safest.hubs, rival.hubs)}: in the other scenarios that is "
                f"{margin}the cheapest{_found(comparison, rival)}."
            )
    return ""


def _rival(comparison: Comparison, ranked: Sequence[Standing]) -> str:
    """What the safety costs in the first scenario, and what that scenario's own best would risk."""
    safest, home = ranked[0], ranked[0].home
    best = min(ranked, key=lambda one: one.regrets.get(home, math.inf))
    saving = share_over(best.rows[home].cost, safest.rows[home].cost)
    if not saving or saving > -NEGLIGIBLE or best.ruled_out or math.isinf(best.worst):
        return ""
    return (
        f"In {scenario_words(comparison, [home])}, {swap_words(comparison, safest.hubs, best.hubs)} "
        f"would save {share_words(saving)}, at the risk of {share_words(best.worst)} over the cheapest in "
        f"{scenario_words(comparison, [best.worst_in])}."
    )


def _sure_sites(comparison: Comparison, safest: Standing) -> str:
    cheapest = [comparison.solved[name].frontier.designs[0].hubs for name in safest.rows]
    sure = [hub for hub in safest.hubs if all(hub in hubs for hubs in cheapest)]
    if not sure or safest.worst <= NEGLIGIBLE:
        return ""
    return f"Every scenario's cheapest design{_found(comparison, safest)} has {hub_words(comparison, sure)}."


def _hub_count(comparison: Comparison) -> str:
    every = list(hub_count_series(comparison).values())
    if not every:
        return ""
    lead, regrets, own = leading_p(comparison), hub_count_regrets(comparison), steps(every[0])
    near = [step for step in own if lead in (step.before.p, step.after.p)] or own[:2]
    doubt = "" if all(one.status == PROVEN for series in every for one in series) else " (not proven)"
    worth = f"In “{every[0][0].series}”, going {', and '.join(map(_worth, near))}{doubt}."
    if len(regrets) < 2:
        return f"{worth} An extra hub pays if its fixed cost is less than it saves."
    verdict = f"costs least{' in every scenario' if len(every) > 1 else ''}"
    if regrets[lead] > NEGLIGIBLE:
        verdict = (
            f"is the safest, within {percent_at_most(regrets[lead])} of the best number in every scenario"
        )
    tried = ", ".join(map(str, regrets))
    best = f"Of the numbers of hubs tried ({tried}), {lead} {verdict}, fixed costs included{doubt}."
    return " ".join(filter(None, (best, _untried(lead, list(regrets), every[0][0]), worth)))


def _untried(best: int, tried: Sequence[int], scenario: SolvedScenario) -> str:
    """A best number at an end of those tried may not be the best of all."""
    rules = scenario.frontier.problem.rules
    if best == max(tried) < rules.allowed.sum():
        return "More hubs may cost less still."
    return "Fewer hubs may cost less still." if best == min(tried) > max(rules.required.sum(), 1) else ""


def _worth(step: HubCountStep) -> str:
    each = " a hub" if step.after.p - step.before.p > 1 else ""
    saved = f"{money_words(step.break_even, step.after)}{each}" if step.break_even > 0 else "nothing"
    words = f"from {step.before.p} to {step.after.p} hubs saves {saved} in transport"
    if step.added_fixed_cost > 0:
        return f"{words} for {money_words(step.added_fixed_cost, step.after)}{each} more in fixed costs"
    return words


def _today(comparison: Comparison, safest: Standing, home: SolvedScenario) -> str:
    today, cost = comparison.today(home), safest.rows[home.name].cost
    if today is None or cost is None:
        return ""
    if set(today.hubs) == set(safest.hubs):
        return "The choice is today's hubs, so nothing has to open or close."
    changes = move_words(comparison, today.hubs, safest.hubs)
    move = f"To get from today's hubs to the recommended ones, {changes}."
    change = share_over(cost, today.cost)
    if today.cost is None or change is None or abs(change) <= NEGLIGIBLE:
        return move
    amount = f"{money_words(abs(cost - today.cost), home)} ({share_words(change)})"
    effect = f"saves {amount}" if change < 0 else f"costs {amount} more"
    return f"{move} In {scenario_words(comparison, [home.name])} that {effect}."


def _free_gain(comparison: Comparison, hubs: HubIds, home: SolvedScenario) -> str:
    gain = next((gain for gain in gains(home.frontier) if gain.objective == "cost"), None)
    if gain is None:
        return ""
    opening = f"At no loss in {home.frontier.objectives[1]}"
    if set(gain.design.hubs) == set(hubs):
        return f"{opening}, it saves {share_words(gain.share)}."
    move = move_words(comparison, home.current, gain.design.hubs)
    return f"{opening}, the most that any design found saves is {share_words(gain.share)} ({move})."


def _today_fails(comparison: Comparison, safest: Standing) -> str:
    rows = (comparison.today(comparison.solved[name]) for name in safest.rows)
    names = [row.scenario for row in rows if row and row.excluded == OVER_LIMIT]
    return f"Today's hubs can't meet the limits in {scenario_words(comparison, names)}." if names else ""


def _outage(comparison: Comparison, hubs: HubIds, home: SolvedScenario) -> str:
    if len(hubs) == 1:
        return "With one hub, an outage stops all flow."
    outages = [row for row in comparison.outages if row.scenario == home.name and set(row.hubs) == set(hubs)]
    where = scenario_words(comparison, [home.name])
    if vital := [row for row in outages if row.cost is None]:
        lost = (
            "any one hub"
            if len(vital) == len(hubs)
            else " or ".join(comparison.names(row.lost for row in vital))
        )
        verb = "can't" if all(row.exact for row in vital) else "may be unable to"
        return f"If {lost} fails in {where}, the others {verb} carry the flow."
    worst = max(outages, key=lambda row: row.cost or 0.0)
    if not worst.rise or worst.rise <= NEGLIGIBLE:
        return ""
    load = worst.utilisation or 0.0
    short = (
        f", and the others would have to run at {share_words(load)} of capacity"
        if not CONGESTION.fits(load)
        else ""
    )
    lost = hub_words(comparison, [worst.lost])
    return f"The worst hub to lose is {lost}: cost in {where} would rise by {share_words(worst.rise)}{short}."


def _runner_up(comparison: Comparison, hubs: HubIds, home: SolvedScenario) -> str:
    """The second in the ranking stands in for the choice only where that is the first."""
    ranked = [row for row in comparison.runners_up if row.scenario == home.name]
    if ranked and ranked[0].hubs not in home.frontier.hub_sets and set(ranked[0].hubs) != set(hubs):
        return (
            f"The search for runners-up beat the solve in {scenario_words(comparison, [home.name])}: "
            f"the cheapest hub set that it found has {swap_words(comparison, hubs, ranked[0].hubs)}."
        )
    if not ranked or set(ranked[0].hubs) != set(hubs):
        return ""
    found = "" if ranked[0].proven else " found"
    if len(ranked) == 1:
        return f"No other hub set{found} comes within {comparison.runners_up_percent:g}% of the least cost."
    over = share_over(ranked[1].cost, ranked[0].cost) or 0.0
    price = f"for {share_words(over)} more" if over > NEGLIGIBLE else "at the same cost"
    return f"The closest alternative{found} is {swap_words(comparison, hubs, ranked[1].hubs)}, {price}."


def _balance(comparison: Comparison, hubs: HubIds, home: SolvedScenario) -> str:
    """Regret counts cost alone, so say what the second objective would choose."""
    cheapest, knee = home.frontier.designs[0], home.frontier.knee()
    price, gain = share_over(knee.cost, cheapest.cost), share_over(knee.second, cheapest.second)
    if not price or not gain:
        return ""
    same, second = set(knee.hubs) == set(hubs), home.frontier.objectives[1]
    return (
        f"If {second} matters too, the best balance in {scenario_words(comparison, [home.name])} has "
        f"{'the same hubs' if same else swap_words(comparison, hubs, knee.hubs)}: against the cheapest "
        f"design, it cuts {second} by {share_words(gain)} for {share_words(price)} more cost."
    )
