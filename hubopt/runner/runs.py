"""A piece of work that leaves files, and how it ended."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

Ending = Literal["done", "infeasible", "failed"]


@dataclass(frozen=True, eq=False)
class Run:
    """`work(scratch, *arguments)` writes files into an empty folder, and they end up in `folder`.

    It runs in another process, perhaps on another machine. So `work` is a module's own function, and the
    arguments hold all that it needs as values, never as paths. They also tell whether a saved run is stale.
    """

    name: str
    folder: Path
    work: Callable[..., None]
    arguments: tuple[object, ...] = ()


class Reply(NamedTuple):
    """What comes back from a worker."""

    status: Ending
    message: str = ""
    files: Mapping[str, bytes] = {}


class Outcome(NamedTuple):
    """Only when `status` is "done" does the run's folder hold its files. Otherwise `message` says why."""

    status: Ending
    message: str = ""
