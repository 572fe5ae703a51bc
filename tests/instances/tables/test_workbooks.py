import datetime

import pytest
import xlsxwriter

from hubopt import InputError, read_network
from support.tables import FLOW_MATRIX, FLOWS, NODES, notes, rows_of, write, write_workbook


def test_sheets_are_found_by_name_or_by_their_headers_and_the_others_are_listed(tmp_path):
    book = write_workbook(tmp_path / "plan.xlsx", Cover=[["Plan"]], Depots=NODES, Sheet3=FLOWS, Empty=[])
    network = read_network(book)
    assert (network.name, network.flows.tolist()) == ("plan", FLOW_MATRIX)
    assert "Tables not used: plan.xlsx:Cover, plan.xlsx:Empty." in network.notes
    assert read_network(tmp_path).flows.tolist() == FLOW_MATRIX


@pytest.mark.parametrize("names", [("Flows", "Flows 2030"), ("2024", "2030")])
def test_two_sheets_that_could_be_the_flows_are_a_question(tmp_path, names):
    sheets = dict(zip(names, (FLOWS, FLOWS.replace("1200", "2400")), strict=True))
    book = write_workbook(tmp_path / "plan.xlsx", nodes=NODES, **sheets)
    with pytest.raises(InputError, match=r"could each be the flows\. Choose one, as in --flows"):
        read_network(book)
    assert read_network(book, flows=f"{book}:{names[1].lower()}").flows[0, 1] == 2400


def test_a_missing_sheet_is_named_with_the_nearest(tmp_path):
    book = write_workbook(tmp_path / "plan.xlsx", nodes=NODES, flows=FLOWS)
    with pytest.raises(InputError, match=r'no sheet "flws"\. Did you mean "flows"'):
        read_network(book, flows=f"{book}:flws")


def test_numbered_ids_are_text_and_match_those_with_leading_zeros(tmp_path):
    nodes = [["id", "x", "y"], [34, 0, 0], ["007", 3, 4]]
    book = write_workbook(tmp_path / "plan.xlsx", nodes=nodes, flows=[["from", "to", "flow"], [34, 7, 1.234]])
    network = read_network(book)
    assert (network.ids, network.flows[0, 1]) == (("34", "007"), 1.234)
    assert '"7" as "007"' in notes(network)


@pytest.mark.parametrize(
    ("write_cell", "shown"),
    [
        (lambda sheet, _: sheet.write_formula("C3", "=1/0", None, "#DIV/0!"), '"#DIV/0!"'),
        (lambda sheet, _: sheet.write_formula("C3", "=C2*2", None, ""), '"=C2*2"'),
        (lambda sheet, date: sheet.write_datetime("C3", datetime.date(2024, 5, 1), date), '"2024-05-01"'),
        (lambda sheet, _: sheet.write_boolean("C3", True), '"True"'),
    ],
)
def test_a_cell_without_a_number_is_not_taken_for_zero(tmp_path, write_cell, shown):
    with xlsxwriter.Workbook(write(tmp_path, nodes=NODES) / "flows.xlsx") as book:
        sheet = book.add_worksheet("May")
        for number, row in enumerate(rows_of(FLOWS)):
            sheet.write_row(number, 0, row)
        write_cell(sheet, book.add_format({"num_format": "d.m.yyyy"}))
    with pytest.raises(InputError) as caught:
        read_network(tmp_path)
    assert f"flows.xlsx:May, row 3: flow {shown} is not a number" in str(caught.value)


def test_a_merged_origin_holds_for_its_rows_and_a_hidden_sheet_is_no_rival(tmp_path):
    with xlsxwriter.Workbook(write(tmp_path, nodes=NODES) / "flows.xlsx") as book:
        sheet, old = book.add_worksheet("flows"), book.add_worksheet("old flows")
        for number, row in enumerate(rows_of("from,to,flow\n,ANK,5\n,IZM,6")):
            sheet.write_row(number + 2, 1, row)
            old.write_row(number, 0, row)
        sheet.merge_range("B4:B5", "IST")
        old.hide()
    assert read_network(tmp_path).flows[0].tolist() == [0, 5, 6]
