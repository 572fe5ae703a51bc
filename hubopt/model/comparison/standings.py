"""Which hub sets hold up across the scenarios, and what each further hub is worth."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from hubopt.model.comparison.results import Comparison, HubIds, Regret, SolvedScenario, joint_basis


@dataclass(frozen=True, eq=False)
class Standing:
    """One hub set in the solved scenarios that have as many hubs. `rows` are by scenario."""

    hubs: HubIds
    rows: Mapping[str, Regret]

    @property
    def regrets(self) -> dict[str, float]:
        """In the scenarios that allow it. Any cost is infinitely far over a least cost of 0."""
        allowed = (row for row in self.rows.values() if not row.excluded)
        return {row.scenario: math.inf if row.regret is None else row.regret for row in allowed}

    @property
    def ruled_out(self) -> list[str]:
        return [row.scenario for row in self.rows.values() if row.excluded]

    @property
    def worst(self) -> float:
        return max(self.regrets.values(), default=math.inf)

    @property
    def worst_in(self) -> str:
        regrets = self.regrets
        return max(regrets, key=regrets.__getitem__)

    @property
    def home(self) -> str:
        """The first scenario that allows it, in which the findings give its figures."""
        return next(iter(self.regrets))

    @property
    def mean(self) -> float:
        return fmean(self.regrets.values() or [math.inf])

    @property
    def current(self) -> bool:
        return any(row.current for row in self.rows.values())


def standings(comparison: Comparison, p: int) -> list[Standing]:
    """The safest first: ruled out in the fewest scenarios, then by worst regret, then by mean regret."""
    names = {scenario.name for scenario in comparison.with_p(p)}
    rows: dict[HubIds, dict[str, Regret]] = defaultdict(dict)
    for row in comparison.regret:
        if row.scenario in names and len(row.hubs) == p:
            rows[row.hubs][row.scenario] = row
    everywhere = [Standing(hubs, own) for hubs, own in rows.items() if len(own) == len(names)]
    return sorted(everywhere, key=lambda one: (len(one.ruled_out), round(one.worst, 12), round(one.mean, 12)))


def standing_basis(comparison: Comparison, standing: Standing) -> str:
    return joint_basis(comparison.cost_basis(row.scenario, row.exact) for row in standing.rows.values())


class HubCountStep(NamedTuple):
    """From one number of hubs to the next, at the cheapest design of each. Amounts are per hub."""

    before: SolvedScenario
    after: SolvedScenario

    def _a_hub(self, amount: float) -> float:
        return amount / (self.after.p - self.before.p)

    @property
    def added_fixed_cost(self) -> float:
        before, after = (scenario.frontier.designs[0].price.fixed for scenario in self)
        return self._a_hub(after - before)

    @property
    def break_even(self) -> float:
        """The saving in transport, which is the most that the hub may add in fixed costs."""
        return self._a_hub(least_cost(self.before) - least_cost(self.after)) + self.added_fixed_cost


def least_cost(scenario: SolvedScenario) -> float:
    return scenario.frontier.designs[0].cost


def hub_count_series(comparison: Comparison) -> dict[str, list[SolvedScenario]]:
    """The scenarios that were solved for several numbers of hubs, each by rising p."""
    series: dict[str, dict[int, SolvedScenario]] = defaultdict(dict)
    for scenario in comparison.solved.values():
        series[scenario.series].setdefault(scenario.p, scenario)
    return {name: [by_p[p] for p in sorted(by_p)] for name, by_p in series.items() if len(by_p) > 1}


def steps(series: list[SolvedScenario]) -> list[HubCountStep]:
    return [HubCountStep(*pair) for pair in pairwise(series)]


def hub_count_regrets(comparison: Comparison) -> dict[int, float]:
    """The worst regret of each number of hubs that every series solved. Empty without fixed costs, where
    more hubs always win."""
    every = list(hub_count_series(comparison).values())
    if not every or not all(one.frontier.problem.site_costs.any() for series in every for one in series):
        return {}
    regrets: dict[int, list[float]] = defaultdict(list)
    for series in every:
        least = min(map(least_cost, series))
        for scenario in series:
            regrets[scenario.p].append(least_cost(scenario) / least - 1 if least else 0.0)
    return {p: max(values) for p, values in sorted(regrets.items()) if len(values) == len(every)}


def leading_p(comparison: Comparison) -> int:
    """The number of hubs that the findings are about: the safest given fixed costs, else the file's own."""
    if regrets := hub_count_regrets(comparison):
        return min(regrets, key=regrets.__getitem__)
    first = next(iter(comparison.solved.values()))
    return comparison.p if comparison.p is not None and comparison.with_p(comparison.p) else first.p
