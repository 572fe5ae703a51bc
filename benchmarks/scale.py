"""How FWEA's time and memory grow with the network: python -m benchmarks.scale [NODES ...]"""

import json
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import Goal, markdown_table, report, run_python

SIZES = (100, 200, 500, 1000)
TIME_LIMIT = 20


class Measured(NamedTuple):
    """`seconds` is the whole command, with reading and saving; `solving` is what the result records."""

    seconds: float
    solving: float
    megabytes: float
    saved_megabytes: float
    hub_sets: int
    designs: int


def measure(nodes: int, objective: str, time_limit: float = 0) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        words = f"-m hubopt solve random{nodes} -p 10 --method fwea --objective {objective}"
        usage = run_python(
            [*words.split(), f"--time-limit={time_limit}", "--out", folder, "--json", "--quiet"]
        )
        saved = sum(file.stat().st_size for file in Path(folder).iterdir()) / 1e6
    result = json.loads(usage.output)
    counts = len(result["hub_sets"]), len(result["designs"])
    return Measured(usage.seconds, result["seconds"], usage.megabytes, saved, *counts)


def main(sizes: list[int]) -> None:
    rows, goals = [], []
    for objective in ("access", "congestion"):
        measure(20, objective)  # compiles
        for nodes in sizes:
            run = measure(nodes, objective)
            figures = f"{run.seconds:.1f}", f"{run.megabytes:,.0f}", f"{run.saved_megabytes:.1f}"
            rows.append((objective, nodes, *figures, run.hub_sets, run.designs))
        name, limited = f"{nodes:,} nodes, {objective}", measure(nodes, objective, TIME_LIMIT).solving
        goals += [
            Goal(f"{name}: time", f"{run.seconds:.0f} s", "≤ 120 s", run.seconds <= 120),
            Goal(f"{name}: memory", f"{run.megabytes:,.0f} MB", "≤ 4,000 MB", run.megabytes <= 4000),
            Goal(f"{name}: result", f"{run.saved_megabytes:.0f} MB", "< 100 MB", run.saved_megabytes < 100),
            Goal(
                f"{name}: under a limit of {TIME_LIMIT} s",
                f"{limited:.1f} s",
                "within 10%",
                limited <= 1.1 * TIME_LIMIT,
            ),
        ]
    headers = ("Objective", "Nodes", "Seconds", "Memory, MB", "Result, MB", "Hub sets", "Designs")
    print(markdown_table(headers, rows), end="\n\n")
    report(goals)


if __name__ == "__main__":
    main(sorted(map(int, sys.argv[1:] or SIZES)))
