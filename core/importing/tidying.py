"""What people write for the eye: ditto marks, headings above groups of rows, and dates in three columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.importing.spelling import vocabulary
from core.importing.spelling.calendar_words import month_named
from core.importing.spelling.dates import is_date
from core.importing.spelling.numbers import is_number
from core.importing.spelling.word_files import listed, phrases
from core.importing.table import Grid, SourceColumn, SourceTable
from core.runtime.arrays import Integers
from core.runtime.notes import Note

_MOST_TEXTS = 200_000
_DITTO_MARKS = ('"', '""', "''", "〃", "″", "”", "“", "„", '-"-', '- " -', "-//-")
_MOST_LISTS = 10_000
_LIST = re.compile(r"[0-9.]+(?:(?:, +|; *)[0-9.]+)+[+*]?")


@dataclass(frozen=True, eq=False)
class Headings:
    rows: Integers
    header: str
    column: SourceColumn
    """For each row of the grid, the heading above it."""


def without_dittos(column: SourceColumn) -> SourceColumn:
    words = phrases("lists", "dittos")
    dittos = {*_DITTO_MARKS, *words, *map(str.capitalize, words), *map(str.upper, words)}
    if column.texts.size > _MOST_TEXTS or dittos.isdisjoint(column.texts.tolist()):
        return column
    return column.filled_down(column.where(dittos.__contains__))


def find_headings(
    grid: Grid, header: Sequence[str], rows: Integers, filled: Integers, above: int
) -> Headings | None:
    """Rows that only name the group below them. `above` is the row over a repeated header, or -1."""
    if not rows.size or not (short := rows[filled[rows] <= 2]).size or (short[0] != rows[0] and above < 0):
        return None
    short = np.append(np.array([above] * (above >= 0), dtype=np.intp), short)
    at = next(at for at, column in enumerate(grid.columns) if column[short[0]])
    lead = grid.columns[at]
    cells = lead.take(rows)
    holds_dates, holds_numbers = (cells.share(test) >= 0.4 for test in (is_date, is_number))
    describes_rows = vocabulary.header_topics(header[at]).keys() & {"order", "description", "event", "mode"}
    are_titles = above >= 0 and not np.isin(short + 1, rows).any()
    if not (holds_dates or holds_numbers or describes_rows or are_titles):
        return None
    has_others = filled[rows].max() > 1

    def unlike(text: str) -> bool:
        if holds_dates:
            return not is_date(text) or (has_others and vocabulary.is_period(text))
        return not is_number(text.rstrip("+*")) if holds_numbers else bool(has_others)

    labelled = lead.take(short).where(lambda text: text.endswith(":") or _names_systems(text))
    is_bare = (filled[short] == 1) | (holds_dates and filled[rows].max() > 2)
    is_heading = (is_bare | labelled) & ~lead.blank[short] & lead.take(short).where(unlike)
    found = short[is_heading]
    if found.size < 2 or found[0] > rows[0] or 2 * found.size > rows.size + 1:
        return None
    texts = [
        ": ".join(cell.rstrip(": ") for cell in grid.row(row) if cell) if has_label else lead[row]
        for row, has_label in zip(found.tolist(), labelled[is_heading].tolist(), strict=True)
    ]
    label = texts[0].partition(":")[0]
    if shared := all(text.startswith(f"{label}:") for text in texts):
        texts = [text.partition(":")[2].strip() for text in texts]
    latest = np.searchsorted(found, np.arange(grid.height), "right")
    return Headings(found, label.strip() if shared else "Heading", SourceColumn.of(["", *texts]).take(latest))


def _names_systems(text: str) -> bool:
    return vocabulary.header_topics(text).get("system", 0) > 1


def date_from_parts(columns: Mapping[str, SourceColumn]) -> tuple[SourceColumn, Sequence[str]] | None:
    """One column of dates where the year, the month and the day have one each, and the headers of those."""
    if any(vocabulary.squashed(name) == "date" and columns[name].share(is_date) >= 0.5 for name in columns):
        return None
    if not (headers := _by_headers(columns) or _by_cells(columns)):
        return None
    parts = [columns[header] for header in headers]
    if _counts_to(parts[0], 0, 99):
        parts[0] = parts[0].mapped(_with_century)
    elif not _counts_to(parts[0], 1000, 9999, 0.5):
        return None
    sizes = [part.texts.size for part in parts]
    distinct, codes = np.unique(
        np.ravel_multi_index([part.codes for part in parts], sizes), return_inverse=True
    )
    cells = [part.texts[at] for part, at in zip(parts, np.unravel_index(distinct, sizes), strict=True)]
    dates = SourceColumn.of("-".join(filter(None, each)) for each in zip(*cells, strict=True))
    return SourceColumn(dates.texts, dates.codes[codes]), headers


def with_years_in_months(table: SourceTable) -> SourceTable:
    """Where only a month and a year date the rows, the month's cells become dates, such as 2024-03."""
    named = {
        kind: [name for name in table.headers if listed(kind).intersection(vocabulary.words_of(name))]
        for kind in ("year", "month")
    }
    years = [table.columns[name] for name in named["year"] if _counts_to(table.columns[name], 1950, 2100)]
    if not years or any(column.share(is_date) >= 0.5 for column in table.columns.values()):
        return table
    for header in (*named["month"], *table.headers):
        months = table.columns[header]
        if months.share(_month_number) >= 0.95 or (header in named["month"] and _counts_to(months, 1, 12)):
            dates = SourceColumn.of(
                f"{year}-{_month_number(month) or month:0>2}" if year and month else ""
                for year, month in zip(years[0].cells.tolist(), months.cells.tolist(), strict=True)
            )
            note = Note(
                "months-only",
                f"The dates in “{header}” are known only to the month, so each is its first day.",
            )
            return replace(table, columns={**table.columns, header: dates}, notes=(*table.notes, note))
    return table


def _month_number(text: str) -> int:
    return month_named(text.casefold().rstrip(".")) if 2 < len(text) < 12 else 0


def _with_century(year: str) -> str:
    return str(1950 + (int(year) + 50) % 100) if re.fullmatch(r"[0-9]{1,2}", year) else year


def _by_headers(columns: Mapping[str, SourceColumn]) -> list[str]:
    """Such as Year, Month and Day, or the same after one word, as in Fail year."""
    kinds = [listed(kind) for kind in ("year", "month", "day")]
    by_stem: dict[tuple[str, ...], dict[int, str]] = {}
    for header in columns:
        words = vocabulary.words_of(header)
        for kind, known in enumerate(kinds):
            is_day = kind < 2 or (not known.isdisjoint(words) and _counts_to(columns[header], 1, 31, 0.5))
            if is_day and len(stem := tuple(word for word in words if word not in known)) < len(words):
                by_stem.setdefault(stem, {}).setdefault(kind, header)
    whole = [stem for stem, parts in by_stem.items() if len(parts) == 3]
    if not whole or (() not in whole and any(column.share(is_date) >= 0.5 for column in columns.values())):
        return []
    stem = min(
        whole,
        key=lambda words: bool(vocabulary.header_topics(" ".join(words)).keys() & {"finish", "completed"}),
    )
    return [by_stem[stem][kind] for kind in range(3)]


def spread_lists(columns: Mapping[str, SourceColumn]) -> dict[str, SourceColumn]:
    """A system's times in one cell, as in 85, 402, get a column each."""
    spread: dict[str, SourceColumn] = {}
    for header, column in columns.items():
        texts = column.texts.tolist() if column.texts.size <= _MOST_LISTS else []
        is_timed = vocabulary.header_topics(header).keys() & {"time", "age", "gap"}
        is_listed = is_timed and texts and column.share(_LIST.fullmatch) >= 0.3
        lists = [re.split(r", +|; *", text) for text in texts] if is_listed else []
        if not lists or max(map(len, lists)) * column.codes.size > _MOST_LISTS * 100:
            spread[header] = column
            continue
        for at in range(max(map(len, lists))):
            cells = SourceColumn.of(each[at] if at < len(each) else "" for each in lists)
            spread[f"{header} {at + 1}"] = SourceColumn(cells.texts, cells.codes[column.codes])
    return spread


def _by_cells(columns: Mapping[str, SourceColumn]) -> list[str]:
    """Three columns side by side that count as years, months and days do, in a table that has no dates."""
    headers = [header for header, column in columns.items() if column.texts.size <= 150]
    years = [header for header in headers if _counts_to(columns[header], 1950, 2100)]
    if not years or any(column.share(is_date) >= 0.5 for column in columns.values()):
        return []
    order = list(columns)
    for at in map(order.index, years):
        for steps in ((1, 2), (-1, -2), (-2, -1)):
            if all(0 <= at + step < len(order) for step in steps):
                month, day = (order[at + step] for step in steps)
                is_day = _counts_to(columns[day], 1, 31) and not _counts_to(columns[day], 1, 12, 1)
                if is_day and _counts_to(columns[month], 1, 12) and columns[month].texts.size > 3:
                    return [order[at], month, day]
    return []


def _counts_to(column: SourceColumn, least: int, most: int, share: float = 0.95) -> bool:
    return (
        column.share(lambda text: re.fullmatch(r"[0-9]{1,4}", text) and least <= int(text) <= most) >= share
    )


def two_row_names(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """A name that is missing or repeated in the lower row takes the one that spans it in the upper."""
    names, spanning = [], ""
    for above, name in zip(upper, lower, strict=True):
        spanning = above or spanning
        repeated = name and lower.count(name) > 1 and spanning != name
        names.append(f"{spanning} {name}".strip() if repeated else name or above)
    return names
