"""Cells as text. A column keeps each distinct text once, so that each is parsed once."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import numpy as np

from core.history.provenance import LeftOut
from core.runtime.arrays import AnyArray, Flags, Floats, Integers, Texts
from core.runtime.notes import Note
from core.runtime.progress import checkpoint

_JUDGED_ROWS = 20_000
Choices = ParamSpec("Choices")
Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class SourceColumn:
    texts: Texts
    """The distinct cells, without padding."""
    codes: Integers
    """For each row, its position in `texts`."""
    typed: Floats | None = None
    """For each text, the number that a workbook stored, which no spelling can change; otherwise NaN."""
    spanned: Flags | None = None
    """The rows whose cell is the lower part of a merged one."""
    derived: dict[object, Any] = field(default_factory=dict, repr=False)
    """What `once_per_column` has worked out."""

    @classmethod
    def of(cls, cells: Iterable[str]) -> "SourceColumn":
        position: dict[str, int] = {}
        codes = [position.setdefault(cell, len(position)) for cell in cells]
        return cls(np.array(list(position), dtype=object), np.array(codes, dtype=np.intp))

    @classmethod
    def filled(cls, text: str, size: int) -> "SourceColumn":
        return cls(np.array([text], dtype=object), np.zeros(size, np.intp))

    def __getitem__(self, row: int) -> str:
        return str(self.texts[self.codes[row]])

    @cached_property
    def counts(self) -> Integers:
        return np.bincount(self.codes, minlength=self.texts.size)

    @cached_property
    def blank(self) -> Flags:
        empty = ~self.texts.astype(bool)
        return empty[self.codes] if empty.any() else np.zeros(self.codes.size, bool)

    @property
    def cells(self) -> Texts:
        return self.texts[self.codes]

    def holds(self, text: str) -> Flags:
        found: Flags = (self.texts == text)[self.codes]
        return found

    def where(self, test: Callable[[str], object]) -> Flags:
        return np.fromiter(map(bool, self.each(test)), bool, self.texts.size)[self.codes]

    def take(self, rows: Flags | Integers | slice) -> "SourceColumn":
        codes = self.codes[rows]
        present = np.zeros(self.texts.size, bool)
        present[codes] = True
        typed = None if self.typed is None else self.typed[present]
        spanned = None if self.spanned is None else self.spanned[rows]
        if present[1:].all():
            # Usually only the header has gone, and a view spares copying a million texts.
            gone = int(present.size > 0 and not present[0])
            return SourceColumn(self.texts[gone:], codes - gone, typed, spanned)
        return SourceColumn(self.texts[present], (np.cumsum(present) - 1)[codes], typed, spanned)

    def filled_down(self, rows: Flags) -> "SourceColumn":
        """With the nearest other cell above in these rows."""
        return self.take(np.maximum.accumulate(np.where(rows, 0, np.arange(rows.size))))

    def replaced(self, rows: Flags, other: "SourceColumn") -> "SourceColumn":
        return stacked([self, other]).take(np.arange(rows.size) + rows * rows.size)

    def follows(self, other: "SourceColumn") -> bool:
        """Whether each value of the other goes with only one of these. Empty cells have no say."""
        filled = ~self.blank & ~other.blank
        own, theirs = (self.codes, other.codes) if filled.all() else (self.codes[filled], other.codes[filled])
        one_of_each = np.zeros(other.texts.size, np.intp)
        one_of_each[theirs] = own
        return bool(np.all(one_of_each[theirs] == own))

    def agreement(self, other: "SourceColumn") -> float:
        """As `follows`, but a share of the rows, so that a few slips do not hide the rule."""
        filled = ~self.blank & ~other.blank
        own, theirs = self.codes[filled], other.codes[filled]
        last, first = np.zeros((2, other.texts.size), np.intp)
        last[theirs], first[theirs[::-1]] = own, own[::-1]
        # Either may be the slip.
        agreeing = np.maximum(*(np.bincount(theirs, each[theirs] == own) for each in (first, last)))
        return float(agreeing.sum() / own.size) if own.size else 0.0

    def mapped(self, change: Callable[[str], str]) -> "SourceColumn":
        texts = list(self.each(change))
        if self.typed is None and texts == self.texts.tolist():
            return self
        changed = SourceColumn.of(texts)
        return SourceColumn(changed.texts, changed.codes[self.codes])

    def valued(self, values: Floats) -> "SourceColumn":
        """The cells keep their texts, for messages, and stand for these numbers as a workbook's do."""
        key = np.unique(values, return_inverse=True)[1] * self.texts.size + self.codes
        _, first, codes = np.unique(key, return_index=True, return_inverse=True)
        return SourceColumn(self.texts[self.codes[first]], codes, values[first])

    def sample(self, most: int = 300) -> "SourceColumn":
        """Filled cells from all over the column, for judging what it holds."""
        filled = self.codes[~self.blank] if self.blank.any() else self.codes
        present, codes = np.unique(filled[:: filled.size // most + 1], return_inverse=True)
        return SourceColumn(self.texts[present], codes, None if self.typed is None else self.typed[present])

    def share(self, test: Callable[[str], object]) -> float:
        """Of the filled cells, judged on a sample."""
        sample = self.sample()
        return float(sample.where(test).mean()) if sample.codes.size else 0.0

    def each(self, work: Callable[[str], Result]) -> Iterator[Result]:
        for start in range(0, self.texts.size, 2_000):
            checkpoint()
            yield from map(work, self.texts[start : start + 2_000].tolist())


def stacked(columns: Sequence[SourceColumn]) -> SourceColumn:
    """One below the other."""
    texts = SourceColumn.of(text for column in columns for text in column.texts.tolist())
    starts = np.cumsum([0, *(column.texts.size for column in columns)])
    typed = None
    for column, start in zip(columns, starts, strict=False):
        if column.typed is not None:
            typed = np.full(texts.texts.size, np.nan) if typed is None else typed
            stored = ~np.isnan(column.typed)
            typed[texts.codes[start : start + stored.size][stored]] = column.typed[stored]
    codes = [texts.codes[start + column.codes] for column, start in zip(columns, starts, strict=False)]
    spanned = None
    if any(column.spanned is not None for column in columns):
        spanned = np.concatenate(
            [np.zeros(it.codes.size, bool) if it.spanned is None else it.spanned for it in columns]
        )
    return SourceColumn(texts.texts, np.concatenate(codes), typed, spanned)


def once_per_column(
    work: Callable[Concatenate[SourceColumn, Choices], Result],
) -> Callable[Concatenate[SourceColumn, Choices], Result]:
    """Keep a result with its column, so that changing one choice in the wizard parses nothing again."""

    @wraps(work)
    def remembered(column: SourceColumn, /, *choices: Choices.args, **named: Choices.kwargs) -> Result:
        key = (work, choices, *named.items())
        if key not in column.derived:
            column.derived[key] = work(column, *choices, **named)
        return cast(Result, column.derived[key])

    return remembered


@dataclass(frozen=True, eq=False)
class Grid:
    """Every cell of a sheet or a text file. Row 0 is the one that a spreadsheet calls row 1."""

    columns: tuple[SourceColumn, ...]
    sheet: str = ""
    encoding: str = ""
    separator: str = ""
    widths: Sequence[int] = ()
    """In a text file, the number of cells on each of the first lines."""
    furniture: Mapping[str, Integers] = field(default_factory=dict)
    """Rows that the container marks as no part of the table, by reason."""
    notes: tuple[Note, ...] = ()

    @property
    def height(self) -> int:
        return self.columns[0].codes.size if self.columns else 0

    def row(self, index: int) -> tuple[str, ...]:
        return tuple(column[index] for column in self.columns)


@dataclass(frozen=True, eq=False)
class TablePart:
    """One of several sheets or files that are read as one table."""

    name: str
    label: str
    """The name of its sheet, or of its file without the ending. It may name a system or a kind of work."""
    source: str
    """The name of its file."""
    sha256: str
    table: "SourceTable"
    preventive: bool = False

    @property
    def sheet(self) -> str:
        return self.table.grid.sheet


@dataclass(frozen=True, eq=False)
class SourceTable:
    """The rows of a grid that hold data, under headers that are all different."""

    grid: Grid
    header_row: int
    """As a spreadsheet counts; 0 if there is none."""
    columns: Mapping[str, SourceColumn]
    rows: Integers
    """Each row's number, as a spreadsheet counts."""
    left_out: tuple[LeftOut, ...] = ()
    """Titles, empty rows, repeated headers and totals."""
    unnamed: frozenset[str] = frozenset()
    """The headers that were made up, for columns that have none."""
    labels: frozenset[str] = frozenset()
    """The headers of columns that were added, to hold each row's heading, sheet or file."""
    date_parts: tuple[str, ...] = ()
    """The headers of the year, month and day that an added column of dates was made from."""
    former: Mapping[str, str] = field(default_factory=dict)
    """Headers by what the lower of two header rows alone calls them, as older recipes do."""
    notes: tuple[Note, ...] = ()
    parts: tuple[TablePart, ...] = ()
    """Empty unless several tables were joined. `grid` and `header_row` are then the first one's."""
    origin: Integers | None = None
    """Each row's position in `parts`."""
    place: Integers | None = None
    """Each row's position in the table that it was taken from."""

    @property
    def origins(self) -> Integers:
        return np.zeros(self.rows.size, np.intp) if self.origin is None else self.origin

    @property
    def places(self) -> Integers:
        return np.arange(self.rows.size) if self.place is None else self.place

    @cached_property
    def row_names(self) -> AnyArray:
        """What follows "row" in a message: the number, and the source if there are several."""
        if not self.parts:
            return self.rows
        numbers = np.array([str(number) for number in range(self.rows.max() + 1)], dtype=object)
        sources = np.array(
            [f" of {'sheet ' * (part.name == part.sheet)}{part.name}" for part in self.parts], dtype=object
        )
        names: AnyArray = numbers[self.rows] + sources[self.origins]
        return names

    def take(self, rows: Integers, columns: Mapping[str, SourceColumn] | None = None) -> "SourceTable":
        """Some rows, perhaps repeated. `columns`, if given, are already theirs."""
        return replace(
            self,
            columns=columns or {header: column.take(rows) for header, column in self.columns.items()},
            rows=self.rows[rows],
            origin=None if self.origin is None else self.origin[rows],
            place=self.places[rows],
        )

    @property
    def head(self) -> "SourceTable":
        """Enough rows to judge how columns go together."""
        return self if self.rows.size <= _JUDGED_ROWS else self._head

    @cached_property
    def _head(self) -> "SourceTable":
        return self.take(np.arange(_JUDGED_ROWS))

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(self.columns)

    @property
    def rows_read(self) -> int:
        """Every row but the header."""
        return self.rows.size + sum(len(part.rows) for part in self.left_out)

    def row(self, index: int) -> tuple[str, ...]:
        return tuple(column[index] for column in self.columns.values())
