"""Gather cells into columns, a block of rows at a time."""

import datetime
import math
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice, zip_longest

import numpy as np
import pandas as pd

from core.importing import limits
from core.importing.containers.rich_text import as_shown, has_markup
from core.importing.table import SourceColumn
from core.runtime.arrays import Integers, Texts
from core.runtime.progress import checkpoint

CELLS_PER_BLOCK = 120_000
_UNSEEN = dict.fromkeys(map(ord, "\0\x1a\xad\u200b\u200e\u200f\u2060\ufeff"))
_ODD_SPACES = dict.fromkeys(map(ord, "\xa0\u2007\u2009\u202f\u3000"), " ")
_PLAIN_SPELLING = {**_UNSEEN, **_ODD_SPACES}
_MERGE_FROM = 2_000_000


class ColumnBuilder:
    """Each block's texts are told apart on their own, and the blocks' from each other only at the end."""

    def __init__(self, blank_rows: int = 0):
        self._texts: list[Texts] = [np.array([""] if blank_rows else [], dtype=object)]
        self._codes: list[Integers] = [np.zeros(blank_rows, np.intp)]
        self._held = self._texts[0].size
        self._merge_at = _MERGE_FROM
        self._repeats = True
        self._typed: dict[str, float] = {}

    def add_texts(self, cells: Texts) -> None:
        codes = np.arange(cells.size)
        if self._repeats or len(self._codes) % 8 == 0:
            codes, cells = pd.factorize(cells)
            self._repeats = cells.size < 0.5 * codes.size
        self._texts.append(_trimmed(cells))
        self._codes.append(codes + self._held)
        self._held += cells.size
        if self._held > self._merge_at:
            self._merge()

    def add_values(self, cells: Sequence[object]) -> None:
        """Cells of any type, as workbooks and data frames hold them."""
        texts = [cell.replace("\0", "") if type(cell) is str else _written(cell) for cell in cells]
        self.add_texts(np.array(texts, dtype=object))
        for cell, text in zip(cells, texts, strict=True):
            if isinstance(cell, float) and "." in text:
                self._typed[text] = cell

    def finish(self) -> SourceColumn:
        self._merge()
        column = SourceColumn(self._texts[0], self._codes[0])
        if not self._typed:
            return column
        typed = np.fromiter(column.each(lambda text: self._typed.get(text, math.nan)), float, self._held)
        return SourceColumn(column.texts, column.codes, typed)

    def _merge(self) -> None:
        checkpoint()
        position, texts = pd.factorize(np.concatenate(self._texts))
        self._texts, self._codes = [texts], [position[np.concatenate(self._codes)]]
        self._held, self._merge_at = texts.size, max(_MERGE_FROM, 3 * texts.size)


def _trimmed(cells: Texts) -> Texts:
    """Without padding or markup, and with one spelling of spaces and of letters with accents."""
    texts = cells.tolist()
    joined = "".join(texts)
    if has_markup(joined):
        texts = list(map(as_shown, texts))
        joined = " ".join(texts) + " "
    if not joined.isascii() or "\x1a" in joined:
        texts = [unicodedata.normalize("NFC", text.translate(_PLAIN_SPELLING)) for text in texts]
    elif not any(space in joined for space in " \t\r\n\v\f"):
        return cells.copy()
    return np.fromiter(map(str.strip, texts), object, len(texts))


def columns_of(rows: Iterable[Sequence[object]]) -> tuple[SourceColumn, ...]:
    """From rows of any lengths."""
    builders: list[ColumnBuilder] = []
    rows, height = iter(rows), 0
    while block := list(islice(rows, max(1, CELLS_PER_BLOCK // 10 // (len(builders) or 100)))):
        width = max(len(builders), *map(len, block))
        limits.check_shape(height + len(block), width)
        builders += [ColumnBuilder(height) for _ in range(width - len(builders))]
        cells = zip_longest(*block, fillvalue="")
        for builder in builders:
            builder.add_values(next(cells, ("",) * len(block)))
        height += len(block)
        checkpoint()
    return tuple(builder.finish() for builder in builders)


def _written(cell: object) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else repr(float(cell)).removesuffix(".0")
    if cell is None or cell is pd.NaT or cell is pd.NA:
        return ""
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(cell, datetime.timedelta):
        return as_hours(cell)
    return str(cell)


def as_hours(duration: datetime.timedelta) -> str:
    minutes, seconds = divmod(abs(round(duration.total_seconds())), 60)
    return f"{'-' if duration.days < 0 else ''}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
