"""What one run found, and its file in the run's folder."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import compress
from pathlib import Path

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.dominance import is_efficient
from hubopt.common.files import write_text
from hubopt.common.version import FORMAT

HubSet = tuple[str, ...]
_FILE = "front.json"


@dataclass(frozen=True, eq=False)
class Front:
    """Objective vectors, a row each. `hubs` has each row's hub set, where those are known.

    `stages` has the seconds of each stage, and `snapshots` the front after so many evaluations.
    """

    points: Floats
    hubs: tuple[HubSet, ...] = ()
    status: str = "approximate"
    seconds: float | None = None
    evaluations: int | None = None
    stages: Mapping[str, float] = field(default_factory=dict)
    snapshots: tuple[tuple[int, Floats], ...] = ()

    def efficient(self) -> "Front":
        """Without its dominated rows. Equal rows all stay, as their hub sets may differ."""
        kept = is_efficient(self.points, keep_equals=True)
        return replace(self, points=self.points[kept], hubs=tuple(compress(self.hubs, kept)))


def write_front(front: Front, folder: Path) -> None:
    text = json.dumps({"format": FORMAT, **vars(front)}, default=lambda values: values.tolist())
    write_text(folder / _FILE, text)


def read_front(folder: Path) -> Front:
    """The runner has checked that this version wrote the file, and that it is whole."""
    stored = json.loads((folder / _FILE).read_bytes())
    del stored["format"]
    stored["points"] = np.array(stored["points"], float)
    stored["hubs"] = tuple(map(tuple, stored["hubs"]))
    stored["snapshots"] = tuple((spent, np.array(points, float)) for spent, points in stored["snapshots"])
    return Front(**stored)
