"""The continuous test problems of Table 3.1: ZDT (Zitzler, Deb and Thiele) and DTLZ (Deb and others)."""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from hubopt.common.arrays import Floats, frozen
from hubopt.solvers.compiled import kernel


class Formula(IntEnum):
    ZDT1 = 1
    ZDT2 = 2
    ZDT3 = 3
    ZDT4 = 4
    ZDT6 = 6
    DTLZ1 = 11
    DTLZ2 = 12


@dataclass(frozen=True, eq=False)
class ContinuousProblem:
    """A test problem. `perfect_seeds` are the efficient vectors at the corners of its front."""

    name: str
    formula: Formula
    objective_count: int
    lower: Floats
    upper: Floats
    perfect_seeds: Floats

    @property
    def population(self) -> int:
        return thesis_population(self.objective_count)

    @property
    def crossover(self) -> float:
        return thesis_crossover(self.objective_count)

    def evaluate(self, x: ArrayLike) -> Floats:
        """The objectives of each row of `x`."""
        vectors = np.array(x, np.float64, order="C").reshape(-1, len(self.lower))
        objectives = np.empty((len(vectors), self.objective_count))
        _evaluate_rows(int(self.formula), vectors, objectives)
        return objectives


def thesis_population(objective_count: int) -> int:
    return 100 if objective_count <= 3 else 240


def thesis_crossover(objective_count: int) -> float:
    return 0.9 if objective_count == 2 else 1.0


@kernel
def _evaluate_rows(formula: int, vectors: Floats, objectives: Floats) -> None:
    for row in range(len(vectors)):
        evaluate_formula(formula, vectors[row], objectives[row])


@kernel
def evaluate_formula(formula: int, x: Floats, objectives: Floats) -> None:
    if formula < Formula.DTLZ1:
        objectives[0], objectives[1] = _zdt(formula, x)
    else:
        _dtlz(formula == Formula.DTLZ1, x, objectives)


@kernel
def _zdt(formula: int, x: Floats) -> tuple[float, float]:
    first, total = x[0], 0.0
    for i in range(1, len(x)):
        total += x[i] ** 2 + 10 - 10 * math.cos(4 * math.pi * x[i]) if formula == Formula.ZDT4 else x[i]
    g = 1 + (total if formula == Formula.ZDT4 else 9 * total / (len(x) - 1))
    if formula == Formula.ZDT6:
        first = 1 - math.exp(-4 * first) * math.sin(6 * math.pi * first) ** 6
        g = 1 + 9 * (total / (len(x) - 1)) ** 0.25
    if formula == Formula.ZDT2 or formula == Formula.ZDT6:
        return first, g * (1 - (first / g) ** 2)
    ripple = first * math.sin(10 * math.pi * first) if formula == Formula.ZDT3 else 0.0
    return first, g * (1 - math.sqrt(first / g)) - ripple


@kernel
def _dtlz(flat: bool, x: Floats, objectives: Floats) -> None:
    last, g = len(objectives) - 1, 0.0
    for i in range(last, len(x)):
        offset = x[i] - 0.5
        g += 100 * (1 + offset**2 - math.cos(20 * math.pi * offset)) if flat else offset**2
    product = (1 + g) / 2 if flat else 1 + g
    for i in range(last):
        objectives[last - i] = product * (1 - x[i] if flat else math.sin(x[i] * math.pi / 2))
        product *= x[i] if flat else math.cos(x[i] * math.pi / 2)
    objectives[0] = product


def _zdt_problem(formula: Formula, size: int, ends: tuple[float, float] = (0, 1)) -> ContinuousProblem:
    lower, upper, seeds = np.zeros(size), np.ones(size), np.zeros((2, size))
    if formula == Formula.ZDT4:
        lower[1:], upper[1:] = -5, 5
    seeds[:, 0] = ends
    return ContinuousProblem(formula.name.lower(), formula, 2, frozen(lower), frozen(upper), frozen(seeds))


def _dtlz_problem(formula: Formula, count: int, size: int) -> ContinuousProblem:
    seeds, steps = np.full((count, size), 0.5), np.tri(count, count - 1, -1)
    seeds[:, : count - 1] = steps if formula == Formula.DTLZ1 else 1 - steps
    name = f"{formula.name.lower()}-{count}"
    return ContinuousProblem(name, formula, count, frozen([0] * size), frozen([1] * size), frozen(seeds))


CONTINUOUS = {
    problem.name: problem
    for problem in (
        _zdt_problem(Formula.ZDT1, 30),
        _zdt_problem(Formula.ZDT2, 30),
        _zdt_problem(Formula.ZDT3, 30, ends=(0, 0.8518328654)),
        _zdt_problem(Formula.ZDT4, 10),
        _zdt_problem(Formula.ZDT6, 10, ends=(0.0814577969, 0)),
        _dtlz_problem(Formula.DTLZ1, 3, 7),
        _dtlz_problem(Formula.DTLZ2, 3, 12),
        _dtlz_problem(Formula.DTLZ1, 5, 9),
        _dtlz_problem(Formula.DTLZ2, 5, 14),
    )
}
