"""Tables as the sheets of a workbook, in which text is never a formula."""

import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter

from hubopt.common.files import replacing
from hubopt.common.progress import Progress
from hubopt.common.tolerances import at_most
from hubopt.reports.blocks.tables import Cell, Column, Table, plain

ROWS_A_SHEET = 1_048_575  # Excel's limit, less the header
_NAME_LENGTH = 31


def write_workbook(tables: Iterable[Table], path: Path, progress: Progress | None = None) -> None:
    """A sheet a table, named by its title. A table too long for one sheet goes on in the next."""
    with (
        replacing(path) as scratch,
        scratch.open("wb") as file,
        xlsxwriter.Workbook(file, {"constant_memory": True}) as book,
    ):
        for table in tables:
            for start in range(0, len(table.rows) or 1, ROWS_A_SHEET):
                _add_sheet(book, table, table.rows[start : start + ROWS_A_SHEET], progress or Progress())


def _sheet_name(title: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\]", " ", title)[:_NAME_LENGTH].strip("' ") or "Table"
    name, number = stem, 1
    while name.casefold() in taken:
        number += 1
        name = f"{stem[: _NAME_LENGTH - 4]} {number}"
    return name


def _number_format(column: Column, sample: Sequence[Cell]) -> str:
    if column.kind == "change":
        return "+0.00%;-0.00%;0%"
    sizes = [abs(value) for value in map(plain, sample) if isinstance(value, float) and value]
    if column.kind == "percent":
        # Enough decimals that a hub just over its capacity doesn't read as 100%.
        excess = min([1.0, *(100 * (size - 1) for size in sizes if not at_most(size, 1))])
        return f"0.{'0' * max(2, math.ceil(-math.log10(excess)))}%"
    return "#,##0" if sizes and min(sizes) >= 1000 else "General"


def _add_sheet(book: Any, table: Table, rows: Sequence[Sequence[Cell]], progress: Progress) -> None:
    taken = {sheet.get_name().casefold() for sheet in book.worksheets()}
    sheet = book.add_worksheet(_sheet_name(table.title, taken))
    header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#F1EFE9"})
    for at, column in enumerate(table.heads):
        sample = [row[at] for row in rows[:200]]
        width = max(len(text) for text in (column.name, *map(column.show, sample)))
        words = {"align": "left"} if any(isinstance(cell, str) for cell in sample) else {}
        style = book.add_format({"num_format": _number_format(column, sample), **words})
        sheet.set_column(at, at, min(width + 4, 70), style)
        sheet.write_string(0, at, column.name, header)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(table.heads) - 1)
    for number, row in enumerate(rows, start=1):
        if number % 5000 == 0:
            progress.update(f"Writing the sheet {table.title}", number / len(rows))
        for at, value in enumerate(map(plain, row)):
            if isinstance(value, bool):
                sheet.write_boolean(number, at, value)
            elif isinstance(value, int | float) and math.isfinite(value):
                sheet.write_number(number, at, value)
            elif value is not None:
                _write_text(sheet, number, at, str(value))


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # xlsxwriter would take this for its own markup and leave it unescaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    else:
        sheet.write_string(row, column, text)
