"""Our figures beside those of the thesis, with a plain verdict on each."""

import csv
from collections.abc import Callable, Sequence
from functools import cache
from importlib.resources import files

import numpy as np

from hubopt.model.study.cases import REFERENCE, SHARES, direction
from hubopt.model.study.results import SuiteResult, ThesisFigure, Verdict

_CLOSE = 0.02
_UNION = " union"


@cache
def published(chapter: int) -> tuple[ThesisFigure, ...]:
    lines = files("hubopt.studies.suites").joinpath("thesis.csv").read_text().splitlines()[1:]
    return tuple(
        ThesisFigure(table, problem, algorithm, indicator, float(mean), _optional(best), _optional(worst))
        for table, problem, algorithm, indicator, mean, best, worst in csv.reader(lines)
        if table.startswith(f"{chapter}.")
    )


def _optional(cell: str) -> float | None:
    return float(cell) if cell else None


def verdicts(chapter: int, result: SuiteResult, comparable: Callable[[ThesisFigure], bool]) -> list[Verdict]:
    """One for each figure of the chapter for which we have values."""
    ours = ((figure, _our_values(figure, result)) for figure in published(chapter))
    return [verdict(figure, values, comparable=comparable(figure)) for figure, values in ours if values]


def verdict(theirs: ThesisFigure, values: Sequence[float], *, comparable: bool = True) -> Verdict:
    """Values are not `comparable` if taken on another problem or scale. Seconds are never judged."""
    if theirs.indicator.endswith("seconds"):
        return Verdict(theirs, values)
    if not comparable:
        return Verdict(theirs, values, "not comparable")
    mean = float(np.mean(values))
    ends = [end for end in (theirs.best, theirs.mean, theirs.worst) if end is not None]
    gap = (mean - theirs.mean) / (1 if theirs.indicator in SHARES else theirs.mean)
    if min(ends) <= mean <= max(ends) or abs(gap) <= _CLOSE:
        return Verdict(theirs, values, "agrees", gap)
    return Verdict(theirs, values, "better" if gap * direction(theirs.indicator) > 0 else "worse", gap)


def _our_values(figure: ThesisFigure, result: SuiteResult) -> list[float]:
    case = next((case for case in result.cases if case.name == figure.problem), None)
    if case is None:
        return []
    label = result.label(figure.algorithm.removesuffix(_UNION))
    if figure.algorithm != REFERENCE and not figure.algorithm.endswith(_UNION):
        return case.values(label, figure.indicator)
    trial = case.reference if figure.algorithm == REFERENCE else case.unions.get(label)
    return [trial.scores[figure.indicator]] if trial and figure.indicator in trial.scores else []
