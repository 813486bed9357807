"""What a PDF prints after its first page. A short report gives the summary's evidence, each thing once."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from core.report.account import HASH, ROW_NUMBERS, TABULATED
from core.report.composing import Report
from core.runtime.notes import Note
from core.sections.blocks import Section, Table
from core.sections.digest import SUMMARY

MOST_PAGES = 5
_ROUTINE = ("same-time", "coarse-times", "late-entry")
"""Notes on how the times were prepared for a model. The full report has them."""
_CITED = ("repeats", "budget")
"""How the keys of the tables begin that page one sends the reader to."""
_BUDGET, _BUDGET_ROWS = "periods", 14
"""The table that is of use only whole: a year touches 13 months, and has a total."""
_EXAMPLE_ROW = re.compile(
    r",? \(?(?:first in|as for|as in|such as) row \d+(?: of [^,)]+?(?=[,)]|\. |\.$))?\)?| in row \d+"
)


class _Allowance(NamedTuple):
    findings: int
    rows: int
    charts: int
    notes: int
    data_notes: int


_FULLEST_FIRST = (
    _Allowance(3, 8, 1, 2, 30),
    _Allowance(2, 5, 1, 1, 20),
    _Allowance(2, 0, 1, 1, 12),
    _Allowance(2, 5, 0, 1, 12),
    _Allowance(1, 0, 0, 0, 6),
)


def bodies(report: Report) -> Iterator[tuple[Section, ...]]:
    """Ever shorter, for whoever finds that one takes over `MOST_PAGES`. Each ends with the data's section."""
    sections = [section for section in report.sections if section.key != SUMMARY or not report.digest]
    if not report.settings.is_short:
        yield *sections, report.reproduction
        return
    data, front = report.reproduction, report.digest.section if report.digest else Section("", "")
    shown, on_the_front = front.charts, {note.text for note in front.notes}
    notes = tuple(
        it for it in data.notes if it.text not in on_the_front and it.code not in (*TABULATED, "earlier")
    )
    for measure in _FULLEST_FIRST:
        said = {note.text for note in data.notes}
        drawn = {chart.key for chart in shown}
        evidence = [_abridged(section, measure, said, drawn) for section in sections]
        tables = tuple(
            _top(_for_a_manager(it), 24 if measure.rows else 8) for it in data.tables if it.key != "settings"
        )
        yield (
            *evidence,
            replace(
                data,
                title="The data",
                tables=tables,
                charts=data.charts[: measure.charts],
                notes=tuple(map(_without_row_numbers, _first(notes, measure.data_notes))),
            ),
        )


def _abridged(section: Section, measure: _Allowance, said: set[str], drawn: set[str]) -> Section:
    charts = [chart for chart in section.charts if f"{section.key}-{chart.key}" not in drawn][
        : measure.charts
    ]
    tables = [table for table in section.tables if table.rows and not table.export_only]
    tables = [
        it
        for it in tables
        if _is_budget(it) or (measure.rows and (it is tables[0] or it.key.startswith(_CITED)))
    ]
    left_out = {it.key for it in section.charts if it not in charts} | {it.key for it in section.tables}
    left_out -= {it.key for it in tables} | {it.key for it in charts}
    fresh = [
        it for it in section.notes if not (it.text in said or it.code in _ROUTINE or it.about in left_out)
    ]
    notes = tuple(fresh[: measure.notes])
    said |= {note.text for note in notes}
    top = tuple(_top(table, measure.rows) for table in tables)
    return Section(
        section.key, section.title, section.findings[: measure.findings], tuple(charts), top, notes
    )


def _is_budget(table: Table) -> bool:
    return table.key == _BUDGET


def _for_a_manager(table: Table) -> Table:
    """Hashes and row numbers serve whoever checks the reading, who has the full report."""
    kept = [at for at, column in enumerate(table.columns) if column.title not in (HASH, ROW_NUMBERS)]
    rows = (tuple(row[at] for at in kept) for row in table.rows if not str(row[0]).startswith(HASH))
    return replace(table, columns=tuple(table.columns[at] for at in kept), rows=tuple(rows))


def _without_row_numbers(note: Note) -> Note:
    return replace(note, text=_EXAMPLE_ROW.sub("", note.text))


def _top(table: Table, rows: int) -> Table:
    rows = _BUDGET_ROWS if _is_budget(table) else rows
    if len(table.rows) <= rows + 1:
        return table
    cut = f"The first {rows} of {len(table.rows):,} rows; the spreadsheet export holds them all."
    return replace(table, rows=table.rows[:rows], caption=f"{cut} {table.caption}")


def _first(notes: tuple[Note, ...], most: int) -> tuple[Note, ...]:
    if len(notes) <= most:
        return notes
    return *notes[:most], Note(
        "more", f"The full report has {len(notes) - most:,} more notes.", notes[0].about
    )
