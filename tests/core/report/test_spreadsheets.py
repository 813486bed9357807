"""Both writers, read back with the standard library and openpyxl."""

import csv
import errno
import math
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.report import csv_files, workbook
from core.report.csv_files import write_csv_files
from core.report.sheets import distinct, plot_table
from core.report.workbook import write_workbook
from core.runtime.errors import InputError
from core.sections.blocks import Column, Section, Style, Table
from tests.gui.gallery import AWKWARD, SECTION
from tests.reports import report_of

TEXTS = (
    *AWKWARD,
    "+A1",
    "-A1",
    "@SUM(A1)",
    " =1",
    "{=1}",
    "<r>x & y</r>",
    "007",
    "-5",
    "http://a.b",
    'a,"b"\nc',
)


def one_column(cells, title="x"):
    table = Table("t", "T", (Column(title), Column("n", Style.COUNT)), tuple((cell, 1) for cell in cells))
    return report_of(Section("s", "S", tables=(table,)))


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def csv_column(report, folder):
    write_csv_files(report, folder)
    return [row[0] for row in csv_rows(folder / "s-t.csv")]


def xlsx_column(report, folder):
    write_workbook(report, folder / "a.xlsx")
    return [row[0] for row in openpyxl.load_workbook(folder / "a.xlsx")["s-t"].rows]


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=20))
def test_numbers_come_back_to_the_last_bit(tmp_path, numbers):
    numbers = [*numbers, 0.1 + 0.2, np.float64(-1 / 3), np.int64(7)]
    report = one_column(numbers)
    assert [float(text) for text in csv_column(report, tmp_path)[1:]] == numbers
    assert [cell.value for cell in xlsx_column(report, tmp_path)[1:]] == numbers


def test_missing_numbers_are_blank_and_infinite_ones_are_named(tmp_path):
    report = one_column([None, math.nan, math.inf, -math.inf])
    assert csv_column(report, tmp_path)[1:] == ["", "", "inf", "'-inf"]
    assert [cell.value for cell in xlsx_column(report, tmp_path)[1:]] == [None, None, "inf", "-inf"]


def test_text_in_a_workbook_is_as_typed_and_never_a_formula(tmp_path):
    cells = xlsx_column(one_column(TEXTS, title="=2+2"), tmp_path)
    assert [cell.value for cell in cells] == ["=2+2", *TEXTS]
    assert {cell.data_type for cell in cells} == {"s"}
    assert not any(cell.hyperlink for cell in cells)


def test_text_in_csv_gets_an_apostrophe_only_where_a_spreadsheet_would_run_it(tmp_path):
    guarded = {"=2+2", "=1+1", "+A1", "-A1", "@SUM(A1)", " =1"}
    expected = [f"'{text}" if text in guarded else text for text in ("=2+2", *TEXTS)]
    assert csv_column(one_column(TEXTS, title="=2+2"), tmp_path) == expected


def test_both_hold_findings_notes_tables_and_plots(tmp_path):
    report = report_of(SECTION, title="=1+1")
    names = [path.stem for path in write_csv_files(report, tmp_path / "new" / "tables")]
    assert {"answers", "findings", "notes", "methods", "overview-curve", "overview-plot-duane"} < set(names)
    notes = csv_rows(tmp_path / "new/tables/notes.csv")
    assert ["Overview", "forest", "wide", "One limit is infinite."] in notes
    write_workbook(report, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["contents", *names]
    assert (book["contents"]["A1"].value, book["contents"]["A1"].data_type) == ("=1+1", "s")


def test_a_plots_data_has_names_and_dates_for_its_positions():
    rows = plot_table(SECTION.chart("events")).rows
    # 1.5e9 and 1.6e9 seconds after 1970, by `date -u -d @...`.
    assert rows[0] == ("Observed", "spans", None, AWKWARD[0], "2017-07-14 02:40:00", "2020-09-13 12:26:40")
    assert len(rows) == 3 + 41
    assert plot_table(SECTION.chart("bars")).rows[1] == ("Expected", "bars", 2, 6, 3, 9)


def test_names_stay_distinct_when_cut_and_safe_as_files(tmp_path):
    assert distinct(["abcdefg", "ABCDEFH", "abcdefi", "ab"], 6) == ["abcdef", "ABCD-2", "abcd-3", "ab"]
    section = replace(SECTION, charts=(), tables=(replace(SECTION.tables[0], key="../a:b"),))
    assert {path.parent for path in write_csv_files(report_of(section), tmp_path)} == {tmp_path}


def test_a_table_too_long_for_a_sheet_goes_on_in_another(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 20)
    assert len(xlsx_column(one_column(range(25)), tmp_path)) == 21
    assert [row[0] for row in openpyxl.load_workbook(tmp_path / "a.xlsx")["s-t-2"].values] == [
        "x",
        *range(20, 25),
    ]


def test_a_full_disk_leaves_the_earlier_tables_whole(tmp_path, monkeypatch):
    write_csv_files(one_column([1]), tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    write_table = csv_files._write_table

    def fail_at_the_last(table, path):
        if table.key == "methods":
            raise OSError(errno.ENOSPC, "No space")
        write_table(table, path)

    monkeypatch.setattr(csv_files, "_write_table", fail_at_the_last)
    with pytest.raises(InputError, match="disk is full"):
        write_csv_files(one_column([2]), tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_file_is_not_taken_for_the_folder(tmp_path):
    (tmp_path / "tables").write_text("mine")
    with pytest.raises(InputError, match="need a folder"):
        write_csv_files(one_column([1]), tmp_path / "tables")
