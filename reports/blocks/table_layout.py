"""How a table fits a page: which cells may break anywhere, and which columns share a sheet of paper."""

from collections.abc import Sequence

from hubopt.reports.blocks.tables import Table

# Widths in letters of the printed table's type. The paper is A4 or Letter, upright.
_PAPER, _PADDING = 116, 2
_LONGEST_WORD = 20
_TEXT, _HEADING = 18, 13  # what running text needs, so as not to become a tower


def breaks_anywhere(text: str) -> bool:
    """Whether a word is so long that it would widen its column beyond reason."""
    return any(len(word) > _LONGEST_WORD for word in text.split())


def _width(text: str, wrapped: int) -> int:
    return max(min(len(text), wrapped), min(max(map(len, text.split()), default=0), _LONGEST_WORD))


def _widths(table: Table, shown: Sequence[Sequence[str]]) -> list[int]:
    widths = []
    for at, name in enumerate(table.names):
        texts = {row[at] for row in shown}
        cells = (_width(text, _TEXT) if at in table.word_columns else len(text) for text in texts)
        widths.append(max([_width(name, _HEADING if len(name) > 2 * _HEADING else 0), *cells]) + _PADDING)
    return widths


def printed_parts(table: Table, shown: Sequence[Sequence[str]]) -> list[list[int]]:
    """Paper can't scroll, so a wide table is printed in parts. Each part's columns begin with the keys."""
    widths, keys = _widths(table, shown), list(range(min(table.keys, len(table.names))))
    parts = [list(keys)]
    for at in range(len(keys), len(widths)):
        if len(parts[-1]) > len(keys) and sum(widths[column] for column in (*parts[-1], at)) > _PAPER:
            parts.append(list(keys))
        parts[-1].append(at)
    return parts
