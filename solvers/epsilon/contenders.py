"""The hub sets that can still win: those whose split curve reaches the best unsplit designs known."""

from collections.abc import Sequence

import numpy as np

from hubopt.common.arrays import Ints
from hubopt.common.tolerances import RESOLUTION
from hubopt.model.design import Design
from hubopt.model.rules import Hubs
from hubopt.solvers.epsilon.questions import Question
from hubopt.solvers.routers.curve import Curve
from hubopt.solvers.routers.tables import HUGE
from hubopt.solvers.search.envelope import Outline
from hubopt.solvers.search.state import Search
from hubopt.solvers.search.tree import HubSetTree

_MOST_HUB_SETS = 5000
_MOST_PAIRS = 20_000_000  # over all curves, which take some tens of bytes a pair


class Contenders:
    """After `collect`, `curves` has every hub set with an efficient design that costs at most `ceiling`.

    The ceiling falls where too many pass. With equal capacities, say, any hub set may pack the tightest.
    """

    def __init__(self, search: Search, known: Sequence[Design], limits: Question) -> None:
        self._search = search
        self.ceiling = limits.cost
        self.curves: dict[Hubs, Curve] = {}
        self._seen: set[Hubs] = set()
        self._most = min(_MOST_HUB_SETS, 50 + _MOST_PAIRS // len(search.tables.flow))
        self._edges = np.array([0.0, *(design.second for design in known[::-1]), limits.level])
        self._costs = np.array([limits.cost, *(design.cost for design in known[::-1])])
        self._outline = self._stairs()

    def _stairs(self) -> Outline:
        """Lifted a little, so that hub sets that tie come through."""
        edges, costs = (
            np.minimum(values * (1 + RESOLUTION) + 1 / HUGE, HUGE)
            for values in (self._edges, np.minimum(self._costs, self.ceiling))
        )
        edges[0] = 0.0
        wide = edges[:-1] < edges[1:]
        return Outline(edges[:-1][wide], edges[1:][wide], costs[wide], costs[wide])

    def collect(self, *, everywhere: bool) -> None:
        """From the envelope's hub sets, and with `everywhere` from all others."""
        search = self._search
        for hubs in search.envelope.hub_sets():
            self._accept(np.array([hubs]))
        done = everywhere and HubSetTree(search, lambda: self._outline, self._accept).run()
        if not done or search.stopped():
            self.ceiling = -np.inf

    def _accept(self, rows: Ints) -> None:
        search = self._search
        for hubs in map(tuple, rows.tolist()):
            if hubs in self._seen or search.stopped():
                continue
            self._seen.add(hubs)
            if not search.router.screen(np.array([hubs]), self._outline)[0]:
                continue
            curve = search.convex_curve(hubs)
            if curve and not search.stopped() and self._reaches(curve):
                self.curves[hubs] = curve
            while len(self.curves) > self._most:
                self._lower_ceiling()

    def _reaches(self, curve: Curve) -> bool:
        _, high, cost, _ = self._outline
        return bool(((high >= curve.levels[0]) & (curve.cost_at(high) < cost)).any())

    def _lower_ceiling(self) -> None:
        lower = self._costs[self._costs < self.ceiling]
        if not len(lower):  # so many tie with the cheapest design that nothing can be proven
            self.ceiling = -np.inf
            self.curves.popitem()
            return
        self.ceiling = float(lower.max())
        self._outline = self._stairs()
        self.curves = {hubs: curve for hubs, curve in self.curves.items() if self._reaches(curve)}
