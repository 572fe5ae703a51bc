"""`hubopt validate`"""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from hubopt.cli.groups import given_values, options_in
from hubopt.cli.runner_options import RunnerOptions
from hubopt.cli.solve_options import assignments
from hubopt.cli.study import print_findings
from hubopt.common.checks import choice

EXAMPLE = "hubopt validate continuous --problems zdt1,dtlz2-3 --algorithms fwea,nsga2 --seeds 3"
_SUITES = ("continuous", "knapsack", "hub")

_option = options_in("Protocol (the thesis's, unless you say otherwise)")
_for_vectors, _for_hub = options_in("continuous and knapsack"), options_in("hub")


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
        float | None, _for_vectors("FWEA's weight of the mean strength against the least, 0 to 1.", "X")
    ] = None
    evaluations: Annotated[int | None, _for_vectors("The budget of a run.", "N")] = None
    set: Annotated[list[str] | None, _for_hub("A parameter of FWEA; repeatable.", "NAME=VALUE")] = None
    reference: Annotated[
        str | None, _for_hub("epsilon (default), or branch, which is quicker.", "METHOD")
    ] = None
    levels: Annotated[int | None, _for_hub("The levels of the epsilon reference.", "N")] = None
    level_time_limit: Annotated[float | None, _for_hub("The most time for one level.", "SECONDS")] = None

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
    """Run the thesis's experiments again, beside its tables."""
    out = running.folder(f"validate-{choice('The suite', suite, _SUITES)}")
    with running.running() as runner:
        from hubopt.jobs import study as jobs

        findings = jobs.validate(suite, protocol.settings(), runner, out)
    print_findings(findings, out)
