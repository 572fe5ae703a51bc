"""What a reader of a comparison must not miss: what has no result, and what is not proven."""

from hubopt.common.words import percent_at_most
from hubopt.model.comparison.results import Comparison, share_over
from hubopt.model.frontier import Status
from hubopt.reports.comparison.words import quoted_names


def caveats(comparison: Comparison) -> list[str]:
    return list(
        filter(
            None, (*_unsolved(comparison), _unproven(comparison), _rounded(comparison), _overload(comparison))
        )
    )


def _unsolved(comparison: Comparison) -> list[str]:
    reasons: dict[tuple[str, str], list[str]] = {}
    for scenario in comparison.scenarios:
        if scenario.frontier is None:
            reasons.setdefault((scenario.status, scenario.message), []).append(scenario.name)
    return [
        f"{'Failed' if status == 'failed' else 'Infeasible'}: {quoted_names(names)}. {message}"
        for (status, message), names in reasons.items()
    ]


def _unproven(comparison: Comparison) -> str:
    causes = {Status.APPROXIMATE: "a heuristic solved", Status.TIME_LIMIT: "the time limit cut short"}
    parts = [
        f"{cause} {quoted_names(names)}"
        for status, cause in causes.items()
        if (names := [name for name, scenario in comparison.solved.items() if scenario.status == status])
    ]
    if not parts:
        return ""
    return f"Not proven: {'; '.join(parts)}. Cheaper designs may exist there, and regrets may be higher."


def _rounded(comparison: Comparison) -> str:
    rows = [row for row in comparison.regret if not row.exact]
    if not rows:
        return ""
    margin = percent_at_most(max(share_over(row.cost, row.bound) or 0.0 for row in rows))
    names = quoted_names(list(dict.fromkeys(row.scenario for row in rows)))
    return (
        f"A limit binds in {names}, and flows may not split. "
        f"Costs marked as rounded are those of the best routing found, within {margin} of the least."
    )


def _overload(comparison: Comparison) -> str:
    over = [one.name for one in comparison.solved.values() if one.frontier.designs[0].overloaded]
    if not over:
        return ""
    return (
        f"The cheapest design overloads a hub in {quoted_names(over)}. To compare only designs within "
        'capacity, set objective = "congestion" and limit = { congestion = 1 }.'
    )
