"""A researcher's own run, as a table of objective vectors."""

import math
import re
from pathlib import Path

import numpy as np

from hubopt.common.errors import InputError
from hubopt.common.words import listed
from hubopt.instances.tables.decoding import file_bytes, open_text
from hubopt.instances.tables.delimited import read_delimited
from hubopt.instances.tables.dialect import Dialect
from hubopt.instances.tables.messages import Messages
from hubopt.model.measures import MEASURES
from hubopt.model.problem import Problem
from hubopt.model.rules import site_ids
from hubopt.model.study.cases import GIVEN, Case
from hubopt.model.study.fronts import Front

# A share of the reference's range. Rounded digits or a better packing stay within it.
_FAR_PAST_IDEAL = 0.05
# A share of a proven least cost, under which only rounded digits can go.
_UNDER_LEAST_COST = 0.001
# An empty row or a comment. A spreadsheet's #N/A or #DIV/0! is no comment.
_NO_DATA = re.compile(r"[\s,;]*|\s*#(?!N/A|[A-Z/0]+[!?]).*")
_AFTER_QUOTE = re.compile(r'(?<=") +(?=[\t;,]|$)')  # padding, which strict CSV refuses


def read_own_front(path: Path, problem: Problem) -> Front:
    """A row a design: cost and any second objective, in that order or under those names; perhaps `hubs`."""
    rows = _rows(path)
    header = [cell.casefold() for cell in rows.pop(0)[1]] if rows and _is_header(rows[0][1]) else []
    if not rows:
        raise InputError(f"{path} holds no objective vectors.")
    places = _objective_columns(path, header, len(rows[0][1]), problem.objectives)
    points, hubs = [], []
    for where, cells in rows:
        points.append([_value(cells[at], where) for at in places])
        if "hubs" in header:
            hubs.append(_hub_set(cells[header.index("hubs")], problem, where))
    return Front(np.array(points), tuple(hubs), status=GIVEN).efficient()


def file_identity(path: Path) -> object:
    """Equal for paths that lead to one file, through links too."""
    try:
        facts = path.stat()
    except (OSError, ValueError):
        return path
    return (facts.st_dev, facts.st_ino) if facts.st_ino else path.resolve()  # some shares number no files


def doubtful_methods(case: Case) -> list[str]:
    """Nothing prices a given design, so a scaled front, or one of another problem, would win unnoticed."""
    methods, has_least = [], not (case.has_trade_off or case.reference_is_unproven)
    slack = _UNDER_LEAST_COST if has_least else _FAR_PAST_IDEAL
    for method in case.methods:
        given = [front.points for front in case.fronts(method).values() if front.status == GIVEN]
        if given and case.scaling and case.scaling(np.vstack(given)).min() < -slack:
            methods.append(method)
    return methods


def _rows(path: Path) -> list[tuple[str, list[str]]]:
    """The place and the cells of each row that holds data."""
    content, dialect = file_bytes(path, str(path)), Dialect(Messages())
    try:
        lines = open_text(content, str(path), dialect).read().splitlines()
    except InputError as error:  # its advice, a workbook or --encoding, would not help here
        raise InputError(f"{path} is not a CSV file in UTF-8. Save it as one.") from error
    # Comments become empty rows, so that the others keep their numbers.
    lines = ["" if _NO_DATA.fullmatch(line) else _AFTER_QUOTE.sub("", line) for line in lines]
    if not (first := next(filter(None, lines), "")):
        return []
    # The first row decides, because a cell of hubs holds the other signs.
    delimiter = next((sign for sign in "\t;," if sign in first), " ")
    text = "\n".join(" ".join(line.split()) if delimiter == " " else line for line in lines)
    table = read_delimited(text.encode(), str(path), dialect, delimiter=delimiter)
    assert table.widths is not None
    for row, width in enumerate(table.widths):
        if width != (wanted := table.widths[0]):
            raise InputError(f"{table.at(row)}: there are {width} cells, but the first row has {wanted}.")
    return [(table.at(row), cells) for row, cells in enumerate(table.cells.tolist())]


def _is_header(cells: list[str]) -> bool:
    return not any(re.match(r"[+-]?\.?\d", cell) for cell in cells)


def _objective_columns(path: Path, header: list[str], width: int, objectives: tuple[str, ...]) -> list[int]:
    if set(objectives) <= set(header):
        return list(map(header.index, objectives))
    others = [at for at, name in enumerate(header or [""] * width) if name != "hubs"]
    if len(others) != len(objectives) or MEASURES.keys() & set(header):
        found = ", ".join(header) or f"{width} unnamed"
        raise InputError(
            f"{path} needs the column{'s' * (len(objectives) > 1)} {listed(objectives)}; it has {found}."
        )
    return others


def _value(cell: str, where: str) -> float:
    try:
        value = float(cell)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise InputError(f'{where}: "{cell}" is not a number of at least 0.')
    return value


def _hub_set(cell: str, problem: Problem, where: str) -> tuple[str, ...]:
    only_spaces = problem.rules.counts[-1] > 1 and not re.search("[,;]", cell)
    hubs = site_ids(problem.network, cell.split() if only_spaces else cell.replace(";", ","), where=where)
    if len(hubs) not in problem.rules.counts:
        raise InputError(f'{where}: "{cell}" names {len(hubs)} hubs, but p is {problem.p}.')
    return hubs
