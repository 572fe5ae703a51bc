"""The Lagrangian bound of the relaxation, and the subgradient steps that raise it.

Each customer has a `worth`. A site's `gain` is what it saves the customers for whom it costs less
than that, and a hub set's value is at least the total worth less the gains of its sites. Any
worths, headings of length at most 1 and tolls of at least 0 give a true bound.
"""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats, Ints, Singles
from hubopt.solvers.bounds.headings.potentials import heading_number
from hubopt.solvers.bounds.headings.relaxation import Relaxation
from hubopt.solvers.compiled import inner_kernel
from hubopt.solvers.simd import LANES, aligned_zeros, filled, load, lower, store, total, where_below


class Workspace(NamedTuple):
    potential: Singles  # site × side × cell × other cell, at the present headings
    number: Ints  # side × cell × other cell: the heading's number
    length: Singles  # and its length, times the weight
    cover: Singles  # side × node × other cell: how many open sites want the customer
    momentum: Singles
    pull: Singles  # side × axis × cell × other cell: where the open sites are, seen from their customers
    shift: Singles  # the same shape: the last change of the headings
    listed: Ints  # the chosen sites, then the free ones
    gain: Floats
    best_gain: Floats  # the gains at the best step of a visit
    next_toll: Floats
    opened: Floats  # in how many steps of a visit each site was open


def make_workspace(relaxation: Relaxation) -> Workspace:
    sites, cells = relaxation.leg.shape[1], len(relaxation.cell_flow)
    customers, length = relaxation.demand.shape, aligned_zeros(2, cells, cells)
    return Workspace(
        potential=aligned_zeros(sites, 2, cells, cells),
        number=np.zeros(length.shape, np.int64),
        length=length,
        cover=aligned_zeros(*customers),
        momentum=aligned_zeros(*customers),
        pull=aligned_zeros(2, 2, cells, cells),
        shift=aligned_zeros(2, 2, cells, cells),
        listed=np.zeros(sites, np.int64),
        gain=np.zeros(sites),
        best_gain=np.zeros(sites),
        next_toll=np.zeros(sites),
        opened=np.zeros(sites),
    )


@inner_kernel
def set_potentials(
    relaxation: Relaxation, work: Workspace, heading: Singles, weight: float, sites: Ints
) -> None:
    number, length, potential, table = work.number, work.length, work.potential, relaxation.potential
    cells = len(relaxation.cell_flow)
    for start in range(cells):
        for end in range(cells):
            x, y = heading[0, start, end], heading[1, start, end]
            size = min(np.sqrt(x * x + y * y), 1.0)
            length[0, start, end] = length[1, end, start] = weight * size
            number[0, start, end] = number[1, end, start] = heading_number(x, y) if size > 0 else 0
    for site in sites:
        for side in range(2):
            for cell in range(cells):
                for block in range(0, length.shape[2], LANES):
                    for other in range(block, block + LANES):
                        potential[site, side, cell, other] = table[
                            side, site, np.uint64(number[side, cell, other])
                        ]
                    scaled = load(potential, (site, side, cell, block)) * load(length, (side, cell, block))
                    store(potential, (site, side, cell, block), scaled)


@inner_kernel
def site_gain(
    relaxation: Relaxation, potential: Singles, worth: Singles, site: int, toll: float
) -> tuple[float, float, float]:
    """A site's saving by collecting at this toll, the flow it collects, and its saving by distributing."""
    demand, leg, cell_start = relaxation.demand, relaxation.leg, relaxation.cell_start
    collecting = collected = distributing = zero = filled(0)
    for cell in range(len(cell_start) - 1):
        for block in range(0, demand.shape[2], LANES):
            first, last = (
                load(potential, (site, 0, cell, block)) + toll,
                load(potential, (site, 1, cell, block)),
            )
            for node in range(cell_start[cell], cell_start[cell + 1]):
                excess = first + leg[0, site, node] - load(worth, (0, node, block))
                wanted = where_below(excess, zero, load(demand, (0, node, block)))
                collecting += excess * wanted
                collected += wanted
                excess = last + leg[1, site, node] - load(worth, (1, node, block))
                distributing += lower(excess, zero) * load(demand, (1, node, block))
    return -total(collecting), total(collected), -total(distributing)


@inner_kernel
def total_worth(relaxation: Relaxation, worth: Singles) -> tuple[float, float]:
    """The customers' worth, and the same sum of absolute values, which sizes its rounding error."""
    signed = negative = zero = filled(0)
    for side in range(2):
        for node in range(worth.shape[1]):
            for block in range(0, worth.shape[2], LANES):
                part = load(worth, (side, node, block)) * load(relaxation.demand, (side, node, block))
                signed += part
                negative += lower(part, zero)
    return total(signed), total(signed) - 2 * total(negative)


@inner_kernel
def open_site(
    relaxation: Relaxation, work: Workspace, worth: Singles, site: int, toll: float, headroom: float
) -> None:
    """Count an open site's customers for the next step, and cap their worth at `headroom` over its cost."""
    demand, leg, cell_start, cover, pull = (
        relaxation.demand,
        relaxation.leg,
        relaxation.cell_start,
        work.cover,
        work.pull,
    )
    plane, x, y = relaxation.node_plane, relaxation.site_plane[site, 0], relaxation.site_plane[site, 1]
    for side in range(2):
        for cell in range(len(cell_start) - 1):
            for block in range(0, demand.shape[2], LANES):
                extra = load(work.potential, (site, side, cell, block)) + (0.0 if side else toll)
                along, across = load(pull, (side, 0, cell, block)), load(pull, (side, 1, cell, block))
                for node in range(cell_start[cell], cell_start[cell + 1]):
                    at, cost = (side, node, block), extra + leg[side, site, node]
                    value = lower(load(worth, at), cost + headroom)
                    store(worth, at, value)
                    store(cover, at, load(cover, at) + where_below(cost, value, 1))
                    wanted = where_below(cost, value, load(demand, at))
                    along += wanted * (x - plane[node, 0])
                    across += wanted * (y - plane[node, 1])
                store(pull, (side, 0, cell, block), along)
                store(pull, (side, 1, cell, block), across)


@inner_kernel
def step_worths(relaxation: Relaxation, work: Workspace, worth: Singles, memory: float, rise: float) -> float:
    """Raise the worth of customers that no open site wants and lower that of those with several.

    The step is Polyak's, for the bound to go up by `rise`. Returns its size.
    """
    cover, momentum, squares = work.cover, work.momentum, filled(0)
    for side in range(2):
        for node in range(worth.shape[1]):
            for block in range(0, worth.shape[2], LANES):
                at = side, node, block
                direction = load(momentum, at) * memory + (filled(1) - load(cover, at)) * (1 - memory)
                squares += direction * direction * load(relaxation.demand, at)
                store(momentum, at, direction)
                store(cover, at, filled(0))
    step = min(rise / (total(squares) + 1e-9), 0.2 * relaxation.typical)
    for side in range(2):
        for node in range(worth.shape[1]):
            for block in range(0, worth.shape[2], LANES):
                at = side, node, block
                store(worth, at, load(worth, at) + load(momentum, at) * step)
    return step


@inner_kernel
def step_headings(
    relaxation: Relaxation,
    work: Workspace,
    heading: Singles,
    worth: Singles,
    weight: float,
    steps: int,
    rate: float,
) -> None:
    """Turn each heading toward the way from its pairs' first hubs to their last, over some `steps`."""
    pull, shift, plane, cell_start = work.pull, work.shift, relaxation.node_plane, relaxation.cell_start
    cells = len(relaxation.cell_flow)
    for start in range(cells):
        for end in range(cells):
            share = 1 / (steps * relaxation.cell_flow[start, end] + 1e-30)
            x = relaxation.travel[0, start, end] + (pull[1, 0, end, start] - pull[0, 0, start, end]) * share
            y = relaxation.travel[1, start, end] + (pull[1, 1, end, start] - pull[0, 1, start, end]) * share
            x, y = heading[0, start, end] + rate * x, heading[1, start, end] + rate * y
            shrink = 1 / max(np.sqrt(x * x + y * y), 1.0)
            for axis in range(2):
                change = (y if axis else x) * shrink - heading[axis, start, end]
                heading[axis, start, end] += change
                shift[0, axis, start, end], shift[1, axis, end, start] = -weight * change, weight * change
                pull[0, axis, start, end] = pull[1, axis, end, start] = 0
    # A customer's worth follows the potential at its own node, so that the same sites go on wanting it.
    for side in range(2):
        for cell in range(cells):
            for block in range(0, worth.shape[2], LANES):
                along, across = load(shift, (side, 0, cell, block)), load(shift, (side, 1, cell, block))
                for node in range(cell_start[cell], cell_start[cell + 1]):
                    at = side, node, block
                    store(worth, at, load(worth, at) + along * plane[node, 0] + across * plane[node, 1])
