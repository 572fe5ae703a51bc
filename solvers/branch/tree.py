"""Every allowed hub set that may get under an outline."""

import itertools
from collections.abc import Callable

import numpy as np

from hubopt.model.arrays import Ints
from hubopt.solvers.families.envelope import Envelope, Outline
from hubopt.solvers.families.search import Search


class HubSetTree:
    """Hands `accept` every allowed hub set whose family may get under `outline()`, as sorted rows.

    Some rows will not get under it, and some come twice. The outline may fall as the search goes on.
    """

    def __init__(
        self, search: Search, outline: Callable[[], Outline], accept: Callable[[Ints], object]
    ) -> None:
        self._search, self._outline, self._accept = search, outline, accept
        rules = search.problem.rules
        self._sets = itertools.combinations(np.flatnonzero(rules.allowed).tolist(), rules.p)

    def run(self, rounds: float = np.inf) -> bool:
        """Search until done, out of time, or after some rounds of work. Returns whether it is done."""
        rules = self._search.problem.rules
        while not self._search.stopped():
            rows = np.array(list(itertools.islice(self._sets, 5000)))
            if not len(rows):
                return True
            rows = rows[
                (rules.required[rows].sum(axis=1) == rules.required.sum())
                & (rules.new[rows].sum(axis=1) <= rules.max_new)
            ]
            self._accept(rows[self._search.objective.screen(rows, self._outline())])
        return False

    def bound(self) -> Envelope | None:
        return None
