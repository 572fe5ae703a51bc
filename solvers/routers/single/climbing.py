"""Good hub sets for single allocation, by swapping one hub at a time. Nothing here is a bound."""

from collections.abc import Callable

import numpy as np

from hubopt.common.arrays import Floats, Ints
from hubopt.common.tolerances import NEGLIGIBLE
from hubopt.model.rules import Hubs, Rules
from hubopt.solvers.compiled import kernel
from hubopt.solvers.routers.single.core import Ceilings, Depots, tangent, whole_core
from hubopt.solvers.routers.single.linear import solve_linear
from hubopt.solvers.routers.tables import HUGE
from hubopt.solvers.routers.weighted import additions

# The sites tried for one hub cost about this many pairs in all, and are at least this many by each rule.
_PAIRS_A_SWAP, _FEWEST_SITES = 250_000, 3


@kernel
def _estimate(depots: Depots, hubs: Ints, weight: float, congestion: float) -> tuple[float, Ints]:
    """About the least weighted value within a congestion, were nodes split to fit; and each node's slot."""
    core, prices = whole_core(depots, hubs, weight), np.zeros(len(hubs) + 1)
    ceilings = Ceilings(HUGE, HUGE, congestion)
    value, slots = solve_linear(core, core.cost, ceilings, prices)
    for slot in range(len(hubs)):
        if depots.sent[hubs[slot]] > core.capacity[slot] * congestion:
            value = np.inf
    if value == np.inf or weight == 0:
        return value, slots
    return solve_linear(core, tangent(core, slots), ceilings, prices)


@kernel
def _access_with(access: Floats, sites: Ints, without: Floats, totals: Floats) -> None:
    """The access with each site added, if each node takes the nearer of it and what it has without."""
    for row in range(len(sites)):
        totals[row] = 0.0
        for node in range(len(without)):
            totals[row] += min(access[sites[row], node], without[node])


class Climber:
    """Lowers `weight` × cost + (1 − `weight`) × access within a congestion."""

    def __init__(self, depots: Depots, rules: Rules, weight: float, congestion: float) -> None:
        self._depots, self._rules, self._weight, self._congestion = (
            depots,
            rules,
            weight,
            min(congestion, HUGE),
        )
        crowded = congestion < HUGE
        self._room = depots.capacity * congestion if crowded else HUGE * (depots.capacity > 0)
        self._tried = max(
            _FEWEST_SITES, _PAIRS_A_SWAP * (1 + 3 * crowded) // (depots.flow.size + 10_000) // 2
        )

    def estimate(self, hubs: list[int]) -> tuple[float, Ints]:
        return _estimate(self._depots, np.array(hubs), self._weight, self._congestion)

    def descend(self, start: Hubs | None, stop: Callable[[], bool]) -> Hubs:
        """Until no swap helps, from `start` or from a greedy hub set."""
        rules, hubs = self._rules, list(start or np.flatnonzero(self._rules.required).tolist())
        while len(hubs) < rules.p:
            sites = additions(rules, hubs)
            hubs.append(int(sites[0 if stop() else np.argmin(self._gains(hubs, sites))]))
        value, slots = self.estimate(hubs)
        slot = settled = 0
        while settled < rules.p and not stop():
            settled += 1
            for site in [] if rules.required[hubs[slot]] else self._shortlist(hubs, slot, slots):
                swapped = [*hubs[:slot], site, *hubs[slot + 1 :]]
                lower, its_slots = self.estimate(swapped)
                roomier = value == lower == np.inf and self._spare(site) > self._spare(hubs[slot])
                if lower < value * (1 - NEGLIGIBLE) or roomier:
                    hubs, value, slots, settled = swapped, lower, its_slots, 1
            slot = (slot + 1) % rules.p
        return tuple(sorted(hubs))

    def _spare(self, site: int) -> float:
        return float(self._room[site]) if self._room[site] >= self._depots.sent[site] else -np.inf

    def _gains(self, kept: list[int], sites: Ints) -> Floats:
        """For each site that may join, the access and the site costs."""
        depots, totals = self._depots, np.empty(len(sites))
        _access_with(depots.access, sites, depots.access[kept].min(axis=0, initial=HUGE), totals)
        return totals + self._weight * depots.fixed[sites]

    def _shortlist(self, hubs: list[int], slot: int, slots: Ints) -> list[int]:
        """The best sites for this hub's own nodes, and the best for access wherever they lie."""
        depots, kept = self._depots, [*hubs[:slot], *hubs[slot + 1 :]]
        sites, room = additions(self._rules, kept), self._room
        sites = sites[(sites != hubs[slot]) & (room[sites] >= depots.sent[sites])]
        enough = room[sites] >= min(depots.sent.sum() - room[kept].sum(), room[sites].max(initial=0))
        sites, own = sites[enough], slots == slot
        moved = depots.access[:, own].sum(axis=1) + self._weight * depots.fixed
        for flow, transfer in ((depots.flow, depots.transfer), (depots.inflow, depots.transfer.T)):
            with_others = np.delete(np.bincount(slots, flow[own].sum(axis=0), len(hubs)), slot)
            moved += self._weight * (transfer[:, kept] * with_others).sum(axis=1)
        ranked = (np.argsort(values, kind="stable") for values in (moved[sites], self._gains(kept, sites)))
        return list(dict.fromkeys(site for order in ranked for site in sites[order[: self._tried]].tolist()))
