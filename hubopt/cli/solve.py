"""`hubopt solve` and `hubopt evaluate`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from hubopt.cli.options import rows_in
from hubopt.common.progress import Cancel
from hubopt.model.settings import Setting, Settings

EXAMPLES = {
    "solve": "hubopt solve turkey -p 4 --objective congestion --require Ankara",
    "evaluate": "hubopt evaluate turkey --hubs Istanbul,Ankara,Izmir",
}
_WRITE_MODEL = Setting(
    "write_model",
    Path,
    "Output",
    "Model file",
    "Write the MIP as .mps or .lp instead of solving; --limit sets its level.",
    "FILE",
)
_Flags = Annotated[
    Settings, (*rows_in("Input", "Question", "Costs", "Sites", "Method", "Output"), _WRITE_MODEL)
]


def solve(settings: _Flags) -> None:
    """Find the frontier and its hub sets, and write the report."""
    _solve_and_show(settings, None)


def evaluate(
    hubs: Annotated[
        list[str], typer.Option(metavar="A,B,C", help="The hub set, by id or name.", show_default=False)
    ],
    settings: _Flags,
) -> None:
    """Find the frontier of one given hub set."""
    _solve_and_show(settings, hubs)


def _solve_and_show(settings: Settings, hubs: list[str] | None) -> None:
    from hubopt.cli.console import note, progress_display, say
    from hubopt.cli.frontier_table import print_frontier, warn_of_overload
    from hubopt.jobs.solve import solve, write_model

    with progress_display(quiet=settings["quiet"]) as progress:
        if model := settings.get("write_model"):
            write_model(settings, hubs, model, progress=progress)
            say(f"Model: {model}")
            return
        frontier, result, report = solve(settings, hubs, progress=progress, cancel=Cancel())
    for text in frontier.notes:
        note(text)
    warn_of_overload(frontier)
    if settings["json"]:
        sys.stdout.write(result.read_text(encoding="utf-8"))
    else:
        print_frontier(frontier)
        say(f"Result: {result}")
        if report:
            say(f"Report: {report}")
    if frontier.status == "interrupted":
        raise SystemExit(130)
