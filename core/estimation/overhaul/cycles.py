"""The failures to expect between overhauls, smooth enough in the interval to be minimised.

Every interval and every set of values meets the same stratified random numbers, and each simulated
system contributes its integrated intensity, which has the mean of its count and far less noise.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv

from core.estimation.inference.fitted import IntensityFit
from core.estimation.models.simulation import Walk
from core.estimation.models.stretches import PmEffect
from core.estimation.prediction.draws import Draws
from core.estimation.prediction.risks import frailties, log_risks
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.progress import checkpoint

WEAKEST_PM = 0.97
"""Above this theta_pm, hundreds of cycles would pass before the failures settle."""
_FORGOTTEN = 0.003
_COUNTED_CYCLES = 2
_CUT_SHORT = 0.0101
"""The share of the systems, weighted by their risk, that may be cut short without spoiling a mean."""
_LOT_PATHS = 25_000
_COUNTLESS = 1e60


class Expected(NamedTuple):
    """With a row for each set of values, and a column for each interval."""

    failures: Floats
    whole: Flags
    """False where the simulation was cut short, so that `failures` is only a floor."""


@dataclass(frozen=True, eq=False)
class Cycles:
    fit: IntensityFit
    seed: int
    most_events: int
    """No system is followed further."""

    @property
    def is_exact(self) -> bool:
        return not self.fit.problem.model.remembers

    def from_new(self, draws: Draws, ages: Floats, systems: int) -> Expected:
        """Up to each of the rising `ages`, with no preventive work."""
        if self.is_exact:
            model = self.fit.problem.model
            values = {name: column[:, None] for name, column in draws.values.items()}
            with np.errstate(all="ignore"):
                total = model.integral(model.fresh(ages.size), values, np.zeros(ages.size), ages)
                total = total * self._risks(draws, 1)
            return Expected(np.fmin(total, _COUNTLESS), total < _COUNTLESS)
        last = np.full((len(draws), 1), ages.size - 1)
        within, finished = self._follow(
            draws, systems, last, lambda _, leg: (ages[leg], leg), ages.size, "none"
        )
        return Expected(within[:, 0].cumsum(axis=1), np.arange(ages.size) < finished)

    def settled(self, draws: Draws, intervals: Floats, systems: int) -> Expected:
        """In one cycle, once overhauls that leave a share of the age have come to a balance with wear."""
        left = np.clip(draws.values["theta_pm"], 1e-9, WEAKEST_PM)
        skipped = np.ceil(np.log(_FORGOTTEN) / np.log(left) - 1).astype(np.intp).repeat(intervals.size)
        lengths = np.tile(intervals, len(draws))

        def course(case: Integers, leg: Integers) -> tuple[Floats, Integers]:
            return (leg + 1) * lengths[case], (leg > skipped[case]).astype(np.intp)

        last = (skipped + _COUNTED_CYCLES).reshape(len(draws), -1)
        within, finished = self._follow(draws, systems, last, course, 2, "estimated")
        return Expected(within[..., 1] / _COUNTED_CYCLES, finished > last)

    def over_life(self, draws: Draws, intervals: Floats, systems: int, life: float) -> Expected:
        """In the average cycle of a system that is overhauled from new to the age `life`."""
        lengths = np.tile(intervals, len(draws))

        def course(case: Integers, leg: Integers) -> tuple[Floats, Integers]:
            return np.minimum((leg + 1) * lengths[case], life), np.zeros_like(leg)

        last = np.ceil(life / lengths - 1 - 1e-9).astype(np.intp).reshape(len(draws), -1)
        within, finished = self._follow(draws, systems, last, course, 1, "estimated")
        return Expected(within[..., 0] * intervals / life, finished > last)

    def _follow(
        self,
        draws: Draws,
        systems: int,
        last_leg: Integers,
        course: Callable[[Integers, Integers], tuple[Floats, Integers]],
        slots: int,
        pm_effect: PmEffect,
    ) -> tuple[Floats, Integers]:
        """Follow `systems` new systems for each case, that is, for each entry of `last_leg`.

        `course` gives the age at which a case's leg ends, and the slot that its failures go to. The result
        is the mean in each slot, and the number of legs that nearly all the systems finished.
        """
        model, cases = self.fit.problem.model, last_leg.size
        risks, exposures = self._risks(draws, systems), _Exposures(systems, self.seed)
        sums, finished = np.zeros((cases * systems, slots)), np.zeros(cases * systems, np.intp)
        random = np.random.default_rng((self.seed, 1))
        for first in range(0, cases * systems, _LOT_PATHS):
            path = np.arange(first, min(first + _LOT_PATHS, cases * systems))
            drawn = path // systems // last_leg.shape[1]
            values = {item.name: draws.values[item.name][drawn] for item in model.parameters}
            risk, spent = risks[drawn, path % systems], np.zeros(path.size)
            walk = Walk(model, values, model.fresh(path.size), spent, spent, pm_effect, random)
            failures, leg = np.zeros_like(path), np.zeros_like(path)
            with np.errstate(all="ignore"):
                for _ in range(self.most_events):
                    checkpoint()
                    limit, slot = course(path // systems, leg)
                    left = np.maximum(exposures.at(failures, path % systems) - spent, 1e-12)
                    whole_leg = risk * model.integral(walk.state, walk.values, walk.age, limit)
                    failed, _moved = walk.advance(left / risk, limit, np.ones(path.size, bool))
                    used = np.where(failed, left, np.fmin(whole_leg, left))
                    sums[path, slot] += used
                    failures, leg = failures + failed, leg + ~failed
                    spent, finished[path] = np.where(failed, 0.0, spent + used), leg
                    if not (going := leg <= last_leg.flat[path // systems]).all():
                        path, failures, leg = path[going], failures[going], leg[going]
                        spent, risk = spent[going], risk[going]
                        walk.keep(going)
                    if not path.size:
                        break
        legs = finished.reshape(*last_leg.shape, systems)
        order = np.argsort(legs)
        weight = np.take_along_axis(risks[:, None], order, axis=2).cumsum(axis=2)
        enough = (weight > _CUT_SHORT * weight[..., -1:]).argmax(axis=2)[..., None]
        reached = np.take_along_axis(np.sort(legs), enough, axis=2)[..., 0]
        return sums.reshape(*last_leg.shape, systems, slots).mean(axis=2), reached

    def _risks(self, draws: Draws, systems: int) -> Floats:
        """For each draw, factors on the intensity that are spread like those of the systems in service."""
        problem, shares = self.fit.problem, (np.arange(systems) + 0.5) / systems
        if not (problem.frailty or problem.coefficients):
            return np.ones((len(draws), systems))
        retired = problem.sample.fleet.retired
        serving, rows = np.flatnonzero(~retired | retired.all()), []
        shuffled = np.random.default_rng(self.seed).permutation(shares)[:, None]
        lot = max(1, _LOT_PATHS * 4 // max(serving.size, 20 * systems))
        for first in range(0, len(draws), lot):
            checkpoint()
            some = draws[first : first + lot]
            frailty = frailties(problem, some, serving)
            means = np.exp(log_risks(problem, some, serving)) * (frailty.mean if frailty else 1.0)
            chosen = np.argsort(means.mean(axis=1))[(shares * serving.size).astype(np.intp)]
            risks = means[chosen]
            if frailty:
                spread = np.clip(frailty.spread[chosen], 1e-8, 100)
                risks = risks * spread * gammaincinv(1 / spread, shuffled)
            risks = np.maximum(risks, 1e-100)
            rows.append((risks * means.mean(axis=0) / risks.mean(axis=0)).T)
        return np.vstack(rows)


class _Exposures:
    """The integrated intensity that brings each system's first failure, its second, and so on."""

    def __init__(self, systems: int, seed: int):
        self._random, self._table = np.random.default_rng((seed, 2)), np.empty((0, systems))

    def at(self, failures: Integers, system: Integers) -> Floats:
        while failures.max() >= len(self._table):
            systems = self._table.shape[1]
            strata = self._random.permuted(np.tile(np.arange(systems), (64, 1)), axis=1)
            self._table = np.vstack((self._table, -np.log((strata + 0.5) / systems)))
        exposures: Floats = self._table[failures, system]
        return exposures
