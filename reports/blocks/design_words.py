"""Designs and their values in words, for titles and captions."""

from collections.abc import Sequence
from typing import NamedTuple

from hubopt.common.words import figure, listed, with_unit
from hubopt.model.design import Design
from hubopt.model.problem import Problem


def hubs_in_words(names: Sequence[str], *, noun: str = "site") -> str:
    """Bare numbers would not read as places."""
    numbered = all(name.isdigit() for name in names)
    return f"{noun}{'s' * (len(names) > 1)} {listed(names)}" if numbered else listed(names)


class Measure(NamedTuple):
    """How the second objective is written."""

    name: str
    unit: str
    digits: int


def second_measure(problem: Problem) -> Measure:
    # "Less access" would sound like a loss to a reader who has not met the term.
    by_access = problem.objective == "access"
    return Measure("access cost", problem.money_unit, 6) if by_access else Measure("congestion", "", 4)


def design_title(design: Design) -> str:
    return f"{design.problem.network.name}, design {design.id}"


def design_values(design: Design) -> str:
    problem = design.problem
    name, unit, digits = second_measure(problem)
    second = with_unit(figure(design.second, digits=digits), unit)
    return f"Cost {with_unit(figure(design.cost), problem.money_unit)}; {name} {second}"
