"""The full formulation that fits a problem's allocation."""

from hubopt.model.problem import Problem
from hubopt.solvers.control import Control
from hubopt.solvers.epsilon.full_formulation import FullFormulation
from hubopt.solvers.epsilon.mip.solver import Solver
from hubopt.solvers.epsilon.questions import Formulation
from hubopt.solvers.epsilon.single.full_formulation import FullSingleFormulation


def full_formulation(problem: Problem, solver: Solver, control: Control) -> Formulation:
    return (FullSingleFormulation if problem.is_single else FullFormulation)(problem, solver, control)
