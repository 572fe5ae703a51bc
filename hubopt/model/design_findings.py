"""What the terminal and a notebook say of one design, beyond its measures."""

from hubopt.model.design import Design
from hubopt.model.direct import direct_hint, direct_in_words
from hubopt.model.figures import figures_of
from hubopt.model.trip_spread import spread_of
from hubopt.model.trip_words import trips_in_words


def design_findings(design: Design) -> list[str]:
    """A paragraph on going direct and one on trip times, each only where there is something to say."""
    problem = design.problem
    direct = direct_hint(design) if problem.direct is None else direct_in_words(figures_of(design))
    return list(filter(None, (direct, trips_in_words(spread_of(design)) if problem.has_times else "")))
