"""The result of an evolutionary run, and the loop that spends its budget."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubopt.common.arrays import Floats, frozen
from hubopt.solvers.fwea.engine.population import OBJECTIVES, Population

# Compiled code can't see Ctrl-C, so it returns after this many evaluations.
_AT_A_TIME = 5_000


class Snapshot(NamedTuple):
    evaluations: int
    objectives: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Evolution:
    """The non-dominated members, a row each and sorted by the first objective, and the evaluations used."""

    x: NDArray[Any]
    objectives: Floats
    evaluations: int
    snapshots: tuple[Snapshot, ...] = ()

    def __repr__(self) -> str:
        return f"<Evolution: {len(self.x)} non-dominated members after {self.evaluations:,} evaluations>"


def spend(
    advance: Callable[[int], int],
    population: Population,
    genes: NDArray[Any],
    *,
    used: int,
    budget: int,
    snapshots: int = 0,
    sign: int = 1,
) -> Evolution:
    """Call `advance(most)`, which returns the evaluations it made, until the budget is used.

    A call that makes none has bred only duplicates, and ends the run. `sign` is -1 for profits.
    """

    def front() -> tuple[NDArray[Any], Floats]:
        members = population.first_front()
        objectives = sign * population.vectors[OBJECTIVES].T[members]
        order = np.lexsort(objectives.T[::-1])
        return frozen(genes[members[order]], genes.dtype), frozen(objectives[order])

    taken: list[Snapshot] = []
    for stop in np.linspace(0, budget, (snapshots or 1) + 1)[1:].round().astype(int).tolist():
        while used < stop and (made := advance(min(stop - used, _AT_A_TIME))):
            used += made
        if snapshots and (not taken or taken[-1].evaluations < used):
            taken.append(Snapshot(used, front()[1]))
    return Evolution(*front(), used, tuple(taken))
