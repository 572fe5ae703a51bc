"""Colours that readers with any common colour blindness can tell apart, and letters for when they run out."""

from string import ascii_uppercase

INK = "#1c2430"
GREY = "#7a828e"
ALERT = "#b3261e"

# Okabe and Ito's colours without their pale yellow, then two of Paul Tol's.
SERIES_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#332288", "#999933")
# Paul Tol's muted scheme, so that a hub on the map is not taken for a hub set on the chart.
HUB_COLOURS = (
    *("#44aa99", "#cc6677", "#332288", "#c9b037", "#aa4499"),
    *("#117733", "#6cb8e0", "#882255", "#999933", "#8c6d4f"),
)


def series_colour(number: int) -> str:
    return SERIES_COLOURS[number % len(SERIES_COLOURS)]


def letter(number: int) -> str:
    """A, B … Z, AA, AB …: the mark of a hub set, which can't be taken for the id of a design or a node."""
    rounds, last = divmod(number, len(ascii_uppercase))
    return (letter(rounds - 1) if rounds else "") + ascii_uppercase[last]
