"""Record what the commands print and write, so that two commits can be compared with `diff -r`.

    python scripts/record_outputs.py FOLDER

Run it with each commit's own Python and $HUBOPT_DATA set. Random ids and most times are blanked.
"""

import contextlib
import io
import re
import shlex
import shutil
import sys
import zipfile
from pathlib import Path

from hubopt.cli.main import COMMANDS, main

FIXTURES = Path(__file__).resolve().parent.parent / "tests" / "formats" / "1"
SOLVES = {
    "example": "turkey",
    "today": "turkey --current Istanbul,Ankara,Van --max-changes 2 --money-unit EUR --fixed-costs 900",
    "overload": "ap25 -p 3 --capacities tight --require 2 --forbid 18 --points 30",
    "congestion": "ap25 -p 4 --objective congestion --current 1,2,3,4 --limit congestion=1 --points 40",
    "split": "cab15 -p 3 --objective congestion --split --method branch --points 30",
    "roads": "stored/network -p 2 --limit cost=1e9",
    "families": "ap10 -p 3 --method epsilon --levels 6",
    "packing": "stored/network -p 2 --objective congestion --capacities generated --method epsilon "
    "--levels 0",
    "full": "ap10 -p 2 --method epsilon --formulation full --solver highs --levels 3",
    "tuned": "tr25 -p 4 --method fwea --points 30 --seed 3",
    "thesis": "ap10 -p 3 --method fwea --preset thesis --objective congestion --set generations=200",
}
EXPORTS = ("all.xlsx", "designs.csv", "map.geojson", "map.graphml", "map.svg", "map.html")
LINES = [
    *(f"{command} --help" for command in COMMANDS),
    *(f"solve {options} --out {name}" for name, options in SOLVES.items()),
    *(f"export today --to today/{name}" for name in EXPORTS),
    "export congestion --to congestion/all.xlsx",
    "export congestion --to congestion/chart.svg --what chart",
    "routes split --design 3",
    "evaluate turkey --hubs Istanbul,Van --no-report",
    "solve ap10 -p 2 --objective congestion --limit congestion=2 --write-model model.lp",
    "check stored/network",
    "init starter",
    "compare starter/scenarios.toml --out compared",
    "export compared --to compared/frontiers.svg",
    "export compared --to compared/map.html",
    "compare stored/scenarios.toml --out again",
    *(f"report stored/{name}" for name in ("epsilon", "split-fwea", "comparison")),
    "study stored/study.toml --out study",
    "validate continuous --problems zdt1,dtlz2-3 --algorithms fwea --seeds 2 --evaluations 2000 --out zdt",
    "validate hub --problems ap10-tight --algorithms fwea --seeds 2 --reference branch --out hub",
    *(f"solve turkey {wrong}" for wrong in ("-p 99", "--transfer -1", "--objective acess", "--limit cost=1")),
    *(f"solve turkey {wrong}" for wrong in ("--limit congestion=1", "--set beta", "--points -1", "-p x")),
]
_UNSTEADY = re.compile(
    r"(?<=_)[0-9a-f]{32}|(?<=\"seconds\": )[\d.e-]+|(?<=in )[\d.]+(?= s\.)|(?<=took )[\d.]+"
    r"|(?<=seconds</dt><dd>)[\d.]+"
)


def transcript(line: str) -> str:
    sys.argv, printed, code = ["hubopt", *shlex.split(line)], io.StringIO(), None
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        try:
            main()
        except SystemExit as ending:
            code = ending.code
    return f"$ hubopt {line}\n{printed.getvalue()}exit {code or 0}\n"


def record(folder: Path) -> None:
    shutil.copytree(FIXTURES, folder / "stored")
    with contextlib.chdir(folder):
        Path("terminal.txt").write_text("\n".join(map(transcript, LINES)), encoding="utf-8")
    for workbook in list(folder.rglob("*.xlsx")):
        with zipfile.ZipFile(workbook) as archive:
            sheets = [archive.read(name) for name in archive.namelist() if name.startswith("xl/")]
        workbook.with_suffix(".xml").write_bytes(b"\n".join(sheets).replace(b"<row", b"\n<row"))
        workbook.unlink()
    for path in folder.rglob("*"):
        if path.name == "run.json":  # digests of files that hold times
            path.unlink()
        elif path.is_file() and path.suffix != ".npz":
            path.write_text(_UNSTEADY.sub("…", path.read_text(encoding="utf-8")), encoding="utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
