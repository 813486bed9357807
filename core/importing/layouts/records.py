"""What every layout starts from and arrives at."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.history.building import ImpossibleHistory
from core.history.fleet import Event, Spans
from core.importing.assets import AssetList
from core.importing.fields import Fields
from core.importing.layouts.ledger import Ledger
from core.importing.meters import Meters
from core.importing.recipe import Meaning, Recipe, Role
from core.importing.table import SourceColumn
from core.runtime.arrays import Flags, Floats, Integers

DAYS_IN = {
    "seconds": 1 / 86_400,
    "minutes": 1 / 1440,
    "hours": 1 / 24,
    "days": 1.0,
    "weeks": 7.0,
    "months": 365.25 / 12,
    "years": 365.25,
}


@dataclass(frozen=True, eq=False)
class Jobs:
    """Where several rows make one event."""

    heads: Integers
    """For each row, the one that stands for its job."""
    lines: Integers
    """The rows that add to their jobs, as one that only repeats another does not."""

    def total(self, values: Floats) -> Floats:
        """For each job's head; NaN if no line has a value."""
        lines = self.lines[~np.isnan(values[self.lines])]
        sums = np.bincount(self.heads[lines], values[lines], values.size)
        return np.where(np.bincount(self.heads[lines], minlength=values.size) > 0, sums, values)

    def most(self, values: Floats) -> Floats:
        most = values.copy()
        np.fmax.at(most, self.heads[self.lines], values[self.lines])
        return most

    def repeats_totals(self, values: Floats) -> bool:
        """Whether each line shows the whole job's amount: the same within jobs, but not between them."""
        further = self.lines[(self.heads[self.lines] != self.lines) & (values[self.lines] > 0)]
        return bool(
            np.unique(values[further]).size > 2 and np.all(values[further] == values[self.heads[further]])
        )


@dataclass(frozen=True, eq=False)
class Records:
    """The table's rows with their systems and meanings. The listed assets come first among the names."""

    fields: Fields
    recipe: Recipe
    ledger: Ledger
    assets: AssetList | None
    names: list[str]
    system: Integers
    """-1 for a row that belongs to no system."""
    meanings: SourceColumn
    valid: Flags
    """The rows that show a system was in use, even if their kind of work does not count."""
    meters: Meters | None = None
    jobs: Jobs | None = None
    stops: Floats | None = None
    """How long each job's stop lasted, where several rows tell it: in seconds, or else in the unit of age."""

    def means(self, *meanings: Meaning) -> Flags:
        return self.meanings.where(meanings.__contains__) & self.ledger.kept

    @property
    def events(self) -> NDArray[np.int8]:
        kinds = {event.name.lower(): event for event in Event}
        return np.array([kinds.get(name, Event.END) for name in self.meanings.texts], np.int8)[
            self.meanings.codes
        ]

    def any_of_each(self, rows: Flags) -> Flags:
        return np.bincount(self.system[rows], minlength=len(self.names)) > 0

    def most(self, values: Floats, rows: Flags) -> Floats:
        """For each system, the largest of its values on some rows; NaN if it has none."""
        rows = rows & ~np.isnan(values)
        most = np.full(len(self.names), -np.inf)
        np.maximum.at(most, self.system[rows], values[rows])
        return np.where(np.isinf(most), np.nan, most)

    def least(self, values: Floats, rows: Flags) -> Floats:
        return -self.most(-values, rows)

    def one_of_each(self, values: Floats, rows: Flags, what: str) -> Floats:
        """For each system, the value that its rows must agree on."""
        most = self.most(values, rows)
        if (differs := rows & (values < most[self.system])).any():
            row = int(differs.argmax())
            other = np.argmax(rows & (self.system == self.system[row]) & (values == most[self.system[row]]))
            raise ImpossibleHistory(
                f"Asset {self.names[self.system[row]]} has more than one {what}: rows "
                f"{self.ledger.rows[row]} and {self.ledger.rows[other]} differ.",
                self._named(differs),
            )
        return most

    def listed(self, role: Role) -> Floats:
        """For each system, the asset list's value."""
        values = self.assets.values(role) if self.assets else np.empty(0)
        return np.append(values, np.full(len(self.names) - values.size, np.nan))

    def dates_of_each(self, role: Role, what: str) -> Floats:
        """For each system, the date in the asset list, or else in the table's own column."""
        listed = self.listed(role)
        if not self.fields.has(role):
            return listed
        return first_known(listed, self.one_of_each(self.fields.seconds(role), self.valid, what))

    def refuse(self, wrong: Flags, role: Role, problem: str) -> None:
        if wrong.any():
            row = int(wrong.argmax())
            header = self.fields.origins[row] if self.fields.origins else self.fields.header(role)
            raise ImpossibleHistory(
                f"In row {self.ledger.rows[row]}, asset {self.names[self.system[row]]} has "
                f"{self.fields.column(role)[row]} in “{header}”, {problem}.",
                self._named(wrong),
            )

    def _named(self, rows: Flags) -> list[str]:
        return [self.names[system] for system in np.unique(self.system[rows]).tolist()]


class Implied(NamedTuple):
    """Rows of the fleet that no row of the table gives, such as counts of 0."""

    system: Integers
    age: Floats
    event: Integers


@dataclass(frozen=True, eq=False)
class History:
    """Ages for the table's rows, and each system's window."""

    age: Floats
    is_event: Flags
    """The rows that become rows of the fleet. Others, such as an entry, may still have been used."""
    event: NDArray[np.int8]
    entry: Floats
    end: Floats
    """For each system, where no row gives it; NaN if it ends at its last event."""
    retired: Flags
    started: Floats
    unit: str
    days_per_unit: float | None
    step: float | None
    dates: tuple[Floats, Floats] | None = None
    """Those of the rows and of the systems' ends, where ages do not give them."""
    unobserved: Spans | None = None
    implied: Implied | None = None
    counts: Floats | None = None
    """For the rows that end an interval, if not as the table gives them."""

    def added_rows(self) -> Implied:
        """The systems' ends, and then what else is implied."""
        closed = np.flatnonzero(~np.isnan(self.end))
        ends = Implied(closed, self.end[closed], np.full(closed.size, Event.END))
        if not self.implied:
            return ends
        return Implied(*(np.append(*pair) for pair in zip(ends, self.implied, strict=True)))


def first_known(*choices: Floats | float) -> Floats:
    known = np.asarray(choices[0], dtype=float)
    for choice in choices[1:]:
        known = np.where(np.isnan(known), choice, known)
    return known


def tidy(ages: Floats) -> Floats:
    """Without the dust that sums leave: 0.1 + 0.2 is 0.3."""
    largest = np.abs(ages[np.isfinite(ages)]).max(initial=0)
    return np.round(ages, 13 - int(np.log10(largest))) if 1e-8 < largest < 1e13 else ages
