"""Envelopes that hold less than whole curves: efficient points, or the cheapest end alone."""

from bisect import bisect_right

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.tolerances import TIE, at_most
from hubopt.solvers.routers.curve import Curve
from hubopt.solvers.search.envelope import Envelope, Outline, Piece, Stretch


class StepEnvelope(Envelope):
    """Its curves are single points within the limits, so it is a staircase."""

    def add(self, curve: Curve) -> bool:
        cost, level, pieces = float(curve.costs[0]), float(curve.levels[0]), self.pieces
        start = bisect_right(pieces, level * (1 + TIE / 2), key=lambda piece: piece.low) - 1
        held = pieces[start]
        if held.curve and cost >= held.curve.costs[0] * (1 - TIE / 2):
            return False
        end = start + 1
        while end < len(pieces) and (later := pieces[end].curve) and later.costs[0] >= cost * (1 - TIE / 2):
            end += 1
        below = [held._replace(high=level)] if held.low < level * (1 - TIE / 2) else []
        pieces[start:end] = [*below, Piece(curve, level if below else held.low, pieces[end - 1].high)]
        self._outline = None
        return True

    def outline(self) -> Outline:
        if self._outline is None:
            rows = [
                (low, high, curve.costs[0] if curve else self._ceiling) for curve, low, high in self.pieces
            ]
            low, high, cost = np.array(rows).T.copy()
            self._outline = Outline(low, high, cost, cost)
        return self._outline

    def stretches(self) -> list[Stretch]:
        curves = (piece.curve for piece in reversed(self.pieces) if piece.curve)
        return [Stretch(curve, float(curve.levels[0]), float(curve.levels[0])) for curve in curves]


class CheapestEnvelope(Envelope):
    """Of convex curves, the one that costs least at the limit. No level is worth a higher cost."""

    # Unsplit flows sometimes round better a little under the limit than at it.
    _RETREAT = 0.02

    def add(self, curve: Curve) -> bool:
        (held,) = self.pieces
        cost = float(curve.cost_at(held.high))
        if not at_most(float(curve.levels[0]), self.level_limit) or cost >= self._ceiling * (1 - TIE):
            return False
        self.pieces, self._ceiling = [held._replace(curve=curve)], cost
        return True

    def cost_at(self, levels: Floats) -> Floats:
        return np.full(len(levels), self._ceiling)

    def outline(self) -> Outline:
        return Outline(*np.array([[0.0], [self.pieces[0].high], [self._ceiling], [self._ceiling]]))

    def stretches(self) -> list[Stretch]:
        if (curve := self.pieces[0].curve) is None:
            return []
        lowest = float(curve.levels[0])
        high = max(min(float(curve.levels[-1]), self.level_limit), lowest)
        is_near = high > self.level_limit * (1 - self._RETREAT)
        low = max(lowest, high * (1 - self._RETREAT), curve.level_at(self.cost_limit)) if is_near else high
        return [Stretch(curve, min(low, high), high)]
