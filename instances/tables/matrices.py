"""Square matrices, labelled or bare, with or without titles and totals."""

import dataclasses
from collections import Counter
from typing import NamedTuple

import numpy as np

from hubopt.instances import limits
from hubopt.instances.findings import listed, quoted
from hubopt.instances.tables.dialect import Dialect
from hubopt.instances.tables.numbers import DASHES, is_text, read_numbers
from hubopt.instances.tables.pairs import PairTable, matrix_pairs
from hubopt.instances.tables.records import remarks
from hubopt.instances.tables.table import Cells, Table, as_label
from hubopt.instances.tables.vocabulary import header_role, may_name_total, names_total
from hubopt.model.arrays import Bools, Floats
from hubopt.model.errors import InputError
from hubopt.model.labels import Labels, fold

_DIAGONAL_FILLERS = frozenset(["x", "*", "/", "\\", "na", "n/a", "nan", "--", "---"])
_MOST_LABEL_LINES = 3


class Margins(NamedTuple):
    """How many rows on top, and columns on the left, hold labels."""

    top: int
    left: int


def read_matrix(table: Table, role: str, dialect: Dialect, known: Labels | None) -> PairTable:
    table = _without_titles(table)
    limits.check_node_count(min(table.cells.shape) - _MOST_LABEL_LINES - 1, where=table.name)
    top, left = _margins(table, known)
    body = table.select(slice(top, None), slice(left, None))
    if not body.cells.size:
        raise InputError(
            f"{table.name} has no numbers. It needs origin, destination and {role}, or a matrix."
        )
    across, down = _label_lines(table.cells[:top, left:], table.cells[top:, :left].T, known)
    values = _numbers(body, across, down, role, dialect)
    rows, columns = _data_lines(values, down, across, known)
    if not (rows.all() and columns.all()):
        _report_totals(body, values, rows, columns, dialect)
        values, body = values[rows][:, columns], body.select(rows, columns)
        down, across = down and down[: rows.sum()], across and across[: columns.sum()]
    _check_square(body, across, down)
    shape = f"{len(values):,} × {len(values):,}"
    dialect.findings.details.append(f"{table.name}: a matrix of {shape}, with a row for each origin.")
    if not across and not down:
        return _bare(body, values, role)
    return _labelled(body, values, across or down, down or across, int(table.rows[0]), dialect, known)


def _without_titles(table: Table) -> Table:
    counts, first = table.filled.sum(axis=1), 0
    for row in range(min(len(table) - 1, 50)):
        wordy = is_text(table.cells[row][table.filled[row]][0])
        if not wordy or counts[row] > 3 or (table.filled[row, -1] and counts[row] > 1):
            break
        if counts[row] > 1 and counts[row] >= counts.max() - 1 and counts[row] >= counts[row + 1] - 1:
            break
        first = row + 1
    table = table.select(slice(first, None))
    # A node with nothing in its row looks like a remark, but it also heads a column.
    heads = {fold(as_label(cell)) for cell in table.cells[:2, 1:].flat}
    aside = remarks(table)
    for row in np.flatnonzero(aside | (counts[first:] == 1)).tolist():
        text = as_label(table.cells[row][table.filled[row]][0])
        axis = row == 1 and (header_role(text) or ("",))[0] == "origin"  # as pandas writes a pivot
        aside[row] = (aside[row] or axis) and fold(text) not in heads
    return table.select(~aside).trimmed()


def _is_wordy(line: Cells) -> bool:
    sample = [cell for cell in line[:: max(1, len(line) // 50)].tolist() if cell != ""]
    words = [cell for cell in sample if is_text(cell) and fold(cell) not in _DIAGONAL_FILLERS]
    return len(words) > len(sample) / 2 and len(set(words)) > len(words) / 2


def _wordy_lines(cells: Cells) -> int:
    """The leading rows, up to the last one that is mostly words."""
    rows = range(min(_MOST_LABEL_LINES, len(cells) - 1))
    return max((row + 1 for row in rows if _is_wordy(cells[row, min(2, cells.shape[1] - 1) :])), default=0)


def _as_ids(line: Cells) -> list[str] | None:
    """The line as numbered ids, without a total at its end; None if it can't be that."""
    labels = list(map(as_label, line.tolist()))
    labels = labels[:-1] if labels and may_name_total(labels[-1]) else labels
    plausible = all(label and not set(label) & set(".,") for label in labels)
    return labels if labels and plausible and len(set(labels)) == len(labels) else None


def _are_nodes(labels: list[str] | None, known: Labels | None) -> bool:
    if labels is None:
        return False
    if known is not None:
        return all(known.matches(label) or known.matches(label.zfill(2)) for label in labels)
    return any(set(labels) == set(map(str, range(start, start + len(labels)))) for start in (0, 1))


def _margins(table: Table, known: Labels | None) -> Margins:
    cells = table.cells
    top, left = _wordy_lines(cells), _wordy_lines(cells.T)
    rows, columns = cells.shape
    if top >= rows or left >= columns:
        return Margins(top, left)
    corner = cells[top, left]
    across, down = _as_ids(cells[top, left + 1 :]), _as_ids(cells[top + 1 :, left])
    titled = is_text(corner) and fold(corner) not in _DIAGONAL_FILLERS
    if top and left:
        numbered_too = titled and across is not None and set(across) == set(down or ())
        return Margins(top + numbered_too, left + numbered_too)
    if top or left:  # words on one side; the other has numbered ids if there is a line to spare
        spare = (columns - left) - (rows - top)
        return Margins(
            top or int(spare < 0 and across is not None), left or int(spare > 0 and down is not None)
        )
    if across and down and (titled or _numbered_corner(table, across, down, known)):
        return Margins(1, 1)
    if rows == columns + 1 and _are_nodes(_as_ids(cells[0]), known):
        return Margins(1, 0)
    return Margins(0, int(columns == rows + 1 and _are_nodes(_as_ids(cells[:, 0]), known)))


def _numbered_corner(table: Table, across: list[str], down: list[str], known: Labels | None) -> bool:
    """Whether the first row and column are ids. In a bare symmetric matrix they are alike too."""
    corner = table.cells[0, 0]
    if corner != "" and corner not in DASHES and as_label(corner) != "0":
        return False
    nodes = _are_nodes(across, known) or _are_nodes(down, known)
    if corner == "" and (nodes or (set(across) == set(down) and table.filled.diagonal().any())):
        return True
    if corner == "" and known is None and set(across) == set(down):
        doubt = len(across) > 1
    else:
        doubt = nodes and len(across) > 3 and set(across) == set(down)
        if doubt and known is not None:
            return not known.matches(str(len(table))) and not known.matches("0")
    if doubt:
        raise InputError(
            f"{table.at(0)}: the first row and column may be ids or figures. "
            'If they are ids, write "id" in the corner; if not, label the rows and columns.'
        )
    return False


def _label_lines(top: Cells, left: Cells, known: Labels | None) -> tuple[list[str], list[str]]:
    """Of several lines of labels, such as names and ids, those that fit the nodes and each other best."""
    tops, lefts = ([list(map(as_label, line)) for line in side.tolist()] or [[]] for side in (top, left))

    def fit(lines: tuple[list[str], list[str]]) -> tuple[int, int]:
        found = sum(len(known.matches(label)) == 1 for line in lines for label in line) if known else 0
        return found, len(set(lines[0]) & set(lines[1]))

    across, down = max(((across, down) for across in tops for down in lefts), key=fit)
    for chosen, lines in ((across, tops), (down, lefts)):
        if chosen and not chosen[-1]:  # "Total" stands in one of the lines only
            chosen[-1] = max((line[-1] for line in lines), key=len)
    return across, down


def _numbers(body: Table, across: list[str], down: list[str], role: str, dialect: Dialect) -> Floats:
    cells, width = body.cells.copy(), body.cells.shape[1]
    columns = {label: column for column, label in enumerate(across)}
    for row in range(len(cells)):
        own = columns.get(down[row], row) if down else row
        if own < width and fold(as_label(cells[row, own])) in _DIAGONAL_FILLERS:
            cells[row, own] = ""

    def at(place: int) -> str:
        row, column = divmod(place, width)
        return f"{body.at(row)}, column {quoted(across[column]) if across else column + 1}"

    return read_numbers(cells.ravel(), role, body, at, dialect).reshape(cells.shape)


def _last_row_adds_up(values: Floats) -> bool:
    sums = np.nansum(values[:-1], axis=0)
    given = ~np.isnan(values[-1])
    close = np.isclose(values[-1], sums, rtol=0.005)
    return bool(len(values) > 2 and given[:-1].all() and close[given].all() and sums.any())


def _data_lines(
    values: Floats, down: list[str], across: list[str], known: Labels | None
) -> tuple[Bools, Bools]:
    """The rows and the columns that are not totals."""

    def kept(lines: Floats, labels: list[str]) -> Bools:
        keep = np.ones(len(lines), dtype=bool)
        if not labels:
            other_side = len(lines) > lines.shape[1] or _last_row_adds_up(lines.T)
            keep[-1] = not (other_side and _last_row_adds_up(lines))
        elif not (known and known.matches(labels[-1])):
            unclear = labels[-1] == "" or may_name_total(labels[-1])
            keep[-1] = not (names_total(labels[-1]) or (unclear and _last_row_adds_up(lines)))
        return keep

    return kept(values, down), kept(values.T, across)


def _report_totals(body: Table, values: Floats, rows: Bools, columns: Bools, dialect: Dialect) -> None:
    for line, lines, kept in (("row", values[:, columns], rows), ("column", values[rows].T, columns)):
        if not kept[-1]:
            dialect.findings.note(f"{body.name}: skipped the last {line} (totals).")
            if len(lines) > 2 and not _last_row_adds_up(np.nan_to_num(lines)):
                dialect.findings.warn(f"{body.name}: the totals in the last {line} differ from the sums.")


def _check_square(body: Table, across: list[str], down: list[str]) -> None:
    rows, columns = body.cells.shape
    if rows != columns or not rows:
        lacking, side = (
            (set(across) - set(down), "row") if rows < columns else (set(down) - set(across), "column")
        )
        which = (
            f" There is no {side} for {listed([*map(quoted, sorted(lacking))])}." if across and down else ""
        )
        raise InputError(
            f"{body.at(-1) if rows else body.name}: the matrix isn't square: it has {rows:,} rows and "
            f"{columns:,} columns of numbers.{which} "
            "If it is a list of pairs, head its columns origin and destination."
        )
    if body.widths is not None and rows > 2:
        usual = Counter(body.widths.tolist()).most_common(1)[0]
        odd = np.flatnonzero(body.widths != usual[0])
        if len(odd) == 1 and body.filled[odd[0]].sum() != body.filled.sum(axis=1).max():
            raise InputError(
                f"{body.at(odd[0])}: the matrix isn't square: this row has {body.widths[odd[0]]} cells and "
                f"the others have {usual[0]}. A cell is missing, or the file is cut off."
            )


def _bare(body: Table, values: Floats, role: str) -> PairTable:
    """Empty rows and columns have been dropped, which here would shift the nodes."""
    rows, blank = body.rows, np.isnan(values)
    if role == "flow" and blank.sum() > len(values) and len(gaps := np.flatnonzero(np.diff(rows) > 1)):
        raise InputError(
            f"{body.name}, row {rows[gaps[0]] + 1} is empty, which may be a node that sends nothing. "
            "Fill it with 0, or delete it."
        )
    if role == "distance" and len(values) > 1 and (values.diagonal() > 0).all():  # a triangle, no diagonal
        above = np.triu(np.ones_like(blank), 1)
        if blank[above].all():
            values, rows = np.pad(values, ((1, 0), (0, 1)), constant_values=np.nan), np.r_[rows[0], rows]
        elif blank[above.T].all():
            values = np.pad(values, ((0, 1), (1, 0)), constant_values=np.nan)
    numbers = [str(node) for node in range(1, len(values) + 1)]
    return dataclasses.replace(matrix_pairs(body.name, numbers, values, rows), bare=True)


def _labelled(
    body: Table,
    values: Floats,
    across: list[str],
    down: list[str],
    header_row: int,
    dialect: Dialect,
    known: Labels | None,
) -> PairTable:
    label_rows = [*body.rows.tolist(), *[header_row] * len(across)]
    for start, line in ((0, down), (len(down), across)):
        seen: set[str] = set()
        for place, label in enumerate(line, start):
            if not label or label in seen:
                fault = f"the id {quoted(label)} is repeated" if label else "a label is missing"
                raise InputError(f"{body.name}, row {label_rows[place]}: {fault} in the matrix.")
            seen.add(label)
    if known is None:
        columns = Labels(across, across)
        dialect.findings.refuse_each(
            [row for row, label in enumerate(down) if not columns.matches(label)],
            lambda row: (
                f"{body.at(row)}: {quoted(down[row])} heads no column.{columns.suggestion(down[row])}"
            ),
        )
    pairs = matrix_pairs(body.name, [*down, *across], values, body.rows)
    return dataclasses.replace(pairs, destination=pairs.destination + len(down), label_rows=label_rows)
