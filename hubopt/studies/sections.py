"""The tables and charts that every study and suite shows."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from hubopt.common.tolerances import NEGLIGIBLE
from hubopt.common.words import count
from hubopt.reports.blocks.charts import Axis, BoxPlot, Chart, Series
from hubopt.reports.blocks.document import Block, Details, Heading, Notice
from hubopt.reports.blocks.palette import GREY, series_colour
from hubopt.reports.blocks.tables import Cell, Column, Table
from hubopt.studies.cases import Case
from hubopt.studies.indicators import coverage, mann_whitney
from hubopt.studies.measures import INDICATORS

_SIGNIFICANCE = 0.05
_TESTED = ("proximity", "hypervolume")


def summary_table(cases: Sequence[Case], heads: Sequence[str], indicators: Sequence[str]) -> Table:
    rows: list[list[Cell]] = []
    strong = set()
    for case in cases:
        best = {indicator: best_methods(case, indicator) for indicator in indicators if indicator in _TESTED}
        for method in case.methods:
            strong |= {
                (len(rows), at) for at, name in enumerate(indicators, 3) if method in best.get(name, ())
            }
            means = [case.mean(method, indicator) for indicator in indicators]
            rows.append([case.name, method, len(case.fronts(method)), *means])
    columns: list[str | Column] = [
        *heads,
        "Runs",
        *(INDICATORS[indicator].column for indicator in indicators),
    ]
    note = "Means over the finished runs. Low proximity and high hypervolume are good; the best is bold."
    return Table("Summary", columns, rows, note=note, strong=strong)


def brief_summary(cases: Sequence[Case], heads: Sequence[str]) -> Table:
    """The columns that fit a terminal."""
    return summary_table(cases, heads, (*_TESTED, "seconds"))


def best_methods(case: Case, indicator: str) -> list[str]:
    """The methods with the best mean; several if they tie."""
    sign = INDICATORS[indicator].sign
    means = {
        method: sign * mean for method in case.methods if (mean := case.mean(method, indicator)) is not None
    }
    return [method for method, mean in means.items() if mean >= max(means.values()) - NEGLIGIBLE]


def winners(cases: Sequence[Case], indicator: str, noun: str) -> list[str]:
    """A sentence on who has the best mean where; none if there is nothing to compare."""
    best = [method for case in cases if len(case.methods) > 1 for method in best_methods(case, indicator)]
    ranked = sorted(dict.fromkeys(best), key=best.count, reverse=True)
    places = ", ".join(f"{method} on {count(best.count(method), noun)}" for method in ranked)
    return [f"The best mean {INDICATORS[indicator].label.lower()}, ties included: {places}."] if best else []


def failures(cases: Sequence[Case], heads: Sequence[str]) -> list[Block]:
    seeds: dict[tuple[str, str, str], list[str]] = {}
    for case in cases:
        for trial in (case.reference, *case.trials):
            if trial.message:
                seeds.setdefault((case.name, trial.method, trial.message), []).append(str(trial.seed))
    rows: list[list[Cell]] = [
        [name, method, ", ".join(its), why] for (name, method, why), its in seeds.items()
    ]
    lost = count(sum(map(len, seeds.values())), "run")
    notice = Notice(f"{lost} gave no front. The means and tests leave such runs out.")
    return [notice, _folded(Table("Runs without a front", [*heads, "Seeds", "Why"], rows))] if rows else []


def _folded(table: Table) -> Block:
    return table if len(table.rows) <= 12 else Details(f"{table.title}: {len(table.rows)} rows", [table])


def rank_tests(cases: Sequence[Case], head: str) -> list[Block]:
    rows = [row for case in cases for row in _pair_rows(case)]
    columns: list[str | Column] = [head, "A", "B", Column("C(A, B)", "percent"), Column("C(B, A)", "percent")]
    for indicator in _TESTED:
        columns += [Column(f"p, {indicator}", digits=2), f"Better {indicator}"]
    note = (
        "C(A, B) is the share of B's points that A weakly dominates, as a mean over the seeds that both ran. "
        "p is from the two-sided Mann-Whitney test, with no correction for the number of tests. "
        f"A method is called better where p is under {_SIGNIFICANCE}, which takes about four runs of each."
    )
    table = Table("Rank tests and the C measure", columns, rows, note=note)
    return [Heading("Pair by pair"), _folded(table)] if rows else []


def _pair_rows(case: Case) -> Iterator[list[Cell]]:
    if case.scaling is None:
        return
    for first, second in combinations(filter(case.fronts, case.methods), 2):
        fronts = case.fronts(first), case.fronts(second)
        seeds = fronts[0].keys() & fronts[1].keys()
        pairs = [[case.scaling(side[seed].points) for side in fronts] for seed in seeds]
        covers = np.mean([(coverage(a, b), coverage(b, a)) for a, b in pairs] or [(np.nan, np.nan)], axis=0)
        tests = [cell for indicator in _TESTED for cell in rank_test(case, first, second, indicator)]
        yield [case.name, first, second, *covers.tolist(), *tests]


def rank_test(case: Case, first: str, second: str, indicator: str) -> tuple[float, str]:
    """The p-value, and the better method if there is one."""
    a, b = (np.round(case.values(method, indicator), 9) for method in (first, second))
    chance = mann_whitney(a.tolist(), b.tolist())
    lead = INDICATORS[indicator].sign * np.sign(a[:, None] - b).sum()
    return chance, "neither" if chance >= _SIGNIFICANCE else first if lead > 0 else second


def front_chart(case: Case, axes: tuple[Axis, Axis]) -> Chart:
    """The first run of each method over the reference."""
    reference = case.reference.front
    series = [Series(case.reference.method, reference.points, colour=GREY)] if reference else []
    for number, method in enumerate(case.methods):
        if front := next(iter(case.fronts(method).values()), None):
            series.append(Series(method, front.points, "rings", colour=series_colour(number)))
    return Chart(f"{case.name}: the first run of each", *axes, series)


def box_plots(case: Case) -> list[Block]:
    return [
        BoxPlot(
            f"{case.name}: {indicator} of each run",
            Axis(INDICATORS[indicator].label),
            {method: case.values(method, indicator) for method in case.methods},
        )
        for indicator in _TESTED
    ]
