"""`hubopt export`: a result or a comparison as tables, geodata or figures."""

from pathlib import Path
from typing import Annotated

import typer

from hubopt.cli.result_options import DesignId, Tiles, Within

EXAMPLE = "hubopt export results/turkey --to frontier.png --what chart"

Source = Annotated[
    Path,
    typer.Argument(
        metavar="RESULT", help="The folder of a result or a comparison, or its JSON file.", show_default=False
    ),
]
Target = Annotated[
    Path,
    typer.Option(
        metavar="FILE",
        help="Its suffix picks the format: xlsx, csv, geojson, graphml, png, svg, pdf, or html for the map.",
        show_default=False,
    ),
]
What = Annotated[
    str | None,
    typer.Option(
        metavar="TABLE_OR_FIGURE",
        help="A table: summary, hub-sets, designs, hub-loads, links, detours, routes. A figure: map, chart.",
        show_default="xlsx: all; csv: designs, or the routes of --design; else the map",
    ),
]


def export(
    result: Source,
    to: Target,
    design: DesignId = None,
    what: What = None,
    within: Within = None,
    tiles: Tiles = False,
) -> None:
    """Write a result as a workbook, a table, geodata or a figure."""
    from hubopt.cli.console import progress_display, say
    from hubopt.model.checks import amount
    from hubopt.reports.exporting import checked_suffix, export_result
    from hubopt.storage.results import read_result

    checked_suffix(to)
    reach = None if within is None else amount("--within", within)
    with progress_display(quiet=False) as progress:
        frontier = read_result(result)
        export_result(frontier, to, design=design, what=what, within=reach, tiles=tiles, progress=progress)
    say(f"Exported: {to}")
