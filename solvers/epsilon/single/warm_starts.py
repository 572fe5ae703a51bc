"""Hub sets whose quick assignments a solver starts from, under single allocation."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import islice

from hubopt.common.tolerances import at_most
from hubopt.model.measures import CONGESTION
from hubopt.model.problem import Problem
from hubopt.model.routing import Routing
from hubopt.model.rules import Hubs
from hubopt.solvers.epsilon.clock import Clock
from hubopt.solvers.epsilon.questions import Question, level_floor
from hubopt.solvers.epsilon.single.greedy import GreedyAssignment, Rank
from hubopt.solvers.epsilon.warm_starts import OVERTIME, busiest_hubs, improved_hubs

_ROOMY_STARTS = 3


class AssignedStarts:
    def __init__(self, problem: Problem, clock: Clock) -> None:
        self._problem, self._floor = problem, level_floor(problem)
        ends = (math.inf, self._floor) if problem.has_trade_off else (math.inf,)
        self._hub_sets = dict.fromkeys(self._good_hubs(level, clock.share(0.1)) for level in ends)

    def _good_hubs(self, level: float, clock: Clock) -> Hubs:
        problem = self._problem

        def rank(hubs: Hubs) -> Rank:
            return GreedyAssignment(problem, hubs, level, partial(_is_overdue, clock)).rank

        starts = [busiest_hubs(problem)]
        if problem.heeds_capacities:
            starts += [problem.largest_hubs, *islice(_roomy_hubs(problem), _ROOMY_STARTS)]
        return improved_hubs(problem.rules, min(starts, key=rank), rank, lambda: clock.expired)

    def routings(self, question: Question, clock: Clock) -> Iterator[Routing]:
        level, stop = question.level if question.cheapest else self._floor, partial(_is_overdue, clock)
        found = (GreedyAssignment(self._problem, hubs, level, stop).routing() for hubs in self._hub_sets)
        return filter(None, found)


def _roomy_hubs(problem: Problem) -> Iterator[Hubs]:
    """From the fewest hubs up, those with the most room beside their own flow, if they hold all of it."""
    assert problem.capacities is not None
    sent = problem.network.flows.sum(axis=1)
    room = problem.capacities * problem.limit.get(CONGESTION.name, 1.0)
    hub_sets = (problem.rules.with_count(count).best_hubs(room - sent) for count in problem.rules.counts)
    return (hubs for hubs in hub_sets if at_most(sent.sum(), room[list(hubs)].sum()))


def _is_overdue(clock: Clock) -> bool:
    return clock.remaining < -OVERTIME
