"""A table's columns by their roles, read as names, numbers and dates."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.importing.recipe import DateOrder, DecimalMark, Role
from core.importing.spelling.dates import DAY, read_dates, read_times_of_day, seconds_of
from core.importing.spelling.durations import read_durations
from core.importing.spelling.numbers import Numbers, read_numbers, spelling_of
from core.importing.spelling.texts import code_key, has_marks, look, unmarked
from core.importing.spelling.vocabulary import code_meaning, unit_in_header, whole_word_meaning
from core.importing.spelling.word_files import phrases
from core.importing.table import SourceColumn, SourceTable, once_per_column
from core.runtime.arrays import Flags, Floats, Integers

LONE_SYSTEM = "System 1"
TIME_OF_DAY: Mapping[Role, Role] = {"date": "time-of-day", "restored": "restored-time-of-day"}


@dataclass(frozen=True, eq=False)
class Fields:
    table: SourceTable
    roles: Mapping[str, Role]
    decimal: DecimalMark | None = None
    """For the columns that do not show their own."""
    date_order: DateOrder | None = None
    fill_down: bool = False
    origins: SourceColumn | None = None
    """In a table that was unfolded, the header that each time stood under."""
    preventive: Flags | None = None
    """The rows that are preventive work whatever their code, because of where they stand."""
    shares: Integers | None = None
    """For each row, the number of systems that share its cost."""

    @property
    def size(self) -> int:
        return self.table.rows.size

    def headers(self, role: Role) -> list[str]:
        return [header for header, its_role in self.roles.items() if its_role == role]

    @property
    def conditions(self) -> list[str]:
        """The headers of the covariates. The kind of asset is one, if no system changes it."""
        kinds = [
            name for name in self.headers("class") if not self.varies_within_systems(self.table.columns[name])
        ]
        return [name for name, role in self.roles.items() if role == "covariate" or name in kinds]

    def has(self, role: Role) -> bool:
        return role in self.roles.values()

    def header(self, role: Role) -> str:
        return self.headers(role)[0]

    def column(self, role: Role) -> SourceColumn:
        return self.table.columns[self.header(role)]

    def take(self, rows: Integers) -> "Fields":
        return replace(
            self,
            table=self.table.take(rows),
            origins=self.origins and self.origins.take(rows),
            preventive=None if self.preventive is None else self.preventive[rows],
            shares=None if self.shares is None else self.shares[rows],
        )

    def with_column(self, role: Role, column: SourceColumn) -> "Fields":
        return replace(
            self, table=replace(self.table, columns={**self.table.columns, self.header(role): column})
        )

    @cached_property
    def is_preventive(self) -> Flags:
        if self.preventive is not None:
            return self.preventive
        of_part: Flags = np.array([part.preventive for part in self.table.parts] or [False])
        return of_part[self.table.origins]

    def mark(self, column: SourceColumn) -> DecimalMark:
        spelling = spelling_of(column)
        unquoted_comma = spelling.doubtful == "comma" and self.table.grid.separator == ";"
        return spelling.proven or self.decimal or ("comma" if unquoted_comma else "point")

    def numbers(self, role: Role) -> Numbers:
        return self.numbers_under(self.header(role))

    def numbers_under(self, header: str) -> Numbers:
        column, role = self.table.columns[header], self.roles[header]
        if role == "downtime":
            numbers = read_durations(column, self.mark(column), unit_in_header(header))
        else:
            numbers = self.numbers_in(column, ends=role == "time")
        if column.spanned is not None and role in ("cost", "added-cost", "downtime"):
            # An amount that is merged over several rows was spent once.
            return replace(numbers, values=np.where(column.spanned, 0, numbers.values))
        return numbers

    def numbers_in(self, column: SourceColumn, *, ends: bool = False) -> Numbers:
        """With `ends`, 580+ is the number 580."""
        numbers = read_numbers(column, self.mark(column))
        if ends and numbers.unreadable.any() and _marks_end(column).any():
            return self.numbers_in(_without_end_marks(column))
        return numbers

    @cached_property
    def coded_ends(self) -> Flags:
        """The rows whose event code is a known word for an end."""
        return self.codes.where(lambda code: code_meaning(code) in ("end", "retired"))

    @cached_property
    def marked_ends(self) -> Flags:
        """The rows whose time is written 580+ or 580*, as in books, or whose mode says that it is the end."""
        ends = self.modes_as_codes.where(("end", "retired").__contains__)
        if self.has("time") and self.numbers_in(self.column("time")).unreadable.any():
            return ends | _marks_end(self.column("time"))
        return ends

    @cached_property
    def modes_as_codes(self) -> SourceColumn:
        """With no codes, each row is a failure unless its mode is a word such as Censored."""
        if self.has("event") or not self.has("mode"):
            return SourceColumn(np.array(["failure"], dtype=object), np.zeros(self.size, np.intp))
        modes = self.column("mode")
        # A vehicle's suspension can fail, and a failure's mode can be unknown.
        closing = [
            word
            for word in ("suspension", "")
            if self._each_system_closes_with(modes.mapped(look).holds(word))
        ]
        return modes.mapped(
            lambda mode: "end" if look(mode) in closing else whole_word_meaning(mode) or "failure"
        )

    def _each_system_closes_with(self, rows: Flags) -> bool:
        if not self.has("time") or rows.all() or rows.sum() != self.systems.texts.size:
            return False
        system, time = self.systems.codes, self.numbers("time").values
        closing = np.full(self.systems.texts.size, np.nan)
        closing[system[rows]] = time[rows]
        return bool(np.all(time <= closing[system]))

    def seconds(self, role: Role) -> Floats:
        """A date column as seconds since 1970, with its time of day; NaN where there is none."""
        seconds = seconds_of(read_dates(self.column(role), self.date_order or "dmy").moments)
        if role in TIME_OF_DAY and self.has(TIME_OF_DAY[role]):
            time, _ = read_times_of_day(self.column(TIME_OF_DAY[role]))
            return np.where(time > 0, seconds // DAY * DAY + time, seconds)
        return seconds

    @cached_property
    def codes(self) -> SourceColumn:
        return self.column("event").mapped(code_key)

    @cached_property
    def written_systems(self) -> SourceColumn:
        if not self.has("system"):
            return SourceColumn(np.array([LONE_SYSTEM], dtype=object), np.zeros(self.size, np.intp))
        names = _without_marks(self.column("system"))
        names = names.filled_down(names.blank) if self.fill_down else names
        return _without_stand_ins(names) if self.has("date") else names

    @cached_property
    def respelt(self) -> dict[str, str]:
        """Names that differ from a commoner one only in case or spacing, unless each has an end."""
        names = self.written_systems
        alike = defaultdict(list)
        if _look_different(names):
            return {}
        for index in np.argsort(-names.counts, kind="stable").tolist():
            alike[look(names.texts[index])].append(index)
        ended = np.zeros(names.texts.size, bool)
        if self.has("event"):
            ended[names.codes[self.coded_ends]] = True
        return {
            names.texts[other]: names.texts[usual]
            for usual, *others in alike.values()
            for other in others
            if ended[[usual, *others]].sum() < 2
        }

    @cached_property
    def systems(self) -> SourceColumn:
        names = self.written_systems
        return names.mapped(lambda name: self.respelt.get(name, name)) if self.respelt else names

    def varies_within_systems(self, column: SourceColumn) -> bool:
        return not column.follows(self.systems)


def costless(costs: Floats) -> Flags:
    """The ends, where a cost is also the code: SAS writes -1, and JMP writes 0."""
    return costs < 0 if np.any(costs < 0) else costs == 0


def _without_marks(column: SourceColumn) -> SourceColumn:
    return column.mapped(unmarked) if has_marks(column) else column


def _without_stand_ins(names: SourceColumn) -> SourceColumn:
    """Without what a log writes for an order that has no asset. Among longer numbers, that includes 0."""
    texts, nameless = names.texts.tolist(), phrases("lists", "nameless")
    if "0" in texts and np.median(list(map(len, texts))) > 2:
        # Nodes may be numbered from 0.
        stands_out = "1" not in texts or names.counts[texts.index("0")] > 5 * np.median(names.counts)
        nameless |= {"0"} if stands_out and not set(map(str, range(20))) <= set(texts) else set()
    if len(texts) < 2 or nameless.isdisjoint(map(str.lower, texts)):
        return names
    return names.mapped(lambda name: "" if name.lower() in nameless else name)


@once_per_column
def _look_different(names: SourceColumn) -> bool:
    return len(set(names.each(look))) == names.texts.size


@once_per_column
def _marks_end(column: SourceColumn) -> Flags:
    return column.where(lambda text: len(text) > 1 and text.endswith(("+", "*")))


@once_per_column
def _without_end_marks(column: SourceColumn) -> SourceColumn:
    texts = [text[:-1].rstrip() if len(text) > 1 and text[-1] in "+*" else text for text in column.texts]
    return SourceColumn(np.array(texts, dtype=object), column.codes, column.typed)
