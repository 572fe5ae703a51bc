"""Pandas values given for a network's nodes, put in the nodes' order. Pandas itself is not imported."""

from typing import Any

import numpy as np

from hubopt.common.errors import InputError
from hubopt.model.labels import Labels, fold


def in_node_order(values: Any, labels: Labels, *, axes: int, where: str) -> Any:
    """A frame or a Series with its first `axes` sorted into the order of the nodes."""
    ordered = values
    for number, axis in enumerate(values.axes[:axes]):
        if type(axis).__name__ == "RangeIndex" and axis.name is None and axis.start == 0:
            continue  # pandas's own numbering, which names no node
        try:
            nodes = [labels.position(str(label), where=where) for label in axis]
        except InputError as error:
            raise InputError(f"{error} To go by position instead, pass .to_numpy().") from error
        if len(set(nodes)) < len(nodes):
            raise InputError(f"{where}: a node is listed twice.")
        ordered = np.asarray(ordered).take(np.argsort(nodes), axis=number)
    return ordered


def longitude_first(coordinates: Any) -> Any:
    """A frame whose first column is the latitude, with its columns swapped."""
    first = next(iter(getattr(coordinates, "columns", [])), "")
    return coordinates.iloc[:, ::-1] if fold(str(first)) in ("lat", "latitude") else coordinates
