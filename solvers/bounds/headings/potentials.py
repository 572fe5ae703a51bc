"""Lower bounds on transfer costs that split into a part for the first hub and a part for the last.

The sites are laid on a plane. For each heading, a site's potential is how far it lies that way,
corrected so that `first[k] + last[l] <= transfer[k, l]` holds whatever the distances are.
"""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats, Singles
from hubopt.solvers.compiled import inner_kernel, kernel
from hubopt.solvers.routers.plane import lay_on_plane
from hubopt.solvers.routers.tables import padded
from hubopt.solvers.simd import LANES, aligned_zeros, filled, load, lower, store

HEADINGS = 128


class Potentials(NamedTuple):
    plane: Singles  # site × 2
    by_heading: Singles  # (first, last) × site × heading


@inner_kernel
def heading_number(x: float, y: float) -> int:
    """The nearest heading to a vector that is not zero. Headings are evenly spaced around a diamond."""
    turn = y / (abs(x) + abs(y))
    return int((turn + 1 if x >= 0 else 3 - turn) * (HEADINGS / 4) + 0.5) % HEADINGS


def _headings() -> Floats:
    around = np.arange(HEADINGS) * 4 / HEADINGS
    y = np.where(around <= 2, around - 1, 3 - around)
    x = np.where(around <= 2, 1, -1) * (1 - np.abs(y))
    return np.asarray(np.stack([x, y]) / np.hypot(x, y))


@kernel
def _complement(transfer: Singles, given: Singles, largest: Singles) -> None:
    """The largest potentials for the rows' sites that fit the `given` ones for the columns' sites."""
    for row in range(len(transfer)):
        for block in range(0, HEADINGS, LANES):
            best = filled(1e30)
            for column in range(len(transfer)):
                best = lower(best, filled(transfer[row, column]) - load(given, (column, block)))
            store(largest, (row, block), best)


def build_potentials(transfer: Singles) -> Potentials:
    # A number that stands for "no road" would bend the plane, and a smaller cost is still a bound.
    usual = np.median(transfer[transfer > 0]) if transfer.any() else 0.0
    transfer = np.minimum(transfer, np.float32(8 * usual))
    backward = np.ascontiguousarray(transfer.T)
    plane = lay_on_plane(transfer)
    ahead = padded((plane[:, :, None] * _headings()).sum(axis=1))
    first, last = by_heading = aligned_zeros(2, len(transfer), HEADINGS)
    # Where the plane overstates a distance, the two corrections err in opposite ways: take their mean.
    _complement(transfer, ahead, first)
    _complement(backward, padded(-ahead), last)
    _complement(transfer, padded((last - first) / 2), first)
    _complement(backward, first, last)
    return Potentials(plane.astype(np.float32), by_heading)
