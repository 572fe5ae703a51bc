"""The p-median problem that bounds a hub location problem from below.

Nodes are grouped in cells. All pairs from one cell to another share a heading, whose potentials
replace their transfer cost. A pair's cost then depends on its two hubs separately, and pairs that
share a node and the other end's cell become one customer. Side 0 collects and side 1 distributes.
"""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats, Ints, Singles
from hubopt.model.rules import Hubs
from hubopt.solvers.bounds.headings.potentials import build_potentials
from hubopt.solvers.routers.tables import Grid, Tables, cluster_places, padded
from hubopt.solvers.simd import aligned_zeros


class Relaxation(NamedTuple):
    """In the grid's units. Nodes are sorted by cell; sites keep the network's order."""

    cell_start: Ints
    demand: Singles  # side × node × other cell
    leg: Singles  # side × site × node
    node_plane: Singles
    site_plane: Singles
    potential: Singles  # side × site × heading
    travel: Floats  # axis × cell × cell: the mean way from origin to destination on the plane
    cell_flow: Floats
    typical: float  # the cost of a unit of flow in a good design
    largest_potential: float
    margin: float


def relax(tables: Tables, grid: Grid, hubs: Hubs, cells: int) -> tuple[Relaxation, Singles, Singles]:
    """The relaxation, with first headings and worths. It is tightest near the good hub set `hubs`."""
    cell = cluster_places(tables, cells, hubs)
    n, cells = len(cell), int(cell.max()) + 1
    order = np.argsort(cell, kind="stable")
    start = np.searchsorted(cell[order], np.arange(cells + 1))

    def by_cell(values: np.ndarray) -> Floats:
        return np.add.reduceat(values, start[:-1], axis=-1, dtype=np.float64)

    flow = grid.flow[order][:, order]
    demand = np.stack([by_cell(flow), by_cell(flow.T)])
    leg = np.stack([grid.collect[:, order], grid.distribute[:, order]])
    plane, potential = build_potentials(grid.transfer)
    cell_flow = by_cell(demand[0].T).T
    starts, ends = (by_cell(side.T * plane[order].T[:, None, :]) for side in demand)
    travel = (ends - starts.transpose(0, 2, 1)) / np.maximum(cell_flow, 1e-30)

    nearest = leg[:, list(hubs)].min(axis=1)
    typical = float((demand.sum(axis=2) * nearest).sum() + (cell_flow * np.hypot(*travel)).sum()) or 1 / n
    relaxation = Relaxation(
        cell_start=start,
        demand=padded(demand),
        leg=np.ascontiguousarray(leg),
        node_plane=plane[order],
        site_plane=plane,
        potential=potential,
        travel=np.ascontiguousarray(travel),
        cell_flow=np.ascontiguousarray(cell_flow),
        typical=typical,
        largest_potential=float(np.abs(potential).max()),
        margin=4 * grid.margin,
    )
    return (
        relaxation,
        aligned_zeros(2, cells, cells),
        padded(np.repeat(nearest[:, :, None] + 0.1 * typical, cells, axis=2)),
    )
