"""The built-in examples: real cities, with flows estimated from their populations."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.instances.build import gazetteer
from hubopt.instances.build.estimates import population_flows, straight_distances
from hubopt.model.network import Defaults, Network

EXAMPLES = ("turkey", "usa", "europe")
EXAMPLE_P = 4
PEOPLE_A_TONNE = 10_000


class Cities(NamedTuple):
    ids: tuple[str, ...]
    names: tuple[str, ...]
    coordinates: Floats
    columns: dict[str, Floats]

    def select(self, rows: Sequence[int]) -> "Cities":
        ids, names = (tuple(labels[row] for row in rows) for labels in (self.ids, self.names))
        columns = {header: column[rows] for header, column in self.columns.items()}
        return Cities(ids, names, self.coordinates[rows], columns)

    def network(self, flows: Floats, distances: Floats, **fields: Any) -> Network:
        ids, names, coordinates, _ = self
        return Network(ids, flows, distances, names=names, coordinates=coordinates, geographic=True, **fields)


def packaged_cities(table: str) -> Cities:
    """One of the tables that scripts/build_places.py writes."""
    text = (Path(__file__).with_name("data") / f"{table}.csv").read_text(encoding="utf-8")
    cells = {header: tuple(column) for header, *column in zip(*csv.reader(text.splitlines()), strict=True)}
    ids, names = cells.pop("id"), cells.pop("name")
    columns = {header: np.array(column, dtype=float) for header, column in cells.items()}
    return Cities(ids, names, np.column_stack([columns.pop("longitude"), columns.pop("latitude")]), columns)


def example_network(name: str) -> Network:
    cities = packaged_cities(name)
    return cities.network(
        population_flows(cities.columns["population"]) / PEOPLE_A_TONNE,
        straight_distances(cities.coordinates, geographic=True),
        name=name,
        capacities=cities.columns["capacity"],
        populations=cities.columns["population"],
        defaults=Defaults(p=EXAMPLE_P, flow_unit="tonnes", distance_unit="km"),
        credit=f"{gazetteer.CREDIT} Flows are estimated from populations, and capacities are made up.",
    )
