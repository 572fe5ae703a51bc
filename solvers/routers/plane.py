"""Laying the sites on a plane, whatever their distances."""

import numpy as np

from hubopt.common.arrays import Floats, Singles

_LANDMARKS = 64


def lay_on_plane(transfer: Singles | Floats) -> Floats:
    """Classical scaling on a sample of the sites, with the others placed by their distances to those."""
    sample = np.unique(np.linspace(0, len(transfer) - 1, _LANDMARKS).astype(int))
    squares = np.square((transfer[:, sample] + transfer[sample].T) / 2, dtype=np.float64)
    squares -= squares[sample].mean(axis=0)
    values, vectors = np.linalg.eigh((squares[sample].mean(axis=1, keepdims=True) - squares[sample]) / 2)
    plane = np.zeros((len(transfer), 2))
    for axis, rank in enumerate(np.flatnonzero(values > 1e-9 * values[-1])[::-1][:2]):
        plane[:, axis] = (squares * vectors[:, rank]).sum(axis=1) / (-2 * np.sqrt(values[rank]))
    return plane
