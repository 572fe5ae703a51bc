"""The verdicts on our figures, in tables beside those of the thesis."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from hubopt.common.words import count, percent
from hubopt.model.study.cases import SHARES, direction
from hubopt.model.study.results import Verdict
from hubopt.reports.blocks.document import Block, Heading
from hubopt.reports.blocks.tables import Cell, Column, Table
from hubopt.reports.study.suite_texts import SuiteText
from hubopt.reports.study.tables import INDICATOR_LABELS

_RULE = (
    "Our mean agrees when it lies between the best and the worst run of the thesis, or within 2% of its mean "
    "(for a share, within 2 points). Seconds get no verdict, because the machines differ."
)


def verdict_words(verdict: Verdict) -> str | None:
    if verdict.kind not in ("better", "worse"):
        return verdict.kind
    gap = abs(verdict.gap)
    size = f"{gap * 100:.0f} points" if verdict.published.indicator in SHARES else percent(gap, digits=2)
    return f"{'higher' if verdict.gap > 0 else 'lower'} by {size}: {verdict.kind}"


def verdict_tally(verdicts: Sequence[Verdict]) -> str:
    kinds = Counter(verdict.kind for verdict in verdicts if verdict.kind)
    if not kinds:
        return "The thesis has no figure for these runs."
    tally = f"{kinds['agrees']} agree, {kinds['better']} better here, {kinds['worse']} worse"
    apart = f", {kinds['not comparable']} not comparable" if kinds["not comparable"] else ""
    return f"Beside {count(kinds.total(), 'figure')} of the thesis: {tally}{apart}."


def thesis_blocks(verdicts: Sequence[Verdict], text: SuiteText) -> list[Block]:
    tables = text.tables
    blocks: list[Block] = [Heading("Beside the thesis"), _RULE, *text.caveats]
    rows = {number: [one for one in verdicts if one.published.table == number] for number in tables}
    if unused := [number for number in tables if not rows[number]]:
        blocks.append(f"No run here matches Table {', '.join(unused)}.")
    if worse := [verdict for verdict in verdicts if verdict.kind == "worse"]:
        blocks.append(_table("Where our figures are worse", worse))
    blocks += [_table(f"Table {number}: {tables[number]}", rows[number]) for number in tables if rows[number]]
    return blocks


def _table(title: str, verdicts: Sequence[Verdict]) -> Table:
    figures = ("Mean", "Best", "Worst", "Thesis mean", "Thesis best", "Thesis worst")
    columns: list[str | Column] = ["Problem", "Algorithm", "Indicator", "Runs"]
    columns += [*(Column(name, digits=4) for name in figures), "Ours"]
    return Table(title, columns, [list(_cells(verdict)) for verdict in verdicts])


def _cells(verdict: Verdict) -> Iterator[Cell]:
    theirs, mean = verdict.published, float(np.mean(verdict.values))
    ranked = sorted(verdict.values, reverse=direction(theirs.indicator) > 0)
    yield from (theirs.problem, theirs.algorithm, INDICATOR_LABELS[theirs.indicator], len(ranked), mean)
    yield from (ranked[0], ranked[-1]) if len(ranked) > 1 else (None, None)
    yield from (theirs.mean, theirs.best, theirs.worst, verdict_words(verdict))
