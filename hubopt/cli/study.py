"""`hubopt study`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hubopt.cli.runner_options import RunnerOptions

if TYPE_CHECKING:
    from hubopt.reports.study.files import StudyReport

EXAMPLE = "hubopt study methods.toml --out results/methods"


def study(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A TOML file of cases, methods and seeds.", show_default=False),
    ],
    running: RunnerOptions,
) -> None:
    """Score methods against a reference, over networks and seeds."""
    out = running.folder(f"study-{file.stem}")
    with running.running() as runner:
        from hubopt.jobs import study as jobs

        findings = jobs.study(file, runner, out)
    print_findings(findings, out)


def print_findings(findings: "StudyReport", out: Path) -> None:
    from hubopt.cli.console import print_table, say

    summary = findings.summary
    print_table(summary.names, summary.shown(), left=summary.word_columns)
    for sentence in findings.document.lead:
        say(sentence)
    say(f"\nReport: {out / 'report.html'}\nRuns:   {out / 'runs.csv'}")
