"""The `hubopt` command: its subcommands, and errors turned into exit codes."""

import importlib
import io
import sys
from typing import Annotated

import typer

from hubopt.cli.groups import flattened
from hubopt.model.errors import HuboptError, InfeasibleError, SolverError
from hubopt.model.version import VERSION

COMMANDS = (
    "solve",
    "evaluate",
    "compare",
    "check",
    "init",
    "report",
    "export",
    "routes",
    "study",
    "validate",
)

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"hubopt {VERSION}")
        raise typer.Exit


@app.callback(epilog="Example: hubopt solve turkey -p 4")
def hubopt(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Find where hubs should go, and see the whole trade-off between cost and access or congestion."""


for name in COMMANDS:
    module = importlib.import_module(f"hubopt.cli.{name}")
    app.command(name, epilog=f"Example: {module.EXAMPLE}")(flattened(getattr(module, name)))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="hubopt")
    except HuboptError as error:
        from hubopt.cli.console import note

        note(f"Error: {error}", "red")
        sys.exit(3 if isinstance(error, InfeasibleError) else 1 if isinstance(error, SolverError) else 2)
