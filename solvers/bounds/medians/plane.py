"""Potentials on a plane. Each two nodes have a heading h_ij = −h_ji of length at most 1.

Their hubs k and l are at least h_ij · (x_k − x_l) apart, so all transfers cost at least Σ_i g_i · x_hub(i),
with g_i = Σ_j (F_ij + F_ji) h_ij.
"""

from hubopt.common.arrays import Ints, Singles
from hubopt.solvers.bounds.medians.relaxation import Medians
from hubopt.solvers.bounds.medians.workspace import Desk
from hubopt.solvers.compiled import inner_kernel
from hubopt.solvers.simd import LANES, filled, load, lower, root, store, total


@inner_kernel
def turn_headings(
    medians: Medians, desk: Desk, heading: Singles, used: Ints, steps: int, rate: float
) -> None:
    """Turn each heading toward the way between the mean hubs of its nodes. Opposite ones stay opposite."""
    place, exchange, served, mean = medians.place, medians.exchange, desk.served, desk.vectors
    for axis in range(2):
        for block in range(0, place.shape[1], LANES):
            here, pull = load(place, (axis, block)), filled(0)
            for site in used:
                pull += load(served, (site, block)) * (filled(place[axis, site]) - here)
            store(mean, (axis, block), (here + pull * (1 / steps)) * rate)
    for node in range(len(exchange)):
        east, north = filled(mean[0, node]), filled(mean[1, node])
        for block in range(0, place.shape[1], LANES):
            x = load(heading, (0, 0, node, block)) + (east - load(mean, (0, block)))
            y = load(heading, (1, 0, node, block)) + (north - load(mean, (1, block)))
            shrink = lower(filled(1) / root(x * x + y * y + 1e-20), filled(1))
            store(heading, (0, 0, node, block), x * shrink)
            store(heading, (1, 0, node, block), y * shrink)


@inner_kernel
def price_on_plane(medians: Medians, desk: Desk, heading: Singles, weight: float, sites: Ints) -> None:
    place, exchange, access, slope, price = (
        medians.place,
        medians.exchange,
        medians.access,
        desk.vectors,
        desk.price,
    )
    for node in range(len(exchange)):
        east = north = filled(0)
        for block in range(0, place.shape[1], LANES):
            flow = load(exchange, (node, block))
            east += flow * load(heading, (0, 0, node, block))
            north += flow * load(heading, (1, 0, node, block))
        share = weight / medians.mass[node] if medians.mass[node] > 0 else 0.0
        slope[2, node], slope[3, node] = total(east) * share, total(north) * share
        desk.own[node] = slope[2, node] * place[0, node] + slope[3, node] * place[1, node]
    for site in sites:
        east, north = filled(place[0, site]), filled(place[1, site])
        for block in range(0, place.shape[1], LANES):
            rise = load(slope, (2, block)) * (east - load(place, (0, block)))
            rise += load(slope, (3, block)) * (north - load(place, (1, block)))
            store(price, (site, block), load(access, (site, block)) + rise)
