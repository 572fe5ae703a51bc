"""CSV, TSV and their kin."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from hubopt.instances import limits
from hubopt.instances.tables.decoding import open_text
from hubopt.instances.tables.dialect import Dialect
from hubopt.instances.tables.table import Cells, Table
from hubopt.instances.tables.vocabulary import header_role
from hubopt.model.errors import InputError

# A comma comes last because it also stands inside numbers and names.
_DELIMITERS = ("\t", ";", "|", ",")
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 100, 1 << 20
_CELLS_A_CHUNK = 200_000


def read_delimited(content: bytes, name: str, dialect: Dialect, *, most_rows: int | None = None) -> Table:
    lines = max(content.count(b"\n"), content.count(b"\r"))
    limits.check_table_size(lines, 0, where=name)
    text = open_text(content, name, dialect)
    delimiter = _delimiter(text.read(_SAMPLE_CHARACTERS), dialect)
    if delimiter != " ":
        limits.check_table_size(lines, content.count(delimiter.encode()) + lines, where=name)
    text.seek(0)
    chunks, widths, widest = [], list[int](), 0
    for rows in _chunks(islice(_split(text, delimiter), most_rows), name):
        widths += map(len, rows)
        widest = max(widest, *widths[-len(rows) :])
        limits.check_table_size(len(widths), len(widths) * widest, where=name)
        chunks.append(_as_cells(rows, widest))
    cells, start = np.full((len(widths), widest), "", dtype=object), 0
    while chunks:
        chunk = chunks.pop(0)
        cells[start : start + len(chunk), : chunk.shape[1]] = chunk
        start += len(chunk)
    return Table(name, cells, np.arange(1, len(cells) + 1), delimiter, np.array(widths)).trimmed()


def _split(lines: Iterable[str], delimiter: str, *, strict: bool = True) -> Iterator[list[str]]:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    lines = iter(lines)
    first = ["" if line.lower().startswith("sep=") else line for line in islice(lines, 1)]
    return csv.reader(chain(first, lines), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _chunks(rows: Iterator[list[str]], name: str) -> Iterator[list[list[str]]]:
    done, size = 0, 10
    while True:
        chunk: list[list[str]] = []
        try:
            chunk.extend(islice(rows, size))
        except csv.Error as error:
            raise InputError(
                f"{name}, row {done + len(chunk) + 1}: a quotation mark opens a cell and doesn't close it. "
                "The file is cut off, or the mark is a stray one."
            ) from error
        if not chunk:
            return
        yield chunk
        done, size = done + len(chunk), max(10, _CELLS_A_CHUNK // max(20, *map(len, chunk)))


def _as_cells(rows: list[list[str]], width: int) -> Cells:
    if min(map(len, rows)) < width:
        rows = [row + [""] * (width - len(row)) for row in rows]
    texts = list(map(str.strip, chain.from_iterable(rows)))
    if texts and texts[-width] == "\x1a":  # DOS's end-of-file mark
        texts[-width] = ""
    shared: dict[str, str] = {}  # one object for each id, instead of one for each row
    return np.fromiter(map(shared.setdefault, texts, texts), object, len(texts)).reshape(len(rows), width)


def _delimiter(sample: str, dialect: Dialect) -> str:
    """The one under which headers appear; else the first that splits most rows."""
    if declared := re.match(r"(?i)sep=([^\w\n\"])\n", sample):
        return declared[1]
    lines = [line[:20_000] for line in islice(filter(str.strip, io.StringIO(sample)), _SAMPLE_LINES)]
    headers, split = {}, {}
    for delimiter in (*_DELIMITERS, " "):
        try:
            rows = [row for row in _split(lines, delimiter, strict=False) if len(row) > 1]
        except csv.Error:
            rows = []
        split[delimiter] = len(rows)
        headers[delimiter] = max((_header_count(row, dialect) for row in rows[:30]), default=0)
    likely = [delimiter for delimiter in _DELIMITERS if split[delimiter] >= 0.4 * len(lines)]
    best = max([*likely, *_DELIMITERS], key=lambda delimiter: headers[delimiter])
    if headers[best] > 1 or best in likely:
        return best
    if likely:
        return likely[0]
    return " " if split[" "] >= 0.9 * len(lines) else ","


def _header_count(row: list[str], dialect: Dialect) -> int:
    return sum(bool(header_role(cell) or dialect.role_given(cell)) for cell in row[:40])
