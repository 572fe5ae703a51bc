"""One kind of table, for pages, CSV, LaTeX and workbooks. Cells keep their full values until shown."""

import csv
import io
import math
import re
from collections.abc import Collection, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from hubopt.common.files import write_text
from hubopt.common.tolerances import NEGLIGIBLE
from hubopt.common.words import change, figure, percent

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_SIGNED_NUMBER = re.compile(r"[+-]\d+(\.\d+)?")
_LATEX = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        **{sign: f"{{{sign}}}" for sign in "[]*"},  # after a line break they would be its argument
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "\n": " ",
        "−": "$-$",
        "±": r"$\pm$",
        "×": r"$\times$",
        "–": "--",
    }
)


class Link(NamedTuple):
    """A cell that leads to another file, by its path from the page. Outside a page it is its text."""

    text: str
    path: str


@dataclass(frozen=True)
class Missing:
    """No value, where a dash would look harmless. Readers get the reason, and files an empty cell."""

    reason: str


Value = str | int | float | bool | None
Cell = Value | Link | Missing


def plain(cell: Cell) -> Value:
    """The cell as a built-in value; None where it is not a number at all."""
    if isinstance(cell, Missing):
        return None
    value = cell.text if isinstance(cell, Link) else cell.item() if isinstance(cell, np.generic) else cell
    return None if isinstance(value, float) and math.isnan(value) else value


def fixed_percent(share: float, *, signed: bool = False) -> str:
    """With two decimals, as a workbook shows it. What is too small for them does not read as none."""
    if abs(share) <= NEGLIGIBLE or math.isinf(share):
        return "infinite" if math.isinf(share) else "0%"
    sign, size = "−" if share < 0 else "+" * signed, f"{abs(share):,.2%}"
    return f"{sign}<0.01%" if size == "0.00%" else sign + size


@dataclass(frozen=True)
class Column:
    """`percent` and `change` columns hold shares, which are `fixed` to two decimals or have some `digits`.

    `shade` tints a page's cells by their size.
    """

    name: str
    kind: Literal["figure", "percent", "change"] = "figure"
    _: KW_ONLY
    digits: int | None = None
    fixed: bool = False
    shade: bool = False

    def show(self, cell: Cell) -> str:
        value = plain(cell)
        if value is None:
            return cell.reason if isinstance(cell, Missing) else "–"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str):
            return value
        if self.kind == "figure":
            return figure(value, digits=self.digits or 6)
        if self.fixed:
            return fixed_percent(value, signed=self.kind == "change")
        return (percent if self.kind == "percent" else change)(value, digits=self.digits or 3)


@dataclass(frozen=True)
class Table:
    """`strong` holds the (row, column) of cells to set in bold. The first `keys` columns name a row."""

    title: str
    columns: Sequence[str | Column]
    rows: Sequence[Sequence[Cell]]
    _: KW_ONLY
    note: str = ""
    strong: Collection[tuple[int, int]] = ()
    keys: int = 1

    @cached_property
    def heads(self) -> list[Column]:
        return [Column(column) if isinstance(column, str) else column for column in self.columns]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.heads]

    @cached_property
    def word_columns(self) -> list[int]:
        """The columns that hold words, which are set to the left."""
        places = range(len(self.heads))
        return [at for at in places if any(isinstance(plain(row[at]), str | bool) for row in self.rows)]

    def shown(self) -> list[list[str]]:
        """The rows as a reader sees them."""
        return [[head.show(cell) for head, cell in zip(self.heads, row, strict=True)] for row in self.rows]

    def shades(self) -> dict[tuple[int, int], float]:
        """A tint from 0 to 1 for each number in the shaded columns, which share one scale."""
        sizes = {
            (number, at): abs(value)
            for at, column in enumerate(self.heads)
            if column.shade
            for number, row in enumerate(self.rows)
            if isinstance(value := plain(row[at]), int | float) and math.isfinite(value)
        }
        largest = max(sizes.values(), default=0) or 1
        return {place: math.sqrt(size / largest) for place, size in sizes.items()}


def _inert(cell: Cell) -> Value:
    value = plain(cell)
    risky = isinstance(value, str) and _FORMULA.match(value) and not _SIGNED_NUMBER.fullmatch(value)
    return f"'{value}" if risky else value


def csv_file_text(table: Table) -> str:
    """Numbers in full. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    file = io.StringIO()
    csv.writer(file).writerows(map(_inert, row) for row in chain([table.names], table.rows))
    text = file.getvalue()
    # Without the byte-order mark, Excel takes UTF-8 for the local code page.
    return text if text.isascii() else f"\ufeff{text}"


def write_csv(table: Table, path: Path) -> None:
    write_text(path, csv_file_text(table))


def latex_text(table: Table) -> str:
    """A `table` environment that needs the booktabs package."""

    def line(cells: Sequence[str], number: int = -1) -> str:
        texts = [cell.translate(_LATEX) for cell in cells]
        marked = (rf"\textbf{{{t}}}" if (number, at) in table.strong else t for at, t in enumerate(texts))
        return " & ".join(marked) + r" \\"

    alignment = "".join("l" if at in table.word_columns else "r" for at in range(len(table.heads)))
    caption = ". ".join(filter(None, (table.title, table.note))).translate(_LATEX)
    lines = [
        *(r"\begin{table}", r"\centering", rf"\caption{{{caption}}}", rf"\begin{{tabular}}{{{alignment}}}"),
        *(r"\toprule", line(table.names), r"\midrule"),
        *(line(row, number) for number, row in enumerate(table.shown())),
        *(r"\bottomrule", r"\end{tabular}", r"\end{table}"),
    ]
    return "\n".join(lines) + "\n"
