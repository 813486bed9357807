"""Drawing failures from any model, for many systems at once."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.estimation.models.model import Model, State, Values, pick, take
from core.estimation.models.stretches import FITTED_PM, PmEffect, Step
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.errors import InputError
from core.runtime.progress import checkpoint

_MOST_STUCK = 64
"""So many failures in a row that take no measurable time mean that the failures have exploded."""


@dataclass(frozen=True)
class Legs:
    """Periods with constant covariates. A path runs through consecutive legs, and paths can share them."""

    stop: Floats
    """The age at which the leg ends; or, if `awaits_failure` is given, how long it lasts."""
    ends_in_pm: Flags
    log_risk: Floats
    """The log of the factor by which covariates multiply the intensity."""
    awaits_failure: Flags | None = None
    """Legs that end at their first failure, however long that takes."""
    watched: Flags | None = None
    """If given, no failure is drawn in the other legs."""
    kind: Integers | None = None
    """Of the preventive work, where each has its own effect."""


@dataclass(frozen=True)
class Paths:
    """Where each simulated system stands, and which legs lie before it."""

    age: Floats
    first_leg: Integers
    last_leg: Integers
    log_risk: Floats | None = None
    """The log of its own factor on the intensity, such as its frailty."""
    state: State | None = None
    """None for a system without earlier events."""
    origin: Floats | None = None
    """Its age at the last renewing preventive work."""
    first_exposure: Floats | None = None
    """The standard exponential that brings its first failure, if that is already drawn."""


class Events(NamedTuple):
    """Each failure and each end of a leg, in order of path and age."""

    path: Integers
    age: Floats
    failed: Flags
    leg: Integers
    unfinished: Flags
    """For each path, whether it was cut short: its failures exploded, or an awaited one never came."""


@dataclass(eq=False)
class Walk:
    """Systems that go from event to event together. `values` are scalars, or have one entry for each."""

    model: Model
    values: Values
    state: State
    age: Floats
    origin: Floats
    pm_effect: PmEffect
    random: np.random.Generator

    def advance(
        self,
        exposure: Floats,
        limit: Floats,
        ends_in_pm: Flags,
        watched: Flags | None = None,
        kind: Integers | int = 0,
    ) -> tuple[Flags, Flags]:
        """On to the failure that `exposure` brings, or to `limit`. Who failed, and for whom time passed."""
        model, age, origin = self.model, self.age, self.origin
        due = origin + model.next_failure(self.state, self.values, age - origin, exposure, limit - origin)
        if watched is not None:
            due = np.where(watched, due, np.inf)
        failed = due < limit
        # A failure too soon to tell from the last one would leave a gap of zero.
        self.age = np.where(failed, np.maximum(due, age * (1 + 4e-16) + 1e-100), limit)
        worked = ~failed & ends_in_pm
        step = Step(age - origin, self.age - origin, failed, worked & (self.pm_effect in FITTED_PM), kind)
        self.state = model.reveal(model.advance(self.state, self.values, step), self.random)
        if self.pm_effect == "renewal" and worked.any():
            fresh = model.fresh(age.size)
            self.state = {name: np.where(worked, fresh[name], part) for name, part in self.state.items()}
            self.origin = np.where(worked, self.age, origin)
        return failed, due > age

    def keep(self, going: Flags) -> None:
        self.state, self.values = take(self.state, going), pick(self.values, going)
        self.age, self.origin = self.age[going], self.origin[going]


def simulate(
    model: Model,
    values: Values,
    legs: Legs,
    paths: Paths,
    random: np.random.Generator,
    *,
    pm_effect: PmEffect = "none",
    most_failures: int = 100_000,
) -> Events:
    """`values` are scalars, or have one entry for each path. No path draws over `most_failures`."""
    if pm_effect == "by-kind" and legs.kind is None and legs.ends_in_pm.any():
        raise InputError(
            "Each kind of preventive work has its own effect here, and these jobs have no kinds."
        )
    count = paths.age.size
    zeros = np.zeros(count)
    state = model.reveal(model.fresh(count) if paths.state is None else paths.state, random)
    path: Integers = np.arange(count)
    leg, last_leg = paths.first_leg, paths.last_leg
    origin = zeros if paths.origin is None else paths.origin
    walk = Walk(model, values, state, paths.age, origin, pm_effect, random)
    own_risk = zeros if paths.log_risk is None else paths.log_risk
    with_risk = paths.log_risk is not None or bool(legs.log_risk.any())
    leg_began, stuck = paths.age, np.zeros(count, np.intp)
    sizes, unfinished = np.zeros(count, np.intp), np.zeros(count, bool)
    drawn: list[tuple[Integers, Floats, Flags, Integers]] = []
    with np.errstate(all="ignore"):
        while path.size:
            checkpoint()
            limit = legs.stop[leg]
            if legs.awaits_failure is not None:
                limit = np.where(legs.awaits_failure[leg], np.inf, leg_began + limit)
            if drawn or paths.first_exposure is None:
                exposure = random.standard_exponential(path.size)
            else:
                exposure = paths.first_exposure.copy()
            if with_risk:
                exposure *= np.exp(-legs.log_risk[leg] - own_risk)
            watched = None if legs.watched is None else legs.watched[leg]
            kind = 0 if legs.kind is None else legs.kind[leg]
            failed, moved = walk.advance(exposure, limit, legs.ends_in_pm[leg], watched, kind)
            age, stuck = walk.age, np.where(moved, 0, stuck + 1)
            drawn.append((path, age, failed, leg))
            closes = ~failed if legs.awaits_failure is None else ~failed | legs.awaits_failure[leg]
            if not closes.any() and len(drawn) <= most_failures and len(drawn) % _MOST_STUCK:
                continue
            leg, leg_began = leg + closes, np.where(closes, age, leg_began)
            cut = np.isinf(age) | (
                ((len(drawn) - (leg - paths.first_leg[path]) > most_failures) | (stuck >= _MOST_STUCK))
                & (leg <= last_leg)
            )
            going = (leg <= last_leg) & ~cut
            if not going.all():
                sizes[path[~going]], unfinished[path[cut]] = len(drawn), True
                path, leg, last_leg = path[going], leg[going], last_leg[going]
                stuck, own_risk, leg_began = stuck[going], own_risk[going], leg_began[going]
                walk.keep(going)
    return _in_order(drawn, sizes, unfinished)


def draw_log_frailty(values: Mapping[str, float], count: int, random: np.random.Generator) -> Floats | None:
    variance = values.get("frailty_variance", 0.0)
    with np.errstate(divide="ignore"):
        return np.log(random.gamma(1 / variance, variance, count)) if variance else None


def _in_order(
    drawn: list[tuple[Integers, Floats, Flags, Integers]], sizes: Integers, unfinished: Flags
) -> Events:
    """A path's k-th event was drawn in round k, so no sorting is needed."""
    first = np.cumsum(sizes) - sizes
    total = int(sizes.sum())
    ages, failures, legs = np.empty(total), np.empty(total, bool), np.empty(total, np.intp)
    for position, (path, age, failed, leg) in enumerate(drawn):
        rows = first[path] + position
        ages[rows], failures[rows], legs[rows] = age, failed, leg
    return Events(np.repeat(np.arange(sizes.size), sizes), ages, failures, legs, unfinished)
