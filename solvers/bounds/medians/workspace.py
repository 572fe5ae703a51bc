"""What a visit to a subproblem writes on."""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats, Ints, Singles
from hubopt.solvers.bounds.medians.relaxation import Medians
from hubopt.solvers.simd import aligned_zeros


class Desk(NamedTuple):
    price: Singles  # site × node, at the present potentials
    served: Singles  # site × node: how much of the node the site took, over the steps since they changed
    own: Singles  # each node's potential at its own site, from which its prices are counted
    vectors: Singles  # rows of scratch
    cover: Singles
    momentum: Singles
    listed: Ints  # the chosen sites, then the free ones
    used: Ints  # the sites that were open since the potentials changed
    opened: Floats  # site: in how many steps it was open, since then and in the whole visit
    gain: Floats  # site: now, and at the best step of the visit
    toll: Floats  # site: one at which all who want it fit, one just under, and the share of those between


def make_desk(medians: Medians) -> Desk:
    n = len(medians.cell)
    return Desk(
        price=aligned_zeros(n, n),
        served=aligned_zeros(n, n),
        own=aligned_zeros(n),
        vectors=aligned_zeros(4, n),
        cover=aligned_zeros(n),
        momentum=aligned_zeros(n),
        listed=np.zeros(n, np.int64),
        used=np.zeros(n, np.int64),
        opened=np.zeros((2, n)),
        gain=np.zeros((2, n)),
        toll=np.zeros((3, n)),
    )
