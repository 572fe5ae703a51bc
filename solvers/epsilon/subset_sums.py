"""One family's level under access or late, by listing efficient sums of routes.

Pairs that trade cost for the level at the same rate make a level a subset-sum problem, in which a
solver's bounds prune nothing. Two halves of the pairs are listed apart and then matched, which takes
about the square root of the work (Horowitz and Sahni's method).
"""

from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats, Ints
from hubopt.solvers.epsilon.clock import Clock
from hubopt.solvers.epsilon.route_table import RouteTable

_MOST_SUMS = 5_000_000


class TooManySumsError(Exception):
    pass


class _Half(NamedTuple):
    sums: Floats  # rows of (minimised, limited, regret): the first rises and the second falls
    steps: list[tuple[Ints, Ints]]  # for each pair: its rows, and which extensions of the sums were kept

    def rows(self, number: int) -> list[int]:
        rows = []
        for options, kept in reversed(self.steps):
            number, option = divmod(int(kept[number]), len(options))
            rows.append(int(options[option]))
        return rows


def best_rows(table: RouteTable, values: Floats, *, limit: float, slack: float, clock: Clock) -> Ints | None:
    """A row for each pair, with the least sum in the first column of `values`; None if none fits.

    The second column adds up to at most `limit`. The third is the regret, which need not exceed `slack`.
    """
    counts = np.bincount(table.pair)
    alone = np.flatnonzero(counts[table.pair] == 1)
    starts = np.cumsum(counts) - counts
    choices = [np.arange(starts[pair], starts[pair] + counts[pair]) for pair in np.flatnonzero(counts > 1)]
    # Pairs that are nearly decided come first, which keeps the lists short for longest.
    choices.sort(key=lambda rows: -np.sort(values[rows, 2])[1])
    left, right = (_listed(choices[side::2], values, slack, clock) for side in (0, 1))
    room = limit - values[alone, 1].sum() - left.sums[:, 1]
    partners = np.searchsorted(-right.sums[:, 1], -room)
    matched = np.flatnonzero(partners < len(right.sums))
    if not len(matched):
        return None
    best = int(matched[np.argmin(left.sums[matched, 0] + right.sums[partners[matched], 0])])
    return np.sort(np.array([*alone, *left.rows(best), *right.rows(int(partners[best]))], np.int64))


def _listed(choices: list[Ints], values: Floats, slack: float, clock: Clock) -> _Half:
    sums, steps, listed = np.zeros((1, 3)), [], 0
    for rows in choices:
        clock.check()
        if (listed := listed + len(sums) * len(rows)) > _MOST_SUMS:
            raise TooManySumsError
        sums = (sums[:, None] + values[rows]).reshape(-1, 3)
        kept = np.flatnonzero(sums[:, 2] <= slack)
        kept = kept[np.argsort(sums[kept, 0], kind="stable")]
        lowest = np.minimum.accumulate(sums[kept, 1])
        # Equal sums of other terms differ in their last digit.
        kept = kept[np.diff(lowest, prepend=np.inf) < -1e-15 * lowest]
        sums = sums[kept]
        steps.append((rows, kept))
    return _Half(sums, steps)
