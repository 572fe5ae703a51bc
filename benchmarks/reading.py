"""How fast shipment logs are read, how that grows, and how fast input over the limits is refused.

python -m benchmarks.reading (about two minutes; it writes up to 600 MB to the temporary folder)
"""

import math
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import xlsxwriter

from benchmarks.harness import Goal, Usage, report, run_python
from hubopt.instances.tables import limits

NODES = 3_000
MILLION = 1_000_000
GERMAN = str.maketrans(",.", ";,")

# The whole process is timed, with Python's start and the imports.
READ = "import hubopt, sys; print(hubopt.read_network(sys.argv[1]).flows.sum())"
REFUSE = """
import hubopt, sys
try:
    hubopt.read_network(sys.argv[1])
except hubopt.InputError as error:
    print(error)
"""


def write_log(folder: Path, rows: int, *, decimal_comma: bool = False) -> float:
    """Random shipments between 3,000 nodes, in hundredths. Returns their total."""
    random, total = np.random.default_rng(0), 0.0
    points = random.uniform((35, -10), (60, 30), (NODES, 2))
    nodes = "".join(f"N{node},{north:.4f},{east:.4f}\n" for node, (north, east) in enumerate(points))
    (folder / "nodes.csv").write_text(f"id,latitude,longitude\n{nodes}")
    with (folder / "flows.csv").open("w") as file:
        for chunk in range(rows // MILLION):
            ends, flows = random.integers(NODES, size=(MILLION, 2)), random.lognormal(5, 2, MILLION).round(2)
            total += flows.sum()
            text = "origin,destination,flow\n" * (chunk == 0) + "".join(
                f"N{i},N{j},{flow}\n" for (i, j), flow in zip(ends.tolist(), flows.tolist(), strict=True)
            )
            file.write(text.translate(GERMAN) if decimal_comma else text)
    return total


def read_log(folder: Path, rows: int, *, repeats: int, decimal_comma: bool = False) -> Usage:
    total = write_log(folder, rows, decimal_comma=decimal_comma)
    usage = sorted(run_python(["-c", READ, str(folder)]) for _ in range(repeats))[repeats // 2]
    if not math.isclose(float(usage.output), total):
        raise SystemExit(f"Read a total of {usage.output}, not {total}.")
    return usage


def too_many_rows(path: Path) -> Path:
    with path.open("wb") as file:
        file.writelines(
            [b"origin,destination,flow\n", *[b"N1,N2,5\n" * MILLION] * (limits.MOST_ROWS // MILLION + 1)]
        )
    return path


def too_large_unpacked(path: Path) -> Path:
    xlsxwriter.Workbook(path).close()
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        part.writelines([b" " * MILLION] * (limits.MOST_BYTES // MILLION + 1))
    return path


def shown(usage: Usage) -> str:
    return f"{usage.seconds:.1f} s, {usage.megabytes:,.0f} MB"


def refusal(name: str, path: Path) -> Goal:
    usage = run_python(["-c", REFUSE, str(path)])
    return Goal(name, shown(usage), "under 5 s", "limit" in usage.output and usage.seconds < 5)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        goals = [
            refusal("Refusing too many rows", too_many_rows(folder / "flows.csv")),
            refusal("Refusing a workbook that unpacks to over 1 GB", too_large_unpacked(folder / "bomb.zip")),
        ]
        one = read_log(folder, MILLION, repeats=3)
        german = read_log(folder, MILLION, repeats=3, decimal_comma=True)
        ten = read_log(folder, 10 * MILLION, repeats=1)
    ratio = ten.seconds / one.seconds
    report(
        [
            Goal("A million rows of flows, 3,000 nodes", shown(one), "under 3 s", one.seconds < 3),
            Goal(
                "The same with semicolons and decimal commas", shown(german), "under 3 s", german.seconds < 3
            ),
            Goal(
                "Ten million rows",
                f"{shown(ten)}; {ratio:.1f} times a million",
                "at most 12 times",
                ratio <= 12,
            ),
            *goals,
        ]
    )


if __name__ == "__main__":
    main()
