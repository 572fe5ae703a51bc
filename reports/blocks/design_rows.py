"""The rows of a design's tables, by column. A result and a comparison each show their own choice of them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from hubopt.model.figures import Figures
from hubopt.reports.blocks.tables import Cell

Record = dict[str, Cell]
STOPS = ("origin", "destination", "first_hub", "last_hub")


def cells(records: Iterable[Record], keys: Sequence[str]) -> list[list[Cell]]:
    return [[record[key] for key in keys] for record in records]


def hub_loads(figures: Figures) -> list[Record]:
    design = figures.design
    main_hubs = figures.main_hubs[design.problem.network.has_flow & ~figures.all_direct]
    columns: dict[str, Any] = {
        "hub": design.hubs,
        "name": design.hub_names,
        "load": design.price.loads,
        "capacity": figures.capacities,
        "utilisation": figures.utilisation,
        "delivered": figures.delivered.sum(axis=0),
        "nodes_served": np.bincount(main_hubs, minlength=len(design.sites)),
    }
    return [{key: column[hub] for key, column in columns.items()} for hub in range(len(design.sites))]


def detours(figures: Figures) -> Iterator[Record]:
    network = figures.design.problem.network
    for detour in figures.detours:
        record: Record = {"direct": detour.direct, "routed": detour.routed}
        for stop, node in zip(STOPS, detour[:4], strict=True):
            record |= {stop: network.ids[node], f"{stop}_name": network.names[node]}
        yield record
