"""The text layouts in which researchers pass hub location data round, told apart by their count of numbers."""

import dataclasses
import re

import numpy as np

from hubopt.instances.estimates import straight_distances
from hubopt.instances.limits import check_node_count
from hubopt.model.arrays import Floats
from hubopt.model.errors import InputError
from hubopt.model.network import Defaults, Network

_AP_SCALE = 1000.0


def read_benchmark(text: str, name: str) -> Network:
    numbers = np.array(text.split(), dtype=float)
    n = int(numbers[0]); body = numbers[1:]
    ids = tuple(str(node) for node in range(1, n + 1))
    if len(body) == 2 * n * n:
        flows, distances = body.reshape(2, n, n)
        return Network(ids, flows, distances, name=name)
    coordinates = body[: 2 * n].reshape(n, 2)
    p, *rates = body[-4:].tolist()
    return Network(ids, body[2 * n : -4].reshape(n, n), straight_distances(coordinates, geographic=False) / _AP_SCALE,
        name=name, coordinates=coordinates, defaults=Defaults(int(p), *rates))
