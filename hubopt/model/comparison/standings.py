"""Which hub sets hold up across the scenarios."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean

from hubopt.common.tolerances import NEGLIGIBLE
from hubopt.model.comparison.results import Comparison, HubIds, Regret, counts_of, joint_basis, risk_order
from hubopt.model.count_setting import HubCount


@dataclass(frozen=True, eq=False)
class Standing:
    """One hub set in the solved scenarios that were tried with `p` hubs. `rows` are by scenario."""

    p: HubCount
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


def standings(comparison: Comparison, p: HubCount) -> list[Standing]:
    """The safest first: ruled out in the fewest scenarios, then by worst regret, then by mean regret."""
    names, counts = {scenario.name for scenario in comparison.with_p(p)}, counts_of(p)
    rows: dict[HubIds, dict[str, Regret]] = defaultdict(dict)
    for row in comparison.regret:
        if row.scenario in names and len(row.hubs) in counts:
            rows[row.hubs][row.scenario] = row
    everywhere = [Standing(p, hubs, own) for hubs, own in rows.items() if len(own) == len(names)]
    return sorted(everywhere, key=lambda one: (len(one.ruled_out), *risk_order(one.worst, one.mean)))


def standing_basis(comparison: Comparison, standing: Standing) -> str:
    return joint_basis(comparison.cost_basis(row.scenario, row.exact) for row in standing.rows.values())


def is_proven_safest(comparison: Comparison, safest: Standing) -> bool:
    """Whether no hub set at all, listed or not, is safer in the solved scenarios."""
    if safest.ruled_out or not all(comparison.solved[name].has_least for name in safest.rows):
        return False
    search = comparison.search(safest.p)
    return safest.worst <= NEGLIGIBLE or (search is not None and search.proven)
