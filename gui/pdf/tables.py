"""Tables that fit the page, however long or wide they are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from core.runtime.progress import checkpoint
from core.sections.blocks import Style, Table
from gui.pdf.marks import Box, Face, Line, Mark
from gui.pdf.strips import Strip, leading, paragraph, text_width, wrapped
from gui.theme import LIGHT

MOST_ROWS = 50
SUMMARY_ROWS = 20
"""How many rows are shown of a table that has more than `MOST_ROWS`."""

_SIZES = (11, 10, 9)
_PADDING = 6
_LONGEST_WORD = 150
"""In pixels. A longer word may be broken."""
_COMFORTABLE_TEXT = 110
_MOST_LINES = 30
_ROWS_KEPT_TOGETHER = 3
_UNDIVIDED_ROWS = 10
_GUTTER = 18
_CONTINUED = Face(11, colour=LIGHT.muted)


@dataclass(frozen=True)
class _Measured:
    """A column's header and cells, with the least width that they need and the most that they can use."""

    texts: Sequence[str]
    is_text: bool
    least: float
    most: float


def shown_rows(table: Table) -> int:
    return len(table.rows) if len(table.rows) <= MOST_ROWS else SUMMARY_ROWS


def table_strips(table: Table, name: str, width: float) -> list[Strip]:
    """The grid alone. One that is too wide even in small type is cut, and repeats its first column."""
    for size in _SIZES:
        columns = [_measure(table, position, size) for position in range(len(table.columns))]
        if sum(column.least for column in columns) <= width:
            break
    continued = paragraph(f"{name}, continued", _CONTINUED, width)
    return [strip for part in _parts(columns, width) for strip in _grid(part, size, width, continued)]


def _measure(table: Table, position: int, size: int) -> _Measured:
    checkpoint()
    column, face, bold = table.columns[position], Face(size), Face(size, bold=True)
    cells = [column.show(row[position]) for row in table.rows[: shown_rows(table)]]
    widest = max((text_width(cell[:400], face) for cell in cells), default=0.0)
    words = [text_width(word, bold) for word in column.title.split()]
    words += [text_width(max(cell.split(), key=len, default="")[:80], face) for cell in cells]
    least = max(min(max(words, default=0.0), _LONGEST_WORD), min(widest, _COMFORTABLE_TEXT))
    most = max(widest, text_width(column.title, bold), least)
    margin = 2 * _PADDING + 1
    return _Measured([column.title, *cells], column.style is Style.TEXT, least + margin, most + margin)


def _parts(columns: Sequence[_Measured], width: float) -> Iterator[list[_Measured]]:
    part = list(columns[:1])
    for column in columns[1:]:
        if sum(each.least for each in (*part, column)) > width:
            yield part
            part = part[:1]
        part.append(column)
    yield part


def _widths(columns: Sequence[_Measured], width: float) -> list[float]:
    """Spare room goes first to the columns that need little more to stay on one line."""
    widths = [column.least for column in columns]
    by_need = sorted(range(len(columns)), key=lambda each: columns[each].most - columns[each].least)
    for served, position in enumerate(by_need):
        share = (width - sum(widths)) / (len(columns) - served)
        widths[position] += min(columns[position].most - widths[position], share)
    spare = (width - sum(widths)) / len(columns)
    return [each + spare for each in widths]


def _grid(columns: Sequence[_Measured], size: int, width: float, continued: Sequence[Strip]) -> list[Strip]:
    widths = _widths(columns, width)
    header = replace(_row(columns, 0, widths, Face(size, bold=True)), gap=5)
    count = len(columns[0].texts) - 1
    strips = leading([header]) if count else [header]
    for row in range(1, count + 1):
        near_an_end = row < _ROWS_KEPT_TOGETHER or row > count - _ROWS_KEPT_TOGETHER
        keep = row < count and (near_an_end or count <= _UNDIVIDED_ROWS)
        strip = _row(columns, row, widths, Face(size))
        strips.append(replace(strip, keep_with_next=keep, header=(*continued, header)))
    return strips


def _row(columns: Sequence[_Measured], row: int, widths: Sequence[float], face: Face) -> Strip:
    cells = [
        wrapped(column.texts[row], face, width - 2 * _PADDING, _MOST_LINES)
        for column, width in zip(columns, widths, strict=True)
    ]
    depth = max(1, *map(len, cells))
    height, is_header = depth * face.line_height + 6, row == 0
    marks: list[Mark] = [Box(0, 0, sum(widths), height, LIGHT.hover)] if is_header else []
    marks.append(Box(0, height - 0.5, sum(widths), 0.5, LIGHT.outline if is_header else LIGHT.border))
    left, after_number = 0.0, False
    for column, width, lines in zip(columns, widths, cells, strict=True):
        # Text would otherwise crowd the numbers on its left.
        inset = _PADDING + after_number * min(max(width - column.most, 0), _GUTTER)
        for position, line in enumerate(lines, start=depth - len(lines) if is_header else 0):
            indent = inset if column.is_text else width - _PADDING - text_width(line, face)
            marks.append(Line(left + indent, 3 + position * face.line_height, line, face))
        left, after_number = left + width, not column.is_text
    return Strip(height, tuple(marks))
