"""What a comparison found, in a few sentences for a planner: the choice first, then what stands behind it."""

from collections.abc import Iterable, Sequence

from hubopt.model.today import gains
from hubopt.model.wording import count, figure, percent_at_most
from hubopt.reports.design_words import listed, with_unit
from hubopt.reports.tables import percent
from hubopt.scenarios.evidence import PROVEN, Evidence, HubIds, Solved, share_over
from hubopt.scenarios.standings import (
    Standing,
    Step,
    hub_count_regrets,
    hub_count_series,
    leading_p,
    standings,
    steps,
)

_MOST_NAMED = 3
_TIE = 1e-9


def findings(evidence: Evidence) -> list[str]:
    if not evidence.solved:
        return ["No scenario has a result."]
    ranked = standings(evidence, leading_p(evidence))
    safest = ranked[0]
    home = evidence.solved[next(iter(safest.regrets))]
    paragraphs = (
        (_choice(evidence, safest), _exception(evidence, ranked), _rival(evidence, ranked, home)),
        (_hub_count(evidence),),
        (_today(evidence, safest, home), _free_gain(evidence, home)),
        (_outage(evidence, safest.hubs, home), _runner_up(evidence, safest.hubs, home)),
    )
    return [" ".join(filter(None, sentences)) for sentences in paragraphs if any(sentences)]


def caveats(evidence: Evidence) -> list[str]:
    """What has no result, and what is not proven."""
    sentences, reasons = [], dict[tuple[str, str], list[str]]()
    for scenario in evidence.scenarios:
        if scenario.frontier is None:
            reasons.setdefault((scenario.status, scenario.message), []).append(scenario.name)
    for (status, message), names in reasons.items():
        sentences.append(f"{'Failed' if status == 'failed' else 'Impossible'}: {_some(names)}. {message}")
    if unproven := [one.label for one in evidence.solved.values() if one.status != PROVEN]:
        sentences.append(
            f"Not proven: {_some(unproven)}. Cheaper designs may exist, and regrets may be higher."
        )
    if rounded := list(dict.fromkeys(row.scenario for row in evidence.regret if not row.exact)):
        sentences.append(
            f"A limit binds in {_some(rounded)}, where flows may not split. Costs marked as rounded are those "
            "of the best routing found, and may be a little over the least."
        )
    return sentences + _overload(evidence)


def _some(names: Sequence[str]) -> str:
    shown = [f"“{name}”" for name in names[:_MOST_NAMED]]
    return listed(shown + ([f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []))


def _labels(evidence: Evidence, names: Iterable[str]) -> str:
    return _some([evidence.solved[name].label for name in names])


def _share(share: float) -> str:
    return "under 0.01%" if 0 < abs(share) < 1e-4 else percent(abs(share), digits=2)


def _money(amount: float, scenario: Solved) -> str:
    return with_unit(figure(float(f"{amount:.3g}")), scenario.frontier.problem.money_unit)


def _hubs(evidence: Evidence, hubs: Iterable[str]) -> str:
    return listed(evidence.names(hubs))


def _instead(evidence: Evidence, before: HubIds, after: HubIds) -> str:
    new, old = [hub for hub in after if hub not in before], [hub for hub in before if hub not in after]
    return f"{_hubs(evidence, new)} in place of {_hubs(evidence, old)}"


def _move(evidence: Evidence, before: HubIds, after: HubIds) -> str:
    moves = ("open", after, before), ("close", before, after)
    changed = {verb: [hub for hub in one if hub not in other] for verb, one, other in moves}
    return "; ".join(f"{verb} {_hubs(evidence, hubs)}" for verb, hubs in changed.items() if hubs)


def _choice(evidence: Evidence, safest: Standing) -> str:
    regrets, hubs = safest.regrets, _hubs(evidence, safest.hubs)
    proven = all(evidence.solved[name].status == PROVEN for name in safest.rows)
    opening, found = f"With {count(len(safest.hubs), 'hub')}", "" if proven else " found"
    if len(safest.rows) == 1:
        return f"{opening}, the cheapest choice{found} in {_labels(evidence, regrets)} is {hubs}."
    among = "both scenarios" if len(regrets) == 2 else f"all {len(regrets)} scenarios"
    if safest.ruled_out:
        among = (
            _labels(evidence, regrets) if len(regrets) == 1 else f"the {len(regrets)} scenarios that allow it"
        )
    if safest.worst <= _TIE:
        return f"{opening}, choose {hubs}: it is the cheapest hub set{found} in {among}."
    worst_in = _labels(evidence, [max(regrets, key=regrets.__getitem__)])
    return (
        f"{opening}, the safest choice is {hubs}. Across {among} it never costs over "
        f"{percent_at_most(safest.worst)} more than the best choice{found} for each; "
        f"its worst case is {worst_in}."
    )


def _exception(evidence: Evidence, ranked: Sequence[Standing]) -> str:
    if not ranked[0].ruled_out:
        return ""
    barred = _labels(evidence, ranked[0].ruled_out)
    return f"No efficient hub set fits every scenario: this one is ruled out in {barred}."


def _rival(evidence: Evidence, ranked: Sequence[Standing], home: Solved) -> str:
    """What the safety costs in the first scenario, and what that scenario's own best would risk."""
    safest, best = ranked[0], min(ranked, key=lambda one: one.regrets.get(home.name, float("inf")))
    saving = share_over(best.rows[home.name].cost, safest.rows[home.name].cost)
    if not saving or saving > -_TIE:
        return ""
    regrets, barred = best.regrets, [name for name in best.ruled_out if name not in safest.ruled_out]
    worst_in = _labels(evidence, [max(regrets, key=regrets.__getitem__)])
    risk = f"costs {_share(best.worst)} more than the best in {worst_in}"
    if barred:
        risk = f"is ruled out in {_labels(evidence, barred)}"
    return (
        f"In {_labels(evidence, [home.name])}, {_instead(evidence, safest.hubs, best.hubs)} would save "
        f"{_share(saving)}, but that choice {risk}."
    )


def _hub_count(evidence: Evidence) -> str:
    every = list(hub_count_series(evidence).values())
    if not every:
        return ""
    lead, regrets, own = leading_p(evidence), hub_count_regrets(evidence), steps(every[0])
    near = [step for step in own if lead in (step.before.p, step.after.p)] or own[:2]
    worth = f"In “{every[0][0].series}”, {', and '.join(map(_worth, near))}."
    if any(one.status != PROVEN for step in near for one in step):
        worth = f"{worth[:-1]} (not proven)."
    if len(regrets) < 2:
        return f"{worth} An extra hub pays if its fixed cost is less than it saves."
    tried = f"Of the numbers of hubs tried ({', '.join(map(str, regrets))})"
    if regrets[lead] <= _TIE:
        verdict = f"{lead} costs least{' in every scenario' if len(every) > 1 else ''}"
    else:
        verdict = (
            f"{lead} is the safest, never more than {percent_at_most(regrets[lead])} over the best number"
        )
    return f"{tried}, {verdict}, fixed costs included. {worth}"


def _worth(step: Step) -> str:
    saved = f"saves {_money(step.break_even, step.after)}" if step.break_even > 0 else "saves nothing"
    each = " a hub" if step.after.p - step.before.p > 1 and step.break_even > 0 else ""
    fixed = (
        f" for {_money(step.added_fixed_cost, step.after)} in fixed costs"
        if step.added_fixed_cost > 0
        else ""
    )
    return f"going from {step.before.p} to {step.after.p} hubs {saved}{each} in transport{fixed}"


def _today(evidence: Evidence, safest: Standing, home: Solved) -> str:
    today, cost = evidence.today(home), safest.rows[home.name].cost
    if today is None or cost is None:
        return ""
    if set(today.hubs) == set(safest.hubs):
        return "These are today's hubs, so nothing has to open or close."
    move, where = (
        f"From today's hubs: {_move(evidence, today.hubs, safest.hubs)}.",
        _labels(evidence, [home.name]),
    )
    if today.cost is None:
        return f"{move} Today's have no routing within the rules of {where}."
    change = share_over(cost, today.cost)
    if change is None or abs(change) <= _TIE:
        return move
    amount = f"{_money(abs(cost - today.cost), home)} ({_share(change)})"
    return f"{move} In {where} that {f'saves {amount}' if change < 0 else f'costs {amount} more'}."


def _free_gain(evidence: Evidence, home: Solved) -> str:
    gain = next((gain for gain in gains(home.frontier) if gain.objective == "cost"), None)
    if gain is None:
        return ""
    move = _move(evidence, home.current, gain.design.hubs)
    second = home.frontier.objectives[1]
    return f"The cheapest design with {second} no worse than today's saves {_share(gain.share)}: {move}."


def _outage(evidence: Evidence, hubs: HubIds, home: Solved) -> str:
    outages = [row for row in evidence.outages if row.scenario == home.name and set(row.hubs) == set(hubs)]
    if len(hubs) == 1:
        return "With one hub, an outage stops all flow."
    where = _labels(evidence, [home.name])
    if vital := [row.lost for row in outages if row.cost is None]:
        lost = "any one hub" if len(vital) == len(hubs) else " or ".join(evidence.names(vital))
        return f"If {lost} fails in {where}, no routing is found that the others can carry."
    worst = max(outages, key=lambda row: row.cost or 0.0)
    if not worst.rise or worst.rise <= _TIE:
        return ""
    short = (
        f", and the others would have to run at {_share(worst.utilisation)} of capacity"
        if (worst.utilisation or 0) > 1
        else ""
    )
    lost = _hubs(evidence, [worst.lost])
    return f"The worst hub to lose is {lost}: cost in {where} would rise by {_share(worst.rise)}{short}."


def _runner_up(evidence: Evidence, hubs: HubIds, home: Solved) -> str:
    """Only where the choice is also the first in the ranking, so that the second is its stand-in."""
    ranked = [row for row in evidence.runners_up if row.scenario == home.name]
    if not ranked or set(ranked[0].hubs) != set(hubs):
        return ""
    found = "" if ranked[0].proven else " found"
    if len(ranked) == 1:
        return f"No other hub set{found} comes within {evidence.runners_up_percent:g}% of the least cost."
    over = share_over(ranked[1].cost, ranked[0].cost) or 0.0
    price = f"for {_share(over)} more" if over > _TIE else "at the same cost"
    return f"The closest alternative{found} is {_instead(evidence, hubs, ranked[1].hubs)}, {price}."


def _overload(evidence: Evidence) -> list[str]:
    over = [
        name for name, one in evidence.solved.items() if (one.frontier.designs[0].congestion or 0) > 1 + _TIE
    ]
    if not over:
        return []
    return [
        f"The cheapest design overloads a hub in {_labels(evidence, over)}. To compare only designs within "
        'capacity, set objective = "congestion" and limit = { congestion = 1 }.'
    ]
