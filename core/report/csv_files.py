"""A report as a folder of CSV files, one for each table and plot."""

import csv
import re
from pathlib import Path

from core.report.composing import Report
from core.report.sheets import flat_tables
from core.runtime.errors import InputError
from core.runtime.files import atomic_writes
from core.runtime.places import is_file
from core.runtime.progress import checkpoint, steps
from core.sections.blocks import Cell, Table

_FORMULA = re.compile(r"\s*[=@+-]|[\t\r]")
_SIGNED_NUMBER = re.compile(r"[+-]\d+(\.\d+)?")


def write_csv_files(report: Report, folder: Path) -> list[Path]:
    """The whole set is written, or the earlier one stays whole."""
    tables = {f"{table.key}.csv": table for table in flat_tables(report)}
    if is_file(folder):
        raise InputError(f"“{folder}” is a file. The CSV tables need a folder.")
    with atomic_writes(folder, list(tables)) as drafts:
        for table, draft in zip(steps(tables.values(), "Writing the tables"), drafts, strict=True):
            _write_table(table, draft)
    return [folder / name for name in tables]


def _write_table(table: Table, path: Path) -> None:
    # Without the byte order mark, Excel reads the file in the local code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(_written(column.title) for column in table.columns)
        for row in table.rows:
            checkpoint()
            writer.writerow(map(_written, row))


def _written(cell: Cell) -> str:
    if cell is None or cell != cell:
        return ""
    text = str(cell)
    is_number = _SIGNED_NUMBER.fullmatch(text) if isinstance(cell, str) else text != "-inf"
    return f"'{text}" if not is_number and _FORMULA.match(text) else text
