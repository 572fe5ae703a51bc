"""A design's measures in words. One that was given, not found, may have an unknown or infinite value."""

import math
from collections.abc import Iterable

from hubopt.common.words import figure_apart, listed, with_unit
from hubopt.model.design import Design
from hubopt.model.limits import broken_limits
from hubopt.model.measures import MEASURES, Measure
from hubopt.model.problem import Problem


def finite_value(design: Design, measure: Measure) -> float | None:
    value = design.measures[measure.name]
    return float(value) if value is not None and math.isfinite(value) else None


def value_text(design: Design, measure: Measure) -> str:
    value = design.measures[measure.name]
    return "unknown" if value is None else "infinite" if math.isinf(value) else measure.text(value)


def value_with_unit(design: Design, measure: Measure) -> str:
    return with_unit(value_text(design, measure), measure.unit(design.problem.money_unit))


def named_values(design: Design, measures: Iterable[Measure]) -> list[str]:
    """As in "access cost 120 EUR"."""
    return [f"{measure.words} {value_with_unit(design, measure)}" for measure in measures]


def broken_limits_in_words(problem: Problem, design: Design) -> str:
    """As in "the limit on congestion (1.2 against 1)"; empty if the design meets the problem's limits."""
    broken = []
    for name in broken_limits(problem.limit, design.measures):
        value, limit, digits = design.measures[name], problem.limit[name], MEASURES[name].digits
        text = "infinite" if math.isinf(value) else figure_apart(value, limit, digits=digits)
        broken.append(f"{MEASURES[name].words} ({text} against {figure_apart(limit, value, digits=digits)})")
    return f"the limit{'s' * (len(broken) > 1)} on {listed(broken)}" if broken else ""
