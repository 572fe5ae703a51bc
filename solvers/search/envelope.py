"""The lower envelope of families: the least cost found at each level of the second objective."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Bools, Floats
from hubopt.common.tolerances import NEGLIGIBLE, TIE
from hubopt.model.rules import Hubs
from hubopt.solvers.routers.curve import Curve
from hubopt.solvers.routers.tables import HUGE

_CHORDS = 12
# What only just meets a limit must still beat the envelope's edge by more than a tie.
_SLACK = 1 + NEGLIGIBLE + 2 * TIE


class Piece(NamedTuple):
    """The levels at which one curve is the lowest. Without a curve, nothing is known there."""

    curve: Curve | None
    low: float
    high: float


class Stretch(NamedTuple):
    """The efficient part of a piece."""

    curve: Curve
    low: float
    high: float

    def points(self) -> Floats:
        """Its vertices as rows of (cost, level), from the cheapest up."""
        levels = self.curve.corners(self.low, self.high)[::-1]
        return np.column_stack([self.curve.cost_at(levels), levels])


class Outline(NamedTuple):
    """A few segments on or above an envelope, by rising level. A family that stays above them is useless."""

    low: Floats
    high: Floats
    cost_low: Floats  # the cost at `low`
    cost_high: Floats

    def lowered(self, cost: float, level: float) -> "Outline":
        """What is left to find, once a design is not needed that beats these by no more than so much."""
        low, high = np.maximum(self.low - level, 0), np.append(self.high[:-1] - level, self.high[-1])
        kept = low < high  # a segment that is cut short keeps its ends' costs, which only lifts it
        return Outline(low[kept], high[kept], self.cost_low[kept] - cost, self.cost_high[kept] - cost)

    def between(self, low: float, high: float) -> "Outline":
        """The part within a range of levels."""
        kept = (self.high > low) & (self.low < high)
        start, end, at_start, at_end = (column[kept] for column in self)
        slope = (at_end - at_start) / (end - start)
        new_start, new_end = np.maximum(start, low), np.minimum(end, high)
        return Outline(
            new_start, new_end, at_start + slope * (new_start - start), at_end - slope * (end - new_end)
        )


class Envelope:
    """Pieces by rising level, from 0 to the limit on the second objective. It is not convex, and it jumps."""

    def __init__(self, cost_limit: float = math.inf, level_limit: float = math.inf) -> None:
        self.cost_limit, self.level_limit = cost_limit, level_limit
        self._ceiling = min(HUGE, cost_limit * _SLACK + 1 / HUGE)
        self.pieces = [Piece(None, 0.0, min(HUGE, level_limit * _SLACK + 1 / HUGE))]
        self._outline: Outline | None = None

    def hub_sets(self) -> list[Hubs]:
        """The hub sets that own a piece, cheapest first."""
        return list(dict.fromkeys(piece.curve.hubs for piece in reversed(self.pieces) if piece.curve))

    def add(self, curve: Curve) -> bool:
        """Let a curve take the levels at which it is lower. Returns whether it took any."""
        start = float(curve.levels[0])
        start = next((piece.low for piece in self.pieces if abs(piece.low - start) <= TIE * start), start)
        pieces: list[Piece] = []
        for piece in self.pieces:
            for part in self._contest(piece, curve, start):
                if pieces and pieces[-1].curve is part.curve:
                    pieces[-1] = pieces[-1]._replace(high=part.high)
                elif part.low < part.high:
                    pieces.append(part)
        if not any(piece.curve is curve for piece in pieces):
            return False
        self.pieces, self._outline = pieces, None
        return True

    def cost_at(self, levels: Floats) -> Floats:
        """The least cost known at each of some rising levels; the cost limit, or HUGE, where none is."""
        parts = np.split(levels, np.searchsorted(levels, [piece.low for piece in self.pieces[1:]]))
        return np.concatenate(
            [self._costs(piece, part) for piece, part in zip(self.pieces, parts, strict=True)]
        )

    def _costs(self, piece: Piece, levels: Floats) -> Floats:
        return piece.curve.cost_at(levels) if piece.curve else np.full(len(levels), self._ceiling)

    def _contest(self, piece: Piece, curve: Curve, start: float) -> list[Piece]:
        low = max(piece.low, start)
        if low >= piece.high or curve.cost_at(piece.high) >= self._costs(piece, np.array([low]))[0]:
            return [piece]
        levels = curve.corners(low, piece.high)
        if piece.curve:
            levels = np.union1d(levels, piece.curve.corners(low, piece.high))
        held = self._costs(piece, levels)
        lead = held - curve.cost_at(levels)
        wins = lead > TIE * held
        turns = np.flatnonzero(wins[1:] != wins[:-1])
        share = np.clip(lead[turns] / (lead[turns] - lead[turns + 1]), 0, 1)
        # A lead that ends in a tie ends at that vertex, which saves the loser a sliver.
        share[np.abs(lead[turns]) <= TIE * held[turns]] = 0
        share[np.abs(lead[turns + 1]) <= TIE * held[turns + 1]] = 1
        cuts = [low, *(levels[turns] * (1 - share) + levels[turns + 1] * share).tolist(), piece.high]
        owners = [curve if wins[first] else piece.curve for first in (0, *(turns + 1))]
        return [piece._replace(high=low), *map(Piece, owners, cuts, cuts[1:])]

    def outline(self) -> Outline:
        if self._outline is None:
            parts = []
            for piece in self.pieces:
                levels = np.array([piece.low, piece.high])
                if piece.curve and piece.low < (bend := min(piece.high, float(piece.curve.levels[-1]))):
                    # Chords lie above a convex curve. Even steps in both objectives keep them close.
                    chords = spread(Stretch(piece.curve, piece.low, bend).points(), _CHORDS + 1)
                    levels = np.union1d(levels, np.clip(chords, piece.low, bend))
                costs = self._costs(piece, levels)
                parts.append([levels[:-1], levels[1:], costs[:-1], costs[1:]])
            self._outline = Outline(*map(np.concatenate, zip(*parts, strict=True)))
        return self._outline

    def stretches(self) -> list[Stretch]:
        """The efficient parts within the limits, from the cheapest up.

        An end that a neighbour would dominate is moved inward by a relative 1e-9.
        """
        found = []
        for number, (curve, low, high) in enumerate(self.pieces):
            if curve is None:
                continue
            lowest, cheapest = float(curve.levels[0]), float(curve.levels[-1])
            end = max(min(high, cheapest, self.level_limit), lowest)
            if number + 1 < len(self.pieces) and high <= cheapest * (1 + TIE):
                dearer = curve.level_at(float(curve.cost_at(end)) * (1 + TIE))
                end = max(min(end * (1 - NEGLIGIBLE), dearer), lowest)
            start = max(low, lowest, curve.level_at(self.cost_limit))
            before = self.pieces[number - 1].curve if number else None
            if before and before.levels[-1] <= low and curve.cost_at(start) >= before.costs[-1] * (1 - TIE):
                start = max(start * (1 + NEGLIGIBLE), curve.level_at(before.costs[-1] * (1 - TIE)))
            found.append(Stretch(curve, min(start, end), end))
        return found[::-1]


def arc_lengths(points: Floats, scales: Floats) -> Floats:
    """The distance along a polyline to each of its vertices, with both objectives scaled."""
    return np.concatenate([[0.0], np.cumsum(np.hypot(*(np.diff(points, axis=0) / scales).T))])


def spread(points: Floats, count: int, scales: Floats | None = None) -> Floats:
    """The levels of `count` points at even distances along a polyline, its ends among them."""
    along = arc_lengths(points, np.ptp(points, axis=0) + 1 / HUGE if scales is None else scales)
    return np.asarray(np.interp(np.linspace(0, along[-1], count), along, points[:, 1]))


def spread_rows(points: Floats, hub_sets: Sequence[Hubs], most: int) -> Bools:
    """Which of some efficient points to keep: both ends of each stretch, and the rest evenly up to `most`."""
    if len(points) <= max(most, 2):
        return np.ones(len(points), bool)
    jumps = np.array([one != other for one, other in pairwise(hub_sets)])
    along = np.append(0, np.cumsum(np.diff(arc_lengths(points, np.ptp(points, axis=0))) * ~jumps))
    chosen = np.append(True, jumps) | np.append(jumps, True)
    # The points farthest along the curve from all those chosen come first.
    distance = np.abs(along[:, None] - along[chosen]).min(axis=1)
    for _ in range(most - int(chosen.sum())):
        farthest = int(np.argmax(distance))
        chosen[farthest] = True
        distance = np.minimum(distance, np.abs(along - along[farthest]))
    return np.asarray(chosen)
