"""The page's table of regret: a row a hub set, a column a scenario."""

from collections.abc import Sequence

from hubopt.model.comparison.results import (
    BASIS,
    PROVEN,
    Comparison,
    Regret,
    SolvedScenario,
    counts_of,
    joint_basis,
)
from hubopt.model.comparison.standings import Standing, standing_basis, standings
from hubopt.model.count_setting import HubCount, count_in_words
from hubopt.reports.blocks.tables import Cell, Column, Missing, Table
from hubopt.reports.comparison.words import left_out_note, safest_among, todays_hubs_remark

_MOST_HUB_SETS = 12
_RULED_OUT = Missing("ruled out")


def regret_matrix(comparison: Comparison, p: HubCount) -> Table:
    scenarios, ranked = comparison.with_p(p), standings(comparison, p)
    shown = [
        one
        for at, one in enumerate(ranked)
        if at < _MOST_HUB_SETS or one.current or 0 in one.regrets.values()
    ]
    remark = todays_hubs_remark(scenarios)
    rows = [_row(comparison, one, f"today's hubs{remark}" if remark else "today") for one in shown]
    today = [comparison.today(scenario) for scenario in scenarios]
    if any(row and len(row.hubs) not in counts_of(p) for row in today):
        rows.append([f"Today's hubs{remark}", *_todays_cells(comparison, today)])
    if any(one.frontier.actual for one in scenarios):
        rows.append(["Today, as it runs", *_actual_cells(comparison, scenarios)])
    names = "Worst", *(one.short_label.replace(",", ", ").replace(",  ", ", ") for one in scenarios)
    columns: list[str | Column] = [
        "Hub set",
        *(Column(name, "percent", fixed=True, shade=True) for name in names),
    ]
    if all(row[-1] == PROVEN for row in rows):
        rows = [row[:-1] for row in rows]
    else:
        columns.append(BASIS)
    note = _note(comparison, ranked, len(shown))
    return Table(
        f"Regret with {count_in_words(p)}", columns, rows, note=note, strong={(0, 0), (0, 1)}, keys=2
    )


def _row(comparison: Comparison, one: Standing, today: str) -> list[Cell]:
    name = ", ".join(comparison.names(one.hubs)) + (f" ({today})" if one.current else "")
    regrets = one.regrets
    cells = (regrets.get(scenario, _RULED_OUT) for scenario in one.rows)
    return [name, _RULED_OUT if one.ruled_out else one.worst, *cells, standing_basis(comparison, one)]


def _todays_cells(comparison: Comparison, today: Sequence[Regret | None]) -> list[Cell]:
    """Today's hubs are too few or too many to be chosen, but they have a cost."""
    cells = [_todays_cell(row) if row else None for row in today]
    missing = next((cell for cell in cells if isinstance(cell, Missing)), None)
    worst = missing or max((cell for cell in cells if isinstance(cell, float)), default=None)
    basis = joint_basis(comparison.cost_basis(row.scenario, row.exact) for row in today if row)
    return [worst, *cells, basis]


def _actual_cells(comparison: Comparison, scenarios: Sequence[SolvedScenario]) -> list[Cell]:
    regrets = [comparison.actual_regret(one) for one in scenarios]
    worst = max((regret for regret in regrets if regret is not None), default=None)
    return [worst, *regrets, joint_basis(comparison.cost_basis(one.name) for one in scenarios)]


def _todays_cell(row: Regret) -> Cell:
    return Missing(row.excluded or "") if row.cost is None else row.regret


def _note(comparison: Comparison, ranked: Sequence[Standing], shown: int) -> str:
    among = safest_among(comparison, ranked[0])
    note = f"The first is the safest of {among}."
    if any(one.ruled_out for one in ranked):
        note += " Ruled out: it breaks the scenario's site rules, or does not meet its limits."
    if any(one.frontier.actual for one in comparison.with_p(ranked[0].p)):
        note += " Today's network as it runs keeps each depot's hub, whatever the rules and limits."
    if shown < len(ranked):
        note += f" The workbook has all {len(ranked)} that were compared."
    return note + left_out_note(comparison.unsolved(ranked[0].p))
