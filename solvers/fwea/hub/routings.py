"""From hub sets to a frontier of unsplit designs, by FWEA_alloc on each family."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hubopt.common.dominance import efficient_rows
from hubopt.common.errors import InfeasibleError
from hubopt.model.frontier import Frontier, Status
from hubopt.model.measures import Kind
from hubopt.model.routing import Routing
from hubopt.model.rules import Hubs
from hubopt.model.solutions import Solution, assemble_designs, design_scales
from hubopt.solvers.fwea.hub.location import levels_within_limits
from hubopt.solvers.fwea.hub.lq import fit_curve
from hubopt.solvers.search.envelope import arc_lengths
from hubopt.solvers.search.state import Search


def three_seeds(search: Search, hubs: Hubs) -> list[Solution]:
    """The routings of a family's three points, each split pair sent whole by its main route (4.5.2).

    That may break a limit, so under limits the same levels are also rounded with care.
    """
    problem, curve = search.problem, search.convex_curve(hubs)
    within = curve and levels_within_limits(search, curve)
    if not curve or not within:
        return []
    points = fit_curve(curve, *within, by_sum=problem.measure.kind is Kind.SUM).points
    cost_range, level_range = np.ptp(points, axis=0).tolist()
    slope = cost_range / level_range if level_range else points[0, 0] / (points[0, 1] or 1.0)
    variants = [problem.replace(split=True), *([problem] if problem.limit else [])]
    return [
        solution._replace(routing=Routing(hubs, solution.routing.routes.copy()))
        for variant in variants
        for solution in curve.solutions(points[:, 1].tolist(), variant, slope)
    ]


def efficient_solutions(solutions: Sequence[Solution], most: int) -> list[Solution]:
    """The non-dominated ones, cheapest first: both ends of each stretch, and the rest evenly up to `most`."""
    kept = [solutions[row] for row in efficient_rows([(one.cost, one.second) for one in solutions])]
    if len(kept) <= max(most, 2):
        return kept
    points = np.array([(solution.cost, solution.second) for solution in kept])
    jumps = np.array([one.routing.hubs != other.routing.hubs for one, other in pairwise(kept)])
    along = np.append(0, np.cumsum(np.diff(arc_lengths(points, np.ptp(points, axis=0))) * ~jumps))
    chosen = np.append(True, jumps) | np.append(jumps, True)
    # The designs farthest along the curve from all those chosen come first.
    distance = np.abs(along[:, None] - along[chosen]).min(axis=1)
    for _ in range(most - int(chosen.sum())):
        farthest = int(np.argmax(distance))
        chosen[farthest] = True
        distance = np.minimum(distance, np.abs(along - along[farthest]))
    return [kept[number] for number in np.flatnonzero(chosen)]


def frontier_of(search: Search, solutions: Sequence[Solution], status: Status) -> Frontier:
    designs = assemble_designs(search.problem, solutions)
    if not designs:
        raise InfeasibleError(
            "No design was found within the limits; one may exist. "
            "Loosen a limit a little, allow --split, or try --method auto."
        )
    return Frontier(
        search.problem,
        designs,
        method="fwea",
        status=status,
        proof=None,
        gap=None,
        scales=design_scales(designs),
    )
