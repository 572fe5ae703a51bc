"""The tables that compare methods, in every study and suite."""

from collections.abc import Sequence

from hubopt.common.words import count
from hubopt.model.study.cases import SHARES, SIGNIFICANCE, TESTED, Case, RankTest
from hubopt.reports.blocks.document import Block, Details, Heading, Notice
from hubopt.reports.blocks.tables import Cell, Column, Table

INDICATOR_LABELS = {
    "proximity": "Proximity",
    "proximity_back": "Proximity back",
    "proximity_missed": "Proximity, missed hub sets",
    "hypervolume": "Hypervolume",
    "hypervolume_share": "Share of reference",
    "hub_sets_found": "Hub sets found",
    "hub_sets_total": "Of",
    "union_share": "Share of the union",
    "covers": "C(it, nsga2)",
    "covered": "C(nsga2, it)",
    "seconds": "Seconds",
    "location_seconds": "Seconds of FWEA_loc",
    "allocation_seconds": "Seconds of FWEA_alloc",
}


def indicator_column(indicator: str) -> Column:
    return Column(INDICATOR_LABELS[indicator], "percent" if indicator in SHARES else "figure", digits=4)


def summary_table(
    cases: Sequence[Case], heads: Sequence[str], indicators: Sequence[str] = (*TESTED, "seconds")
) -> Table:
    """By default, with the columns that fit a terminal."""
    rows: list[list[Cell]] = []
    strong = set()
    for case in cases:
        means = [case.means(indicator) for indicator in indicators]
        best = {at: case.best_methods(name) for at, name in enumerate(indicators, 3) if name in TESTED}
        for method in case.methods:
            strong |= {(len(rows), at) for at in best if method in best[at]}
            rows.append([case.name, method, len(case.fronts(method)), *(one.get(method) for one in means)])
    note = "Means over the finished runs. Low proximity and high hypervolume are good; the best is bold."
    columns: list[str | Column] = [*heads, "Runs", *map(indicator_column, indicators)]
    return Table("Summary", columns, rows, note=note, strong=strong)


def winners(cases: Sequence[Case], indicator: str, noun: str) -> list[str]:
    """A sentence on who has the best mean where; none if there is nothing to compare."""
    best = [method for case in cases if len(case.methods) > 1 for method in case.best_methods(indicator)]
    ranked = sorted(dict.fromkeys(best), key=best.count, reverse=True)
    places = ", ".join(f"{method} on {count(best.count(method), noun)}" for method in ranked)
    return [f"The best mean {INDICATOR_LABELS[indicator].lower()}, ties included: {places}."] if best else []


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
    rows: list[list[Cell]] = [
        [case.name, *methods, *coverage, *(cell for name in TESTED for cell in rank_test_cells(tests[name]))]
        for case in cases
        for methods, coverage, tests in case.pairs
    ]
    columns: list[str | Column] = [head, "A", "B", Column("C(A, B)", "percent"), Column("C(B, A)", "percent")]
    for indicator in TESTED:
        columns += [Column(f"p, {indicator}", digits=2), f"Better {indicator}"]
    note = (
        "C(A, B) is the share of B's points that A weakly dominates, as a mean over the seeds that both ran. "
        "p is from the two-sided Mann-Whitney test, with no correction for the number of tests. "
        f"A method is called better where p is under {SIGNIFICANCE}, which takes about four runs of each."
    )
    table = Table("Rank tests and the C measure", columns, rows, note=note)
    return [Heading("Pair by pair"), _folded(table)] if rows else []


def rank_test_cells(test: RankTest) -> tuple[float, str]:
    return test.p_value, "neither" if test.better is None else test.better
