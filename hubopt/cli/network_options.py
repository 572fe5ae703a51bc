"""The argument and the options that say where a network is and how to read it."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from hubopt.cli.groups import given_values, options_in

_option = options_in("Input")


@dataclass(frozen=True)
class NetworkOptions:
    network: Annotated[
        str | None,
        typer.Argument(
            metavar="NETWORK",
            help="A folder of tables, a workbook or a benchmark file; an example (turkey, usa, europe); "
            "a published name (ap25, cab25, tr81 …); or a generated network (random500).",
            show_default=False,
        ),
    ] = None
    nodes: Annotated[str | None, _option("The table of nodes; book.xlsx:Sheet picks a sheet.", "TABLE")] = (
        None
    )
    flows: Annotated[
        str | None, _option("The table of flows, or 'population' to estimate them.", "TABLE")
    ] = None
    distances: Annotated[str | None, _option("The table of distances.", "TABLE")] = None
    links: Annotated[str | None, _option("The table of roads; distances are shortest paths.", "TABLE")] = None
    column: Annotated[
        list[str] | None, _option("The column for a role, as in flow=Pallets. Repeatable.", "ROLE=HEADER")
    ] = None
    encoding: Annotated[
        str | None, _option("The code page of files that aren't Unicode, such as cp1250.", "NAME")
    ] = None
    decimal: Annotated[
        str | None, _option("The decimal mark, where 1.234 or 1,234 could be either.", "point|comma")
    ] = None
    detour: Annotated[
        float | None, _option("Multiply straight-line distances, as in 1.3 for roads.", "FACTOR")
    ] = None

    def settings(self) -> dict[str, Any]:
        """As `build_problem` takes them."""
        return given_values(self)
