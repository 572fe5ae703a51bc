"""The runs on one problem, with their scores and the tests between methods."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.tolerances import NEGLIGIBLE
from hubopt.model.problem import Problem
from hubopt.model.study.fronts import FamilyFit, Front, Scaling

REFERENCE = "reference"  # the method of the reference's trial
GIVEN = "given"  # the status of a researcher's own front
SIGNIFICANCE = 0.05
TESTED = ("proximity", "hypervolume")
SHARES = ("hypervolume_share", "union_share", "covers", "covered")


def direction(indicator: str) -> int:
    """1 where more is better, and -1 where less is."""
    return -1 if indicator.startswith(("proximity", "covered")) or indicator.endswith("seconds") else 1


@dataclass(frozen=True, eq=False)
class Trial:
    """One method with one seed. Without a front it has failed, or found no design, and `message` says why."""

    method: str
    seed: int
    front: Front | None = None
    status: str = "failed"
    message: str = ""
    scores: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, method: str, seed: int, front: Front) -> "Trial":
        scores = {} if front.seconds is None else {"seconds": front.seconds}
        return cls(method, seed, front, front.status, scores=scores)

    def with_scores(self, scores: Mapping[str, float]) -> "Trial":
        return replace(self, scores={**self.scores, **scores})


class RankTest(NamedTuple):
    p_value: float
    better: str | None


class MethodPair(NamedTuple):
    """`coverage` has the C measure of the first method over the second, and the reverse."""

    methods: tuple[str, str]
    coverage: Sequence[float]
    tests: Mapping[str, RankTest]


@dataclass(frozen=True, eq=False)
class Case:
    """`problem` and `fits` belong to hub problems, as do `unions`: each method's runs as one more trial.

    `convergence` has, for a method, rows of evaluations and its mean score after so many.
    """

    name: str
    objectives: tuple[str, ...]
    problem: Problem | None = None
    reference: Trial = Trial(REFERENCE, 0)
    trials: Sequence[Trial] = ()
    scaling: Scaling | None = None
    pairs: Sequence[MethodPair] = ()
    unions: Mapping[str, Trial] = field(default_factory=dict)
    fits: Sequence[FamilyFit] = ()
    convergence: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(trial.method for trial in self.trials))

    def fronts(self, method: str) -> dict[int, Front]:
        """The fronts of the runs that finished, by seed."""
        return {trial.seed: trial.front for trial in self.trials if trial.method == method and trial.front}

    def values(self, method: str, indicator: str) -> list[float]:
        scored = (trial.scores for trial in self.trials if trial.method == method)
        return [scores[indicator] for scores in scored if indicator in scores]

    def means(self, indicator: str) -> dict[str, float]:
        values = {method: self.values(method, indicator) for method in self.methods}
        return {method: float(np.mean(its)) for method, its in values.items() if its}

    def best_methods(self, indicator: str) -> list[str]:
        """The methods with the best mean; several if they tie."""
        means = {method: direction(indicator) * mean for method, mean in self.means(indicator).items()}
        return [method for method, mean in means.items() if mean >= max(means.values()) - NEGLIGIBLE]
