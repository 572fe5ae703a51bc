"""What a level asks of a formulation, and what comes back."""

import math
from collections.abc import Iterable
from typing import NamedTuple, Protocol

from hubopt.model.assembly import ROUNDING, Draft
from hubopt.model.design import Design
from hubopt.model.pricing import price
from hubopt.model.problem import Problem
from hubopt.model.routing import Routing
from hubopt.solvers.epsilon.clock import Clock

# Values of the second objective that are closer than this share count as one. Solvers can't part them.
RESOLUTION = 1e-8
# A bound within this share of the best design leaves no room to improve on it.
TIE = 1e-10


class Question(NamedTuple):
    """Of the designs with at most this cost and this level, which is the cheapest, or else the lowest?"""

    cost: float
    level: float
    cheapest: bool = True

    @classmethod
    def within_limits(cls, problem: Problem, *, cheapest: bool = True) -> "Question":
        cost, level = (problem.limit.get(name, math.inf) for name in ("cost", problem.objective))
        return cls(cost, level, cheapest)

    @property
    def ceiling(self) -> float:
        """The most that the minimised objective may be."""
        return self.cost if self.cheapest else self.level

    def value(self, draft: Draft) -> float:
        return draft.cost if self.cheapest else draft.second

    def admits(self, draft: Draft | Design) -> bool:
        return draft.cost <= self.cost * (1 + ROUNDING) and draft.second <= self.level * (1 + ROUNDING)

    def best(self, drafts: Iterable[Draft | None]) -> Draft | None:
        admitted = (draft for draft in drafts if draft and self.admits(draft))
        return min(admitted, key=lambda draft: (self.value(draft), draft.cost, draft.second), default=None)

    def up_to(self, draft: Draft | None) -> "Question":
        """The same question among the designs that are no worse than this one."""
        if draft is None:
            return self
        return self._replace(cost=draft.cost) if self.cheapest else self._replace(level=draft.second)


class Answer(NamedTuple):
    """The best design found, and a value that none gets under: infinite where there is no design."""

    best: Draft | None
    bound: float
    proven: bool

    @classmethod
    def exact(cls, question: Question, best: Draft | None) -> "Answer":
        return cls(best, question.value(best) if best else math.inf, proven=True)


class Formulation(Protocol):
    end_slack: (
        float  # the share of room above the lowest value that it needs to find the cheapest design there
    )

    def answer(self, question: Question, start: Draft | None, clock: Clock) -> Answer:
        """Never worse than `start`. It depends on no earlier answer, so levels may come in any order."""


def priced(problem: Problem, routing: Routing) -> Draft:
    checked = price(problem, routing)
    return Draft(routing, checked.cost, float(getattr(checked, problem.objective)))


def congestion_floor(problem: Problem) -> float:
    """The lowest congestion of split flows."""
    return float(problem.network.pairs.flow.sum()) / problem.most_capacity()
