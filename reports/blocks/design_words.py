"""Designs and their values in words, for titles and captions."""

from collections.abc import Sequence

from hubopt.common.words import figure, listed, with_unit
from hubopt.model.design import Design


def hubs_in_words(names: Sequence[str], *, noun: str = "site") -> str:
    """Bare numbers would not read as places."""
    numbered = all(name.isdigit() for name in names)
    return f"{noun}{'s' * (len(names) > 1)} {listed(names)}" if numbered else listed(names)


def design_title(design: Design) -> str:
    return f"{design.problem.network.name}, design {design.id}"


def design_values(design: Design) -> str:
    money, measure = design.problem.money_unit, design.problem.measure
    second = with_unit(measure.text(design.second), measure.unit(money))
    return f"Cost {with_unit(figure(design.cost), money)}; {measure.words} {second}"
