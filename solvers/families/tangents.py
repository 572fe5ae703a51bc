"""Showing quickly that a family's congestion curve stays above an outline.

Any prices on the hubs give a line that the curve lies above. Starting from the cheap end, each line
clears some levels, and a subgradient step aims the next one at the highest level not yet cleared.
"""

import numpy as np

from hubopt.model.arrays import Bools, Floats, Ints, Singles
from hubopt.solvers.compiled import kernel, vector_kernel
from hubopt.solvers.families.envelope import TIE, Outline
from hubopt.solvers.families.tables import HUGE, Grid
from hubopt.solvers.families.weighted import FAR

_MOST_LINES = 150
_MOST_FAILURES = 25


@vector_kernel
def _fill_unit_costs(grid: Grid, hubs: Ints, unit_cost: Singles, onward: Singles) -> None:
    places, width = grid.flow.shape
    for slot in range(len(hubs)):
        first = hubs[slot]
        for place in range(width):
            onward[place] = FAR
        for last in hubs:
            transfer = grid.transfer[first, last]
            for place in range(width):
                onward[place] = min(onward[place], transfer + grid.distribute[last, place])
        for origin in range(places):
            collect = grid.collect[first, origin] if grid.capacity[first] > 0 else FAR
            for place in range(width):
                unit_cost[slot, origin, place] = collect + onward[place]


@vector_kernel
def _priced_cost(flow: Singles, unit_cost: Singles, price: Floats, scratch: Singles, load: Floats) -> float:
    """The cost when every pair takes its cheapest hub at these prices, and the loads that result."""
    best, chosen = scratch[0], scratch[1]
    for pair in range(len(flow)):
        best[pair] = FAR
    for slot in range(len(price)):
        toll, label = np.float32(price[slot]), np.float32(slot)
        for pair in range(len(flow)):
            cost, so_far, holder = unit_cost[slot, pair] + toll, best[pair], chosen[pair]
            chosen[pair] = label if cost < so_far else holder
            best[pair] = min(cost, so_far)
    for slot in range(len(price)):
        collected, label = np.float32(0), np.float32(slot)
        for pair in range(len(flow)):
            amount = flow[pair]
            collected += amount if chosen[pair] == label else np.float32(0)
        load[slot] = collected
    total = 0.0
    for pair in range(len(flow)):
        total += np.float64(flow[pair] * best[pair])
    return total


@kernel
def _cost_on(outline: Outline, segment: int, level: float) -> float:
    along = (level - outline.low[segment]) / (outline.high[segment] - outline.low[segment])
    return float(outline.cost_low[segment] + along * (outline.cost_high[segment] - outline.cost_low[segment]))


@kernel
def _clear(
    outline: Outline, segment: int, level: float, floor: float, height: float, slope: float
) -> tuple[int, float]:
    """Follow the line `height − slope × level` down the outline while it is above. Segment −1 means all."""
    while True:
        lead = height - slope * level - _cost_on(outline, segment, level)
        if lead < 0:
            return segment, level
        end = max(outline.low[segment], floor)
        lead_at_end = height - slope * end - _cost_on(outline, segment, end)
        if lead_at_end < 0:
            return segment, end + (level - end) * lead_at_end / (lead_at_end - lead)
        if segment == 0 or end == floor:
            return -1, end
        segment, level = segment - 1, end


@kernel
def screen_by_tangents(grid: Grid, hub_sets: Ints, outline: Outline, passed: Bools) -> None:
    """`outline` is in the grid's units."""
    p, (places, width) = hub_sets.shape[1], grid.flow.shape
    cube, scratch = np.empty((p, places, width), np.float32), np.empty((2, places * width), np.float32)
    flow, unit_cost = grid.flow.reshape(-1), cube.reshape(p, -1)
    vectors = np.empty((4, p))
    price, load, capacity, direction = vectors[0], vectors[1], vectors[2], vectors[3]
    for row in range(len(hub_sets)):
        total_capacity, fixed = 0.0, 0.0
        for slot in range(p):
            price[slot], direction[slot], capacity[slot] = 0.0, 0.0, grid.capacity[hub_sets[row, slot]]
            total_capacity += capacity[slot]
            fixed += grid.fixed[hub_sets[row, slot]]
        floor = (1 + TIE / 2) / total_capacity
        segment, level = len(outline.high) - 1, outline.high[-1]
        if floor < level:
            _fill_unit_costs(grid, hub_sets[row], cube, scratch[0])
        else:
            segment = -1
        ambition, failures = 0.02, 0
        for _ in range(_MOST_LINES):
            if segment < 0 or failures == _MOST_FAILURES:
                break
            height, slope = (
                fixed + _priced_cost(flow, unit_cost, price, scratch, load) * (1 - grid.margin),
                0.0,
            )
            for slot in range(p):
                slope += price[slot] * capacity[slot]
            before = level
            segment, level = _clear(outline, segment, level, floor, height, slope)
            if segment < 0 or outline.cost_low[segment] * grid.unit >= HUGE / 2:
                break
            failures = 0 if level < before else failures + 1
            ambition = min(ambition * 1.5, 0.2) if failures == 0 else ambition * 0.7
            length, overload = 0.0, 0.0
            for slot in range(p):
                excess = load[slot] - min(level * capacity[slot], 2.0)
                excess = excess if price[slot] > 0 else max(excess, 0.0)
                direction[slot] = excess + (0.5 * direction[slot] if failures else 0.0)
                length += direction[slot] ** 2
                overload = max(overload, abs(excess))
            if overload < 1e-9 or length == 0:
                break
            shortfall = _cost_on(outline, segment, level) * (1 + ambition) - (height - slope * level)
            for slot in range(p):
                price[slot] = min(max(price[slot] + direction[slot] * shortfall / length, 0.0), 1e6)
        passed[row] = segment >= 0
