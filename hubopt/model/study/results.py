"""All that the page of a study or of a suite shows."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from hubopt.model.study.cases import Case


class StudyResult(NamedTuple):
    """`case_settings`, `methods` and `reference` are as in the study file; `options` adds the defaults.

    `infeasible` says why a case has no runs.
    """

    name: str
    cases: Sequence[Case]
    case_settings: Mapping[str, Mapping[str, Any]]
    methods: Mapping[str, Mapping[str, Any]]
    options: Mapping[str, Mapping[str, Any]]
    reference: Mapping[str, Any]
    seeds: Sequence[int]
    infeasible: Mapping[str, str]


class ThesisFigure(NamedTuple):
    table: str
    problem: str
    algorithm: str
    indicator: str
    mean: float
    best: float | None
    worst: float | None


VerdictKind = Literal["agrees", "better", "worse", "too few runs", "unclear", "not comparable"]


class Verdict(NamedTuple):
    """`values` are ours, one a run. `gap` is between the means: for a share in points, else relative.

    `method` is our label for the thesis's algorithm.
    """

    published: ThesisFigure
    values: Sequence[float]
    kind: VerdictKind | None = None
    gap: float = 0.0
    method: str = ""


class SuiteResult(NamedTuple):
    """`algorithms` maps each label to the name under which the thesis's figures stand.

    `changes` are the settings that depart from the thesis. `lq_cases` have fits, and no runs.
    """

    suite: str
    algorithms: Mapping[str, str]
    changes: Mapping[str, Any]
    cases: Sequence[Case]
    verdicts: Sequence[Verdict] = ()
    lq_cases: Sequence[Case] = ()

    def label(self, name: str) -> str:
        """Empty if that algorithm did not run."""
        return next((label for label, its in self.algorithms.items() if its == name), "")
