"""The argument and the options of the commands that read a result."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hubopt.common.errors import InputError

if TYPE_CHECKING:
    from hubopt.model.comparison import Comparison

Result = Annotated[
    Path, typer.Argument(metavar="RESULT", help="A result folder or its result.json.", show_default=False)
]
AnyResult = Annotated[
    Path,
    typer.Argument(
        metavar="RESULT", help="The folder of a result or a comparison, or its JSON file.", show_default=False
    ),
]
DesignId = Annotated[
    int | None,
    typer.Option(metavar="ID", help="A design's id, as the report shows it.", show_default="the knee"),
]
Tiles = Annotated[
    bool, typer.Option("--tiles", help="Lay the map on OpenStreetMap's tiles, which need a connection.")
]
Within = Annotated[
    float | None,
    typer.Option(
        metavar="DISTANCE",
        help="The distance for the share of flow that is near its hub.",
        show_default="a round one near the mean",
    ),
]


def refuse_comparison(path: Path, *, needed_by: str) -> None:
    from hubopt.storage.comparisons import is_comparison

    if is_comparison(path):
        raise InputError(
            f"{path} is a comparison, and {needed_by} needs one result. Give a scenario's folder in it."
        )


def comparison_at(
    path: Path, *, within: float | None = None, design: int | None = None, tiles: bool = False
) -> "Comparison | None":
    """The comparison that is stored there; None if it is the result of one solve."""
    from hubopt.common.checks import amount
    from hubopt.storage.comparisons import is_comparison, read_comparison

    if within is not None:
        amount("--within", within)
    if design is not None or tiles:
        refuse_comparison(path, needed_by="--tiles" if tiles else "--design")
    if not is_comparison(path):
        return None
    comparison = read_comparison(path)
    return comparison if within is None else dataclasses.replace(comparison, within=within)
