"""`hubopt compare`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hubopt.cli.running import RunnerFlags, running
from hubopt.common.errors import InfeasibleError, SolverError
from hubopt.common.files import REPORT_FILE

if TYPE_CHECKING:
    from hubopt.model.comparison.results import Comparison

EXAMPLES = {"compare": "hubopt compare scenarios.toml --out results/plan"}
_FILE = "A TOML file of scenarios; hubopt init writes one to edit."


def compare(
    file: Annotated[Path, typer.Argument(metavar="FILE", help=_FILE, show_default=False)],
    flags: RunnerFlags,
    json: Annotated[bool, typer.Option("--json", help="Print comparison.json instead of the table.")] = False,
) -> None:
    """Solve a file's scenarios, and find the hubs that hold up."""
    from hubopt.cli.console import note, say
    from hubopt.jobs.compare import run_comparison
    from hubopt.reports.comparison.caveats import caveats
    from hubopt.scenarios.scenario_file import read_scenario_file
    from hubopt.storage.comparisons import COMPARISON_FILE, WORKBOOK_FILE

    scenarios = read_scenario_file(file)
    options = scenarios.options
    flags = {"out": scenarios.out, **flags, "quiet": flags["quiet"] or options["quiet"]}
    with running(flags, f"compare-{file.stem}") as (runner, folder):
        comparison = run_comparison(scenarios, runner, folder)
    for sentence in caveats(comparison):
        note(sentence, "yellow")
    if json or options["json"]:
        sys.stdout.write((folder / COMPARISON_FILE).read_text(encoding="utf-8"))
    else:
        _print_comparison(comparison)
        if not options["no_report"]:
            say(f"Report:   {folder / REPORT_FILE}")
        say(f"Workbook: {folder / WORKBOOK_FILE}")
    if not comparison.solved:
        failed = any(scenario.status == "failed" for scenario in comparison.scenarios)
        raise (SolverError if failed else InfeasibleError)("No scenario has a result, for the reasons above.")


def _print_comparison(comparison: "Comparison") -> None:
    from hubopt.cli.console import print_table, say
    from hubopt.reports.comparison.findings import findings
    from hubopt.reports.comparison.tables import hub_sets_table, scenarios_table, today_note, trimmed

    for paragraph in findings(comparison) if comparison.solved else ():
        say(f"{paragraph}\n")
    table = trimmed(
        scenarios_table(comparison), without=("Suggested hubs", "Efficient hub sets", "Changes", "Message")
    )
    print_table(table.names, table.shown(), left=table.word_columns)
    if note := today_note(comparison):
        say(f"{note}\n")
    if len(comparison.solved) > len(comparison.hub_counts):
        say("The hub sets compared, the safest first", "bold")
        most = 3 if len(comparison.hub_counts) == 1 else 1
        table = trimmed(
            hub_sets_table(comparison),
            without=("Rank", "Current"),
            keep=lambda row: row["Rank"] in range(1, most + 1),
        )
        print_table(table.names, table.shown(), left=table.word_columns)
