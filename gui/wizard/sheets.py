"""The tables that the preview can show. Cells are fetched as they are drawn, so size costs nothing."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.history.provenance import LeftOut, Provenance
from core.importing.applying import Doubt, Imported
from core.importing.layouts.windows import Windows
from core.importing.proposal import Proposal
from core.importing.recipe import ROLES, Role
from core.importing.table import SourceTable
from core.report.account import Fate, fates
from core.runtime import wording
from core.runtime.arrays import AnyArray, Integers

Look = Literal["plain", "header", "doubtful", "unused"]

FILE, ROWS, USED, DOUBTFUL, ASSETS, WINDOWS = "file", "rows", "used", "doubtful", "assets", "windows"
UNUSED_ROLES = ("attribute", "ignore")
"""No analysis uses them, though an attribute is kept to slice by."""


@dataclass(frozen=True)
class PreviewCell:
    text: str
    look: Look = "plain"
    remark: str = ""


@dataclass(frozen=True, eq=False)
class PreviewSheet:
    key: str
    title: str
    headings: Sequence[str]
    numbers: AnyArray
    """Of the rows, as a spreadsheet counts them."""
    cell: Callable[[int, int], PreviewCell]
    headers: Sequence[str] = ()
    """The names of the columns, where they can be given a role."""


def fate_key(position: int) -> str:
    return f"fate-{position}"


def sheets_of(
    proposal: Proposal, doubts: Sequence[Doubt], imported: Imported | None
) -> tuple[PreviewSheet, ...]:
    table, roles = proposal.table, proposal.recipe.roles
    sources = _sources(table)
    unused = fates(imported.fleet.provenance if imported else Provenance(left_out=table.left_out))
    remarks = ["", *(f"{wording.capital(fate.text)}." for fate in unused)]
    which = _fate_of_each(table, unused)
    doubted = {(doubt.index, doubt.header): doubt.text for doubt in doubts}

    def framed(key: str, title: str, only: Integers | None) -> PreviewSheet:
        return _framed(key, title, table, roles, only, doubted, lambda index: remarks[which[index]])

    sheets = [
        _raw(
            f"{FILE}-{name}" if place else FILE,
            f"“{name}” as it is" if name else "The file as it is",
            source,
            np.arange(source.grid.height) + 1,
            _reasons(source.left_out, source.grid.height),
        )
        for place, (name, source) in enumerate(sources.items())
    ]
    # With titles, totals and empty rows, the count would differ from the summary's.
    whole = (
        "The rows of data"
        if any(it.left_out for it in sources.values())
        else f"All {wording.counted(table.rows_read, 'row')}"
    )
    sheets.append(framed(ROWS, whole, None))
    if doubted:
        rows = np.unique([index for index, _ in doubted])
        sheets.append(framed(DOUBTFUL, f"{wording.counted(rows.size, 'row')} with a doubtful cell", rows))
    if imported and unused:
        rows = np.flatnonzero(which == 0)
        sheets.append(framed(USED, f"{wording.counted(rows.size, 'row')} used", rows))
    for position, fate in enumerate(unused):
        title, rows = f"{wording.counted(len(fate.part.rows), 'row')} {fate.text}", np.array(fate.part.rows)
        sheets.append(
            _raw(fate_key(position), title, sources[fate.part.source], rows, lambda _: "", named=True)
        )
    if assets := proposal.assets:
        sheets.append(_framed(ASSETS, "The asset list", assets.table, assets.roles, None, {}, lambda _: ""))
    if imported and imported.windows:
        sheets.append(_windows(imported.windows))
    return tuple(sheets)


def _sources(table: SourceTable) -> dict[str, SourceTable]:
    return {part.name: part.table for part in table.parts} or {"": table}


def _fate_of_each(table: SourceTable, unused: Sequence[Fate]) -> Integers:
    """For each of the table's rows, 0 if it is used, and otherwise its place in `unused`, from 1."""
    which = np.zeros(table.rows.size, np.intp)
    for place, (name, source) in enumerate(_sources(table).items()):
        by_number = np.zeros(source.grid.height + 1, np.intp)
        for position, fate in enumerate(unused, 1):
            if fate.part.source == name:
                by_number[list(fate.part.rows)] = position
        own = table.origins == place
        which[own] = by_number[table.rows[own]]
    return which


def _reasons(left_out: Sequence[LeftOut], height: int) -> Callable[[int], str]:
    """From a row's number to why it is left out; empty if it is not."""
    texts = ["", *(f"Left out: {part.reason}." for part in left_out)]
    which = np.zeros(height + 1, np.int32)
    for position, part in enumerate(left_out, 1):
        which[np.array(part.rows, dtype=np.intp)] = position
    return lambda number: texts[int(which[number])]


def _raw(
    key: str,
    title: str,
    table: SourceTable,
    numbers: Integers,
    reason_of: Callable[[int], str],
    *,
    named: bool = False,
) -> PreviewSheet:
    columns = table.grid.columns
    letters = [_letters(column) for column in range(len(columns))]

    def cell(row: int, column: int) -> PreviewCell:
        number = int(numbers[row])
        text, reason = columns[column][number - 1], reason_of(number)
        if number == table.header_row:
            return PreviewCell(text, "header", "This row is read as the header.")
        return PreviewCell(text, "unused" if reason else "plain", reason)

    return PreviewSheet(
        key,
        title,
        table.grid.row(table.header_row - 1) if named and table.header_row else letters,
        numbers,
        cell,
    )


def _framed(
    key: str,
    title: str,
    table: SourceTable,
    roles: Mapping[str, Role],
    only: Integers | None,
    doubted: Mapping[tuple[int, str], str],
    reason_of: Callable[[int], str],
) -> PreviewSheet:
    headers = table.headers

    def cell(row: int, column: int) -> PreviewCell:
        index, header = row if only is None else int(only[row]), headers[column]
        text, reason = table.columns[header][index], reason_of(index)
        if doubt := doubted.get((index, header)):
            return PreviewCell(text, "doubtful", f"{doubt} {reason}".strip())
        is_unused = reason or roles.get(header, "ignore") in UNUSED_ROLES
        return PreviewCell(text, "unused" if is_unused else "plain", reason)

    headings = [f"{' '.join(header.split())}\n{ROLES[roles.get(header, 'ignore')]}" for header in headers]
    return PreviewSheet(
        key, title, headings, table.row_names[slice(None) if only is None else only], cell, headers
    )


def _windows(windows: Windows) -> PreviewSheet:
    def day(moments: AnyArray) -> Callable[[int], str]:
        return lambda row: "" if np.isnat(moments[row]) else str(np.datetime_as_string(moments[row], "D"))

    columns: Sequence[tuple[str, Callable[[int], str]]] = (
        ("Asset", windows.names.__getitem__),
        ("Observed from", day(windows.start)),
        ("Why then", windows.start_reasons.__getitem__),
        ("Observed to", day(windows.end)),
        ("Why then", windows.end_reasons.__getitem__),
    )
    headings, numbers = [heading for heading, _ in columns], np.arange(len(windows.names)) + 1
    return PreviewSheet(
        WINDOWS,
        "Each asset's window",
        headings,
        numbers,
        lambda row, column: PreviewCell(columns[column][1](row)),
    )


def _letters(column: int) -> str:
    """A, B, ... Z, AA, as a spreadsheet names its columns."""
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
