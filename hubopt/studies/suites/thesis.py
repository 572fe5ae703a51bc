"""Our figures beside those of the thesis, with a plain verdict on each."""

import csv
from collections.abc import Callable, Sequence
from functools import cache
from importlib.resources import files

import numpy as np

from hubopt.model.study.cases import FEWEST_RUNS, REFERENCE, SHARES, Case, direction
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
    cases, found = {case.name: case for case in result.cases}, []
    for figure in published(chapter):
        name = figure.algorithm.removesuffix(_UNION)
        label = name if name == REFERENCE else result.label(name)
        if (case := cases.get(figure.problem)) and (values := _our_values(figure, case, label)):
            judged = verdict(figure, values, comparable=comparable(figure))._replace(method=label)
            runs = len(case.runs(label)) if figure.algorithm.endswith(_UNION) else len(values)
            found.append(judged if label == REFERENCE else as_supported(judged, runs))
    return found


def as_supported(judged: Verdict, runs: int) -> Verdict:
    """The thesis lists no single runs to test against, so ours must be enough, and all on one side."""
    if judged.kind not in ("better", "worse"):
        return judged
    if runs < FEWEST_RUNS:
        return judged._replace(kind="too few runs")
    one_sided = all((value - judged.published.mean) * judged.gap > 0 for value in judged.values)
    return judged if one_sided else judged._replace(kind="unclear")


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


def _our_values(figure: ThesisFigure, case: Case, label: str) -> list[float]:
    if figure.algorithm != REFERENCE and not figure.algorithm.endswith(_UNION):
        return case.values(label, figure.indicator)
    trial = case.reference if figure.algorithm == REFERENCE else case.unions.get(label)
    return [trial.scores[figure.indicator]] if trial and figure.indicator in trial.scores else []
