"""Colours that readers with any common colour blindness can tell apart, and letters for when they run out."""

import math
from collections.abc import Iterable, Mapping
from string import ascii_uppercase

from hubopt.common.arrays import Floats

INK = "#1c2430"
GREY = "#7a828e"
ALERT = "#b3261e"
DIRECT_COLOUR = "#d9730d"
SLOWEST_COLOUR = "#0b4fd1"

# Okabe and Ito's colours without their pale yellow, then two of Paul Tol's.
SERIES_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#332288", "#999933")
# Paul Tol's muted scheme, so that a hub on the map is not taken for a hub set on the chart.
HUB_COLOURS = (
    *("#44aa99", "#cc6677", "#332288", "#c9b037", "#aa4499"),
    *("#117733", "#6cb8e0", "#882255", "#999933", "#8c6d4f"),
)


def series_colour(number: int) -> str:
    return SERIES_COLOURS[number % len(SERIES_COLOURS)]


def series_look(number: int) -> int:
    """Each round of the colours has a look of its own: a pattern of dashes and a shape of dots."""
    return number // len(SERIES_COLOURS)


def letter(number: int) -> str:
    """A, B … Z, AA, AB …: the mark of a hub set, which can't be taken for the id of a design or a node."""
    rounds, last = divmod(number, len(ascii_uppercase))
    return (letter(rounds - 1) if rounds else "") + ascii_uppercase[last]


def hub_colours(hub_sets: Iterable[tuple[int, ...]], places: Floats) -> dict[tuple[int, ...], list[str]]:
    """A colour for each hub of each set. A hub that replaces another nearby takes over its colour."""
    coloured: dict[tuple[int, ...], list[str]] = {}
    before: dict[int, str] = {}
    for hubs in dict.fromkeys(hub_sets):
        now = {hub: before[hub] for hub in hubs if hub in before}
        closed = [hub for hub in before if hub not in now]
        swaps = [(math.dist(places[new], places[old]), new, old) for new in hubs for old in closed]
        for _, new, old in sorted(swaps):
            if new not in now and old in closed:
                now[new] = before[old]
                closed.remove(old)
        for hub in hubs:
            now.setdefault(hub, _farthest_colour(hub, now, places))
        coloured[hubs], before = [now[hub] for hub in hubs], now
    return coloured


def _farthest_colour(hub: int, taken: Mapping[int, str], places: Floats) -> str:
    """The first colour that is free, else the one whose nearest use is farthest away."""
    nearest = dict.fromkeys(HUB_COLOURS, math.inf)
    for other, colour in taken.items():
        nearest[colour] = min(nearest[colour], math.dist(places[hub], places[other]))
    return max(nearest, key=nearest.__getitem__)
