"""`--formulation full`: one path model over all sites. It shares no code with the families' curves."""

import math
import os
from contextlib import suppress
from pathlib import Path

import numpy as np

from hubopt.common.errors import InputError
from hubopt.common.words import figure
from hubopt.model.measures import CONGESTION
from hubopt.model.problem import Problem
from hubopt.model.solutions import Solution
from hubopt.solvers.control import Control
from hubopt.solvers.epsilon.clock import Clock, OutOfTimeError
from hubopt.solvers.epsilon.mip.program import TOLERANCE
from hubopt.solvers.epsilon.mip.solver import Solver
from hubopt.solvers.epsilon.questions import Answer, Question, congestion_floor
from hubopt.solvers.epsilon.route_table import (
    RouteTable,
    needed_with_all_hubs,
    needed_with_any_hubs,
    route_table,
)
from hubopt.solvers.epsilon.routing_mip import answer_by_mip
from hubopt.solvers.epsilon.warm_starts import good_hubs, greedy_design

# What PuLP and a solver hold for one variable, with its rows.
_BYTES_A_VARIABLE = 3000
_SAMPLED_CELLS = 4_000_000


def memory_bytes() -> float:
    """The machine's memory, or its container's."""
    memory = 8e9
    with suppress(AttributeError, ValueError, OSError):
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    for limit in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            memory = min(memory, int(Path(limit).read_text()))
    return memory


def models_that_fit(problem: Problem) -> int:
    """How many full models memory holds at once, from a sample of the pairs. Refuses if not even one."""
    sites, pairs = np.flatnonzero(problem.rules.allowed).tolist(), len(problem.network.pairs.flow)
    stride = (pairs * len(sites) ** 2 // _SAMPLED_CELLS) | 1
    while math.gcd(stride, len(problem.network)) > 1:  # or the sample would hold only a few destinations
        stride += 1
    sample = route_table(problem, sites, needed_with_any_hubs, stride=stride)
    variables = len(sample.pair) * pairs / len(range(0, pairs, stride))
    needed, memory = variables * _BYTES_A_VARIABLE, memory_bytes()
    if needed > memory:
        size = figure(float(f"{variables:.2g}"))
        raise InputError(
            f"The full model of {problem.network.name} has about {size} variables "
            f"and needs about {figure(needed / 1e9, digits=2)} GB; this machine has "
            f"{figure(memory / 1e9, digits=2)} GB. Solve it with --formulation families or --method branch, "
            "or allow fewer sites with --candidates."
        )
    return int(memory // needed)


def full_table(problem: Problem, clock: Clock) -> RouteTable:
    sites = np.flatnonzero(problem.rules.allowed).tolist()
    return route_table(problem, sites, needed_with_any_hubs, clock.check)


class FullFormulation:
    def __init__(self, problem: Problem, solver: Solver, control: Control) -> None:
        self._problem, self._solver = problem, solver
        # Split flows fill every hub at the floor, which a solver meets only to its tolerance.
        self.end_slack = 2 * TOLERANCE if problem.split else 0.0
        self._floor = 0.0
        control.progress.update("Building the model")
        searching = Clock(control).share(0.2)
        hub_sets = [good_hubs(problem, 1.0, lambda: searching.expired)]
        if problem.measure is CONGESTION:
            self._floor = congestion_floor(problem)
            hub_sets.append(problem.largest_hubs)
        else:
            hub_sets.append(good_hubs(problem, 0.0, lambda: searching.expired))
        self._starts = {hubs: route_table(problem, hubs, needed_with_all_hubs) for hubs in hub_sets}
        self._table: RouteTable | None = None
        with suppress(OutOfTimeError):
            self._table = full_table(problem, Clock(control))

    def answer(self, question: Question, start: Solution | None, clock: Clock) -> Answer:
        problem, level = self._problem, question.level if question.cheapest else 0.0
        quick = [greedy_design(problem, table, hubs, level, clock) for hubs, table in self._starts.items()]
        answer = Answer(question.best([start, *quick]), 0.0, proven=False)
        if self._table is not None and not clock.expired:
            answer = answer_by_mip(
                problem, self._table, question, answer.best, hubs=None, solver=self._solver, clock=clock
            )
        return answer if question.cheapest else answer._replace(bound=max(answer.bound, self._floor))
