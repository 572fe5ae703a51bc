"""The bulk of a result as named arrays: the network, and every design's routes and price."""

import dataclasses
import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hubopt.model.design import Design
from hubopt.model.network import Defaults, Links, Network
from hubopt.model.pricing import Price
from hubopt.model.problem import Problem
from hubopt.model.routing import RouteHistory, Splits

Arrays = Mapping[str, NDArray[Any]]

_NETWORK_ARRAYS = (
    "flows",
    "distances",
    "coordinates",
    "capacities",
    "fixed_costs",
    "candidates",
    "populations",
)
_NETWORK_TEXT = ("ids", "names", "name", "geographic", "credit", "notes")
_PUBLISHED = ("published_capacities", "published_fixed_costs")
_BOOK_ARRAYS = ("hubs", "base", "changed_pairs", "changed_routes", "ends")


def under(prefix: str, arrays: Mapping[str, Any]) -> dict[str, NDArray[Any]]:
    return {f"{prefix}/{name}": np.asarray(values) for name, values in arrays.items() if values is not None}


def within(prefix: str, arrays: Arrays) -> dict[str, NDArray[Any]]:
    return {name.removeprefix(f"{prefix}/"): arrays[name] for name in arrays if name.startswith(f"{prefix}/")}


def pack_network(network: Network) -> dict[str, Any]:
    text = {key: getattr(network, key) for key in _NETWORK_TEXT} | {
        "defaults": dataclasses.asdict(network.defaults)
    }
    arrays = {key: getattr(network, key) for key in _NETWORK_ARRAYS}
    arrays["text"] = np.frombuffer(json.dumps(text).encode(), np.uint8)
    for key in _PUBLISHED:
        arrays |= under(key, getattr(network, key))
    return arrays | under("links", network.links._asdict() if network.links else {})


def unpack_network(arrays: Arrays) -> Network:
    text, links = json.loads(arrays["text"].tobytes()), within("links", arrays)
    text |= {"defaults": Defaults(**text["defaults"]), "notes": tuple(text["notes"])}
    return Network(
        **text,
        **{key: arrays.get(key) for key in _NETWORK_ARRAYS},  # type: ignore[arg-type]
        **{key: within(key, arrays) for key in _PUBLISHED},  # type: ignore[arg-type]
        links=Links(**links) if links else None,
    )


def pack_designs(designs: Sequence[Design]) -> dict[str, Any]:
    books = {book: number for number, book in enumerate(dict.fromkeys(design.book for design in designs))}
    arrays: dict[str, Any] = {
        "book": [books[design.book] for design in designs],
        "page": [design.page for design in designs],
        "legs": [design.price[:4] for design in designs],
        "loads": [design.price.loads for design in designs],
        "congestion": [np.nan if design.congestion is None else design.congestion for design in designs],
        "split_ends": np.cumsum([len(design.splits.pair) for design in designs]),
    }
    for key in Splits._fields:
        arrays[f"split_{key}"] = np.concatenate([getattr(design.splits, key) for design in designs])
    for book, number in books.items():
        arrays |= under(f"books/{number}", {key: getattr(book, key) for key in _BOOK_ARRAYS})
    return arrays


def unpack_designs(problem: Problem, arrays: Arrays) -> tuple[Design, ...]:
    books = []
    for number in range(int(arrays["book"].max()) + 1):
        hubs, *routes = (arrays[f"books/{number}/{key}"] for key in _BOOK_ARRAYS)
        books.append(RouteHistory(tuple(hubs.tolist()), *routes))
    splits = zip(
        *(np.split(arrays[f"split_{key}"], arrays["split_ends"][:-1]) for key in Splits._fields), strict=True
    )
    designs = []
    for row, its_splits in enumerate(splits):
        collection, transfer, distribution, fixed = arrays["legs"][row].tolist()
        congestion = None if np.isnan(arrays["congestion"][row]) else float(arrays["congestion"][row])
        price = Price(collection, transfer, distribution, fixed, arrays["loads"][row], congestion)
        book, page = books[arrays["book"][row]], int(arrays["page"][row])
        designs.append(Design(row + 1, problem, price, book, page, Splits(*its_splits)))
    return tuple(designs)
