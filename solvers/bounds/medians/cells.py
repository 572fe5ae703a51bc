"""Potentials that need no plane. All flow from one cell of nodes to another shares two, over the sites.

u(k) + v(l) is at most the transfer cost from k to l, for all sites that are still listed. Each is the largest
that fits the other, so they grow as sites are closed. Side 0 is u, and side 1 is v.
"""

import numpy as np

from hubopt.common.arrays import Ints, Singles
from hubopt.solvers.bounds.medians.relaxation import Medians
from hubopt.solvers.bounds.medians.workspace import Desk
from hubopt.solvers.compiled import inner_kernel
from hubopt.solvers.simd import LANES, filled, load, lower, store


@inner_kernel
def turn_potentials(
    medians: Medians, desk: Desk, potential: Singles, used: Ints, steps: int, rate: float
) -> None:
    """Raise both at the hubs that their flow took. Where they then clash, u gives way by half."""
    cell, share, served, transfer = medians.cell, medians.cell_share, desk.served, medians.transfer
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
                            load(transfer, (1, last, block)) - (potential[1, start, end, last] + lift),
                        )
                store(potential, (0, start, end, block), (before + fitting) * 0.5)
            for number in range(len(used)):
                potential[0, start, end, used[number]] += raised[0, start, end, number] * size / 2


@inner_kernel
def price_by_cells(medians: Medians, desk: Desk, potential: Singles, weight: float, sites: Ints) -> None:
    """Fit v to u, then u to v, and add them to the prices; O(cells² × sites × n)."""
    cell, share, transfer, sums = medians.cell, medians.cell_share, medians.transfer, desk.vectors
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
                            one, load(transfer, (side, first, block)) - potential[side, start, end, first]
                        )
                        two = lower(
                            two, load(transfer, (side, second, block)) - potential[side, start, end, second]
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
