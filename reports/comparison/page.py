"""The comparison's report: findings first, then the evidence for each."""

import dataclasses
from pathlib import Path

from hubopt.common.files import REPORT_FILE
from hubopt.common.words import count
from hubopt.model.comparison.results import BASIS, PROVEN, Comparison, Regret, joint_basis
from hubopt.model.comparison.standings import hub_count_series, leading_p, standing_basis, standings
from hubopt.model.design import Design
from hubopt.reports.blocks.document import (
    Block,
    Details,
    Document,
    Heading,
    Maps,
    Notice,
    SideBySide,
    write_document,
)
from hubopt.reports.blocks.tables import Cell, Column, Link, Table
from hubopt.reports.comparison.caveats import caveats
from hubopt.reports.comparison.charts import frontier_charts, hub_count_chart
from hubopt.reports.comparison.design_tables import main_designs
from hubopt.reports.comparison.findings import findings
from hubopt.reports.comparison.tables import TABLES, trimmed

_MOST_HUB_SETS = 12
_MOST_MAPS = 100
_MOST_FOLDED_ROWS = 1500
_MOST_MAPPED_CELLS = 300_000  # nodes times hubs, over all the designs that the maps offer


def write_comparison_report(comparison: Comparison, path: Path, folder: Path) -> None:
    """`folder` holds the scenarios' results. A page written there links to their own reports."""
    linked = folder if path.parent.resolve() == folder.resolve() else None
    blocks: list[Block] = [
        *map(Notice, caveats(comparison)),
        Heading("What was compared"),
        _overview(comparison, linked),
    ]
    if comparison.solved:
        blocks += [
            *_frontiers(comparison),
            *_hub_count(comparison),
            *_regret(comparison),
            *_risks(comparison),
        ]
        blocks += [Heading("On the map"), comparison_maps(comparison)]
        blocks += [
            Details(table.title, [table]) for table in _tables(comparison, "designs", "hub_loads", "detours")
        ]
    names = ", ".join(dict.fromkeys(one.frontier.problem.network.name for one in comparison.solved.values()))
    document = Document(
        "Which hubs hold up?",
        findings(comparison),
        blocks,
        kicker=" · ".join(filter(None, (names, count(len(comparison.scenarios), "scenario")))),
        credits=credits(comparison),
    )
    write_document(document, path)


def credits(comparison: Comparison) -> list[str]:
    every = (scenario.frontier.problem.network.credit for scenario in comparison.solved.values())
    return list(dict.fromkeys(filter(None, every)))


def _tables(comparison: Comparison, *names: str) -> list[Table]:
    tables = []
    for table in (trimmed(TABLES[name](comparison)) for name in names):
        if len(table.rows) > _MOST_FOLDED_ROWS:
            note = f"{table.note} These are the first of {len(table.rows):,} rows; the workbook has all."
            table = dataclasses.replace(table, rows=table.rows[:_MOST_FOLDED_ROWS], note=note)
        tables += [table] if table.rows else []
    return tables


def _overview(comparison: Comparison, folder: Path | None) -> Table:
    table = trimmed(TABLES["scenarios"](comparison), without=("Message",))
    rows = [list(row) for row in table.rows]
    for row, scenario in zip(rows, comparison.scenarios, strict=True):
        if folder and scenario.result and (folder / scenario.result / REPORT_FILE).is_file():
            row[0] = Link(scenario.name, f"{scenario.result}/{REPORT_FILE}")
    return dataclasses.replace(table, rows=rows)


def _frontiers(comparison: Comparison) -> list[Block]:
    first, *others = frontier_charts(comparison)
    return [first, Details("The other frontiers", [SideBySide(others)])] if others else [first]


def _hub_count(comparison: Comparison) -> list[Block]:
    if not (series := hub_count_series(comparison)):
        return []
    first = next(iter(series))
    return [
        Heading("How many hubs?"),
        hub_count_chart(comparison),
        *_first_then_all(comparison, "hub_count", first),
    ]


def _first_then_all(comparison: Comparison, name: str, scenario: str) -> list[Block]:
    """One scenario's rows in the open, and the whole table folded away."""
    own = trimmed(
        TABLES[name](comparison), without=("Scenario",), keep=lambda row: row["Scenario"] == scenario
    )
    shown: list[Block] = [dataclasses.replace(own, title=f"{own.title} in “{scenario}”")] if own.rows else []
    others = [table for table in _tables(comparison, name) if len(table.rows) > len(own.rows)]
    return shown + [Details(f"{table.title} in every scenario", [table]) for table in others]


def _regret(comparison: Comparison) -> list[Block]:
    lead = leading_p(comparison)
    blocks: list[Block] = [
        Heading("Which choice will you not regret?"),
        "Hubs are chosen before the future is known; routes can follow it. Regret is how much more a hub set "
        "costs in a scenario, rerouted at least cost, than the best hub set for that scenario.",
        _regret_matrix(comparison, lead),
    ]
    if others := [_regret_matrix(comparison, p) for p in comparison.hub_counts if p != lead]:
        blocks.append(Details("Regret with other numbers of hubs", others))
    return [*blocks, *_tables(comparison, "sites")]


def _regret_matrix(comparison: Comparison, p: int) -> Table:
    scenarios, ranked = comparison.with_p(p), standings(comparison, p)
    shown = [
        one
        for at, one in enumerate(ranked)
        if at < _MOST_HUB_SETS or one.current or 0 in one.regrets.values()
    ]
    rows: list[list[Cell]] = []
    for one in shown:
        name = ", ".join(comparison.names(one.hubs)) + (" (today)" if one.current else "")
        cells = (_regret_cell(one.rows[scenario.name]) for scenario in scenarios)
        rows.append([name, None if one.ruled_out else one.worst, *cells, standing_basis(comparison, one)])
    today = [comparison.today(scenario) for scenario in scenarios]
    if any(row and len(row.hubs) != p for row in today):
        cells = (row.regret if row else None for row in today)
        basis = joint_basis(comparison.cost_basis(row.scenario, row.exact) for row in today if row)
        rows.append(["Today's hubs", None, *cells, basis])
    heads = [
        Column(name, "percent", digits=2, shade=True)
        for name in ("Worst", *(one.short_label.replace(",", ", ") for one in scenarios))
    ]
    note = "The safest first. A dash: the scenario's rules or limits exclude the hub set."
    if len(shown) < len(ranked):
        note += f" The workbook has all {len(ranked)}."
    table = Table(
        f"Regret with {count(p, 'hub')}", ["Hub set", *heads, BASIS], rows, note=note, strong={(0, 0), (0, 1)}
    )
    if all(row[-1] == PROVEN for row in rows):
        return dataclasses.replace(table, columns=table.columns[:-1], rows=[row[:-1] for row in rows])
    return table


def _regret_cell(row: Regret) -> Cell:
    return None if row.excluded else row.regret


def _risks(comparison: Comparison) -> list[Block]:
    safest = standings(comparison, leading_p(comparison))[0]
    home, hubs = safest.home, ", ".join(comparison.names(safest.hubs))
    own = trimmed(
        TABLES["outages"](comparison),
        without=("Scenario", "Hubs"),
        keep=lambda row: (row["Scenario"], row["Hubs"]) == (home, hubs),
    )
    outages: list[Block] = [dataclasses.replace(own, title=f"{hubs} in “{home}”")] if own.rows else []
    outages += [
        Details("Outages of every efficient hub set", [table]) for table in _tables(comparison, "outages")
    ]
    sections = {
        "How much better than today?": _first_then_all(comparison, "today", home),
        "What if a hub fails?": outages,
        "If the first choice can't be had": _first_then_all(comparison, "runners_up", home),
    }
    return [block for title, blocks in sections.items() if blocks for block in (Heading(title), *blocks)]


def comparison_maps(comparison: Comparison) -> Maps:
    """It opens on the safest hubs, beside the cheapest of a scenario that would choose others."""
    lead = leading_p(comparison)
    scenarios = sorted(comparison.solved.values(), key=lambda one: one.p != lead)
    offered = {
        f"{one.label}: {role}": design for one in scenarios for role, design in main_designs(one).items()
    }
    safest = set(standings(comparison, lead)[0].hubs)
    listed = ((one, design) for one in scenarios for design in (*one.frontier, *(one.frontier.current or ())))
    owner, first = next(
        ((one, design) for one, design in listed if set(design.hubs) == safest),
        (scenarios[0], scenarios[0].frontier.designs[0]),
    )
    label = next(
        (label for label, design in offered.items() if design is first), f"{owner.label}: safest hubs"
    )
    cheapest = [one.frontier.designs[0] for one in scenarios]

    def place(design: Design) -> tuple[bool, bool]:
        return set(design.hubs) == safest, design not in cheapest

    second = sorted(
        (choice for choice in offered.items() if choice[1] is not first), key=lambda c: place(c[1])
    )[:1]
    designs = list({label: first, **dict(second), **offered}.items())
    cells = max(len(design.problem.network) * len(design.hubs) for _, design in designs)
    most = min(max(_MOST_MAPPED_CELLS // cells, 2), _MOST_MAPS)
    return Maps("Two designs side by side", dict(designs[:most]), note="Pick a design over each map.")
