"""`--method epsilon`: the reference frontier, level by level, and only the claims that the levels support."""

import dataclasses
import math
from collections.abc import Sequence
from contextlib import closing

from hubopt.common.errors import InfeasibleError, InputError
from hubopt.common.tolerances import RESOLUTION, ROUNDING
from hubopt.common.words import count, percent_at_most
from hubopt.model.design import Design
from hubopt.model.frontier import Frontier, Level, Proof, Status
from hubopt.model.limits import limits_in_words
from hubopt.model.measures import ACCESS
from hubopt.model.problem import Problem
from hubopt.model.solutions import assemble_designs, design_scales
from hubopt.solvers.control import Control
from hubopt.solvers.epsilon.families_formulation import FamiliesFormulation
from hubopt.solvers.epsilon.full_formulation import FullFormulation, models_that_fit
from hubopt.solvers.epsilon.levels import SolvedLevel, Sweep
from hubopt.solvers.epsilon.mip.solver import Solver
from hubopt.solvers.epsilon.questions import Formulation, Question
from hubopt.solvers.epsilon.split_frontier import SplitFrontier
from hubopt.solvers.options import MOST_POINTS, Options
from hubopt.solvers.search.guarantee import cost_bound, drawn_bound, gap
from hubopt.solvers.search.proof import solve_branch

LEVEL_TIME_LIMITS = {"families": 5.0, "full": 60.0}


def solve_epsilon(problem: Problem, options: Options, control: Control) -> Frontier:
    _check(problem, options)
    cap = options.level_time_limit
    if cap is None:
        cap = LEVEL_TIME_LIMITS[options.formulation]
    if problem.split and not options.levels:  # every point of a split frontier: its vertices
        frontier = solve_branch(problem, dataclasses.replace(options, points=0), control)
        return dataclasses.replace(frontier, method="epsilon")
    split, threads = None, control.threads
    formulation: Formulation
    with closing(Solver(options.solver)) as solver:
        if options.formulation == "full":
            threads = min(threads, models_that_fit(problem))
            formulation = FullFormulation(problem, solver, control)
        else:
            split = SplitFrontier.of(problem, control)
            formulation = (
                split
                if problem.split
                else FamiliesFormulation(split, solver, Question.within_limits(problem))
            )
        sweep = Sweep(problem, formulation, control, cap=cap, threads=threads)
        solved = sweep.run(options.levels, solver.close)
    frontier = _frontier(problem, options, control, solved, split)
    least = cost_bound(frontier.designs, sweep.least_cost)
    return dataclasses.replace(frontier, cost_bound=least, options={"level_time_limit": cap})


def _check(problem: Problem, options: Options) -> None:
    if options.levels > MOST_POINTS:
        raise InputError(f"levels is {options.levels:,}; the most is {MOST_POINTS:,}. Use 0 for every point.")
    if problem.split and not options.levels and options.formulation == "full":
        raise InputError(
            "With split flows the frontier is a line, which --levels 0 can't step through. "
            "Give a number of levels, or use --formulation families, which lists the line's vertices."
        )


def _frontier(
    problem: Problem,
    options: Options,
    control: Control,
    solved: Sequence[SolvedLevel],
    split: SplitFrontier | None,
) -> Frontier:
    solutions = [level.best for level in solved if level.best and not level.skipped]
    designs = assemble_designs(problem, [*solutions, *(split.ends() if split and problem.split else ())])
    if not designs:
        raise InfeasibleError(_no_design(problem, proven=solved[0].proven))
    levels = _levels(solved, designs)
    proven = all(level.proven for level in levels)
    proof = Proof.LEVELS if options.levels else Proof.COMPLETE
    if split and problem.split:
        proof = Proof.SPLIT_FRONTIER
    scales = design_scales(designs)
    if split:
        scales = dict(zip(scales, split.scales.tolist(), strict=True))
    under = [stretch.points() for stretch in split.stretches] if split and split.proven else []
    margin = gap(designs, under, split.scales) if split and under else None
    if proven and not options.levels:
        margin = 0.0
    elif proven and not split and (problem.split or (problem.measure is ACCESS and not problem.limit)):
        # The ends are those of the split frontier, and any design is within one step of a level's.
        step = (levels[0].epsilon - levels[-1].epsilon) / options.levels
        margin = (step + RESOLUTION * levels[0].epsilon) / scales[problem.objective]
    return Frontier(
        problem,
        designs,
        method="epsilon",
        status=Status.PROVEN if proven else control.stop_status,
        proof=proof if proven else None,
        gap=margin,
        scales=scales,
        bound=drawn_bound(under),
        levels=levels,
        notes=_notes(levels, len(designs), options, control),
    )


def _levels(solved: Sequence[SolvedLevel], designs: Sequence[Design]) -> tuple[Level, ...]:
    """A level takes the cheapest listed design that meets it, and the bounds of the levels above it."""
    levels, bound, cheapest = [], 0.0, 0
    for level in solved:
        while cheapest < len(designs) and designs[cheapest].second > level.epsilon * (1 + 10 * ROUNDING):
            cheapest += 1
        bound = max(bound, level.bound)
        number, cost = None, None
        if cheapest < len(designs):
            number, cost = designs[cheapest].id, designs[cheapest].cost
            bound = min(bound, cost)
        known = bound if math.isfinite(bound) and (bound > 0 or level.proven) else None
        levels.append(Level(level.epsilon, number, cost, known, level.proven, level.seconds, level.skipped))
    return tuple(levels)


def _notes(levels: Sequence[Level], designs: int, options: Options, control: Control) -> tuple[str, ...]:
    notes = []
    if unproven := [level for level in levels if not level.proven]:
        text = f"{len(levels) - len(unproven):,} of {count(len(levels), 'level')} are proven."
        shares = [1 - level.bound / level.cost for level in unproven if level.bound and level.cost]
        if len(shares) == len(unproven):
            text += f" At the others, the cost is within {percent_at_most(max(shares))} of its bound."
        notes.append(text if control.stopped else f"{text} A longer --level-time-limit may prove more.")
    if 0 < options.points < designs:
        notes.append(f"All {designs:,} designs are listed: --points does not thin the designs of levels.")
    return tuple(notes)


def _no_design(problem: Problem, *, proven: bool) -> str:
    limits = limits_in_words(problem.limit)
    if proven:
        remedy = "" if problem.split else " allow --split,"
        return f"No design exists with {limits}. Raise a limit,{remedy} or change p."
    return (
        f"No design was found in time with {limits or 'these rules'}; one may exist. "
        "Raise a limit, or allow more time with --level-time-limit or --time-limit."
    )
