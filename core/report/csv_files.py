"""A report as a folder of CSV files, one for each table and plot."""

import csv
import re
from contextlib import ExitStack
from pathlib import Path

from core.report.composing import Report
from core.report.sheets import flat_tables
from core.runtime.errors import InputError
from core.runtime.files import atomic_write
from core.runtime.progress import checkpoint, steps
from core.sections.blocks import Cell, Table

_FORMULA = re.compile(r"\s*[=@+-]|[\t\r]")
_SIGNED_NUMBER = re.compile(r"[+-]\d+(\.\d+)?")


def write_csv_files(report: Report, folder: Path) -> list[Path]:
    """All are drafted before any is replaced, so a full disk leaves the earlier set whole."""
    tables = {folder / f"{table.key}.csv": table for table in flat_tables(report)}
    if folder.exists() and not folder.is_dir():
        raise InputError(f"“{folder}” is a file. The CSV tables need a folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder “{folder}” could not be made: {error.strerror}.") from error
    with ExitStack() as drafts:
        for path, table in steps(tables.items(), "Writing the tables"):
            _write_table(table, drafts.enter_context(atomic_write(path)))
    return list(tables)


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
