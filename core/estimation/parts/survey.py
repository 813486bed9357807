"""Every part examined in the same way, and the flags that survive their number."""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.estimation.assessment.rivals import try_trend
from core.estimation.calendar.timeline import ages_are_known
from core.estimation.investigation import Investigation, once
from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.verdict import trend_verdict
from core.estimation.parts.patterns import (
    Halves,
    Shares,
    evenness,
    halves,
    holm,
    lasting_trend,
    shares_of_systems,
    shares_within_kinds,
    slow_scatter_of,
)
from core.estimation.parts.totals import Totals, totals_by_part
from core.estimation.plant.standing import Yardstick, yardstick_of
from core.history.fleet import DESCRIPTION, Event, Fleet
from core.history.same_time import SameTime, for_counting, for_fitting, recording_step
from core.parts.naming import WHAT_TO_ADD, can_name
from core.runtime.arrays import Flags
from core.runtime.errors import InputError
from core.runtime.progress import steps

LEAST_FAILURES, MOST_EXAMINED = 8, 60

_WORTH_TRYING = 0.95


class Trend(StrEnum):
    WORSE = "worse"
    BETTER = "better"
    STEADY = "steady"
    UNKNOWN = "unknown"


class Wear(StrEnum):
    WEARS = "wears-out"
    """Its gaps are more even than chance makes them."""
    AGES = "ages"
    """Its rate rises with the system's age, in spite of the repairs."""
    NONE = "no-sign"
    UNKNOWN = "unknown"


@dataclass(frozen=True, eq=False)
class Examined:
    """One part. All its p-values allow for the number of parts, and those of `excess` for the systems too."""

    position: int
    """In the totals."""
    name: str
    fleet: Fleet
    """With this part's failures only, and no columns."""
    change: Evidence
    halves: Halves
    evenness: Evidence
    excess: Shares
    alone: Evidence
    """The trend test of the other pages, which allows for neither the number of parts nor long swings."""
    is_overruled: bool = False
    """Whether the way in which the records were kept could explain its trend, or hide one."""
    has_ages: bool = True

    def trend(self, level: float) -> Trend:
        if self.is_overruled:
            return Trend.UNKNOWN
        if self.change.rejects(level):
            return Trend.WORSE if self.change.direction > 0 else Trend.BETTER
        return Trend.UNKNOWN if self.change.p_value is None else Trend.STEADY

    def unproven_trend(self, level: float) -> Trend | None:
        """One that is found only if the part is looked at alone."""
        if self.trend(level) is not Trend.STEADY or not self.alone.rejects(level):
            return None
        return Trend.WORSE if self.alone.direction > 0 else Trend.BETTER

    def wear(self, level: float) -> Wear:
        if self.evenness.rejects(level):
            return Wear.WEARS
        if self.has_ages and self.trend(level) is Trend.WORSE:
            return Wear.AGES
        return Wear.UNKNOWN if self.evenness.p_value is None else Wear.NONE


class Surplus(NamedTuple):
    """A system's failures of one part, against what the fleet's rates, or its kind's, would give."""

    system: int
    part: str
    observed: int
    expected: float
    p_value: float


@dataclass(frozen=True, eq=False)
class Survey:
    fleet: Fleet
    """With its parts named."""
    totals: Totals
    examined: tuple[Examined, ...]
    """The leading parts that have failures enough, the most important first."""
    is_unread: bool = False
    """Whether failures lack a part because their descriptions are in an unknown language."""

    @cached_property
    def by_position(self) -> dict[int, Examined]:
        return {part.position: part for part in self.examined}

    def with_trend(self, trend: Trend, level: float) -> list[Examined]:
        return [part for part in self.examined if part.trend(level) is trend]

    def surpluses(self, level: float) -> list[Surplus]:
        """Those that chance does not explain, the largest first."""
        found = [
            _surplus(part, system)
            for part in self.examined
            for system in np.flatnonzero(part.excess.p_value < 1 - level).tolist()
        ]
        return sorted(found, key=lambda each: each.expected - each.observed)


@once
def named_fleet(investigation: Investigation) -> Fleet:
    fleet = investigation.fleet
    fleet.require_times("The analysis of parts")
    if not can_name(fleet):
        raise InputError(WHAT_TO_ADD)
    return investigation.named_fleet()


def survey_parts(investigation: Investigation, same_time: SameTime = "spread", seed: int = 0) -> Survey:
    """Raises `InputError` unless `has_parts`."""
    return _survey(investigation, same_time, seed)


def has_parts(fleet: Fleet) -> bool:
    return can_name(fleet) and not fleet.is_counted and fleet.failure_count > 0


@once
def _survey(investigation: Investigation, same_time: SameTime, seed: int) -> Survey:
    fleet = named_fleet(investigation)
    if not fleet.failure_count:
        raise InputError("There are no failures, so there is nothing to divide into parts.")
    totals = totals_by_part(fleet, same_time)
    # A part's own times may all happen to fall on a coarser grid than the one that they were recorded on.
    bare = replace(
        fleet, columns={}, notes=(), step=recording_step(fleet) if fleet.step is None else fleet.step
    )
    pauses = np.isin(fleet.event, (Event.PAUSE.value, Event.RESUME.value))
    chosen = [part for part in totals.leading.tolist() if totals.failures[part] >= LEAST_FAILURES]
    yardstick = yardstick_of(investigation, same_time) if chosen else None
    parts = [
        _examine(part, totals.names[part], bare.with_rows((totals.part == part) | pauses), seed, yardstick)
        for part in steps(chosen[:MOST_EXAMINED], "Examining the parts")
    ]
    changes, evennesses = _allowed([it.change for it in parts]), _allowed([it.evenness for it in parts])
    has_ages, shows_no_trends = ages_are_known(fleet), bool(try_trend(fleet, 0).overruled_by)
    examined = (
        replace(
            part,
            change=change,
            evenness=even,
            is_overruled=shows_no_trends or _is_overruled(fleet, part, totals.part == part.position),
            has_ages=has_ages,
            excess=replace(part.excess, p_value=np.minimum(part.excess.p_value * len(parts), 1)),
        )
        for part, change, even in zip(parts, changes, evennesses, strict=True)
    )
    is_unread = (
        DESCRIPTION in fleet.columns and not totals.is_named.all() and not investigation.namer.languages
    )
    return Survey(fleet, totals, tuple(examined), is_unread)


def _examine(position: int, name: str, fleet: Fleet, seed: int, yardstick: Yardstick | None) -> Examined:
    separated = for_fitting(fleet, seed=seed)
    verdict = trend_verdict(fleet, seed=seed, separated=separated)
    slow_scatter = slow_scatter_of(separated, verdict.scatter)
    change = lasting_trend(verdict, slow_scatter)
    excess = (
        shares_within_kinds(fleet, slow_scatter, yardstick)
        if yardstick
        else shares_of_systems(for_counting(fleet), slow_scatter)
    )
    return Examined(
        position, name, fleet, change, halves(fleet), evenness(separated), excess, verdict.evidence
    )


def _is_overruled(fleet: Fleet, part: Examined, rows: Flags) -> bool:
    return part.alone.rejects(_WORTH_TRYING) and bool(
        try_trend(fleet, part.alone.direction, rows).overruled_by
    )


def _allowed(tests: list[Evidence]) -> list[Evidence]:
    p_values = holm(np.array([test.p_value for test in tests], float)).tolist()
    return [
        test if test.p_value is None else replace(test, p_value=p)
        for test, p in zip(tests, p_values, strict=True)
    ]


def _surplus(part: Examined, system: int) -> Surplus:
    excess = part.excess
    return Surplus(
        int(system),
        part.name,
        int(excess.observed[system]),
        float(excess.expected[system]),
        float(excess.p_value[system]),
    )
