"""What a reader of a comparison must not miss: what has no result, and what is not proven."""

from hubopt.model.comparison import Evidence, share_over
from hubopt.model.frontier import Status
from hubopt.model.wording import percent_at_most
from hubopt.reports.comparison.words import quoted_names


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
        f"{'Failed' if status == 'failed' else 'Infeasible'}: {quoted_names(names)}. {message}"
        for (status, message), names in reasons.items()
    ]


def _unproven(evidence: Evidence) -> str:
    causes = {Status.APPROXIMATE: "a heuristic solved", Status.TIME_LIMIT: "the time limit cut short"}
    parts = [
        f"{cause} {quoted_names(names)}"
        for status, cause in causes.items()
        if (names := [name for name, scenario in evidence.solved.items() if scenario.status == status])
    ]
    if not parts:
        return ""
    return f"Not proven: {'; '.join(parts)}. Cheaper designs may exist there, and regrets may be higher."


def _rounded(evidence: Evidence) -> str:
    rows = [row for row in evidence.regret if not row.exact]
    if not rows:
        return ""
    margin = percent_at_most(max(share_over(row.cost, row.bound) or 0.0 for row in rows))
    names = quoted_names(list(dict.fromkeys(row.scenario for row in rows)))
    return (
        f"A limit binds in {names}, and flows may not split. "
        f"Costs marked as rounded are those of the best routing found, within {margin} of the least."
    )


def _overload(evidence: Evidence) -> str:
    over = [one.name for one in evidence.solved.values() if one.frontier.designs[0].overloaded]
    if not over:
        return ""
    return (
        f"The cheapest design overloads a hub in {quoted_names(over)}. To compare only designs within "
        'capacity, set objective = "congestion" and limit = { congestion = 1 }.'
    )
