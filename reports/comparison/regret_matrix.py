"""The page's table of regret: a row a hub set, a column a scenario."""

from collections.abc import Sequence

from hubopt.common.words import count
from hubopt.model.comparison.results import BASIS, PROVEN, Comparison, Regret, joint_basis
from hubopt.model.comparison.standings import Standing, standing_basis, standings
from hubopt.reports.blocks.tables import Cell, Column, Missing, Table
from hubopt.reports.comparison.words import left_out_note, safest_among

_MOST_HUB_SETS = 12
_RULED_OUT = Missing("ruled out")


def regret_matrix(comparison: Comparison, p: int) -> Table:
    scenarios, ranked = comparison.with_p(p), standings(comparison, p)
    shown = [
        one
        for at, one in enumerate(ranked)
        if at < _MOST_HUB_SETS or one.current or 0 in one.regrets.values()
    ]
    rows = [_row(comparison, one) for one in shown]
    today = [comparison.today(scenario) for scenario in scenarios]
    if any(row and len(row.hubs) != p for row in today):
        rows.append(_todays_row(comparison, today))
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
    return Table(f"Regret with {count(p, 'hub')}", columns, rows, note=note, strong={(0, 0), (0, 1)}, keys=2)


def _row(comparison: Comparison, one: Standing) -> list[Cell]:
    name = ", ".join(comparison.names(one.hubs)) + (" (today)" if one.current else "")
    regrets = one.regrets
    cells = (regrets.get(scenario, _RULED_OUT) for scenario in one.rows)
    return [name, _RULED_OUT if one.ruled_out else one.worst, *cells, standing_basis(comparison, one)]


def _todays_row(comparison: Comparison, today: Sequence[Regret | None]) -> list[Cell]:
    """Today's hubs are too few or too many to be chosen, but they have a cost."""
    cells = [_todays_cell(row) if row else None for row in today]
    missing = next((cell for cell in cells if isinstance(cell, Missing)), None)
    worst = missing or max((cell for cell in cells if isinstance(cell, float)), default=None)
    basis = joint_basis(comparison.cost_basis(row.scenario, row.exact) for row in today if row)
    return ["Today's hubs", worst, *cells, basis]


def _todays_cell(row: Regret) -> Cell:
    return Missing(row.excluded or "") if row.cost is None else row.regret


def _note(comparison: Comparison, ranked: Sequence[Standing], shown: int) -> str:
    among = safest_among(comparison, ranked[0])
    note = f"The first is the safest of {among}."
    if any(one.ruled_out for one in ranked):
        note += " Ruled out: it breaks the scenario's site rules, or does not meet its limits."
    if shown < len(ranked):
        note += f" The workbook has all {len(ranked)} that were compared."
    return note + left_out_note(comparison.unsolved(len(ranked[0].hubs)))
