"""How to solve, as opposed to what."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from hubopt.common.checks import amount, choice, whole_number
from hubopt.common.cores import core_count
from hubopt.common.errors import InputError

METHODS = ("auto", "branch", "epsilon", "fwea")
AUTO_TIME_LIMIT = 60.0
# What `points=0` keeps at most.
MOST_POINTS = 20_000


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `solve`, checked."""

    method: str = "auto"
    points: int = 200
    levels: int = 100
    level_time_limit: float | None = None
    formulation: str = "families"
    solver: str = "cbc"
    preset: str = "tuned"
    set: Mapping[str, float | bool | str] = field(default_factory=dict)
    time_limit: float | None = None
    seed: int = 0
    threads: int | None = None

    def __post_init__(self) -> None:
        choice("method", self.method, METHODS)
        choice("formulation", self.formulation, ("families", "full"))
        choice("solver", self.solver, ("cbc", "highs"))
        choice("preset", self.preset, ("tuned", "thesis"))
        for name in ("points", "levels", "seed"):
            object.__setattr__(self, name, whole_number(name, getattr(self, name)))
        for name in ("time_limit", "level_time_limit"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, amount(name, getattr(self, name)))
        if self.threads is not None:
            whole_number("threads", self.threads, least=1)
        if not isinstance(self.set, Mapping):
            raise InputError(f'set maps a parameter to its value, as in {{"beta": 0.5}}; not {self.set!r}.')
        if self.preset != "tuned" and self.method == "auto":
            raise InputError(f"--preset {self.preset} needs --method fwea.")
        if self.set and self.method not in ("fwea", "auto"):
            raise InputError(f"set changes a parameter of fwea, but the method is {self.method}.")

    def recorded(self) -> dict[str, Any]:
        """The options that matter to the method, as results record them."""
        epsilon = ("levels", "level_time_limit", "formulation", "solver")
        own = {"branch": (), "epsilon": epsilon}.get(self.method, ("preset",))
        shared = {"method": self.method, "points": self.points, "time_limit": self.seconds_allowed}
        return {
            **shared,
            **{key: getattr(self, key) for key in own},
            **({"set": dict(self.set)} if self.set else {}),
        }

    @property
    def most_points(self) -> int:
        return min(self.points or MOST_POINTS, MOST_POINTS)

    @property
    def seconds_allowed(self) -> float:
        """The time limit in force; 0 for none."""
        if self.time_limit is None:
            return AUTO_TIME_LIMIT if self.method == "auto" else 0.0
        return self.time_limit

    @property
    def thread_count(self) -> int:
        return self.threads or core_count()
