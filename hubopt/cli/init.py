"""`hubopt init`: a small network to edit."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

EXAMPLE = "hubopt init germany --country DE --cities 40"


def init(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write. No file is replaced.")],
    country: Annotated[
        str | None,
        typer.Option(metavar="CODE", help="Use this country's largest cities. Needs the places extra."),
    ] = None,
    cities: Annotated[
        int | None, typer.Option(metavar="N", help="How many cities of that country.", show_default="30")
    ] = None,
) -> None:
    """Write a small network and a scenario file to edit."""
    from hubopt.cli.console import say
    from hubopt.instances.builtin.starter import write_starter

    files = write_starter(folder, country=country, cities=cities)
    say(f"Wrote {', '.join(file.name for file in files)} in {folder}. Put in your own figures, then:")
    for command, path in (("check", folder), ("solve", folder), ("compare", files[-1])):
        say(f"  hubopt {command} {shlex.quote(str(path))}")
