"""The exact frontier of split flows: a bound for unsplit levels, and the answer for split ones."""

import dataclasses
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from hubopt.common.errors import InfeasibleError
from hubopt.common.tolerances import ROUNDING
from hubopt.model.design import Design
from hubopt.model.frontier import Status
from hubopt.model.solutions import Solution
from hubopt.solvers.epsilon.clock import Clock
from hubopt.solvers.epsilon.questions import Answer, Question
from hubopt.solvers.options import Options
from hubopt.solvers.routers.curve import Curve
from hubopt.solvers.search.guarantee import stretch_scales
from hubopt.solvers.search.pick_designs import pick_designs
from hubopt.solvers.search.proof import prove_envelope
from hubopt.solvers.search.state import Search

_KNOWN_DESIGNS = 100
# Curves are sums in another order than prices, so they are read this share to the safe side.
_SAFETY = 10 * ROUNDING


def curve_bound(curve: Curve, question: Question) -> float:
    """A value that no design of this family gets under; infinite if it has none that the question admits."""
    cost, level = question.cost * (1 + _SAFETY), question.level * (1 + _SAFETY)
    if curve.levels[0] > level or (least := float(curve.cost_at(level))) > cost:
        return math.inf
    return least if question.cheapest else curve.level_at(cost)


class SplitFrontier:
    """`designs` lie along it: with split flows just the ends of its stretches, else unsplit ones close by."""

    end_slack = 0.0

    def __init__(self, search: Search, designs: Sequence[Design], *, proven: bool) -> None:
        self.search, self.designs, self.proven = search, designs, proven
        self.stretches = search.envelope.stretches()
        self.scales = stretch_scales(self.stretches)

    @classmethod
    def of(cls, search: Search) -> "SplitFrontier":
        """For the objective cost it has only the cheapest end, in the terms of `search.problem`."""
        problem, control = search.asked, search.control
        with control.until(control.elapsed + 0.6 * control.remaining):
            proven = prove_envelope(search)
        designs: tuple[Design, ...] = ()
        options = Options(points=1 if problem.split else _KNOWN_DESIGNS)
        status = Status.PROVEN if proven else control.stop_status
        # Without a stretch there is no design, and picking says why. With one, the MIPs decide.
        with suppress(*([InfeasibleError] if search.envelope.stretches() else [])):
            designs = pick_designs(search, options, method="epsilon", status=status).designs
        return cls(
            search, [dataclasses.replace(one, problem=search.problem) for one in designs], proven=proven
        )

    def best_known(self, question: Question) -> Solution | None:
        return question.best_design(self.designs)

    def bound(self, question: Question) -> float:
        """A value that no design gets under; 0 where nothing is proven."""
        curves = (piece.curve for piece in self.search.envelope.pieces if piece.curve)
        return min(curve_bound(curve, question) for curve in curves) if self.proven else 0.0

    def ends(self) -> Iterator[Solution]:
        return map(Solution.of, self.designs)

    def answer(self, question: Question, start: Solution | None, clock: Clock) -> Answer:
        """For split flows. The ends of the stretches settle all but the levels within one."""
        problem, found = self.search.problem, [start, self.best_known(question)]
        for curve, low, high in self.stretches:
            if question.cheapest and low < question.level < high:
                solution = next(curve.solutions(np.array([question.level]), problem, 1.0))
                found.append(Solution.priced(problem, solution.routing))
        best = question.best(found)
        return Answer.exact(question, best) if self.proven else Answer(best, 0.0, proven=False)
