"""Saying why no design meets the limits, and what would help."""

from hubopt.model.problem import Problem


def is_worth_explaining(problem: Problem) -> bool:
    """A limit on the objective alone is explained by the frontier's ends, which are quicker to find."""
    return any(measure.by_times for measure in problem.shown_measures if measure.name in problem.limit) or (
        len(problem.limit.keys() - set(problem.objectives)) > (not problem.has_trade_off)
    )
