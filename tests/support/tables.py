"""Small input files, written as a test spells them out."""

import pytest
import xlsxwriter

from hubopt import InputError, read_network

NODES = """id,name,latitude,longitude
IST,İstanbul,41.0138,28.9497
ANK,Ankara,39.9199,32.8543
IZM,İzmir,38.4127,27.1384
"""
FLOWS = "origin,destination,flow\nIST,ANK,1200\nANK,IST,850\nIZM,IST,7\n"
FLOW_MATRIX = [[0, 1200, 0], [850, 0, 0], [7, 0, 0]]
DISTANCE_MATRIX = [[0, 453, 482], [453, 0, 585], [482, 585, 0]]


def write(folder, **tables):
    """Each table as NAME.csv, from text or bytes; None leaves it out."""
    folder.mkdir(exist_ok=True)
    for name, content in tables.items():
        if content is not None:
            (folder / f"{name}.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def read(folder, options=None, **tables):
    """Three cities and their flows, except for the tables that are given."""
    return read_network(write(folder, **{"nodes": NODES, "flows": FLOWS, **tables}), **(options or {}))


def refusal(folder, options=None, **tables):
    with pytest.raises(InputError) as caught:
        read(folder, options, **tables)
    return str(caught.value)


def notes(network):
    return "\n".join(network.notes)


def rows_of(text):
    """CSV text as a workbook would hold it, with numbers as numbers."""
    return [[float(c) if c[:1].isdigit() else c for c in line.split(",")] for line in text.splitlines()]


def write_workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows_of(rows) if isinstance(rows, str) else rows):
                sheet.write_row(number, 0, row)
    return path
