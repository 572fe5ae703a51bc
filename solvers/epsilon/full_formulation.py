"""`--formulation full` under multiple allocation: one path model over all sites.

It shares no code with the families' curves.
"""

from contextlib import suppress

import numpy as np

from hubopt.model.measures import ACCESS, CONGESTION
from hubopt.model.problem import Problem
from hubopt.model.solutions import Solution
from hubopt.solvers.control import Control
from hubopt.solvers.epsilon.clock import Clock, OutOfTimeError
from hubopt.solvers.epsilon.mip.program import TOLERANCE
from hubopt.solvers.epsilon.mip.solver import Solver
from hubopt.solvers.epsilon.questions import Answer, Question, congestion_floor
from hubopt.solvers.epsilon.route_table import (
    RouteTable,
    needed_with_all_hubs,
    needed_with_any_hubs,
    route_table,
)
from hubopt.solvers.epsilon.routing_mip import answer_by_mip
from hubopt.solvers.epsilon.warm_starts import good_hubs, greedy_design
from hubopt.solvers.scope import traded


def full_table(problem: Problem, clock: Clock) -> RouteTable:
    sites = np.flatnonzero(problem.rules.allowed).tolist()
    return route_table(problem, sites, needed_with_any_hubs, clock.check)


class FullFormulation:
    def __init__(self, asked: Problem, solver: Solver, control: Control) -> None:
        """For the objective cost, questions and answers have the limited measure as their second."""
        problem = traded(asked)
        self._problem, self._solver = problem, solver
        # Split flows fill every hub at the floor, which a solver meets only to its tolerance.
        self.end_slack = 2 * TOLERANCE if problem.split else 0.0
        self._floor = 0.0
        control.progress.update("Building the model")
        searching = Clock(control).share(0.2)
        hub_sets = [good_hubs(problem, 1.0, lambda: searching.expired)]
        if problem.measure is CONGESTION:
            self._floor = congestion_floor(problem)
            hub_sets.append(problem.largest_hubs)
        elif ACCESS in asked.shown_measures:
            hub_sets.append(good_hubs(problem, 0.0, lambda: searching.expired))
        self._starts = {hubs: route_table(problem, hubs, needed_with_all_hubs) for hubs in hub_sets}
        self._table: RouteTable | None = None
        with suppress(OutOfTimeError):
            self._table = full_table(asked, Clock(control))

    def answer(self, question: Question, start: Solution | None, clock: Clock) -> Answer:
        problem, level = self._problem, question.level if question.cheapest else 0.0
        quick = [greedy_design(problem, table, hubs, level, clock) for hubs, table in self._starts.items()]
        answer = Answer(question.best([start, *quick]), 0.0, proven=False)
        if self._table is not None and not clock.expired:
            answer = answer_by_mip(
                problem, self._table, question, answer.best, hubs=None, solver=self._solver, clock=clock
            )
        return answer if question.cheapest else answer._replace(bound=max(answer.bound, self._floor))
