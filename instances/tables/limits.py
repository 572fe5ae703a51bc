"""How much input is accepted. Each limit is checked before the memory is taken."""

from hubopt.common.errors import InputError

MOST_NODES = 5_000
MOST_LISTED_NODES = 200_000  # with those that have no flow, which take no room in a matrix
MOST_ROWS = 25_000_100  # every pair of the largest network, and some titles
MOST_CELLS = 100_000_000
MOST_SHEET_CELLS = 30_000_000  # the workbook parser lays out the empty cells too
MOST_BYTES = 1_000_000_000


def _check(size: int, most: int, noun: str, where: str, remedy: str) -> None:
    if size > most:
        raise InputError(f"{where}: {size:,} {noun} are more than the limit of {most:,}. {remedy}")


def check_node_count(nodes: int, *, where: str) -> None:
    _check(nodes, MOST_NODES, "nodes", where, "Merge small places into regions.")


def check_listed_count(ids: int, *, where: str) -> None:
    _check(ids, MOST_LISTED_NODES, "ids", where, "Keep only the places that have flow or may be hubs.")


def check_bytes(size: int, *, where: str) -> None:
    _check(size, MOST_BYTES, "bytes", where, "Add up the flows by pair, and drop unused columns and sheets.")


def check_table_size(rows: int, cells: int, *, where: str) -> None:
    _check(rows, MOST_ROWS, "rows", where, "Add up the flows by pair first.")
    _check(cells, MOST_CELLS, "cells", where, "Drop the columns that aren't needed.")


def check_sheet_size(cells: int, *, where: str) -> None:
    remedy = "Delete stray cells far from the table, or save it as CSV."
    _check(cells, MOST_SHEET_CELLS, "cells", where, remedy)
