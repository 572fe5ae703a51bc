"""What to say where the MIPs gave no design."""

from hubopt.model.limits import limits_in_words
from hubopt.model.measures import COST, LONGEST
from hubopt.model.problem import Problem


def no_design(problem: Problem, *, proven: bool) -> str:
    limits = limits_in_words(problem.limit, problem.units.time)
    if not proven:
        remedy = "Raise a limit, or allow" if limits else "Allow"
        return (
            f"No design was found in time with {limits or 'these rules'}; one may exist. "
            f"{remedy} more time with --level-time-limit or --time-limit."
        )
    if not limits:
        return (
            "No design exists: every allowed hub set has a hub of capacity 0 that must collect flow, its own "
            "or by fixed_hub. Give such sites a capacity, or change the site rules or p."
        )
    if problem.is_single:
        return f"No design exists with {limits} and one hub for each node. Raise a limit, or change p."
    splitting_may_help = not problem.split and bool(set(problem.shown_measures) - {COST, LONGEST})
    return (
        f"No design exists with {limits}. Raise a limit,{' allow --split,' * splitting_may_help} or change p."
    )
