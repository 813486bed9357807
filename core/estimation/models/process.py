"""A model with its parameter values, and fleets drawn from it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from core.estimation.models import registry
from core.estimation.models.increments import kinds_among
from core.estimation.models.model import USUAL, Model, ModelForm, Variant
from core.estimation.models.simulation import Events, Legs, Paths, draw_log_frailty, simulate
from core.estimation.models.stretches import FITTED_PM, PmEffect
from core.history.building import build_fleet
from core.history.fleet import WORK_KIND, Event, Fleet
from core.history.work_kinds import WorkKinds
from core.runtime import wording
from core.runtime.arrays import Floats, Integers
from core.runtime.errors import InputError


@dataclass(frozen=True)
class Process:
    name: str
    values: Mapping[str, float]
    """The model's parameters, and `frailty_variance` if the systems differ."""
    memory: float | None = None
    pm_effect: PmEffect = "none"
    form: ModelForm = USUAL

    @cached_property
    def model(self) -> Model:
        kinds = kinds_among(self.values) if self.pm_effect == "by-kind" else ()
        variant = Variant(self.memory or 1, self.pm_effect in FITTED_PM, form=self.form, kinds=kinds)
        model = registry.family(self.name).build(variant)
        if missing := [item.name for item in model.parameters if item.name not in self.values]:
            raise InputError(f"“{self.name}” needs a value for {wording.listed(missing)}.")
        return model

    def draw(self, windows: Fleet, random: np.random.Generator, log_risk: Floats | None = None) -> Fleet:
        """New failures for the systems of `windows`. `log_risk` has a value for each of its rows."""
        [(fleet, rows)] = self.draw_many(windows, 1, random, log_risk)
        if fleet is None:
            raise InputError(
                "With these values the failures explode, or stop before the wanted number is reached, "
                "so no fleet can be drawn."
            )
        covariates = {name: windows.columns[name][rows] for name in windows.covariate_names}
        return replace(fleet, columns={**fleet.columns, **covariates})

    def draw_many(
        self,
        windows: Fleet,
        copies: int,
        random: np.random.Generator,
        log_risk: Floats | None = None,
        *,
        keep_count: bool = False,
        most_failures: int = 100_000,
    ) -> list[tuple[Fleet | None, Integers]]:
        """Fleets with the same windows and preventive work, and for each row the row of `windows` whose
        covariates hold there. A fleet that could not be finished is None.

        With `keep_count`, each stretch that ended in a failure lasts until a new one, and the others
        keep their length.
        """
        kept = np.arange(windows.time.size) if keep_count else np.flatnonzero(~windows.failed)
        legs = Legs(
            stop=(windows.time - windows.start if keep_count else windows.time)[kept],
            ends_in_pm=windows.maintained[kept],
            log_risk=np.zeros(kept.size) if log_risk is None else log_risk[kept],
            awaits_failure=windows.failed if keep_count else None,
            watched=windows.watched[kept] if windows.has_pauses else None,
            kind=self._kinds(windows)[kept] if self.pm_effect == "by-kind" else None,
        )
        paths = Paths(
            age=np.tile(windows.entry, copies),
            first_leg=np.tile(np.searchsorted(kept, windows.first_row), copies),
            last_leg=np.tile(np.searchsorted(kept, windows.last_row), copies),
            log_risk=draw_log_frailty(self.values, copies * windows.system_count, random),
        )
        events = simulate(
            self.model,
            self.values,
            legs,
            paths,
            random,
            pm_effect=self.pm_effect,
            most_failures=most_failures,
        )
        cuts = np.searchsorted(events.path, np.arange(copies + 1) * windows.system_count)
        finished = events.unfinished.reshape(copies, -1).sum(axis=1) == 0
        drawn: list[tuple[Fleet | None, Integers]] = []
        for whole, (first, last) in zip(finished, pairwise(cuts), strict=True):
            rows = kept[events.leg[first:last]]
            drawn.append((_fleet(windows, events, slice(first, last), rows) if whole else None, rows))
        return drawn

    def _kinds(self, windows: Fleet) -> Integers:
        """For each row, its kind's place among the effects."""
        found, known = WorkKinds.of(windows), kinds_among(self.values)
        if windows.pm_count and not (found.names and set(found.names) <= set(known)):
            raise InputError(
                "Each kind of preventive work has its own effect here, so failures can be drawn only "
                "around the recorded jobs. Keep the plan of observation, or estimate one effect for all."
            )
        return np.array([known.index(name) for name in found.names] or [0])[found.of_row]


def empty_windows(ends: ArrayLike, pm_interval: float | None = None, prefix: str = "S") -> Fleet:
    """Systems observed from new to `ends`, with periodic preventive work and as yet no failures."""
    ages = np.asarray(ends, dtype=float)
    works = np.ceil(ages / pm_interval - 1 - 1e-9).astype(int) if pm_interval else np.zeros(ages.size, int)
    system = np.repeat(np.arange(ages.size), works + 1)
    number = np.arange(system.size) - np.searchsorted(system, system) + 1
    is_end = number > works[system]
    time = np.where(is_end, ages[system], number * (pm_interval or 0.0))
    names = [f"{prefix}{index + 1}" for index in range(ages.size)]
    return build_fleet(names, system, time, np.where(is_end, Event.END, Event.PM))


def _fleet(windows: Fleet, events: Events, part: slice, rows: Integers) -> Fleet:
    codes = windows.columns.get(WORK_KIND)
    return Fleet(
        names=windows.names,
        entry=windows.entry,
        retired=windows.retired,
        started=windows.started,
        system=windows.system[rows],
        time=events.age[part],
        event=np.where(events.failed[part], np.int8(Event.FAILURE), windows.event[rows]),
        columns={}
        if codes is None
        else {WORK_KIND: np.where(events.failed[part], "", windows.labels(WORK_KIND)[rows])},
        time_unit=windows.time_unit,
        days_per_unit=windows.days_per_unit,
    )
