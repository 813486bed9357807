"""What the order of each system's rows reveals: where its end is, and whether times are ages or gaps."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.importing.fields import Fields
from core.runtime.arrays import Flags, Floats, Integers


@dataclass(frozen=True, eq=False)
class Structure:
    fields: Fields
    position: Floats
    """Where each row stands in its system's history; NaN if unknown."""

    @classmethod
    def of(cls, fields: Fields, *, in_file_order: bool = False) -> "Structure":
        if fields.has("date"):
            return cls(fields, fields.seconds("date"))
        if fields.has("time") and not in_file_order:
            return cls(fields, fields.numbers("time").values)
        return cls(fields, np.arange(fields.size, dtype=float))

    @cached_property
    def _system(self) -> Integers:
        return self.fields.systems.codes

    @cached_property
    def _system_count(self) -> int:
        return self.fields.systems.texts.size - int(self.fields.systems.blank.any())

    @cached_property
    def is_last(self) -> Flags:
        return ~self._outdone(self.position)

    @cached_property
    def is_first(self) -> Flags:
        return ~self._outdone(-self.position)

    def _outdone(self, position: Floats) -> Flags:
        most = np.full(self.fields.systems.texts.size, -np.inf)
        np.maximum.at(most, self._system, np.nan_to_num(position, nan=-np.inf))
        return position < most[self._system]

    def once_each(self, rows: Flags) -> bool:
        return bool(rows.any() and np.bincount(self._system[rows]).max() == 1)

    def could_end(self, rows: Flags) -> bool:
        """At most once in a system, and then last."""
        return self.once_each(rows) and bool(self.is_last[rows].all())

    def ends_all(self, rows: Flags) -> bool:
        return self.could_end(rows) and rows.sum() >= self._system_count

    def could_start(self, rows: Flags) -> bool:
        return self.once_each(rows) and bool(self.is_first[rows].all())

    @cached_property
    def steps(self) -> tuple[Integers, Floats]:
        """Each row that follows another of its system in the file, and how far its position is from that."""
        rows = np.flatnonzero(~np.isnan(self.position))
        # Small integers are sorted by counting, which is several times quicker.
        system = self._system[rows].astype(np.min_scalar_type(self.fields.systems.texts.size))
        order = np.argsort(system, kind="stable")
        rows, same = rows[order], np.diff(system[order]) == 0
        return rows[1:][same], np.diff(self.position[rows])[same]

    @property
    def is_sorted(self) -> bool:
        _, change = self.steps
        return bool(np.all(change >= 0) or np.all(change <= 0))

    @property
    def is_grouped(self) -> bool:
        """Whether each system's rows come together."""
        return bool(np.count_nonzero(np.diff(self._system)) < self.fields.systems.texts.size)
