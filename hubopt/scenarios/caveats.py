"""What a reader of a comparison must not miss: what has no result, and what is not proven."""

from hubopt.model.wording import percent_at_most
from hubopt.scenarios.evidence import PROVEN, TIE, Evidence, share_over
from hubopt.scenarios.words import quoted


def caveats(evidence: Evidence) -> list[str]:
    return list(
        filter(None, (*_unsolved(evidence), _unproven(evidence), _rounded(evidence), _overload(evidence)))
    )


def _unsolved(evidence: Evidence) -> list[str]:
    reasons: dict[tuple[str, str], list[str]] = {}
    for scenario in evidence.scenarios:
        if scenario.frontier is None:
            reasons.setdefault((scenario.status, scenario.message), []).append(scenario.name)
    return [
        f"{'Failed' if status == 'failed' else 'Infeasible'}: {quoted(names)}. {message}"
        for (status, message), names in reasons.items()
    ]


def _unproven(evidence: Evidence) -> str:
    labels = [scenario.label for scenario in evidence.solved.values() if scenario.status != PROVEN]
    return (
        f"Not proven: {quoted(labels)}. Cheaper designs may exist, and regrets may be higher."
        if labels
        else ""
    )


def _rounded(evidence: Evidence) -> str:
    rows = [row for row in evidence.regret if not row.exact]
    if not rows:
        return ""
    margin = percent_at_most(max(share_over(row.cost, row.bound) or 0.0 for row in rows))
    names = quoted(list(dict.fromkeys(row.scenario for row in rows)))
    return (
        f"A limit binds in {names}, and flows may not split. "
        f"Costs marked as rounded are those of the best routing found, within {margin} of the least."
    )


def _overload(evidence: Evidence) -> str:
    over = [
        one.label for one in evidence.solved.values() if (one.frontier.designs[0].congestion or 0) > 1 + TIE
    ]
    if not over:
        return ""
    return (
        f"The cheapest design overloads a hub in {quoted(over)}. To compare only designs within capacity, "
        'set objective = "congestion" and limit = { congestion = 1 }.'
    )
