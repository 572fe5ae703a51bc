"""A bound under every design, from a search that was cut short or had slack."""

import math
from collections.abc import Mapping

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.tolerances import NEGLIGIBLE, TIE
from hubopt.model.measures import Kind
from hubopt.solvers.routers.router import Target
from hubopt.solvers.routers.tables import HUGE
from hubopt.solvers.search.envelope import spread
from hubopt.solvers.search.state import Search

_STEPS = 1000


def lowered_envelope(search: Search, slack: Floats) -> list[Floats]:
    """The bound of a finished search that passed over whatever gains no more than `slack`."""
    lines = [np.maximum(stretch.points() - slack, 0) for stretch in search.envelope.stretches()]
    if lines and search.has_exact_least:
        lines[0][0, 0] += min(slack[0], search.envelope.outline().cost_low[-1])  # the least cost is exact
        lines = [np.maximum(line, [lines[0][0, 0], 0]) for line in lines]
    floor = search.router.lowest_level(search.rules)
    return [np.maximum(line, [0, floor]) for line in lines]


def open_bound(search: Search, bounds: Mapping[Target, float]) -> list[Floats]:
    """A staircase, or nothing while some target has no bound yet.

    At any level, a design is on or above the envelope, or else its hub set is still open in that
    level's target. And no design is cheaper than the bound at a higher level than its own.
    """
    envelope = search.envelope
    stretches = envelope.stretches()
    if not stretches or not all(map(math.isfinite, bounds.values())):
        return []
    floor, (cost_slack, level_slack, _) = search.router.lowest_level(search.rules), search.care
    # Under a target of weight 0, the level itself is bounded.
    bounded = (
        (bound - target.allowance) / target.level_price
        for target, bound in bounds.items()
        if target.weight == 0 and target.level_price
    )
    starts = [floor, stretches[-1].low - level_slack, *bounded]
    lowest = max(floor, min(starts[1:]) if search.problem.measure.kind is Kind.SUM else 0.0)
    samples = [
        np.linspace(lowest, stretches[0].high, _STEPS),
        *(spread(stretch.points(), _STEPS // len(stretches) + 2) for stretch in stretches),
        np.multiply(starts, 1 - 10 * TIE),
        [0.0, *(target.low for target in bounds)],
    ]
    top = envelope.pieces[-1].high
    levels = np.unique(np.clip(np.concatenate([*samples, [top]]), 0, top))
    costs = envelope.cost_at(np.minimum(levels + level_slack, top))
    costs = np.maximum(costs - cost_slack, 0)
    for target, bound in bounds.items():
        inside, rest = (levels >= target.low) & (levels <= target.high), bound - target.beside_cost(levels)
        line = rest / target.weight if target.weight else np.where(rest > 0, HUGE, 0.0)
        costs[inside] = np.minimum(costs, np.maximum(line, 0.0))[inside]
    costs[levels < floor * (1 - TIE)] = HUGE
    # Designs between two levels cost at least the bound at the higher one.
    step_costs = np.maximum.accumulate(costs[::-1])[:-1]
    step_levels = levels[::-1][1:]
    possible = step_costs <= min(envelope.cost_limit * (1 + NEGLIGIBLE), HUGE / 2)
    step_costs, step_levels = step_costs[possible], step_levels[possible]
    corner = np.diff(step_costs, append=np.inf) > 0
    return [np.column_stack([np.repeat(step_costs[corner], 2)[1:], np.repeat(step_levels[corner], 2)[:-1]])]
