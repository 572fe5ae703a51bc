"""Answering one question with one path model, and believing only what pricing confirms."""

import math
from collections.abc import Iterator

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.tolerances import RESOLUTION, ROUNDING
from hubopt.model.measures import ACCESS
from hubopt.model.problem import Problem
from hubopt.model.rules import Hubs
from hubopt.model.solutions import Solution
from hubopt.solvers.epsilon.clock import Clock
from hubopt.solvers.epsilon.mip.program import Effort, Mip, Rows
from hubopt.solvers.epsilon.mip.solver import Solver
from hubopt.solvers.epsilon.path_model import PathModel
from hubopt.solvers.epsilon.questions import Answer, Question
from hubopt.solvers.epsilon.route_table import RouteTable

# A solver may overstep a row within its tolerance. An unsplit solution that does is cut off, this often.
_CUTS = 12
# After that, and for split flows, the rows are drawn in by these shares.
_MARGINS = (1e-11, 1e-10, 1e-9, 5e-9, 1e-7, 1e-5)
# A solver is precise relative to its largest coefficient, which is capped at this many times the ceiling.
_WIDEST = 100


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
    narrowed = question.up_to(start)
    table = _affordable(problem, table, narrowed, hubs)
    if not np.bincount(table.pair, minlength=len(problem.network.pairs.flow)).all():
        return Answer.exact(question, start)
    model = PathModel(problem, table, narrowed, hubs, relative=True)
    if hubs and not len(model.routes.pair):
        return Answer.exact(question, question.best([start, Solution.priced(problem, table.routing(hubs))]))
    warm, cutoff = model.values(start.routing) if start else None, narrowed.ceiling - model.offset
    cuts: list[Rows] = []
    bound, best = model.offset, start
    for margin in (0.0,) * (1 if problem.split else _CUTS) + _MARGINS:
        mip = model.mip(margin=margin)
        cap = _WIDEST * narrowed.ceiling or math.inf
        capped = mip.objective > cap  # lower costs leave every bound true
        mip = mip._replace(objective=np.minimum(mip.objective, cap))
        effort = Effort(None if margin else warm, cutoff, nodes)
        outcome = solver.solve(mip._replace(rows=(*mip.rows, *cuts)), effort, clock)
        routing = None if outcome.values is None else model.routing(outcome.values)
        found = Solution.priced(problem, routing) if routing else None
        best = question.best([best, found])
        if best and 0 < 10 * _WIDEST * question.value(best) < mip.objective.max():
            # The ceiling was far too high for this solve to be trusted.
            return answer_by_mip(
                problem, table, question, best, hubs=hubs, solver=solver, clock=clock, nodes=nodes
            )
        if not margin:
            bound = max(bound, outcome.bound + model.offset)
        usable = found and (question.admits(found) or question.value(found) > narrowed.ceiling)
        # A split start on the very edge is outside the margin, and so are the designs that may beat it.
        empty = outcome.values is None and not (margin and start and problem.split)
        underpriced = outcome.values is not None and (outcome.values > 0.5 * mip.binary)[capped].any()
        if outcome.finished and margin < RESOLUTION and (usable or empty) and not underpriced:
            return Answer.exact(question, best)
        if usable or not found or outcome.values is None:
            break
        if not problem.split:
            cuts += _covers(mip, outcome.values, len(cuts))
    if best and bound >= question.value(best) * (1 - ROUNDING):
        return Answer.exact(question, best)
    return Answer(best, min(bound, question.value(best) if best else math.inf), proven=False)


def _affordable(problem: Problem, table: RouteTable, question: Question, hubs: Hubs | None) -> RouteTable:
    """Without the routes that break a limit even if every other pair does its best."""
    if problem.split:
        return table
    fixed = problem.site_costs[list(hubs or problem.rules.best_hubs(-problem.site_costs))].sum()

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


def _covers(mip: Mip, values: Floats, number: int) -> Iterator[Rows]:
    """For each limit that a rounded solution breaks: not all that it chose in that row can be chosen."""
    chosen = values > 0.5
    for rows in mip.rows:
        if rows.name in ("cost", "access", "congestion"):
            sums = np.bincount(rows.row, rows.value * chosen[rows.column], len(rows.limit))
            for row in np.flatnonzero(sums > rows.limit):
                cover = rows.column[(rows.row == row) & (rows.value > 0) & chosen[rows.column]]
                yield Rows.of(f"cover_{number}_{rows.name}_{row}", len(cover) - 1, (0, cover, 1))
