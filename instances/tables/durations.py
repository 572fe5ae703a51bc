"""Travel times as people, spreadsheets and pandas write them: 1.5, 1:30, 1h 30m or 0 days 01:30:00."""

import dataclasses
import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Bools, Floats, Ints
from hubopt.common.words import quoted
from hubopt.instances.tables.dialect import Dialect
from hubopt.instances.tables.numbers import Duration, read_numbers, readings
from hubopt.instances.tables.table import Cell, Cells, RawTable, as_label, distinct
from hubopt.instances.tables.vocabulary import TIME, TIME_UNITS
from hubopt.model.labels import Labels

HOURS = "h"
# A spelling is one of these three, or the one unit that stands beside a number.
_PLAIN, _CLOCK, _PARTS = "", "clock", "parts"
_IN_HOURS = {"days": 24.0, HOURS: 1.0, "min": 1 / 60, "s": 1 / 3600}

_CLOCK_TIME = re.compile(
    r"(?:(-?\d{1,6}) days?,? \+?)?([-−]?)(\d{1,6}):(\d\d?)(?::(\d\d?(?:[.,]\d+)?))?(?: ?(?:h|hrs?))?"
)
# A spreadsheet's cell in the format h:mm turns into a date from 24 hours on.
_FIRST_DAYS = re.compile(r"(1900|1904)-01-(\d\d)(?: (\d\d:\d\d:[\d.]+))?")
_UNIT = "|".join(sorted(TIME_UNITS, key=len, reverse=True))
_PART = re.compile(rf"([-−]?\d[\d.,]{{0,20}}) ?({_UNIT})\.?,? ?")
_MINUTES_UNNAMED = re.compile(r"\d+ ?h ?[0-5]\d")  # 1h30


class Times(NamedTuple):
    values: Floats
    unit: str  # empty where the cells don't say


def _clock_hours(text: str) -> float | None:
    """NaN where it only looks like a time, as 1:75 does."""
    if date := _FIRST_DAYS.fullmatch(text):
        text = f"{int(date[2]) - (date[1] == '1904')} days {date[3] or '0:00'}"
    parts = _CLOCK_TIME.fullmatch(text)
    if parts is None:
        return None
    minutes, seconds = int(parts[4]), float((parts[5] or "0").replace(",", "."))
    if len(parts[4]) < 2 or max(minutes, seconds) >= 60:
        return math.nan
    hours = (3600 * int(parts[3]) + 60 * minutes + seconds) / 3600
    return 24 * int(parts[1] or 0) + (-hours if parts[2] else hours)


def _duration(cell: Cell) -> Duration | None:
    if not isinstance(cell, str) or len(cell) > 60 or cell.replace(".", "", 1).isdecimal():
        return None
    text = " ".join(cell.lower().removeprefix("'").split())
    if (hours := _clock_hours(text)) is not None:
        return Duration.of(cell, _CLOCK, hours)
    text += "min" * bool(_MINUTES_UNNAMED.fullmatch(text))
    parts = [(number, TIME_UNITS[unit]) for number, unit in _PART.findall(text)]
    if not parts or _PART.sub("", text) or not all(readings(number) for number, _ in parts):
        return None
    if len(parts) == 1:
        return Duration.of(cell, parts[0][1], readings(parts[0][0])[0], parts[0][0])
    hours = sum(abs(readings(number)[0]) * _IN_HOURS[unit] for number, unit in parts)
    return Duration.of(cell, _PARTS, hours if text[0].isdigit() else -hours)


def is_clock_time(cell: Cell) -> bool:
    return (duration := _duration(cell)) is not None and duration.spelling in (_CLOCK, _PARTS)


def clock_row(table: RawTable) -> tuple[int, str] | None:
    """The row and text of an early time such as 1:30, if the table has more of those than of numbers."""
    sample = table.cells[:50, min(2, table.cells.shape[1] - 1) : 50]
    clocks = [(row, str(cell)) for (row, _), cell in np.ndenumerate(sample) if is_clock_time(cell)]
    numbers = sum(any(readings(cell)) for cell in sample.flat)
    return next((one for one in clocks if one[1].strip("0:")), None) if len(clocks) > numbers else None


def with_durations(table: RawTable, known: Labels | None) -> RawTable:
    """With the cells that spell a time marked, so that they count as figures when its layout is sought."""
    cells, places = distinct(table.cells)
    marked = np.empty(len(cells), dtype=object)
    for place, cell in enumerate(cells):
        duration = _duration(cell)
        marked[place] = cell if duration is None or (known and known.matches(duration)) else duration
    return dataclasses.replace(table, cells=marked[places].reshape(table.cells.shape))


def read_times(cells: Cells, table: RawTable, at: Callable[[int], str], dialect: Dialect) -> Times:
    """From cells of `with_durations`. Times in one unit stay as they are, and all others become hours."""
    different, places = distinct(cells)
    firsts = np.unique(places, return_index=True)[1]
    spellings = np.array([cell.spelling if isinstance(cell, Duration) else _PLAIN for cell in different])
    figures = np.empty(len(different), dtype=object)
    figures[:] = [cell.number if isinstance(cell, Duration) else cell for cell in different]
    values = read_numbers(figures, TIME, table, lambda place: at(firsts[place]), dialect)
    whole = np.flatnonzero(np.isin(spellings, (_CLOCK, _PARTS)))
    values[whole] = [readings(different[place])[0] for place in whole]

    def fault(place: int) -> str:
        cause = "is negative" if values[place] < 0 else "needs minutes and seconds from 00 to 59"
        return f"{at(firsts[place])}: time {quoted(different[place])} {cause}."

    dialect.messages.refuse_each(wrong := whole[~(values[whole] >= 0)], fault)
    values[wrong] = 0.0
    if _PARTS in spellings:  # beside "1 h 30 min", "45 min" and "2 h" are no other spelling
        for unit, hours in _IN_HOURS.items():
            values[spellings == unit] *= hours
        spellings = np.where(np.isin(spellings, list(_IN_HOURS)), _PARTS, spellings)
    usual = _one_spelling(cells, spellings, places, values[places] > 0, at, dialect)
    return Times(values[places], HOURS if usual in (_CLOCK, _PARTS) else usual)


def _one_spelling(
    cells: Cells,
    spellings: Cells,
    places: Ints,
    positive: Bools,
    at: Callable[[int], str],
    dialect: Dialect,
) -> str:
    """The commonest; any other is a problem. A zero is the same in all, so it has none."""
    names, codes = np.unique(spellings, return_inverse=True)
    codes = codes[places]
    usual = int(np.bincount(codes[positive], minlength=len(names)).argmax())
    example = int(np.argmax(positive & (codes == usual)))

    where = "row " + at(example).partition(", row ")[2]

    def describe(place: int) -> str:
        unknown = ", so the unit of the plain number is unknown" * (_PLAIN in names[[usual, codes[place]]])
        return (
            f"{at(place)}: time {quoted(as_label(cells[place]))} is spelt differently from "
            f"{quoted(as_label(cells[example]))} in {where}{unknown}. Write all times in one way."
        )

    dialect.messages.refuse_each(np.flatnonzero(positive & (codes != usual)), describe)
    return str(names[usual]) if positive.any() else _PLAIN
