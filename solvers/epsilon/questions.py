"""What a level asks of a formulation, and what comes back."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

from hubopt.common.tolerances import NEGLIGIBLE, ROUNDING
from hubopt.model.design import Design
from hubopt.model.problem import Problem
from hubopt.model.solutions import Solution
from hubopt.solvers.epsilon.clock import Clock

# A whole flow gets a limit's tolerance, less what `Question.admits` adds.
WHOLE_SLACK = 1 + NEGLIGIBLE - 2 * ROUNDING


class Question(NamedTuple):
    """Of the designs with at most this cost and this level, which is the cheapest, or else the lowest?"""

    cost: float
    level: float
    cheapest: bool = True

    @classmethod
    def within_limits(cls, problem: Problem) -> "Question":
        """Split flows can meet a limit exactly."""
        slack = 1 if problem.split else WHOLE_SLACK
        cost, level = problem.ceilings
        return cls(cost * slack, level * slack)

    @property
    def ceiling(self) -> float:
        """The most that the minimised objective may be."""
        return self.cost if self.cheapest else self.level

    def value(self, solution: Solution) -> float:
        return solution.cost if self.cheapest else solution.second

    def admits(self, solution: Solution | Design) -> bool:
        return solution.cost <= self.cost * (1 + ROUNDING) and solution.second <= self.level * (1 + ROUNDING)

    def best(self, solutions: Iterable[Solution | None]) -> Solution | None:
        admitted = (solution for solution in solutions if solution and self.admits(solution))
        return min(
            admitted,
            key=lambda solution: (self.value(solution), solution.cost, solution.second),
            default=None,
        )

    def best_design(self, designs: Sequence[Design]) -> Solution | None:
        """Of efficient designs, from the cheapest up."""
        design = next(filter(self.admits, designs if self.cheapest else designs[::-1]), None)
        return Solution.of(design) if design else None

    def up_to(self, solution: Solution | None) -> "Question":
        """The same question among the designs that are no worse than this one."""
        if solution is None:
            return self
        return self._replace(cost=solution.cost) if self.cheapest else self._replace(level=solution.second)


class Answer(NamedTuple):
    """The best design found, and a value that none gets under: infinite where there is no design."""

    best: Solution | None
    bound: float
    proven: bool

    @classmethod
    def exact(cls, question: Question, best: Solution | None) -> "Answer":
        return cls(best, question.value(best) if best else math.inf, proven=True)


class Formulation(Protocol):
    end_slack: float  # the room above the lowest value that it needs to find the cheapest design there

    def answer(self, question: Question, start: Solution | None, clock: Clock) -> Answer:
        """Never worse than `start`. It depends on no earlier answer, so levels may come in any order."""


def congestion_floor(problem: Problem) -> float:
    """The lowest congestion of split flows."""
    assert problem.capacities is not None
    return float(problem.network.pairs.flow.sum() / problem.capacities[list(problem.largest_hubs)].sum())
