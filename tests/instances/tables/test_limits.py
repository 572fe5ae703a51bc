import tracemalloc
import zipfile

import pytest
import xlsxwriter

from hubopt import InputError, read_network
from hubopt.instances.tables import limits
from support.tables import FLOWS, NODES, read, refusal, write, write_workbook


def refusal_in_little_memory(source):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="more than the limit") as caught:
            read_network(source)
        assert tracemalloc.get_traced_memory()[1] < 60e6
    finally:
        tracemalloc.stop()
    return str(caught.value)


def test_the_limits_lie_above_real_use():
    assert limits.MOST_NODES >= 3_000
    assert min(limits.MOST_ROWS, limits.MOST_CELLS // 3) >= 10_000_000


def test_too_many_nodes_are_refused_before_any_matrix_is_made(tmp_path):
    ids = range(limits.MOST_NODES + 1)
    nodes = "id,x,y\n" + "".join(f"{node},{node},0\n" for node in ids)
    write(tmp_path, nodes=nodes, flows="from,to,flow\n" + "".join(f"{node},0,1\n" for node in ids))
    assert "flows.csv: 5,001 nodes" in refusal_in_little_memory(tmp_path)
    (tmp_path / "huge.txt").write_text("900000\n1 2\n")
    assert "900,000 nodes" in refusal_in_little_memory(tmp_path / "huge.txt")
    assert "900,000 nodes" in refusal_in_little_memory("random900000")


def test_nodes_without_flow_do_not_count_against_the_limit(tmp_path):
    idle = "".join(f"N{node},Idle,40,30\n" for node in range(limits.MOST_NODES))
    assert len(read(tmp_path, nodes=NODES + idle)) == 3


def test_a_file_that_is_too_large_is_not_read(tmp_path):
    with (tmp_path / "flows.csv").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    assert "bytes" in refusal_in_little_memory(tmp_path)


def test_too_many_rows_or_cells_are_refused(tmp_path):
    assert "rows" in refusal_in_little_memory(write(tmp_path, flows=b"\n" * (limits.MOST_ROWS + 1)))
    ragged = FLOWS + "a,b,1\n" * 20_000 + "," * 10_000
    assert "cells are more than the limit" in refusal(tmp_path, flows=ragged)


def test_a_workbook_that_unpacks_to_a_huge_size_is_refused(tmp_path, monkeypatch):
    book = write_workbook(tmp_path / "plan.xlsx", nodes=NODES, flows=FLOWS)
    with zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 2_000_000)
    monkeypatch.setattr(limits, "MOST_BYTES", 1_000_000)
    assert "plan.xlsx, unpacked" in refusal_in_little_memory(book)


def test_a_stray_cell_in_the_far_corner_is_refused(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "flows.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "origin")
        sheet.write("XFD1048576", 1)
    assert "stray cells" in refusal_in_little_memory(tmp_path / "flows.xlsx")
