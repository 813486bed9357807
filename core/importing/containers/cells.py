"""Gather cells into columns, a block of rows at a time."""

import datetime
import math
from collections.abc import Iterable, Sequence
from itertools import islice, zip_longest

import numpy as np
import pandas as pd

from core.arrays import Integers, Texts
from core.importing import limits
from core.importing.table import Column
from core.progress import checkpoint

CELLS_PER_BLOCK = 60_000
_PADDING = " \t\r\n\v\f\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff\x1a"


class ColumnBuilder:
    def __init__(self, blank_rows: int = 0):
        self._position: dict[str, int] = {"": 0} if blank_rows else {}
        self._blocks: list[Integers] = [np.zeros(blank_rows, np.intp)]
        self._typed: dict[int, float] = {}

    def add_texts(self, cells: Texts) -> None:
        codes, distinct = pd.factorize(cells)
        position = self._position
        known = [position.setdefault(text.strip(_PADDING), len(position)) for text in distinct.tolist()]
        self._blocks.append(np.array(known, dtype=np.intp)[codes])

    def add_values(self, cells: Sequence[object]) -> None:
        """Cells of any type, as workbooks and data frames hold them."""
        texts = [cell if type(cell) is str else _written(cell) for cell in cells]
        self.add_texts(np.array(texts, dtype=object))
        for cell, text in zip(cells, texts, strict=True):
            if isinstance(cell, float) and "." in text:
                self._typed[self._position[text]] = cell

    def finish(self) -> Column:
        checkpoint()
        texts = np.fromiter(self._position, dtype=object, count=len(self._position))
        typed = None
        if self._typed:
            typed = np.full(texts.size, np.nan)
            typed[list(self._typed)] = list(self._typed.values())
        return Column(texts, np.concatenate(self._blocks), typed)


def columns_of(rows: Iterable[Sequence[object]]) -> tuple[Column, ...]:
    """From rows of any lengths."""
    builders: list[ColumnBuilder] = []
    rows, height = iter(rows), 0
    while block := list(islice(rows, max(1, CELLS_PER_BLOCK // 5 // (len(builders) or 100)))):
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
        minutes, seconds = divmod(abs(round(cell.total_seconds())), 60)
        return f"{'-' if cell.days < 0 else ''}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
