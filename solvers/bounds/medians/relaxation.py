"""The numbers of the p-median problem, in the grid's units and for a unit of each node's `mass`.

The potentials are `plane.py`'s where the distances are those of a plane, and else `cells.py`'s.
"""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats, Ints, Singles
from hubopt.model.rules import Hubs
from hubopt.solvers.routers.plane import lay_on_plane
from hubopt.solvers.routers.single.core import Depots
from hubopt.solvers.routers.tables import Grid, Tables, cluster_places, padded
from hubopt.solvers.simd import aligned_zeros

# The price of a site that a node can't use.
FAR = 1e12
# The plane is used if its distances fall short by no more than this share of the flow's.
_PLANE_LOSS = 0.001
# Fewer leave a wide gap on TR81, and more take longer than they save.
CELLS = 40


class PairTerms(NamedTuple):
    """Where each node is a cell: what makes a pair's value differ from its transfer's. See `cells.py`."""

    in_use: bool
    legs: Singles  # side × (value, time) × node × site
    between: Singles  # side × site × site
    direct: Singles  # origin × destination: the value of going direct, with its delay
    late: float
    promise: float
    longest: float


_NO_PAIR_TERMS = PairTerms(
    False, aligned_zeros(1, 1, 1, 1), aligned_zeros(1, 1, 1), aligned_zeros(1, 1), 0.0, 0.0, 0.0
)


class Medians(NamedTuple):
    mass: Singles  # all flow that a node sends and receives
    sent: Singles
    sent_share: Singles  # of its mass
    access: Singles  # site × node
    on_plane: bool
    place: Singles  # axis × node
    exchange: Singles  # node × node: the flow between them, both ways
    transfer: Singles
    cell: Ints
    cell_share: Floats  # (out, in) × node × cell: the share of its mass to the cell, or from it
    cell_flow: Floats
    typical: float  # the access of a unit of mass in a good design
    longest: float  # no potential is further from 0 than a few times this
    margin: float
    pairs: PairTerms


def relax_to_medians(
    depots: Depots, tables: Tables, grid: Grid, good: Hubs, *, by_pair: bool = False
) -> tuple[Medians, Singles]:
    """With the first potentials. `by_pair` makes each node a cell."""
    n, total = len(depots.sent), float(depots.sent.sum())
    mass, flow = (depots.sent + depots.received) / total, depots.flow / total
    divisor = np.where(mass > 0, mass, np.inf)
    access = depots.access / grid.unit / divisor
    typical = (
        float((access[list(good)].min(axis=0) * mass).sum() + (flow * grid.transfer).sum() / 4) / 2 or 1 / n
    )
    tied = np.flatnonzero(depots.fixed_site >= 0)
    access[:, tied] += FAR * (np.arange(n)[:, None] != depots.fixed_site[tied])
    place = None if by_pair else _contracted_plane(tables.transfer * total / grid.unit, flow)
    cell = np.zeros(n, np.int64) if place is not None else cluster_places(tables, max(CELLS, len(good)), good)
    cell = np.arange(n) if by_pair else cell
    cells = int(cell.max()) + 1
    by_cell = np.stack(
        [[side[:, cell == one].sum(axis=1) for one in range(cells)] for side in (flow, flow.T)]
    )
    medians = Medians(
        mass=padded(mass),
        sent=padded(depots.sent / total),
        sent_share=padded(depots.sent / total / divisor),
        access=padded(access),
        on_plane=place is not None,
        place=padded(np.zeros((2, n)) if place is None else place.T),
        exchange=padded(flow + flow.T),
        transfer=padded(np.stack([grid.transfer, grid.transfer.T])),
        cell=cell,
        cell_share=np.ascontiguousarray((by_cell / divisor).transpose(0, 2, 1)),
        cell_flow=np.stack([by_cell[0][:, cell == one].sum(axis=1) for one in range(cells)]),
        typical=typical,
        longest=float(grid.transfer.max()),
        margin=grid.margin,
        pairs=_NO_PAIR_TERMS,
    )
    if medians.on_plane:
        return medians, aligned_zeros(2, 1, n, n)
    return medians, _first_potentials(grid.transfer, cell, mass)


def _first_potentials(transfer: Singles, cell: Ints, mass: Floats) -> Singles:
    """On a metric, these are exact between the middles of the two cells."""
    members = [np.flatnonzero(cell == one) for one in range(int(cell.max()) + 1)]
    middles = [own[np.argmin((transfer[np.ix_(own, own)] * mass[own]).sum(axis=1))] for own in members]
    toward = (transfer[:, middles].T - transfer[middles][:, None]) / 2
    return padded(np.stack([toward, -toward]))


def _contracted_plane(transfer: Floats, flow: Floats) -> Floats | None:
    """Places that are nowhere further apart than the transfer costs say; None if that loses too much."""
    place = lay_on_plane(transfer)
    apart = np.hypot(*(place[:, None, axis] - place[:, axis] for axis in range(2)))
    # What rounding makes of two nodes in one place is within the bound's margin.
    stretch = float(((apart - 1e-8 * transfer.max()) / (transfer + 1e-30)).max(initial=1.0))
    fits = (flow * apart).sum() >= (1 - _PLANE_LOSS) * stretch * (flow * transfer).sum()
    return place / stretch if fits else None
