"""Potentials that need no plane. All flow from one cell of nodes to another shares two, over the sites.

u(k) + v(l) is at most the transfer cost from k to l, for all sites that are still listed. Each is the largest
that fits the other, so they grow as sites are closed. Side 0 is u, and side 1 is v.

With direct routes or a price on late, each node is a cell, and a pair's own value stands for the transfer.
"""

import numpy as np

from hubopt.common.arrays import Ints, Singles
from hubopt.solvers.bounds.medians.relaxation import Medians
from hubopt.solvers.bounds.medians.workspace import Desk
from hubopt.solvers.compiled import inlined_kernel, inner_kernel
from hubopt.solvers.simd import LANES, Lanes, filled, load, lower, store, where_below

# What a trip over the limit counts as, in the grid's units. Any number gives a bound.
TOO_SLOW = 2.0


@inlined_kernel
def _beside_legs(medians: Medians, side: int, start: int, end: int, site: int, block: int) -> Lanes:
    """What the flow between two cells pays beside collection and delivery, with `site` as its hub on one
    side and a block of sites on the other."""
    value, terms = load(medians.transfer, (side, site, block)), medians.pairs
    if not terms.in_use:
        return value
    near, far = (end, start) if side else (start, end)
    time = load(terms.between, (side, site, block)) + load(terms.legs, (1 - side, 1, far, block))
    time += terms.legs[side, 1, near, site]
    value += where_below(filled(terms.promise), time, terms.late) + where_below(
        filled(terms.longest), time, TOO_SLOW
    )
    return lower(
        value,
        filled(terms.direct[start, end] - terms.legs[side, 0, near, site])
        - load(terms.legs, (1 - side, 0, far, block)),
    )


@inner_kernel
def turn_potentials(
    medians: Medians, desk: Desk, potential: Singles, used: Ints, steps: int, rate: float
) -> None:
    """Raise both at the hubs that their flow took. Where they then clash, u gives way by half."""
    cell, share, served = medians.cell, medians.cell_share, desk.served
    cells = len(medians.cell_flow)
    raised = np.zeros((2, cells, cells, len(used)))
    for number in range(len(used)):
        for node in range(len(cell)):
            taken = served[used[number], node] * medians.mass[node]
            if taken > 0:
                for other in range(cells):
                    raised[0, cell[node], other, number] += taken * share[0, node, other]
                    raised[1, other, cell[node], number] += taken * share[1, node, other]
    for start in range(cells):
        for end in range(cells):
            size = rate / (steps * medians.cell_flow[start, end] + 1e-30)
            for block in range(0, potential.shape[3], LANES):
                before = fitting = load(potential, (0, start, end, block))
                for number in range(len(used)):
                    last, lift = used[number], raised[1, start, end, number] * size
                    if lift > 0:
                        fitting = lower(
                            fitting,
                            _beside_legs(medians, 1, start, end, last, block)
                            - (potential[1, start, end, last] + lift),
                        )
                store(potential, (0, start, end, block), (before + fitting) * 0.5)
            for number in range(len(used)):
                potential[0, start, end, used[number]] += raised[0, start, end, number] * size / 2


@inner_kernel
def price_by_cells(medians: Medians, desk: Desk, potential: Singles, weight: float, sites: Ints) -> None:
    """Fit v to u, then u to v, and add them to the prices; O(cells² × sites × n)."""
    cell, share, sums = medians.cell, medians.cell_share, desk.vectors
    cells, width = len(medians.cell_flow), potential.shape[3]
    for start in range(cells):
        for end in range(cells):
            for side in range(2 if medians.cell_flow[start, end] > 0 and weight > 0 else 0):
                # Only differences matter, and a drifting level would cost digits.
                level = np.float32(0) if side else potential[0, start, end, sites[0]]
                for block in range(0, width, LANES):
                    one = two = filled(1e30)
                    for at in range(0, len(sites), 2):
                        first, second = sites[at], sites[min(at + 1, len(sites) - 1)]
                        one = lower(
                            one,
                            _beside_legs(medians, side, start, end, first, block)
                            - potential[side, start, end, first],
                        )
                        two = lower(
                            two,
                            _beside_legs(medians, side, start, end, second, block)
                            - potential[side, start, end, second],
                        )
                    store(potential, (1 - side, start, end, block), lower(one, two) + level)
    for node in range(len(cell)):
        for block in range(0, width, LANES):
            outward = inward = filled(0)
            for other in range(cells):
                outward += load(potential, (0, cell[node], other, block)) * share[0, node, other]
                inward += load(potential, (1, other, cell[node], block)) * share[1, node, other]
            store(sums, (0, block), (outward + inward) * weight)
        desk.own[node] = sums[0, node]
        for site in sites:
            desk.price[site, node] = medians.access[site, node] + (sums[0, site] - sums[0, node])
