"""The hub set whose worst regret over several problems is least, with a proof where time allows.

A hub set with a worst regret under r costs less than (1 + r) times the least in every problem. So the tree
lists those that may do so in one problem, and the others screen and price them. r falls on the way.
"""

import math
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Bools, Ints
from hubopt.common.errors import InfeasibleError
from hubopt.common.tolerances import NEGLIGIBLE
from hubopt.model.comparison.results import HubIds, risk_order
from hubopt.model.problem import Problem
from hubopt.model.rules import Hubs
from hubopt.solvers.control import Control
from hubopt.solvers.search.envelope import Envelope, Outline
from hubopt.solvers.search.least_cost import LeastCosts
from hubopt.solvers.search.local_search import neighbours, starts
from hubopt.solvers.search.state import Search
from hubopt.solvers.search.tree import HubSetTree


class Future(NamedTuple):
    """A problem that may come about, and the cost from which regret counts in it."""

    costs: LeastCosts
    least: float

    def regret(self, cost: float) -> float:
        return cost / self.least - 1 if self.least else math.inf if cost else 0.0


class Safest(NamedTuple):
    """`hubs` is None if no hub set was found that meets every problem's rules and limits.

    `finished`: the search was not cut short. `exact`: no rounded cost leaves room for a safer one.
    """

    hubs: HubIds | None
    finished: bool
    exact: bool


def find_safest(futures: Sequence[Future], known: Iterable[HubIds], control: Control) -> Safest:
    """The problems may differ in any setting. Their networks' nodes match by id."""
    contest = _Contest(futures, control)
    for hubs in known:
        contest.consider(hubs)
    finished = contest.worst <= NEGLIGIBLE or _search(contest, control)
    return Safest(contest.best, finished, contest.settled())


def _search(contest: "_Contest", control: Control) -> bool:
    try:
        lead = contest.lead()
        search = Search(_within_all_rules(lead.costs.problem, contest.futures), control)
    except InfeasibleError:
        return True
    network = search.problem.network

    def offer(rows: Ints) -> None:
        batch = search.batch(rows.shape[1])
        for start in range(0, len(rows), batch):
            contest.offer(network.ids, rows[start : start + batch])

    for hubs in starts(search):
        offer(np.array([hubs]))
        if len(search.rules.counts) > 1:  # its cost tells `starts` how many hubs are too many
            _sketch(search, hubs)
    explored = None
    while contest.best and contest.best != explored and not control.stopped:
        explored = contest.best
        for rows in neighbours(search, network.positions(explored)):
            offer(rows)
    if contest.best and not control.stopped:
        _sketch(search, network.positions(contest.best))  # the bound is tightest near a good hub set
    done = not control.stopped and HubSetTree(search, lambda: contest.outline(lead), offer).run()
    return done and not control.stopped


def _sketch(search: Search, hubs: Hubs) -> None:
    with search.sketching():
        search.add(hubs)


def _within_all_rules(lead: Problem, futures: Sequence[Future]) -> Problem:
    """The lead's problem, with the sites that all allow and those that any requires."""
    problems = [future.costs.problem for future in futures]
    allowed = set.intersection(*(_ids(one, one.rules.allowed) for one in problems))
    required = set.union(*(_ids(one, one.rules.required) for one in problems))
    if not allowed or not required <= allowed:
        raise InfeasibleError("The site rules contradict each other.")
    return lead.replace(network=lead.network, candidates=sorted(allowed), require=sorted(required))


def _ids(problem: Problem, mask: Bools) -> set[str]:
    return {problem.network.ids[site] for site in np.flatnonzero(mask)}


class _Contest:
    """The safest hub set so far, and the cost that another must get under in each problem to beat it."""

    def __init__(self, futures: Sequence[Future], control: Control) -> None:
        self.futures = list(futures)
        self.best: HubIds | None = None
        self.worst, self._mean = math.inf, math.inf
        self._control = control
        self._floors: dict[frozenset[str], float] = {}  # a worst regret that each priced hub set has at least

    def lead(self) -> Future:
        """The problem that leaves the tree the fewest hub sets. Rules count first, then limits."""

        def freedom(future: Future) -> tuple[int, int, bool]:
            problem = future.costs.problem
            return problem.rules.max_new, len(problem.rules.counts), not problem.limit

        return min(self.futures, key=freedom)

    def _ceiling(self, future: Future) -> float:
        if self.best is None:
            return math.inf
        return future.least * (1 + self.worst) if future.least else 0.0

    def outline(self, future: Future) -> Outline:
        limits = future.costs.search.envelope
        return Envelope(min(self._ceiling(future), limits.cost_limit), limits.level_limit).outline()

    def offer(self, ids: Sequence[str], rows: Ints) -> None:
        """Price the rows that pass every screen, and screen the rest again whenever the ceilings fall."""
        screened_for: object = self
        while len(rows) and not self._control.stopped:
            if screened_for != self.best:
                screened_for, rows = self.best, self._screened(ids, rows)
            else:
                self.consider(tuple(ids[site] for site in sorted(rows[0])))
                rows = rows[1:]

    def _screened(self, ids: Sequence[str], rows: Ints) -> Ints:
        for future in self.futures:
            if not len(rows) or self._control.stopped:
                break
            problem = future.costs.problem
            position = {node: site for site, node in enumerate(problem.network.ids)}
            own = np.sort(np.array([position.get(node, -1) for node in ids])[rows], axis=1)
            kept = problem.rules.new[own].sum(axis=1) <= problem.rules.max_new
            rows = rows[kept][future.costs.search.router.screen(own[kept], self.outline(future))]
        return rows

    def consider(self, hubs: HubIds) -> None:
        """Price a hub set for as long as it may be the safest."""
        key, placed = (
            frozenset(hubs),
            [(one, one.costs.problem.network.positions(hubs)) for one in self.futures],
        )
        # A hub that a network lacks would leave a smaller hub set there, which a range of p may admit.
        admitted = (
            len(sites) == len(hubs) and one.costs.problem.rules.admits(sites) for one, sites in placed
        )
        if key in self._floors or not all(admitted):
            return
        for future, sites in placed:
            if self._out_of_time(future, sites) or self._beaten(future, future.costs.bound(sites)):
                return
        costs, floor = [], -math.inf
        for future, sites in placed:
            if self._out_of_time(future, sites) or self._beaten(
                future, (found := future.costs.of(sites)).bound
            ):
                return
            costs.append(found.cost)
            floor = max(floor, future.regret(found.bound))
        self._floors[key] = floor
        regrets = {future: future.regret(cost) for future, cost in zip(self.futures, costs, strict=True)}
        risk = max(regrets.values()), fmean(regrets.values())
        safer = self.best is None or risk_order(*risk) < risk_order(self.worst, self._mean)
        if safer and math.isfinite(max(costs)):
            self.best, (self.worst, self._mean) = hubs, risk
            self.futures.sort(key=regrets.__getitem__, reverse=True)  # its worst cases turn most rivals away

    def _out_of_time(self, future: Future, sites: Hubs) -> bool:
        return self._control.stopped and not future.costs.knows(sites)

    def _beaten(self, future: Future, bound: float) -> bool:
        return math.isinf(bound) or future.regret(bound) > self.worst + NEGLIGIBLE

    def settled(self) -> bool:
        """Whether no hub set whose cost is only rounded could be safer."""
        best = frozenset(self.best or ())
        return all(floor >= self.worst - NEGLIGIBLE for hubs, floor in self._floors.items() if hubs != best)
