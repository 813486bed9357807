"""A choice of systems, groups, failure modes, parts and a period."""

from dataclasses import dataclass, replace

import numpy as np

from core.history.counts import intervals
from core.history.dating import Dating
from core.history.fleet import DATE, MODE, PART, Event, Fleet, as_label
from core.history.idle import without_events
from core.history.pausing import observed_from
from core.parts.narrowing import of_other_parts, only_parts
from core.project.sheet import Sheet
from core.runtime import wording
from core.runtime.arrays import AnyArray, Flags, Floats
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.texts import coded

_DAY = np.timedelta64(86_400, "s")


@dataclass(frozen=True)
class Filter:
    """An empty choice lets everything through."""

    systems: tuple[str, ...] = ()
    group_column: str = ""
    groups: tuple[str, ...] = ()
    modes: tuple[str, ...] = ()
    from_age: float | None = None
    """An event exactly at this age belongs to the time before, unless the records begin there."""
    to_age: float | None = None
    from_date: str = ""
    """As 2024-12-31. Both dates are included."""
    to_date: str = ""
    parts: tuple[str, ...] = ()
    """The unnamed rest is the empty name."""

    @property
    def is_active(self) -> bool:
        return replace(self, group_column="") != Filter()

    def describe(self, unit: str) -> str:
        choices = (
            (self.systems, f"system {wording.listed(self.systems, last='or')}"),
            (self.groups, f"{self.group_column} {wording.listed(map(_shown, self.groups), last='or')}"),
            (self.modes, f"failure mode {wording.listed(map(_shown, self.modes), last='or')}"),
            (self.parts, f"part {wording.listed(map(_shown, self.parts), last='or')}"),
            (self.from_age is not None, f"ages over {self.from_age or 0:,.12g} {unit}"),
            (self.to_age is not None, f"ages up to {self.to_age or 0:,.12g} {unit}"),
            (self.from_date, f"from {self.from_date}"),
            (self.to_date, f"until {self.to_date}"),
        )
        return "; ".join(text for chosen, text in choices if chosen)

    def matching_systems(self, sheet: Sheet) -> Flags:
        systems = np.ones(len(sheet.names), bool)
        if self.systems:
            systems &= among(np.array(sheet.names, dtype=object), self.systems)
        if self.groups:
            systems &= among(sheet.column(self.group_column)[sheet.end_row], self.groups)
        return systems

    def matching_rows(self, sheet: Sheet) -> Flags:
        first, last = self._period(sheet, sheet.imported)
        begins = np.where(first > sheet.entry, first, -np.inf)
        rows: Flags = (sheet.time > begins[sheet.system]) & (sheet.time <= last[sheet.system])
        rows &= self.matching_systems(sheet)[sheet.system]
        if sheet.imported.is_counted:
            # The row that ends an interval counts only if the interval also began in the period.
            began = np.append(sheet.imported.start, sheet.time[sheet.imported.time.size :])
            rows &= (sheet.event != Event.COUNT.value) | (began >= first[sheet.system])
        if self.modes:
            rows &= (sheet.event != Event.FAILURE.value) | among(sheet.column(MODE), self.modes)
        if self.parts:
            rows &= ~of_other_parts(sheet.event, sheet.parts, self.parts)
        return rows

    def narrow(self, fleet: Fleet) -> Fleet:
        """Work on other modes and parts stops counting, and systems are observed within the period only."""
        if not self.is_active:
            return fleet
        if self.parts and not among(fleet.column(PART), self.parts).any():
            raise InputError(f"No order is of the part {wording.listed(map(_shown, self.parts), last='or')}.")
        first, last = self._period(fleet, fleet)
        kept = np.minimum(last, fleet.end) > np.maximum(first, fleet.entry)
        if fleet.is_counted:
            system, start, stop, _ = intervals(fleet)
            kept = np.isin(np.arange(kept.size), system[(start >= first[system]) & (stop <= last[system])])
        if self.systems:
            kept &= among(np.array(fleet.names, dtype=object), self.systems)
        if self.groups:
            kept &= among(fleet.groups(self.group_column), self.groups)
        if not kept.any():
            raise InputError(f"No system is left with this filter: {self.describe(fleet.unit)}.")
        fleet = observed_from(fleet.with_systems(kept).until(last[kept]), first[kept])
        text = f"Only part of the data is analysed: {self.describe(fleet.unit)}."
        if self.modes:
            fleet = without_events(fleet, fleet.failed & ~among(fleet.column(MODE), self.modes))
            text += " Repairs of other modes are taken to have no effect on these."
        if self.parts:
            fleet = only_parts(fleet, self.parts)
            text += " Work on other parts is taken to have no effect on this."
        return replace(fleet, notes=(*fleet.notes, Note("filtered", text)))

    def _period(self, rows: Fleet | Sheet, fleet: Fleet) -> tuple[Floats, Floats]:
        """For each system, the ages between which it is looked at."""
        started = rows.started
        first = np.full(started.size, -np.inf if self.from_age is None else self.from_age)
        last = np.full(started.size, np.inf if self.to_age is None else self.to_age)
        if self.from_date or self.to_date:
            days_per_unit = fleet.days_per_unit
            if not days_per_unit or np.isnat(started).any():
                raise InputError("The dates of some systems are not known, so give the period in ages.")

            def age_at(midnight: np.datetime64, seconds: float) -> Floats:
                if DATE in rows.columns:
                    dating = Dating.of(rows.system, rows.time, rows.columns[DATE], started)
                    return dating.ages_on(np.full(started.size, midnight.astype(float) + seconds))
                ages: Floats = ((midnight - started).astype(float) + seconds) / 86_400 / days_per_unit
                return ages

            # An event stamped 00:00 belongs to the day that begins, but an interval that ends then does not.
            if self.from_date:
                first = np.maximum(first, age_at(np.datetime64(self.from_date, "s"), -0.5))
            if self.to_date:
                midnight = np.datetime64(self.to_date, "s") + _DAY
                last = np.minimum(last, age_at(midnight, 0.5 if fleet.is_counted else -0.5))
        return first, last


def among(values: AnyArray, labels: tuple[str, ...]) -> Flags:
    """Which values are one of `labels`, written as `Fleet.labels` writes them."""
    wanted = set(labels)
    distinct, position = coded(values) if values.dtype == object else np.unique(values, return_inverse=True)
    return np.array([as_label(value) in wanted for value in distinct], bool)[position]


def _shown(text: str) -> str:
    return f"“{text}”" if text else "(blank)"
