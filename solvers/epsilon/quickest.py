"""The least longest trip, as a search over levels. Each only removes routes, and asks for the cheapest."""

import itertools

from hubopt.common.tolerances import RESOLUTION
from hubopt.model.solutions import Solution
from hubopt.solvers.epsilon.clock import Clock
from hubopt.solvers.epsilon.questions import Answer, Formulation, Question

# Two levels in three halve the range. The third lies just under the best design, and so may end the search.
_HALVES = (False, True, True)


def quickest(formulation: Formulation, question: Question, best: Solution | None, clock: Clock) -> Answer:
    """The answer to a question for the lowest `longest`. `best` is a design that it admits, if any."""
    if best is None:
        best, _, proven = formulation.answer(question._replace(cheapest=True), None, clock)
        if best is None:
            return Answer.exact(question, None) if proven else Answer(None, 0.0, proven=False)
    empty, halves = 0.0, itertools.cycle(_HALVES)  # no design is quicker than `empty`
    while empty < (just_under := best.second * (1 - RESOLUTION)):
        level = (empty + just_under) / 2 if next(halves) else just_under
        found, _, proven = formulation.answer(Question(question.cost, level), None, clock)
        if found:
            best = found
        elif proven:
            empty = level
        else:
            return Answer(best, empty, proven=False)
    return Answer.exact(question, best)
