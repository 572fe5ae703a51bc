"""Answering one question with one assignment model."""

import math
from functools import partial

from hubopt.model.problem import Problem
from hubopt.model.rules import Hubs
from hubopt.model.solutions import Solution
from hubopt.solvers.epsilon.checked_answer import checked_answer
from hubopt.solvers.epsilon.clock import Clock
from hubopt.solvers.epsilon.mip.solver import Solver
from hubopt.solvers.epsilon.questions import Answer, Question
from hubopt.solvers.epsilon.single.assignment_model import AssignmentModel


def answer_by_assignment(
    problem: Problem,
    question: Question,
    start: Solution | None,
    *,
    hubs: Hubs | None,
    solver: Solver,
    clock: Clock,
) -> Answer:
    """The best of `start`, which must be within every limit, and the designs of these hubs, or of any."""
    if clock.expired:
        return Answer(start, 0.0, proven=False)
    ask = partial(checked_answer, problem, partial(AssignmentModel.of, problem, hubs=hubs), solver=solver)
    if start is None and not question.cheapest and math.isfinite(question.cost):
        # Mostly no design costs so little, which a solver sees far sooner in its objective than in a row.
        start, _, proven = ask(question._replace(cheapest=True), None, clock=clock)
        if start is None:
            return Answer(None, math.inf if proven else 0.0, proven)
    return ask(question, start, clock=clock)
