"""Format 1 of `study.json`. Once released, it never changes in what it accepts.

The records spell out every stored name, so the classes of the model are free to change.
"""

from typing import Any, Literal

import numpy as np
from pydantic import BaseModel

from hubopt.model.study.cases import Case, MethodPair, RankTest, Trial
from hubopt.model.study.fronts import FamilyFit, Front, Scaling
from hubopt.model.study.results import StudyResult, SuiteResult, ThesisFigure, Verdict

_Rows = list[list[float]]
_Settings = dict[str, Any]


class _Trial(BaseModel):
    method: str
    seed: int
    status: str
    message: str
    same_as: int | None
    scores: dict[str, float]
    hub_sets: list[tuple[str, ...]]
    points: _Rows | None

    def value(self) -> Trial:
        front = None if self.points is None else Front(np.array(self.points), status=self.status)
        return Trial(
            self.method, self.seed, front, self.status, self.message, self.scores, self.hub_sets, self.same_as
        )


class _Test(BaseModel):
    p_value: float | None
    better: str | None


class _Pair(BaseModel):
    methods: tuple[str, str]
    coverage: tuple[float, float]
    tests: dict[str, _Test]

    def value(self) -> MethodPair:
        tests = {name: RankTest(test.p_value, test.better) for name, test in self.tests.items()}
        return MethodPair(self.methods, self.coverage, tests)


class _Fit(BaseModel):
    hubs: tuple[str, ...]
    q: float
    family: _Rows
    curve: _Rows
    distances: list[float]
    thesis_distances: list[float]

    def value(self) -> FamilyFit:
        family, curve = np.array(self.family), np.array(self.curve)
        return FamilyFit(self.hubs, self.q, family, curve, self.distances, self.thesis_distances)


class _Scaling(BaseModel):
    ideal: list[float]
    span: list[float]


class _Case(BaseModel):
    name: str
    objectives: tuple[str, ...]
    settings: _Settings
    credit: str
    scaling: _Scaling | None
    reference: _Trial
    trials: list[_Trial]
    union_scores: dict[str, dict[str, float]]
    pairs: list[_Pair]
    fits: list[_Fit]
    convergence: dict[str, _Rows]
    doubtful: list[str]

    def value(self) -> Case:
        return Case(
            self.name,
            self.objectives,
            reference=self.reference.value(),
            trials=[trial.value() for trial in self.trials],
            scaling=Scaling(np.array(self.scaling.ideal), np.array(self.scaling.span))
            if self.scaling
            else None,
            pairs=[pair.value() for pair in self.pairs],
            unions={
                method: Trial(method, 0, status="approximate", scores=scores)
                for method, scores in self.union_scores.items()
            },
            fits=[fit.value() for fit in self.fits],
            convergence={method: np.array(rows) for method, rows in self.convergence.items()},
            settings=self.settings,
            credit=self.credit,
            doubtful=self.doubtful,
        )


class _Figure(BaseModel):
    table: str
    problem: str
    algorithm: str
    indicator: str
    mean: float
    best: float | None
    worst: float | None


class _Verdict(BaseModel):
    thesis: _Figure
    method: str
    values: list[float]
    kind: Literal["agrees", "better", "worse", "too few runs", "unclear", "not comparable"] | None
    gap: float

    def value(self) -> Verdict:
        its = self.thesis
        figure = ThesisFigure(
            its.table, its.problem, its.algorithm, its.indicator, its.mean, its.best, its.worst
        )
        return Verdict(figure, self.values, self.kind, self.gap, self.method)


class _Study(BaseModel):
    name: str
    seeds: list[int]
    reference: _Settings
    methods: dict[str, _Settings]
    options: dict[str, _Settings]
    case_settings: dict[str, _Settings]
    infeasible: dict[str, str]


class _Suite(BaseModel):
    name: Literal["continuous", "knapsack", "hub"]
    algorithms: dict[str, str]
    changes: _Settings


class _StudyFile(BaseModel):
    study: _Study
    cases: list[_Case]


class _SuiteFile(BaseModel):
    suite: _Suite
    cases: list[_Case]
    verdicts: list[_Verdict]
    lq_cases: list[_Case]


def read_study_result(stored: dict[str, Any]) -> StudyResult | SuiteResult:
    """From the content of `study.json`. Raises pydantic's ValidationError."""
    if "suite" in stored:
        file = _SuiteFile.model_validate(stored)
        return SuiteResult(
            suite=file.suite.name,
            algorithms=file.suite.algorithms,
            changes=file.suite.changes,
            cases=[case.value() for case in file.cases],
            verdicts=[verdict.value() for verdict in file.verdicts],
            lq_cases=[case.value() for case in file.lq_cases],
        )
    content = _StudyFile.model_validate(stored)
    return StudyResult(
        name=content.study.name,
        cases=[case.value() for case in content.cases],
        case_settings=content.study.case_settings,
        methods=content.study.methods,
        options=content.study.options,
        reference=content.study.reference,
        seeds=content.study.seeds,
        infeasible=content.study.infeasible,
    )
