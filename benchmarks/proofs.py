"""Whole frontiers beside one level of the textbook model. Run: python -m benchmarks.proofs

Writes the table into docs/benchmarks.md and the plot to docs/images/proofs.png.
"""

import json
import re
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

import hubopt
from benchmarks.harness import hardware, markdown_table, run_python
from benchmarks.textbook import Yardstick, textbook_level
from hubopt.common.files import replacing, write_text
from hubopt.common.words import figure

DOCS = Path(__file__).resolve().parent.parent / "docs"
MOST_MEGABYTES = 2000


class Case(NamedTuple):
    network: str
    p: int
    goal: float  # in units of T
    capacities: str | None = None
    transfer: float | None = None

    @property
    def name(self) -> str:
        details = [f"congestion, {self.capacities}" if self.capacities else "access"]
        details += [f"transfer {self.transfer}"] if self.transfer else []
        return ", ".join([self.network.upper(), f"p = {self.p}", *details])

    def problem(self) -> hubopt.Problem:
        network, objective = hubopt.read_network(self.network), "congestion" if self.capacities else "access"
        return hubopt.Problem(
            network, self.p, objective=objective, capacities=self.capacities, transfer=self.transfer
        )


class Measured(NamedTuple):
    seconds: float
    hub_sets: int
    megabytes: float


CASES = [
    Case("ap25", 5, 1 / 1000),
    Case("ap100", 5, 1 / 50),
    Case("tr81", 5, 1 / 2, transfer=0.8),
    Case("ap100", 10, 1 / 2),
    Case("ap200", 5, 1 / 2),
    Case("ap200", 8, 10),
    Case("ap50", 5, 1 / 10, "loose"),
    Case("ap50", 5, 1 / 10, "tight"),
    Case("ap100", 5, 2, "loose"),
]


def prove(case: Case) -> tuple[float, int]:
    """The median seconds of three proofs, or of one long one, once the kernels are loaded."""
    hubopt.solve(case._replace(network="ap10", p=3).problem(), "branch")
    frontiers = [hubopt.solve(case.problem(), "branch")]
    frontiers += [
        hubopt.solve(case.problem(), "branch") for _ in range(2 if frontiers[0].seconds < 10 else 0)
    ]
    assert all(frontier.status == "proven" for frontier in frontiers)
    return float(np.median([frontier.seconds for frontier in frontiers])), len(frontiers[0].hub_sets)


def measure(number: int) -> Measured:
    usage = run_python(["-m", "benchmarks.proofs", str(number)])
    seconds, hub_sets = json.loads(usage.output)
    return Measured(seconds, hub_sets, usage.megabytes)


def check_agreement(problem: hubopt.Problem, rival: Yardstick) -> None:
    """The MIP solver's design and bound must enclose the least cost that hubopt proves at the same level."""
    at_level = problem.replace(limit={"access": rival.level})
    ours = hubopt.solve(at_level, "epsilon", levels=1).designs[0].cost
    assert hubopt.solve(at_level.replace(split=True), "branch", points=2).designs[0].cost <= ours * (1 + 1e-9)
    assert (rival.bound or 0) <= ours * (1 + 1e-7) and ours <= (rival.cost or np.inf) * (1 + 1e-7), (
        ours,
        rival,
    )


def draw(results: list[Measured], yardstick: float, path: Path) -> None:
    page = Figure(figsize=(8, 3.8), layout="constrained")
    axes, rows = page.subplots(), range(len(CASES))
    axes.plot(
        [result.seconds for result in results], rows, "o", color="#0072b2", label="whole frontier, proven"
    )
    axes.plot([case.goal * yardstick for case in CASES], rows, "|", color="#777", markersize=12, label="goal")
    axes.axvline(yardstick, color="#d55e00", linestyle="--", label="T: one level of AP25 in HiGHS")
    axes.set(xscale="log", xlabel="seconds", yticks=rows, yticklabels=[case.name for case in CASES])
    axes.xaxis.set_major_formatter(lambda value, _: figure(value))
    axes.invert_yaxis()
    axes.grid(axis="y", color="#eee")
    axes.spines[["top", "right"]].set_visible(False)
    page.legend(loc="outside upper center", ncols=3, frameon=False)
    with replacing(path) as scratch:
        page.savefig(scratch, dpi=130)


def main() -> None:
    # First, because a child process starts with its parent's peak memory.
    results = [measure(number) for number in range(len(CASES))]
    problem = CASES[0].problem()
    highs = textbook_level(problem)
    cbc = textbook_level(problem, solver="cbc", time_limit=2 * highs.seconds)
    assert highs.proven
    for rival in (highs, cbc):
        check_agreement(problem, rival)
    rows = []
    for case, (seconds, hub_sets, megabytes) in zip(CASES, results, strict=True):
        met = seconds <= case.goal * highs.seconds and megabytes < MOST_MEGABYTES
        goal = f"T / {1 / case.goal:.0f}" if case.goal < 1 else f"{case.goal:g} T"
        ratio = f"T / {figure(highs.seconds / seconds, digits=2)}"
        rows.append(
            (
                case.name,
                hub_sets,
                figure(seconds, digits=2),
                ratio,
                goal,
                f"{megabytes:.0f}",
                "yes" if met else "NO",
            )
        )
    text = (
        f"T = {highs.seconds:.0f} s. On the same level CBC {'had a proof' if cbc.proven else 'had no proof'} "
        f"after {cbc.seconds:.0f} s. Hardware: {hardware()}.\n\n"
    ) + markdown_table(("Frontier", "Hub sets", "Seconds", "Ratio", "Goal", "MB", "Met"), rows)
    print(text)
    draw(results, highs.seconds, DOCS / "images" / "proofs.png")
    page, between_marks = (
        DOCS / "benchmarks.md",
        re.compile(r"(?<=<!-- proofs -->\n).*(?=<!-- /proofs -->)", re.S),
    )
    write_text(page, between_marks.sub(lambda _: f"{text}\n", page.read_text(encoding="utf-8")))
    if any(row[-1] != "yes" for row in rows):
        raise SystemExit(1)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(prove(CASES[int(sys.argv[1])])))
    else:
        main()
