"""A researcher's own run, as a table of objective vectors."""

import csv
import math
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from hubopt.common.errors import InputError
from hubopt.model.problem import Problem
from hubopt.model.rules import site_ids
from hubopt.model.study.cases import GIVEN, Case
from hubopt.model.study.fronts import Front

# A share of the reference's range. Rounded digits or a better packing stay within it.
_FAR_PAST_IDEAL = 0.05
# An empty row or a comment. A spreadsheet's #N/A or #DIV/0! is no comment.
_NO_DATA = re.compile(r"[\s,;]*|\s*#(?!N/A|[A-Z/0]+[!?]).*")


def read_own_front(path: Path, problem: Problem) -> Front:
    """A row a design: cost and the second objective, in that order or under those names; perhaps `hubs`."""
    rows = _rows(path)
    header = [cell.casefold() for cell in rows.pop(0)[1]] if rows and _is_header(rows[0][1]) else []
    if not rows:
        raise InputError(f"{path} holds no objective vectors.")
    places = _objective_columns(path, header, len(rows[0][1]), problem.objective)
    width = len(header) or len(rows[0][1])
    points, hubs = [], []
    for number, cells in rows:
        where = f"{path}, row {number}"
        if len(cells) != width:
            raise InputError(f"{where}: there are {len(cells)} cells, but the first row has {width}.")
        points.append([_value(cells[at], where) for at in places])
        if "hubs" in header:
            hubs.append(_hub_set(cells[header.index("hubs")], problem, where))
    return Front(np.array(points), tuple(hubs), status=GIVEN).efficient()


def doubtful_fronts(cases: Iterable[Case]) -> dict[str, list[str]]:
    """Nothing prices a given design, so a scaled front, or one of another problem, would win unnoticed."""
    names: dict[str, list[str]] = {}
    for case in cases:
        for method in case.methods:
            given = [front.points for front in case.fronts(method).values() if front.status == GIVEN]
            if given and case.scaling and case.scaling(np.vstack(given)).min() < -_FAR_PAST_IDEAL:
                names.setdefault(method, []).append(case.name)
    return names


def _rows(path: Path) -> list[tuple[int, list[str]]]:
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
        kept = [(number, line) for number, line in enumerate(lines, 1) if not _NO_DATA.fullmatch(line)]
        delimiter = next((sign for sign in "\t;," if kept and sign in kept[0][1]), None)
        return [(number, _cells(line, delimiter)) for number, line in kept]
    except OSError as error:
        raise InputError(f"Can't read {path}: {error.strerror}.") from error
    except (UnicodeError, csv.Error) as error:
        raise InputError(f"{path} is not a CSV file in UTF-8. Save it as one.") from error


def _cells(line: str, delimiter: str | None) -> list[str]:
    cells = next(csv.reader([line], delimiter=delimiter)) if delimiter else line.split()
    return [cell.strip() for cell in cells]


def _is_header(cells: list[str]) -> bool:
    return not any(re.match(r"[+-]?\.?\d", cell) for cell in cells)


def _objective_columns(path: Path, header: list[str], width: int, objective: str) -> list[int]:
    if "cost" in header and objective in header:
        return [header.index("cost"), header.index(objective)]
    others = [at for at, name in enumerate(header or [""] * width) if name != "hubs"]
    if len(others) != 2 or {"cost", "access", "congestion"} & set(header):
        found = ", ".join(header) or f"{width} unnamed"
        raise InputError(f"{path} needs the columns cost and {objective}; it has {found}.")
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
    only_spaces = problem.p > 1 and not re.search("[,;]", cell)
    hubs = site_ids(problem.network, cell.split() if only_spaces else cell.replace(";", ","), where=where)
    if len(hubs) != problem.p:
        raise InputError(f'{where}: "{cell}" names {len(hubs)} hubs, but p is {problem.p}.')
    return hubs
