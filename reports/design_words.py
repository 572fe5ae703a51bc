"""Designs and their values in words, for titles and captions."""

from collections.abc import Sequence

from hubopt.model.design import Design
from hubopt.model.problem import Problem
from hubopt.model.wording import figure


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if unit else text


def headed(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def objective_unit(problem: Problem, objective: str) -> str:
    return "" if objective == "congestion" else problem.money_unit


def design_title(design: Design) -> str:
    return f"{design.problem.network.name}, design {design.id}"


def design_values(design: Design) -> str:
    problem = design.problem
    second = with_unit(figure(design.second), objective_unit(problem, problem.objective))
    return f"Cost {with_unit(figure(design.cost), problem.money_unit)}; {problem.objective} {second}"
