"""A design's trip times in words."""

from hubopt.common.words import count
from hubopt.model.measures import LATE, LONGEST
from hubopt.model.problem import Problem
from hubopt.model.trip_spread import TripSpread


def time_words(problem: Problem, time: float) -> str:
    return LONGEST.text_with_unit(time, problem.units)


def spread_in_words(spread: TripSpread) -> str:
    problem, within = spread.design.problem, spread.percentiles
    half, most, longest = (time_words(problem, time) for time in (within[50], within[90], spread.longest))
    half = "a time of " * (not problem.units.time) + half
    return f"Half of the flow arrives within {half}, 90% within {most} and all within {longest}."


def lateness_in_words(spread: TripSpread) -> str:
    """Empty without a promise."""
    problem = spread.design.problem
    if problem.promise is None:
        return ""
    promise = "time of " * (not problem.units.time) + time_words(problem, problem.promise)
    if not spread.late_pair_count:
        return f"No flow takes longer than the promised {promise}."
    pairs = count(spread.late_pair_count, "pair")
    return (
        f"{LATE.text(spread.late_share)} of the flow, in {pairs}, takes longer than the promised {promise}."
    )


def slowest_in_words(spread: TripSpread) -> str:
    names, (trip,) = spread.design.problem.network.names, spread.slowest(1)
    hubs = [names[hub] for hub in trip.hubs]
    way = f"through {' and '.join(hubs)}" if hubs else "direct"
    return f"The slowest trip is {names[trip.origin]} to {names[trip.destination]}, {way}."


def times_caveat(problem: Problem) -> str:
    """Empty unless trip times are mere distances."""
    return "Without --times or --speed, a time is a distance." * problem.times_are_distances


def trips_in_words(spread: TripSpread) -> str:
    parts = spread_in_words(spread), lateness_in_words(spread), slowest_in_words(spread)
    return " ".join(filter(None, (*parts, times_caveat(spread.design.problem))))
