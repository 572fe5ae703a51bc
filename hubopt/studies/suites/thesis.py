"""Our figures beside those of the thesis, with a plain verdict on each."""

import csv
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from hubopt.common.words import count, percent
from hubopt.reports.blocks.document import Block, Heading
from hubopt.reports.blocks.tables import Cell, Column, Table
from hubopt.studies.measures import INDICATORS

CREDIT = "The thesis: Banu Soylu, PhD thesis, Middle East Technical University, 2007."
_CLOSE = 0.02
_APART = "not comparable"
_RULE = (
    "Our mean agrees when it lies between the best and the worst run of the thesis, or within 2% of its mean "
    "(for a share, within 2 points). Seconds get no verdict, because the machines differ."
)


class Published(NamedTuple):
    table: str
    problem: str
    algorithm: str
    indicator: str
    mean: float
    best: float | None
    worst: float | None


class Verdict(NamedTuple):
    """`values` are ours, one a run. They are not `comparable` if taken on another problem or scale."""

    published: Published
    values: Sequence[float]
    comparable: bool = True

    @property
    def mean(self) -> float:
        return float(np.mean(self.values))

    @property
    def verdict(self) -> str:
        theirs, measure = self.published, INDICATORS[self.published.indicator]
        if theirs.indicator.endswith("seconds"):
            return ""
        if not self.comparable:
            return _APART
        ends = [end for end in (theirs.best, theirs.mean, theirs.worst) if end is not None]
        gap = (self.mean - theirs.mean) / (1 if measure.is_share else theirs.mean)
        if min(ends) <= self.mean <= max(ends) or abs(gap) <= _CLOSE:
            return "agrees"
        size = f"{abs(gap) * 100:.0f} points" if measure.is_share else percent(abs(gap), digits=2)
        return (
            f"{'higher' if gap > 0 else 'lower'} by {size}: {'better' if gap * measure.sign > 0 else 'worse'}"
        )

    @property
    def kind(self) -> str:
        """agrees, better, worse, not comparable, or empty."""
        return self.verdict.rpartition(": ")[2]


@cache
def published() -> tuple[Published, ...]:
    lines = files("hubopt.studies.suites").joinpath("thesis.csv").read_text().splitlines()[1:]
    return tuple(
        Published(table, problem, algorithm, indicator, float(mean), _optional(best), _optional(worst))
        for table, problem, algorithm, indicator, mean, best, worst in csv.reader(lines)
    )


def _optional(cell: str) -> float | None:
    return float(cell) if cell else None


def compared(
    tables: Mapping[str, str],
    ours: Callable[[Published], Sequence[float]],
    comparable: Callable[[Published], bool],
) -> list[Verdict]:
    """The published figures in those tables for which we have values."""
    figures = (figure for figure in published() if figure.table in tables)
    return [Verdict(figure, values, comparable(figure)) for figure in figures if (values := ours(figure))]


def thesis_verdict(comparisons: Sequence[Verdict]) -> list[str]:
    kinds = Counter(comparison.kind for comparison in comparisons if comparison.kind)
    if not kinds:
        return ["The thesis has no figure for these runs."]
    tally = f"{kinds['agrees']} agree, {kinds['better']} better here, {kinds['worse']} worse"
    apart = f", {kinds[_APART]} {_APART}" if kinds[_APART] else ""
    return [f"Beside {count(kinds.total(), 'figure')} of the thesis: {tally}{apart}."]


def thesis_blocks(
    comparisons: Sequence[Verdict], tables: Mapping[str, str], caveats: Sequence[str]
) -> list[Block]:
    """`tables` maps the number of each table to its subject."""
    blocks: list[Block] = [Heading("Beside the thesis"), _RULE, *caveats]
    by_table = {number: [c for c in comparisons if c.published.table == number] for number in tables}
    if unused := [number for number, members in by_table.items() if not members]:
        blocks.append(f"No run here matches Table {', '.join(unused)}.")
    if worse := [comparison for comparison in comparisons if comparison.kind == "worse"]:
        blocks.append(_table("Where our figures are worse", worse))
    shown = (
        _table(f"Table {number}: {tables[number]}", members)
        for number, members in by_table.items()
        if members
    )
    return [*blocks, *shown]


def _table(title: str, comparisons: Sequence[Verdict]) -> Table:
    figures = ("Mean", "Best", "Worst", "Thesis mean", "Thesis best", "Thesis worst")
    columns: list[str | Column] = ["Problem", "Algorithm", "Indicator", "Runs"]
    columns += [*(Column(name, digits=4) for name in figures), "Ours"]
    return Table(title, columns, [list(_cells(comparison)) for comparison in comparisons])


def _cells(comparison: Verdict) -> Iterator[Cell]:
    theirs, measure = comparison.published, INDICATORS[comparison.published.indicator]
    ranked = sorted(comparison.values, reverse=measure.sign > 0)
    yield from (theirs.problem, theirs.algorithm, measure.label, len(ranked), comparison.mean)
    yield from (ranked[0], ranked[-1]) if len(ranked) > 1 else (None, None)
    yield from (theirs.mean, theirs.best, theirs.worst, comparison.verdict or None)
