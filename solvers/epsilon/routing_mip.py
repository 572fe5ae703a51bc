"""Answering one question with one path model."""

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.tolerances import ROUNDING
from hubopt.model.measures import ACCESS
from hubopt.model.problem import Problem
from hubopt.model.routing import Routing
from hubopt.model.rules import Hubs
from hubopt.model.solutions import Solution
from hubopt.solvers.epsilon.checked_answer import checked_answer
from hubopt.solvers.epsilon.clock import Clock
from hubopt.solvers.epsilon.mip.program import Effort
from hubopt.solvers.epsilon.mip.solver import Solver
from hubopt.solvers.epsilon.path_model import PathModel
from hubopt.solvers.epsilon.questions import Answer, Question
from hubopt.solvers.epsilon.route_table import RouteTable


def answer_by_mip(
    problem: Problem,
    table: RouteTable,
    question: Question,
    start: Solution | None,
    *,
    hubs: Hubs | None,
    solver: Solver,
    clock: Clock,
    nodes: int = Effort().nodes,
) -> Answer:
    """The best of `start`, which the question must admit, and the designs made of the table's routes."""

    def model_for(narrowed: Question) -> PathModel | Routing | None:
        routes = _affordable(problem, table, narrowed, hubs)
        choices = np.bincount(routes.pair, minlength=len(problem.network.pairs.flow))
        if not choices.all():
            return None
        if hubs and choices.max() == 1:
            return routes.routing(hubs)
        return PathModel(problem, routes, narrowed, hubs, relative=True)

    return checked_answer(problem, model_for, question, start, solver=solver, clock=clock, nodes=nodes)


def _affordable(problem: Problem, table: RouteTable, question: Question, hubs: Hubs | None) -> RouteTable:
    """Without the routes that break a limit even if every other pair does its best."""
    if problem.split:
        return table
    fewest = problem.rules.with_count(problem.rules.counts[0])
    fixed = problem.site_costs[list(hubs or fewest.best_hubs(-problem.site_costs))].sum()

    def at_least(values: Floats) -> Floats:
        least = np.full(len(problem.network.pairs.flow), np.inf)
        np.minimum.at(least, table.pair, values)
        return np.asarray(values - least[table.pair] + least.sum())

    if problem.measure is ACCESS:
        levels = at_least(table.access)
    else:
        assert problem.capacities is not None
        levels = problem.network.pairs.flow[table.pair] / problem.capacities[table.first]
    slack = 1 + 2 * ROUNDING
    return table.take(
        (at_least(table.cost) + fixed <= question.cost * slack) & (levels <= question.level * slack)
    )
