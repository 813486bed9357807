"""What a part's lives show: whether it wears, and how it is changed today."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from core.estimation.growth.life import Lives, WeibullLife, weibull_life
from core.estimation.investigation import Investigation, once
from core.estimation.parts.patterns import holm
from core.estimation.plan.changes import PartChanges, part_changes, site_of
from core.history.same_time import recording_step
from core.runtime.arrays import Floats, Integers
from core.runtime.errors import InputError
from core.runtime.progress import steps

FEWEST_FAILURES = 8
_FEWEST_PRICED = 3
_FEWEST_PLANNED, _WIDEST_SPREAD, _MOST_OUTLASTING = 5, 0.5, 0.1
"""For a schedule: its changes, their quartiles' distance over their median, and the lives that outlast it."""
_MANY_PLANNED = 0.2
_UNSEEN_STEPS = 1.5
"""A second change so soon cannot be told from the first, so a life is watched only from then."""


@dataclass(frozen=True, eq=False)
class PartWear:
    changes: PartChanges
    lives: Lives
    planned_ages: Floats
    life: WeibullLife | None = None
    p_value: float = math.nan
    """Of no wear, one-sided, allowing for the number of parts tried."""

    @property
    def wears(self) -> bool:
        return self.life is not None and shows_wear(self.p_value, self.life.law.level)

    @cached_property
    def today(self) -> float | None:
        """The age at which it is changed, if the planned changes keep to one."""
        if self.planned_ages.size < _FEWEST_PLANNED:
            return None
        low, usual, high = np.quantile(self.planned_ages, (0.25, 0.5, 0.75)).tolist()
        outlasting = np.count_nonzero(self.lives.stop > (1 + _WIDEST_SPREAD) * usual)
        is_kept = outlasting <= _MOST_OUTLASTING * self.planned_ages.size
        return usual if is_kept and high - low <= _WIDEST_SPREAD * usual else None

    @property
    def is_on_condition(self) -> bool:
        """Whether many are planned changes at no set age, as when an inspection finds them worn."""
        return self.today is None and self.changes.planned > _MANY_PLANNED * self.changes.replaced.size

    @cached_property
    def in_use(self) -> tuple[Integers, Floats]:
        """The systems in service that hold one, and the least age that each one's part has."""
        changes, site = self.changes, self.changes.site
        fleet, fitted = site.fleet, site.fleet.entry.copy()
        np.maximum.at(fitted, fleet.system[changes.rows], fleet.time[changes.rows])
        # What was changed while the records were paused is not known.
        np.maximum.at(fitted, fleet.windows.system, fleet.windows.start)
        systems = np.flatnonzero(
            site.in_service & (changes.holders if _is_from_new(changes) else changes.seen_on)
        )
        return systems, (fleet.end - fitted)[systems]

    @cached_property
    def bleakest(self) -> WeibullLife | None:
        """The life with the most wear that the data allows."""
        if self.life is None:
            return None
        return with_shape(self.life, self.life.shape.upper or self.life.law.beta)

    def usual(self, measure: str, failed: bool) -> float | None:
        """The mean cost or downtime of a change, if enough have one."""
        amounts = self.changes.amounts[measure][self.changes.failed == failed]
        known = amounts[~np.isnan(amounts)]
        return float(known.mean()) if known.size >= _FEWEST_PRICED else None


def shows_wear(p_value: float, level: float) -> bool:
    return p_value < (1 - level) / 2


def with_shape(life: WeibullLife, shape: float) -> WeibullLife:
    return replace(life, law=replace(life.law, beta=shape))


def wear_p_value(life: WeibullLife) -> float:
    """From the signed root of the likelihood ratio against a shape of 1."""
    law = life.law
    gain = max(law.record.profile(law.beta) - law.record.profile(1.0), 0.0)
    return float(ndtr(-math.copysign(math.sqrt(2 * gain), law.beta - 1)))


@once
def wear_of_parts(investigation: Investigation, all_replaced: bool, level: float) -> tuple[PartWear, ...]:
    unseen = _UNSEEN_STEPS * recording_step(site_of(investigation).fleet)
    parts = [
        _examined(changes, unseen, level)
        for changes in steps(part_changes(investigation, all_replaced), "Fitting the parts' lives")
    ]
    allowed = holm(np.array([wear_p_value(part.life) if part.life else np.nan for part in parts]))
    return tuple(
        replace(part, p_value=p_value) for part, p_value in zip(parts, allowed.tolist(), strict=True)
    )


def _examined(changes: PartChanges, unseen: float, level: float) -> PartWear:
    if not (changes.is_told and changes.rows.size):
        return PartWear(changes, Lives(np.empty(0), np.empty(0), np.empty(0, bool)), np.empty(0))
    fleet, window = changes.site.fleet, changes.site.window[changes.rows]
    spells, time = fleet.windows, fleet.time[changes.rows]
    follows = np.append(np.diff(window) == 0, False)
    lengths = np.where(follows, np.roll(time, -1), spells.stop[window]) - time
    ending = np.where(follows, np.arange(1, time.size + 1), -1)
    if _is_from_new(changes):
        new = np.flatnonzero((spells.start == 0) & changes.holders[spells.system])
        first = np.minimum(np.searchsorted(window, new), time.size - 1)
        first = np.where(window[first] == new, first, -1)
        lengths = np.append(lengths, np.where(first < 0, spells.stop[new], time[first]))
        ending = np.append(ending, first)
    lengths, ending = lengths[lengths > unseen], ending[lengths > unseen]
    failed = (ending >= 0) & changes.failed[ending]
    part = PartWear(
        changes, Lives(np.full(lengths.size, unseen), lengths, failed), lengths[(ending >= 0) & ~failed]
    )
    if np.count_nonzero(failed) < FEWEST_FAILURES:
        return part
    try:
        return replace(part, life=weibull_life(part.lives, level=level))
    except InputError:
        return part


def _is_from_new(changes: PartChanges) -> bool:
    """Whether age 0 is when the assets were new. If not, the first life on each is of unknown length."""
    fleet = changes.site.fleet
    return bool(np.any(fleet.entry == 0)) and all(note.code != "assumed-start" for note in fleet.notes)
