"""24 scenarios on 25 nodes, from the command to its report. Run: python -m benchmarks.scenarios"""

import json
import tempfile
from pathlib import Path

from benchmarks.harness import Goal, report, run_python

SECONDS = 20
PLAN = """
network = "ap25"
p = 4
current = ["2", "8", "18"]
objective = "{objective}"

[scenarios.growth]
demand = [{{ nodes = ["1", "2", "3"], factor = 2 }}]

[scenarios.site-lost]
also_forbid = ["18"]

[scenarios.rents]
fixed_costs = "loose"

[sweep]
p = [3, 4, 5]
transfer = [0.5, 0.75]
"""


def compare(plan: str, folder: Path) -> tuple[float, list[str]]:
    """The seconds that the command takes, and the status of each scenario."""
    file = folder.with_suffix(".toml")
    file.write_text(plan, encoding="utf-8")
    usage = run_python(["-m", "hubopt", "compare", str(file), "--out", str(folder), "--json", "--quiet"])
    if not (folder / "report.html").is_file():
        raise SystemExit("The comparison has no report.")
    return usage.seconds, [scenario["status"] for scenario in json.loads(usage.output)["scenarios"]]


def main() -> None:
    goals = []
    with tempfile.TemporaryDirectory() as scratch:
        for objective in ("access", "congestion"):
            plan, folder = PLAN.format(objective=objective), Path(scratch, objective)
            compare(plan.partition("[scenarios")[0], Path(scratch, "compiling"))
            for name in (f"24 scenarios of ap25, {objective}, with all reports", "The same again, unchanged"):
                seconds, statuses = compare(plan, folder)
                proven = statuses.count("proven")
                met = seconds < SECONDS and proven == 24
                goals.append(Goal(name, f"{seconds:.1f} s, {proven} proven", f"under {SECONDS} s", met))
    report(goals)


if __name__ == "__main__":
    main()
