"""The Lagrangian bound of the p-median problem, and the subgradient steps that raise it.

Each node has a `worth`. A site's gain is the most that it can save the nodes for whom it costs less than
that, within its room and with itself among them. A hub set's value is at least the total worth less the
gains of its sites, whatever the worths and the tolls on room are.
"""

import numpy as np

from hubopt.common.arrays import Ints, Singles
from hubopt.solvers.bounds.medians.relaxation import FAR, Medians
from hubopt.solvers.bounds.medians.workspace import Desk
from hubopt.solvers.compiled import inner_kernel
from hubopt.solvers.simd import LANES, filled, load, lower, store, total, where_below

_HALVINGS = 7


@inner_kernel
def bar_nodes(medians: Medians, price: Singles, site: int, room: float, chosen: Ints) -> None:
    """Price out the nodes that don't fit beside the site's own flow, and the hubs. It has itself for 0."""
    if room < 1:
        for block in range(0, price.shape[1], LANES):
            barred = where_below(filled(room + 1e-6), load(medians.sent, (block,)), filled(FAR))
            store(price, (site, block), load(price, (site, block)) + barred)
    for hub in chosen:
        price[site, hub] = FAR
    price[site, site] = FAR


@inner_kernel
def _wanted(
    mass: Singles, share: Singles, price: Singles, worth: Singles, site: int, toll: float
) -> tuple[float, float]:
    """What a site saves the other nodes at a toll, and the flow that it then collects from them."""
    saving = collected = zero = filled(0)
    for block in range(0, len(worth), LANES):
        excess = load(price, (site, block)) + load(share, (block,)) * toll - load(worth, (block,))
        taken = where_below(excess, zero, load(mass, (block,)))
        saving += excess * taken
        collected += taken * load(share, (block,))
    return -total(saving), total(collected)


@inner_kernel
def set_gain(medians: Medians, desk: Desk, worth: Singles, site: int, room: float) -> float:
    """A knapsack in which nodes may be split, by bisection on the toll. `room` is beside its own flow."""
    mass, share, price, tolls = medians.mass, medians.sent_share, desk.price, desk.toll
    saving, collected = _wanted(mass, share, price, worth, site, 0.0)
    low, high, over, under = 0.0, 0.0, collected, collected
    if collected > room:
        toll, high = max(tolls[0, site], 0.01 * medians.typical), np.inf
        for halving in range(_HALVINGS):
            less, collected = _wanted(mass, share, price, worth, site, toll)
            saving = min(saving, less + toll * room)
            if collected > room:
                low, over = toll, collected
            else:
                high, under = toll, collected
            stride = 1 + 0.25 * (halving + 1) ** 2
            toll = toll * stride if high == np.inf else toll / stride if low == 0 else (low + high) / 2
        high = high if high < np.inf else low
    tolls[0, site], tolls[1, site] = high, low
    tolls[2, site] = (room - under) / (over - under) if over > under else 0.0
    return float(saving * (1 + medians.margin) + mass[site] * worth[site] + 1e-6 * high)


@inner_kernel
def total_worth(medians: Medians, desk: Desk, worth: Singles) -> tuple[float, float]:
    """With the potentials that prices are counted from; and the size of the terms, for their rounding."""
    signed = size = filled(0)
    for block in range(0, len(worth), LANES):
        mass = load(medians.mass, (block,))
        one, other = load(worth, (block,)) * mass, load(desk.own, (block,)) * mass
        signed += one + other
        size = size - lower(one, one * -1) - lower(other, other * -1)
    return total(signed), total(size)


@inner_kernel
def open_site(medians: Medians, desk: Desk, worth: Singles, site: int) -> None:
    """Count the nodes that an open site takes, for the next step."""
    price, cover, served, (high, low, between) = desk.price, desk.cover, desk.served, desk.toll[:, site]
    for block in range(0, len(worth), LANES):
        excess, share = load(price, (site, block)) - load(worth, (block,)), load(medians.sent_share, (block,))
        taken = where_below(excess + share * high, filled(0), 1 - between)
        taken += where_below(excess + share * low, filled(0), between)
        store(cover, (block,), load(cover, (block,)) + taken)
        store(served, (site, block), load(served, (site, block)) + taken)
    cover[site] += 1
    served[site, site] += 1


@inner_kernel
def step_worths(medians: Medians, desk: Desk, worth: Singles, memory: float, rise: float) -> float:
    """Polyak's step, for the bound to go up by `rise`. Returns its size."""
    cover, momentum, squares = desk.cover, desk.momentum, filled(0)
    for block in range(0, len(worth), LANES):
        direction = load(momentum, (block,)) * memory + (filled(1) - load(cover, (block,))) * (1 - memory)
        squares += direction * direction * load(medians.mass, (block,))
        store(momentum, (block,), direction)
        store(cover, (block,), filled(0))
    step = min(rise / (total(squares) + 1e-9), 0.3 * medians.typical)
    for block in range(0, len(worth), LANES):
        store(worth, (block,), load(worth, (block,)) + load(momentum, (block,)) * step)
    return step


@inner_kernel
def hub_set_value(medians: Medians, desk: Desk, hubs: Ints) -> float:
    """With each node at its cheapest hub under the present prices and tolls, less what `total_worth` adds."""
    price, least, value = desk.price, desk.vectors, filled(0)
    for block in range(0, price.shape[1], LANES):
        best, share = filled(FAR), load(medians.sent_share, (block,))
        for hub in hubs:
            best = lower(best, load(price, (hub, block)) + share * desk.toll[0, hub])
        store(least, (0, block), best)
    for hub in hubs:
        least[0, hub] = 0
    for block in range(0, price.shape[1], LANES):
        value += (load(least, (0, block)) + load(desk.own, (block,))) * load(medians.mass, (block,))
    return total(value)
