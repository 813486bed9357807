"""Each part's changes: the occasions on which an asset got a new one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.estimation.forecasting.service import Service, service_of
from core.estimation.investigation import Investigation, once
from core.estimation.overhaul.discounting import days_in_a_unit
from core.estimation.parts.survey import Trend, has_parts, survey_parts
from core.history.asset_kinds import kinds_of
from core.history.fleet import ACTION, COST, DOWNTIME, PART, Fleet, numbers_of
from core.history.watching import window_of_row
from core.parts.actions import REPLACEMENT, UNTOLD, own_actions
from core.parts.replacements import are_told
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.texts import coded

THE_PART = "the part"
"""The one part of a history that names none."""
_DAYS_IN_A_YEAR = 365.25


@dataclass(frozen=True, eq=False)
class PartSite:
    """What the parts of one fleet have in common."""

    fleet: Fleet

    @cached_property
    def service(self) -> Service:
        return service_of(self.fleet)

    @cached_property
    def in_service(self) -> Flags:
        """For each system. If all are retired, the plan is for the fleet as it was."""
        return ~self.fleet.retired | self.service.all_retired

    @cached_property
    def year(self) -> float | None:
        """In units of age, if that is known."""
        days = self.service.pace / 86_400 or days_in_a_unit(self.fleet)
        return _DAYS_IN_A_YEAR / days if days else None

    @cached_property
    def lacks_its_past(self) -> bool:
        """An export of open orders has lost the closed ones, so it shows neither use nor lives."""
        return any(doubt.kind == "open-orders" for doubt in self.fleet.provenance.doubts)

    @cached_property
    def window(self) -> Integers:
        return window_of_row(self.fleet)

    @cached_property
    def kind(self) -> Integers:
        return kinds_of(self.fleet).codes


@dataclass(frozen=True, eq=False)
class PartChanges:
    """Replacements on one asset at one time are one change, of several units."""

    name: str
    site: PartSite
    orders: Integers
    """The rows of the fleet that name the part."""
    replaced: Integers
    """Those that replaced it."""
    untold: int
    """The failures that may have been either."""

    @property
    def is_told(self) -> bool:
        return are_told(self.replaced.size, self.untold) and not self.site.lacks_its_past

    @property
    def planned(self) -> int:
        return int(np.count_nonzero(self.site.fleet.maintained[self.replaced]))

    @cached_property
    def rows(self) -> Integers:
        """For each change its first row, which is a failure if any of them is."""
        return self.replaced[self._first]

    @cached_property
    def units(self) -> Integers:
        return np.diff(self._first, append=self.replaced.size)

    @cached_property
    def failed(self) -> Flags:
        return self.site.fleet.failed[self.rows]

    @cached_property
    def amounts(self) -> dict[str, Floats]:
        """The cost and the downtime of each change; NaN where it has none."""
        if not self.replaced.size:
            return {COST: np.empty(0), DOWNTIME: np.empty(0)}
        cells = {name: numbers_of(self.site.fleet, name)[self.replaced] for name in (COST, DOWNTIME)}
        # Jobs on one asset at one time stop it once.
        totals = {
            COST: np.add.reduceat(np.nan_to_num(cells[COST]), self._first),
            DOWNTIME: np.fmax.reduceat(cells[DOWNTIME], self._first),
        }
        return {name: np.where(total > 0, total, np.nan) for name, total in totals.items()}

    @cached_property
    def seen_on(self) -> Flags:
        """For each system, whether any of its orders names the part."""
        fleet = self.site.fleet
        return np.bincount(fleet.system[self.orders], minlength=fleet.system_count) > 0

    @cached_property
    def holders(self) -> Flags:
        """For each system, whether it is of a kind on which the part was seen."""
        return np.isin(self.site.kind, self.site.kind[self.seen_on])

    @cached_property
    def _first(self) -> Integers:
        system, time = self.site.fleet.system[self.replaced], self.site.fleet.time[self.replaced]
        return np.flatnonzero((np.diff(system, prepend=-1) != 0) | (np.diff(time, prepend=-1) != 0))


@once
def site_of(investigation: Investigation) -> PartSite:
    return PartSite(investigation.named_fleet())


@once
def rising_parts(investigation: Investigation, level: float) -> frozenset[str]:
    """Those whose failures are rising, as the summary and the Parts page find."""
    if not has_parts(investigation.fleet):
        return frozenset()
    survey = survey_parts(investigation, "spread", 0)
    return frozenset(part.name for part in survey.with_trend(Trend.WORSE, level))


@once
def part_changes(investigation: Investigation, all_replaced: bool) -> tuple[PartChanges, ...]:
    """Those whose replacements can be told come first, and then those with the most."""
    site = site_of(investigation)
    fleet = site.fleet
    acted = np.flatnonzero(fleet.failed | fleet.maintained)
    if fleet.is_counted or not (PART in fleet.columns or ACTION in fleet.columns or all_replaced):
        return ()
    names, part = [THE_PART], np.zeros(acted.size, np.intp)
    if PART in fleet.columns:
        names, part = coded(fleet.labels(PART)[acted])
    actions = fleet.labels(ACTION) if ACTION in fleet.columns else np.full(fleet.time.size, UNTOLD, object)
    actions = actions if fleet.parts_are_named else own_actions(actions)
    replaced, untold = actions == REPLACEMENT, actions == UNTOLD
    if all_replaced:
        # Where no order says what was done, planned work on the part is taken to have changed it too.
        replaced |= fleet.failed | untold.all()
    untold &= fleet.failed & ~replaced
    by_part = np.split(acted[np.argsort(part, kind="stable")], np.cumsum(np.bincount(part))[:-1])
    found = [
        PartChanges(name, site, rows, rows[replaced[rows]], int(np.count_nonzero(untold[rows])))
        for name, rows in zip(names, by_part, strict=False)
        if name and (replaced[rows].any() or untold[rows].any())
    ]
    return tuple(sorted(found, key=lambda it: (not it.is_told, -it.replaced.size, -it.untold, it.name)))
