"""Every efficient or safest hub set, priced in every scenario that allows as many hubs."""

import math
from collections.abc import Iterable, Sequence

from hubopt.model.comparison.results import (
    OVER_LIMIT,
    UNROUTED,
    HubIds,
    Ranked,
    Regret,
    Scenario,
    SolvedScenario,
    finite,
    share_over,
)
from hubopt.model.problem import Problem
from hubopt.model.rules import Hubs
from hubopt.solvers.search.least_cost import LeastCosts


def sites_of(problem: Problem, hubs: HubIds) -> Hubs | None:
    """The hubs as positions; None if the problem's network lacks one."""
    sites = problem.network.positions(hubs)
    return sites if len(sites) == len(hubs) else None


def known_hub_sets(scenarios: Iterable[Scenario], others: Iterable[HubIds] = ()) -> list[HubIds]:
    """The hub sets that are efficient somewhere, then others. Each has one order, whatever the networks'."""
    efficient = (hubs for one in scenarios if one.frontier for hubs in one.frontier.hub_sets)
    known: dict[frozenset[str], HubIds] = {}
    for hubs in (*efficient, *others):
        known.setdefault(frozenset(hubs), hubs)
    return list(known.values())


def regret_rows(
    scenario: Scenario, known: Iterable[HubIds], costs: LeastCosts | None, ranked: Sequence[Ranked]
) -> list[Regret]:
    """The scenario's least cost is the least that anything found, so only today's regret can be negative."""
    today = frozenset(scenario.current)
    hub_sets = [hubs for hubs in known if scenario.allows(len(hubs)) or frozenset(hubs) == today]
    if today and today not in map(frozenset, hub_sets):
        hub_sets.append(scenario.current)
    rows = [_priced(scenario, hubs, costs, current=frozenset(hubs) == today) for hubs in hub_sets]
    allowed = [row.cost for row in rows if row.cost is not None and not row.excluded]
    least = min([*allowed, *(entry.cost for entry in ranked)]) if allowed else None
    return [row._replace(regret=share_over(row.cost, least)) for row in rows]


def _priced(scenario: Scenario, hubs: HubIds, costs: LeastCosts | None, *, current: bool) -> Regret:
    unpriced = None if isinstance(scenario, SolvedScenario) else "no result"
    row = Regret(hubs, scenario.name, None, None, current, unpriced, bound=None)
    if costs is None or (unpriced and not current):
        return row
    sites = sites_of(costs.problem, hubs)
    if sites is None:
        return row._replace(excluded="not in the network")
    barred = unpriced or costs.problem.rules.breach(sites)
    if barred and not current:
        return row._replace(excluded=barred)
    least = costs.of(sites)
    if math.isinf(least.cost):
        reason = OVER_LIMIT if costs.problem.limit else "no capacity"
        barred = reason if least.exact else barred or UNROUTED
    return row._replace(cost=finite(least.cost), excluded=barred, bound=finite(least.bound))
