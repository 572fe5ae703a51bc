"""The argument and the options of the commands that read a result."""

from pathlib import Path
from typing import Annotated

import typer

Result = Annotated[
    Path, typer.Argument(metavar="RESULT", help="A result folder or its result.json.", show_default=False)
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
