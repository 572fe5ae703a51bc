"""`hubopt study`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hubopt.cli.runner_options import RunnerOptions

if TYPE_CHECKING:
    from hubopt.studies.findings import Findings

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
        from hubopt.studies.findings import write_findings
        from hubopt.studies.study_file import read_study
        from hubopt.studies.studying import run_study

        findings = run_study(read_study(file, runner.progress), runner, out)
        write_findings(findings, out)
    print_findings(findings, out)


def print_findings(findings: "Findings", out: Path) -> None:
    from hubopt.cli.console import print_table, say

    summary = findings.summary
    print_table(summary.names, summary.shown(), left=summary.word_columns)
    for sentence in findings.document.lead:
        say(sentence)
    say(f"\nReport: {out / 'report.html'}\nRuns:   {out / 'runs.csv'}")
