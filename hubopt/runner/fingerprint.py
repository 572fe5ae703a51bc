"""A digest of everything that a run depends on, the same in every process."""

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping
from types import FunctionType

import numpy as np

from hubopt.common.version import VERSION
from hubopt.model.network import Network
from hubopt.model.problem import Problem
from hubopt.runner.runs import Run


def fingerprint(run: Run) -> str:
    digest = hashlib.sha256()
    for part in _parts((VERSION, run.work, run.arguments)):
        digest.update(len(part).to_bytes(8, "big") + part)
    return digest.hexdigest()


def _parts(value: object) -> Iterator[bytes]:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | bytes | int | float):
        yield ascii(value).encode()
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield f"array {value.dtype.str} {value.shape}".encode()
        yield value.tobytes()
    elif isinstance(value, list | tuple):
        yield f"sequence {len(value)}".encode()
        for member in value:
            yield from _parts(member)
    elif isinstance(value, Mapping):
        yield b"mapping"
        yield from _parts(sorted(value.items(), key=lambda item: str(item[0])))
    else:
        yield type(value).__qualname__.encode()
        yield from _parts(_contents(value))


def _contents(value: object) -> object:
    if isinstance(value, FunctionType):
        return value.__module__, value.__qualname__
    if isinstance(value, Problem):
        return value.network, value.settings(), value.site_values
    if not dataclasses.is_dataclass(value):
        raise TypeError(f"A run's arguments are plain values, arrays and dataclasses, not {value!r}.")
    # The reserve holds nodes that are no part of the network, and the listing serves only messages.
    skipped = ("reserve", "listing") if isinstance(value, Network) else ()
    return {
        field.name: getattr(value, field.name)
        for field in dataclasses.fields(value)
        if field.name not in skipped
    }
