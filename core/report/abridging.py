"""What a PDF prints after its first page. A short report gives the summary's evidence, each thing once."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from core.report.account import TABULATED
from core.report.composing import Report
from core.runtime.notes import Note
from core.sections.blocks import Section, Table
from core.sections.digest import SUMMARY

MOST_PAGES = 5
_ROUTINE = ("same-time", "coarse-times", "late-entry")
"""Notes on how the times were prepared for a model. The full report has them."""
_CITED = ("repeats",)
"""Tables to which page one sends the reader."""


class _Measure(NamedTuple):
    findings: int
    rows: int
    charts: int
    notes: int
    data_notes: int


_FULLEST_FIRST = (
    _Measure(3, 8, 1, 2, 30),
    _Measure(2, 5, 1, 1, 20),
    _Measure(2, 0, 1, 1, 12),
    _Measure(2, 5, 0, 1, 12),
    _Measure(1, 0, 0, 0, 6),
)


def bodies(report: Report) -> Iterator[tuple[Section, ...]]:
    """Ever shorter, for whoever finds that one takes over `MOST_PAGES`. Each ends with the data's section."""
    sections = [section for section in report.sections if section.key != SUMMARY or not report.digest]
    if not report.settings.is_short:
        yield *sections, report.reproduction
        return
    data, front = report.reproduction, report.digest.section if report.digest else Section("", "")
    shown, on_the_front = front.charts, {note.text for note in front.notes}
    notes = tuple(it for it in data.notes if it.text not in on_the_front and it.code not in TABULATED)
    for measure in _FULLEST_FIRST:
        said = {note.text for note in data.notes}
        drawn = {chart.key for chart in shown}
        evidence = [_abridged(section, measure, said, drawn) for section in sections]
        tables = tuple(
            _top(table, 24 if measure.rows else 8) for table in data.tables if table.key != "settings"
        )
        yield (
            *evidence,
            replace(
                data,
                title="The data",
                tables=tables,
                charts=data.charts[: measure.charts],
                notes=_first(notes, measure.data_notes),
            ),
        )


def _abridged(section: Section, measure: _Measure, said: set[str], drawn: set[str]) -> Section:
    charts = [chart for chart in section.charts if f"{section.key}-{chart.key}" not in drawn][
        : measure.charts
    ]
    tables = [table for table in section.tables if table.rows and not table.export_only and measure.rows]
    tables = tables[:1] + [table for table in tables[1:] if table.key in _CITED]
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


def _top(table: Table, rows: int) -> Table:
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
