"""The cells of a table that the user may type over, and what has been typed in them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.requirements import require_positive
from core.sections.blocks import Column

Edits = tuple[tuple[str, str, float], ...]
"""As settings hold them: the name of a row, the name of an `EditableColumn`, and the number typed."""


@dataclass(frozen=True)
class EditableColumn:
    name: str
    title: str
    """The title of the table's column is this, perhaps with a unit in brackets."""
    may_be_zero: bool = False
    most: float = math.inf
    least: float = 0.0

    def column(self, unit: str = "") -> Column:
        return Column(f"{self.title} ({unit})" if unit else self.title)

    def is_shown_by(self, column: Column) -> bool:
        return column.title == self.title or column.title.startswith(f"{self.title} (")

    def cell_name(self, row: str) -> str:
        return f"“{self.title}” of “{row}”"

    def check(self, row: str, value: float) -> None:
        if value > self.most:
            most = wording.number(self.most)
            raise InputError(f"{self.cell_name(row)} must be at most {most}, not {value:g}.")
        if (self.may_be_zero or self.least) and value < self.least:
            raise InputError(f"{self.cell_name(row)} must be {self.least:g} or more, not {value:g}.")
        if value or not self.may_be_zero:
            require_positive(self.cell_name(row), value)


def typed_cells(edits: Edits, columns: Sequence[EditableColumn]) -> dict[str, dict[str, float]]:
    """By row and then by column. Each is checked, and a later edit of a cell replaces an earlier one."""
    known = {column.name: column for column in columns}
    typed: dict[str, dict[str, float]] = {}
    for row, name, value in edits:
        if name not in known:
            raise InputError(f"“{row}” has no cell “{name}”. There are {wording.listed(known, most=12)}.")
        known[name].check(row, value)
        typed.setdefault(row, {})[name] = value
    return typed


def with_cells(edits: Edits, changes: Mapping[tuple[str, str], float | None]) -> Edits:
    """`changes` are by row and column. None gives a cell back to the records."""
    cells = {**{(row, name): value for row, name, value in edits}, **changes}
    return tuple((row, name, value) for (row, name), value in cells.items() if value is not None)
