"""A report as an XLSX workbook: a list of contents, then a sheet for each table."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from core.report.composing import Report
from core.report.sheets import distinct, flat_tables
from core.runtime.files import atomic_write
from core.runtime.progress import checkpoint, steps
from core.sections.blocks import Cell, Column, Style, Table

MOST_ROWS = 1_048_575
"""What a sheet holds under its header. A longer table goes on in another."""

_LONGEST_NAME = 31
_WIDEST_COLUMN = 70
_NUMBER_FORMATS = {Style.COUNT: "#,##0", Style.FIXED: "#,##0.00", Style.PERCENT: "0.0%"}


class _Exact(float):
    """XlsxWriter rounds to 16 digits, and some doubles need 17."""

    def __format__(self, specification: str) -> str:
        return repr(float(self))


def write_workbook(report: Report, path: Path) -> None:
    tables = [part for table in flat_tables(report) for part in _parts(table)]
    names = distinct([table.key for table in tables], _LONGEST_NAME)
    with atomic_write(path) as draft:
        try:
            with Workbook(str(draft), {"constant_memory": True}) as book:
                book.use_zip64()
                book.set_properties({"title": report.title, "author": report.settings.author})
                _write_contents(book, report, dict(zip(names, tables, strict=True)))
                for name, table in steps(list(zip(names, tables, strict=True)), "Writing the workbook"):
                    _write_table(book, book.add_worksheet(name), table)
        except FileCreateError as error:
            raise error.args[0] from None


def _parts(table: Table) -> Iterator[Table]:
    for first in range(0, max(len(table.rows), 1), MOST_ROWS):
        title = f"{table.title}, continued" if first else table.title
        yield replace(table, title=title, rows=table.rows[first : first + MOST_ROWS])


def _write_contents(book: Any, report: Report, tables: dict[str, Table]) -> None:
    sheet = book.add_worksheet("contents")
    sheet.set_column(0, 0, _LONGEST_NAME + 2)
    sheet.set_column(1, 2, _WIDEST_COLUMN)
    _write_cell(sheet, 0, 0, report.title, book.add_format({"bold": True, "font_size": 14}))
    preface = [
        text for text in (report.settings.author, str(report.written), report.scope, report.remarks) if text
    ]
    for row, text in enumerate(preface, start=1):
        _write_cell(sheet, row, 0, text, None)
    top = len(preface) + 2
    sheet.write_row(top, 0, ("Sheet", "Holds", "How to read it"), _header_format(book))
    for row, (name, table) in enumerate(tables.items(), start=top + 1):
        sheet.write_url(row, 0, f"internal:'{name}'!A1", string=name)
        _write_cell(sheet, row, 1, table.title, None)
        _write_cell(sheet, row, 2, table.caption, None)


def _write_table(book: Any, sheet: Any, table: Table) -> None:
    formats, header = [], _header_format(book)
    for position, column in enumerate(table.columns):
        shown = [column.title, *(column.show(row[position]) for row in table.rows[:200])]
        width = max(map(len, shown))
        sheet.set_column(position, position, min(max(width + 2, 12), _WIDEST_COLUMN))
        formats.append(_cell_format(book, column, wraps=width > _WIDEST_COLUMN))
        _write_cell(sheet, 0, position, column.title, header)
    sheet.freeze_panes(1, 0)
    for row, cells in enumerate(table.rows, start=1):
        checkpoint()
        for position, cell in enumerate(cells):
            _write_cell(sheet, row, position, cell, formats[position])


def _header_format(book: Any) -> Any:
    return book.add_format({"bold": True, "bottom": 1, "bg_color": "#E9EDF3"})


def _cell_format(book: Any, column: Column, *, wraps: bool) -> Any:
    number_format = _NUMBER_FORMATS.get(column.style, "General")
    return book.add_format({"num_format": number_format, "text_wrap": wraps, "valign": "top"})


def _write_cell(sheet: Any, row: int, column: int, cell: Cell, look: Any) -> None:
    """Never through `sheet.write`, which would make a formula of text that begins with =."""
    if cell is None or cell == "" or cell != cell:
        return
    if not isinstance(cell, str) and math.isfinite(cell):
        sheet.write_number(row, column, _Exact(cell), look)
    else:
        sheet.write_string(row, column, str(cell), look)
