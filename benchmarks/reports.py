"""The size of reports, and how fast they open and follow a click. Run `python -m benchmarks.reports`."""

import shutil
import statistics
import tempfile
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, sync_playwright

import hubopt
from benchmarks.harness import Goal, markdown_table, report, timed

# From the click to the frame that shows it: a task queued by a frame's callback runs once it is painted.
TIME_CLICKS = """() => {
  window.clicks = [];
  addEventListener("click", (event) => requestAnimationFrame(() =>
    setTimeout(() => clicks.push(performance.now() - event.timeStamp))), true);
}"""
PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))"
CLICKS = 15


class Case(NamedTuple):
    """The search is cut short: a report's size follows its designs, not how good they are."""

    network: str
    p: int
    objective: str
    seconds: float
    points: int
    most_megabytes: float


class Measured(NamedTuple):
    name: str
    designs: int
    megabytes: float
    writing: float
    opening: float
    click: float
    overlaps: int


CASES = (
    Case("turkey", 4, "access", 10, 200, 1.5),
    Case("usa", 4, "congestion", 10, 200, 1.5),
    Case("europe", 4, "access", 10, 200, 1.5),
    Case("ap200", 8, "access", 10, 200, 5),
    Case("ap200", 8, "congestion", 10, 200, 5),
    Case("ap200", 8, "access", 10, 0, 5),
    Case("random1000", 10, "access", 40, 200, 15),
)


def browse(browser: Browser, path: Path) -> tuple[float, float, int]:
    """Seconds to open, the median milliseconds from a click to its map, and the hub names that collide."""
    page = browser.new_page(viewport={"width": 1360, "height": 1000}, offline=True)
    page.goto(path.as_uri())
    opening = page.evaluate(PAINTED) / 1000
    boxes = "[...document.querySelectorAll('.hub-label')].map((label) => label.getBoundingClientRect())"
    corners = page.evaluate(f"{boxes}.map((box) => [box.left, box.top, box.right, box.bottom])")
    overlaps = page.evaluate(
        "all => all.filter((a) => all.some((b) => a !== b && overlap(a, b))).length", corners
    )
    page.evaluate(TIME_CLICKS)
    spots = page.evaluate("report.frontier.targets.map((target) => target.spot)")
    for click in range(CLICKS):
        # From end to end and back, so that the hubs change.
        x, y = spots[(click * 7 % CLICKS) * len(spots) // CLICKS]
        page.click("#frontier .chart > svg", position={"x": x, "y": y})
        page.wait_for_function(f"clicks.length > {click}")
    milliseconds = statistics.median(page.evaluate("clicks"))
    page.close()
    return opening, milliseconds, overlaps


def measure(case: Case, browser: Browser, path: Path) -> Measured:
    problem = hubopt.Problem(hubopt.read_network(case.network), case.p, objective=case.objective)
    frontier = hubopt.solve(problem, time_limit=case.seconds, points=case.points)
    _, writing = timed(lambda: hubopt.write_report(frontier, path), repeats=3)
    name = f"{case.network}, p = {case.p}, {case.objective}{'' if case.points else ', all points'}"
    return Measured(name, len(frontier), path.stat().st_size / 1e6, writing, *browse(browser, path))


def goals_of(case: Case, one: Measured) -> list[Goal]:
    small = one.megabytes < case.most_megabytes
    goals = [Goal(f"Size: {one.name}", f"{one.megabytes:.2f} MB", f"under {case.most_megabytes:g} MB", small)]
    if case.network == "ap200":
        goals.append(Goal(f"Opening: {one.name}", f"{one.opening:.2f} s", "2 s", one.opening <= 2))
        goals.append(Goal(f"A click: {one.name}", f"{one.click:.0f} ms", "100 ms", one.click <= 100))
    if case.network == "random1000":
        goals.append(Goal(f"Hub names that collide: {one.name}", str(one.overlaps), "0", not one.overlaps))
    return goals


def main() -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        results = [measure(case, browser, Path(folder) / "report.html") for case in CASES]
    rows = [
        (one.name, f"{one.designs:,}", *(f"{value:.2f}" for value in one[2:5]), f"{one.click:.0f}")
        for one in results
    ]
    print(markdown_table(("Report", "Designs", "MB", "Writing, s", "Opening, s", "A click, ms"), rows), "\n")
    report([goal for case, one in zip(CASES, results, strict=True) for goal in goals_of(case, one)])


if __name__ == "__main__":
    main()
