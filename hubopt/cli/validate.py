"""`hubopt validate`"""

import importlib
from dataclasses import dataclass
from typing import Annotated, Any

import typer

from hubopt.cli.groups import given_values
from hubopt.cli.runner_options import RunnerOptions
from hubopt.cli.solve_options import assignments
from hubopt.cli.study import print_findings
from hubopt.model.checks import choice

EXAMPLE = "hubopt validate continuous --problems zdt1,dtlz2-3 --algorithms fwea,nsga2 --seeds 3"
_SUITES = ("continuous", "knapsack", "hub")


def _option(help: str, metavar: str, panel: str = "Protocol (the thesis's, unless you say otherwise)") -> Any:
    return typer.Option(help=help, metavar=metavar, rich_help_panel=panel, show_default=False)


_VECTORS, _HUB = "continuous and knapsack", "hub"


@dataclass(frozen=True)
class _ProtocolOptions:
    problems: Annotated[
        list[str] | None,
        _option("Such as zdt1, dtlz2-3; knapsack.750.2 or a file; ap25, cab25-0.5, ap10-tight.", "A,B"),
    ] = None
    algorithms: Annotated[
        list[str] | None,
        _option(
            "fwea, and by suite: fwea-heuristic, fwea-perfect, nsga2, spea2; fwea-lp, fwea-lp11, emaps, "
            "emaps-lp, nsga2, spea2, fwea-lp-long, nsga2-long, spea2-long; fwea-thesis, fwea-long, "
            "fwea-unrestricted.",
            "A,B",
        ),
    ] = None
    seeds: Annotated[int | None, _option("Runs of each, with the seeds 0 to N − 1.", "N")] = None
    preset: Annotated[str | None, _option("What fwea stands for: tuned (default) or thesis.", "NAME")] = None
    alpha: Annotated[
        float | None, _option("FWEA's weight of the mean strength against the least, 0 to 1.", "X", _VECTORS)
    ] = None
    evaluations: Annotated[int | None, _option("The budget of a run.", "N", _VECTORS)] = None
    set: Annotated[list[str] | None, _option("A parameter of FWEA; repeatable.", "NAME=VALUE", _HUB)] = None
    reference: Annotated[
        str | None, _option("epsilon (default), or branch, which is quicker.", "METHOD", _HUB)
    ] = None
    levels: Annotated[int | None, _option("The levels of the epsilon reference.", "N", _HUB)] = None
    level_time_limit: Annotated[float | None, _option("The most time for one level.", "SECONDS", _HUB)] = None

    def settings(self) -> dict[str, Any]:
        given = given_values(self)
        for key in ("problems", "algorithms"):
            given[key] = [
                name.strip() for text in given.get(key, ()) for name in text.split(",") if name.strip()
            ]
        return {**given, "set": assignments("--set", self.set or [], "restricted=false")}


def validate(
    suite: Annotated[
        str, typer.Argument(metavar="SUITE", help="continuous, knapsack or hub.", show_default=False)
    ],
    protocol: _ProtocolOptions,
    running: RunnerOptions,
) -> None:
    """Run an experiment of the thesis again, and set our figures beside its tables."""
    out = running.folder(f"validate-{choice('The suite', suite, _SUITES)}")
    with running.running() as runner:
        from hubopt.studies.findings import write_findings
        from hubopt.studies.suites.protocol import Protocol

        wanted = Protocol(**protocol.settings())
        findings = importlib.import_module(f"hubopt.studies.suites.{suite}").validate(wanted, runner, out)
        write_findings(findings, out)
    print_findings(findings, out)
