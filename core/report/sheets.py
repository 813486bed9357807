"""A report as flat tables, which is what CSV files and workbooks hold."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import repeat

from core.report.composing import Report
from core.runtime.arrays import Floats
from core.runtime.progress import checkpoint
from core.sections.blocks import Cell, Chart, Column, Mark, Section, Style, Table

_EPOCH = datetime(1970, 1, 1)


def flat_tables(report: Report) -> list[Table]:
    """Each has a key that is unique in the report and safe as a file name."""
    sections = (*report.sections, report.reproduction)
    tables = [_answers(report), _findings(sections), _notes(sections)]
    for section in sections:
        for table in (*section.tables, *map(plot_table, section.charts)):
            tables.append(
                replace(table, key=f"{section.key}-{table.key}", title=f"{section.title}: {table.title}")
            )
    tables.append(_methods(sections))
    names = distinct([re.sub(r"[^\w-]+", "-", table.key) for table in tables], longest=80)
    return [replace(table, key=name) for table, name in zip(tables, names, strict=True)]


def distinct(names: Sequence[str], longest: int) -> list[str]:
    """Cut to length, and numbered where they would then be the same in any case of letters."""
    taken: dict[str, str] = {}
    for name in names:
        candidate, number = name[:longest], 1
        while candidate.casefold() in taken:
            number += 1
            candidate = f"{name[: longest - len(str(number)) - 1]}-{number}"
        taken[candidate.casefold()] = candidate
    return list(taken.values())


def plot_table(chart: Chart) -> Table:
    """A row for each point of each series."""
    rows: list[tuple[Cell, ...]] = []
    has_texts = any(series.texts for series in chart.series)
    for series in chart.series:
        checkpoint()
        ends = _dates if chart.x_is_date and series.mark is Mark.SPANS else _numbers
        xs: Iterator[Cell] = (_dates if chart.x_is_date else _numbers)(series.x)
        rows += zip(
            repeat(series.label),
            repeat(series.mark.value),
            _categories(series.x, chart.x_categories) if chart.x_categories else xs,
            _categories(series.y, chart.y_categories) if chart.y_categories else _numbers(series.y),
            ends(series.lower),
            ends(series.upper),
            *([series.texts or repeat("")] if has_texts else []),
            strict=False,
        )
    columns = (
        *_text_columns("Series", "Drawn as"),
        *map(Column, (chart.x_label or "x", chart.y_label or "y", "Lower", "Upper")),
        *(_text_columns("Text") if has_texts else ()),
    )
    return Table(f"plot-{chart.key}", f"{chart.title} (plot)", columns, tuple(rows), chart.caption)


def _numbers(values: Floats | None) -> Iterator[float | None]:
    return repeat(None) if values is None else iter(values.tolist())


def _dates(seconds: Floats | None) -> Iterator[Cell]:
    for value in _numbers(seconds):
        known = value is not None and value == value
        yield (_EPOCH + timedelta(seconds=round(value or 0))).isoformat(" ") if known else None


def _categories(positions: Floats | None, names: tuple[str, ...]) -> Iterator[Cell]:
    for value in _numbers(positions):
        yield names[round(value)] if value is not None and -0.5 < value < len(names) - 0.5 else value


def _text_columns(*titles: str) -> tuple[Column, ...]:
    return tuple(Column(title, Style.TEXT) for title in titles)


def _answers(report: Report) -> Table:
    rows = [
        (answer.asked, item.headline, item.detail) for answer in report.answers for item in answer.findings
    ]
    return Table("answers", "The questions", _text_columns("Question", "Answer", "Evidence"), tuple(rows))


def _findings(sections: Sequence[Section]) -> Table:
    rows = [(section.title, item.headline, item.detail) for section in sections for item in section.findings]
    return Table("findings", "All findings", _text_columns("Section", "Finding", "Evidence"), tuple(rows))


def _notes(sections: Sequence[Section]) -> Table:
    rows = [
        (section.title, note.about, note.code, note.text) for section in sections for note in section.notes
    ]
    return Table("notes", "Cautions", _text_columns("Section", "About", "Code", "Note"), tuple(rows))


def _methods(sections: Sequence[Section]) -> Table:
    rows = [
        (section.title, kind, text)
        for section in sections
        for kind, texts in (("Method", section.methods), ("Reference", section.references))
        for text in texts
    ]
    return Table("methods", "Methods and references", _text_columns("Section", "Kind", "Text"), tuple(rows))
