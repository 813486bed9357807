"""Find the table in a grid: its header, and the rows around and inside it that hold no data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import median_high

import numpy as np

from core.history.provenance import LeftOut
from core.importing.spelling import vocabulary
from core.importing.spelling.dates import is_date
from core.importing.spelling.numbers import is_currency, is_number
from core.importing.spelling.periods import heads_periods
from core.importing.table import Grid, SourceColumn, SourceTable
from core.importing.tidying import date_from_parts, find_headings, spread_lists, two_row_names, without_dittos
from core.runtime import wording
from core.runtime.arrays import Flags, Integers
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.progress import checkpoint

EMPTY, ABOVE = "an empty row or a ruled line", "above the header"
_SEARCHED = 80
_OTHER_UNITS = ("%", "mm", "m", "kg", "kW", "°C", "bar", "rpm")
_RULE = re.compile(r"[-=_+:| ─═]*|```\w*")


def frame_table(grid: Grid, header_row: int | None = None) -> SourceTable:
    filled = np.zeros(grid.height, np.intp)
    for column in grid.columns:
        filled += ~column.blank
    reasons = {**{reason: _flags(rows, grid.height) for reason, rows in grid.furniture.items()}}
    reasons[EMPTY] = _rules(grid)
    used = np.flatnonzero(~np.logical_or.reduce(list(reasons.values())))
    if not used.size:
        raise InputError("The file is empty." if not grid.sheet else f"The sheet “{grid.sheet}” is empty.")
    if header_row is None:
        header_row, first = _find_header(grid, used[:_SEARCHED], filled)
    elif header_row > grid.height:
        raise InputError(f"The header cannot be in row {header_row}: there are only {grid.height:,} rows.")
    else:
        first = header_row
    header = list(grid.row(header_row - 1)) if header_row else [""] * len(grid.columns)
    reasons[ABOVE] = np.arange(grid.height) < first
    used = used[used >= first]
    reasons["the header again"] = _repeats(grid, header, used)
    reasons["the units of the columns"] = _flags(
        [row for row in used[:1] if _is_units(grid.row(row))], grid.height
    )
    reasons["a total"], reasons["a remark"] = _totals_and_remarks(grid, used, filled)

    data = used[~np.logical_or.reduce(list(reasons.values()))[used]]
    above = header_row - 2 if header_row > 1 and filled[header_row - 2] else -1
    repeated = reasons["the header again"].any() and filled[above] <= 2
    if headings := find_headings(grid, header, data, filled, above if repeated else -1):
        reasons = {"a group heading": _flags(headings.rows, grid.height), **reasons}

    body = np.arange(grid.height) != header_row - 1
    left_out = []
    for reason, rows in reasons.items():
        if (rows := rows & body).any():
            left_out.append(LeftOut(reason, tuple((np.flatnonzero(rows) + 1).tolist())))
            body &= ~rows
    if not body.any():
        raise InputError("The file is empty below its header: it has no rows of data.")
    if header_row and _lacks_first_name(grid, header_row):
        header = ["", *header[:-1]]
    columns, unnamed = _named(grid, header, body)
    table = SourceTable(grid, header_row, columns, np.flatnonzero(body) + 1, tuple(left_out), unnamed)
    if above >= 0 and filled[above] > 1 and not any(map(is_value, upper := grid.row(above))):
        columns, unnamed = _named(grid, two_row_names(upper, header), body)
        if len(columns) == len(table.columns) and _names_more(tuple(columns), header):
            former = dict(zip(table.columns, columns, strict=True))
            table = replace(table, columns=columns, unnamed=unnamed, former=former)
    if headings:
        name = headings.header if headings.header not in table.columns else "Heading above"
        columns = {**table.columns, name: headings.column.take(body)}
        table = replace(table, columns=columns, labels=frozenset({name}))
    return _tidied(table)


def _names_more(names: Sequence[str], lower: Sequence[str]) -> bool:
    """A title of two cells is no upper header: one of those makes a known header, or tells twins apart."""
    new = [name for name in names if name not in lower and not re.search(r" \(\d+\)$|^Column \d+$", name)]
    return any(vocabulary.header_topics(name) for name in new)


def _tidied(table: SourceTable) -> SourceTable:
    columns = {header: without_dittos(column) for header, column in table.columns.items()}
    if dittoed := [header for header in columns if columns[header] is not table.columns[header]]:
        text = (
            f"Ditto marks in {wording.listed(f'“{name}”' for name in dittoed)} were read as the cell above."
        )
        table = replace(table, columns=columns, notes=(Note("ditto", text),))
    if found := date_from_parts(columns):
        name = "Event date" if "date" in map(str.casefold, columns) else "Date"
        return replace(table, columns={**columns, name: found[0]}, date_parts=tuple(found[1]))
    return replace(table, columns=spread_lists(columns))


def is_value(text: str) -> bool:
    return is_number(text.rstrip("+*")) or is_date(text)


def _flags(rows: Sequence[int] | Integers, height: int) -> Flags:
    flags = np.zeros(height, bool)
    flags[np.asarray(rows, dtype=np.intp)] = True
    return flags


def _rules(grid: Grid) -> Flags:
    rows = np.arange(grid.height)
    for column in sorted(grid.columns, key=lambda column: column.texts.size):
        rows = rows[column.take(rows).where(_RULE.fullmatch)] if rows.size else rows
    return _flags(rows, grid.height)


def _find_header(grid: Grid, rows: Integers, filled: Integers) -> tuple[int, int]:
    """The header's row number (0 for none), and the position of the first row that may hold data."""
    cells = {row: grid.row(row) for row in rows.tolist()}
    values = {}
    for row, texts in cells.items():
        checkpoint()
        values[row] = [is_value(text) for text in texts[:60]]
    usual = median_high(filled[rows].tolist())
    full = [
        row for row in cells if filled[row] >= max(0.5 * usual, min(2, usual)) and cells[row][0][:1] != "#"
    ]

    def known(row: int) -> int:
        return 0 if any(values[row]) else len(set(filter(vocabulary.is_known_header, cells[row])))

    # Familiar headers are trusted even below a block of titles that holds dates and numbers.
    best = max(cells, key=known)
    if known(best) >= 2 and (best in full or known(best) == filled[best]):
        earlier = [row for row in full if row < best and filled[row] >= filled[best] and any(values[row])]
        if len(earlier) < 2 or filled[best] == 2 or known(best) > 2:
            return best + 1, best + 1

    if months := [row for row in full[:10] if heads_periods(cells[row])]:
        return months[0] + 1, months[0] + 1

    def is_text(row: int, at: int) -> bool:
        return not values[row][at] and not vocabulary.is_missing(cells[row][at])

    numeric = [
        at
        for at in range(min(60, len(grid.columns)))
        if sum(values[row][at] for row in full) >= max(1, sum(is_text(row, at) for row in full))
    ]
    data = [row for row in full if any(values[row]) and not any(is_text(row, at) for at in numeric)]
    first = data[0] if data else full[-1] + 1 if full else int(rows[0])
    if above := [row for row in full if row < first and not _is_units(cells[row])]:
        below = [{cells[row][at] for row in data} - {""} for at in range(len(grid.columns))]

        def names_in(row: int) -> tuple[bool, int]:
            """A row of data with one bad cell must not pass for the header."""
            like_data = sum(text in below[at] for at, text in enumerate(cells[row]))
            return 2 * filled[row] > filled[above].max(), int(filled[row]) - like_data - sum(values[row])

        header = max(reversed(above), key=names_in) if data else above[0]
        return header + 1, header + 1
    if data and _numbers_systems(cells[first]):
        return first + 1, first + 1
    return 0, next((row for row in cells if any(values[row])), first)


def _numbers_systems(cells: Sequence[str]) -> bool:
    """Whether a row such as 1, 2, 3 or 7907, 7908, 7909 can only be the names of systems."""
    names = [cell for cell in cells if cell]
    if len(names) < 3 or not all(name.isdecimal() and len(name) < 15 for name in names):
        return False
    return bool(np.all(np.diff([int(name) for name in names]) == 1))


def _is_units(cells: Sequence[str]) -> bool:
    texts = [cell for cell in cells if not vocabulary.is_missing(cell)]
    bracketed = [text[0] in "([" and text[-1] in ")]" and not is_value(text) for text in texts]
    units = [
        wrapped or vocabulary.time_unit(text) or is_currency(text) or text in _OTHER_UNITS
        for text, wrapped in zip(texts, bracketed, strict=True)
    ]
    return bool(texts) and all(units) and (all(bracketed) or len(texts) < len(cells))


def _repeats(grid: Grid, header: Sequence[str], rows: Integers) -> Flags:
    named = [(column, name) for column, name in zip(grid.columns, header, strict=True) if name]
    if not named or all(is_value(name) for _, name in named):
        return _flags([], grid.height)
    for column, name in named:
        rows = rows[column.holds(name)[rows]] if rows.size else rows
    return _flags(rows, grid.height)


def _totals_and_remarks(grid: Grid, rows: Integers, filled: Integers) -> tuple[Flags, Flags]:
    """Only a row that is emptier than most, or the last, can be either: a system may be called Total."""
    totals: list[int] = []
    remarks: list[int] = []
    if rows.size:
        usual = np.bincount(filled[rows]).argmax()
        doubted = np.union1d(rows[filled[rows] < usual], rows[-4:])
        lead = next(column for column in grid.columns if not column.blank[rows].all())
        labelled = np.zeros(doubted.size, bool)
        for column in grid.columns[: grid.columns.index(lead) + 3]:
            labelled |= column.take(doubted).where(
                lambda text: not text[:1].isdigit() and vocabulary.is_total(text)
            )
        for row in doubted[labelled][:100_000].tolist():
            checkpoint()
            words = [text for text in grid.row(row) if text and not is_number(text)]
            if len(words) == 1 and (filled[row] < usual or lead.counts[lead.codes[row]] == 1):
                totals.append(row)
        last_full = rows[filled[rows] > 1].max(initial=-1)
        for row in doubted[(filled[doubted] == 1) & ~lead.blank[doubted]].tolist():
            sentence = row > last_full >= 0 and re.search(r"[^\W\d]{2}.* |[^\W\d]:| .*[^\W\d]{2}", lead[row])
            if lead[row].startswith(("# ", "//")) or (sentence and lead.counts[lead.codes[row]] == 1):
                remarks.append(row)
    return _flags(totals, grid.height), _flags(remarks, grid.height)


def _lacks_first_name(grid: Grid, header_row: int) -> bool:
    """R writes no header above its row names."""
    if len(grid.widths) <= header_row or grid.columns[-1].blank[header_row:].all():
        return False
    below = set(grid.widths[header_row:-1] or grid.widths[header_row:]) - {0, 1}
    numbered = grid.columns[0].texts.size >= grid.height - 1 and grid.columns[0][header_row].isdecimal()
    return numbered and below == {grid.widths[header_row - 1] + 1}


def _named(grid: Grid, header: Sequence[str], body: Flags) -> tuple[dict[str, SourceColumn], frozenset[str]]:
    columns: dict[str, SourceColumn] = {}
    unnamed = set()
    seen: Counter[str] = Counter()
    for position, (name, column) in enumerate(zip(header, grid.columns, strict=True), 1):
        checkpoint()
        if not name and column.blank[body].all():
            continue
        base = unique = " ".join(name.split()) or f"Column {position}"
        while seen[unique.casefold()]:
            seen[base.casefold()] += 1
            unique = f"{base} ({seen[base.casefold()]})"
        seen[unique.casefold()] += 1
        columns[unique] = column.take(body)
        if not name:
            unnamed.add(unique)
    return columns, frozenset(unnamed)
