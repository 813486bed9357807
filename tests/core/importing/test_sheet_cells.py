"""What a spreadsheet's user sees in a sheet, and calamine does not give."""

import io
from datetime import date
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.core.importing.histories import FLEET, history
from tests.core.importing.test_workbooks import TABLE, ods

WORKBOOKS = Path(__file__).with_name("workbooks")
ORDERS = [
    ("Asset", "Date", "Cost"),
    ("P1", date(2022, 1, 1), 100),
    ("P2", date(2022, 1, 11), 40),
    ("P1", date(2022, 1, 21), 7),
    ("P2", date(2022, 1, 31), 2),
]


def xlsx(rows, change=lambda sheet: None, merged=(), **cells):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for span in merged:
        book.active.merge_cells(span)
    for place, value in cells.items():
        book.active[place] = value
    change(book.active)
    book.save(data := io.BytesIO())
    return data.getvalue()


def note(fleet, code):
    return " ".join(each.text for each in fleet.notes if each.code == code)


def test_a_merged_name_holds_for_its_rows(read):
    assert history(read(xlsx(TABLE, merged=["A2:A5", "A6:A8"]))) == FLEET


def test_a_merged_date_holds_for_its_rows_but_a_merged_cost_is_spent_once(read):
    fleet = read(xlsx(ORDERS, merged=["B2:B3", "C2:C3"]))
    assert history(fleet) == {"P1": ([0, 20], 30), "P2": ([0, 30], 30)}
    assert np.nansum(fleet.columns["cost"]) == 109


def test_a_record_that_is_two_rows_high_is_one_event(read):
    fleet = read(xlsx([*ORDERS[:2], (), *ORDERS[2:]], merged=["A2:A3", "B2:B3", "C2:C3"]))
    assert fleet.failure_count == 4


@pytest.mark.parametrize(("cell", "error"), [("A3", "#N/A"), ("A3", "#REF!"), ("B3", "#VALUE!")])
def test_an_error_in_a_name_or_a_date_stops_the_import(refusal, cell, error):
    message = refusal(xlsx(ORDERS, **{cell: error}))
    assert "row 3" in message
    assert error in message


def test_an_error_in_a_cost_is_noted(read):
    fleet = read(xlsx(ORDERS, C4="#DIV/0!"))
    assert "row 4 has #DIV/0!" in note(fleet, "broken-cells")
    assert (fleet.failure_count, np.nansum(fleet.columns["cost"])) == (4, 142)


def test_an_error_in_text_is_one_too(refusal):
    assert "row 3, “#BEZUG!”" in refusal("Asset,Date\nP1,2022-01-01\n#BEZUG!,2022-01-20\nP1,2022-02-20\n")


def test_a_formula_with_no_value_is_not_an_empty_cell(refusal):
    assert "row 3" in refusal(xlsx(ORDERS, B3="=B2+10"))
    assert "never calculated" in refusal(xlsx(ORDERS, **{f"B{row}": "=TODAY()" for row in range(2, 6)}))


@pytest.mark.parametrize("stored", [False, True])
def test_the_zeros_of_a_writer_that_cannot_calculate_are_no_values(read, stored):
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(TABLE):
            sheet.write_row(number, 0, row)
        sheet.write("D1", "Cost")
        sheet.write_formula("D2", "=2*3", value=6 * stored)
        sheet.write_formula("D3", "=2*0")
    assert ("never calculated" in note(read(data.getvalue()), "broken-cells")) != stored


def test_hidden_rows_are_read_and_noted(read):
    fleet = read(xlsx(TABLE, lambda sheet: sheet.row_dimensions.group(3, 4, hidden=True)))
    assert history(fleet) == FLEET
    assert "2 hidden rows, as a filter leaves them (3 and 4)" in note(fleet, "hidden-rows")
    assert not note(read(xlsx(TABLE)), "hidden-rows")


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize("shown", ["h:mm", "[h]:mm", "hh:mm:ss"])
def test_durations_keep_their_whole_days(read, shown, mac):
    # Days 59 and 60 of 1900 are one date to calamine, since Excel has a 29 February there.
    hours = [0.5, 23, 24, 36.25, 1415, 1420, 1440, 1455, 1464, 9000]

    def as_clock(sheet):
        if mac:
            sheet.parent.epoch = CALENDAR_MAC_1904
        for cell in sheet["B"][1:]:
            cell.number_format = shown

    fleet = read(xlsx([("Unit", "Age"), *(("A", each / 24) for each in hours)], as_clock))
    assert history(fleet) == {"A": (hours, 9000)}
    assert fleet.time_unit == "hours"


def test_a_password_is_named(refusal):
    assert "has a password" in refusal((WORKBOOKS / "password.xlsx").read_bytes())


def test_xls(read):
    fleet = read((WORKBOOKS / "oddities.xls").read_bytes())
    assert history(fleet) == FLEET | {"A1": ([120, 310, 1480], 1600)}
    assert "row 3 has #REF!" in note(fleet, "broken-cells")
    assert "(4)" in note(fleet, "hidden-rows")


def test_ods(read, refusal):
    def text(value, more=""):
        return (
            f'<table:table-cell office:value-type="string" {more}><text:p>{value}</text:p></table:table-cell>'
        )

    merged = text("D4", 'table:number-rows-spanned="2"')
    rows = (
        f"<table:table-row>{merged}{text(5)}{text('Failure')}</table:table-row>"
        '<table:table-row table:visibility="filter"><table:covered-table-cell/>'
        f"{text(9)}{text('End')}</table:table-row>"
    )
    fleet = read(ods(TABLE, rows))
    assert history(fleet) == FLEET | {"D4": ([5], 9)}
    assert "(11)" in note(fleet, "hidden-rows")
    error = text("#REF!", 'office:string-value="" xmlns:calcext="urn:calcext" calcext:value-type="error"')
    assert "#REF!" in refusal(ods(TABLE, rows.replace(text(5), error)))


def test_the_xml_of_excel_2003(read):
    def cell(value, more=""):
        return f'<Cell {more}><Data ss:Type="String">{value}</Data></Cell>'

    down, second = 'ss:MergeDown="1"', 'ss:Index="2"'
    rows = (
        f"<Row>{''.join(map(cell, TABLE[0]))}</Row><Row>{cell('A', down)}{cell(5)}{cell('Failure')}</Row>"
        f'<Row ss:Hidden="1">{cell(9, second)}{cell("End")}</Row>'
    )
    fleet = read(f"<?xml version='1.0'?><Workbook><Worksheet><Table>{rows}</Table></Worksheet></Workbook>")
    assert history(fleet) == {"A": ([5], 9)}
    assert "(3)" in note(fleet, "hidden-rows")
