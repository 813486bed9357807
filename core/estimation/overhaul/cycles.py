"""The failures to expect between overhauls, smooth enough in the interval to be minimised.

Every interval and every set of values meets the same stratified random numbers, and each simulated
system contributes its integrated intensity, which has the mean of its count and far less noise.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv

from core.estimation.models.increments import kinds_among
from core.estimation.models.model import Model, State, Values
from core.estimation.models.simulation import Walk
from core.estimation.overhaul.ageing import WEAKEST_PM, Ageing
from core.estimation.overhaul.discounting import present_value
from core.estimation.prediction.draws import Draws
from core.estimation.prediction.risks import frailties, log_risks
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.progress import checkpoint

_FORGOTTEN = 0.003
_COUNTED_CYCLES = 2
_CUT_SHORT = 0.0101
"""The share of the systems, weighted by their risk, that may be cut short without spoiling a mean."""
_LOT_PATHS = 25_000
_COUNTLESS = 1e60
_PIECES = np.arange(1, 9) / 8
"""Of a stretch, within each of which discounting takes the failures to fall evenly."""


class Expected(NamedTuple):
    """With a row for each set of values, and a column for each interval."""

    failures: Floats
    whole: Flags
    """False where the simulation was cut short, so that `failures` is only a floor."""
    discounted: Floats
    """The failures, each at its worth at the start of its cycle."""


@dataclass(frozen=True, eq=False)
class Cycles:
    ageing: Ageing
    seed: int
    most_events: int
    """No system is followed further."""
    discount: float = 0.0
    """For each unit of age."""

    @property
    def is_exact(self) -> bool:
        return not self.ageing.model.remembers

    def from_new(self, draws: Draws, ages: Floats, systems: int) -> Expected:
        """Up to each of the rising `ages`, with no overhaul."""
        if self.is_exact:
            model, risks = self.ageing.model, self._risks(draws, 1)
            values = {name: column[:, None] for name, column in draws.values.items()}
            state, earlier = model.fresh(ages.size), np.append(0.0, ages[:-1])
            with np.errstate(all="ignore"):
                total = worth = model.integral(state, values, np.zeros(ages.size), ages) * risks
                if self.discount:
                    pieces = self._worth(model, state, values, earlier, ages) * np.exp(
                        -self.discount * earlier
                    )
                    worth = pieces.cumsum(axis=1) * risks
            return Expected(np.fmin(total, _COUNTLESS), total < _COUNTLESS, np.fmin(worth, _COUNTLESS))
        last = np.full((len(draws), 1), ages.size - 1)
        within, finished = self._follow(
            draws, systems, last, lambda _, leg: (ages[leg], leg), ages.size, None
        )
        failures, discounted = within[:, :, 0].cumsum(axis=2)
        return Expected(failures, np.arange(ages.size) < finished, discounted)

    def settled(self, draws: Draws, intervals: Floats, systems: int) -> Expected:
        """In one cycle, once overhauls that leave a share of the age have come to a balance with wear."""
        left = np.clip(draws.values[self.ageing.effect], 1e-9, WEAKEST_PM)
        skipped = np.ceil(np.log(_FORGOTTEN) / np.log(left) - 1).astype(np.intp).repeat(intervals.size)
        lengths = np.tile(intervals, len(draws))

        def course(case: Integers, leg: Integers) -> tuple[Floats, Integers]:
            return (leg + 1) * lengths[case], (leg > skipped[case]).astype(np.intp)

        last = (skipped + _COUNTED_CYCLES).reshape(len(draws), -1)
        within, finished = self._follow(draws, systems, last, course, 2, lengths)
        failures, discounted = within[..., 1] / _COUNTED_CYCLES
        return Expected(failures, finished > last, discounted)

    def over_life(self, draws: Draws, intervals: Floats, systems: int) -> Expected:
        """In the average cycle of a system that is overhauled from new to the end of its life."""
        lengths, life = np.tile(intervals, len(draws)), self.ageing.life

        def course(case: Integers, leg: Integers) -> tuple[Floats, Integers]:
            return np.minimum((leg + 1) * lengths[case], life), np.zeros_like(leg)

        last = np.ceil(life / lengths - 1 - 1e-9).astype(np.intp).reshape(len(draws), -1)
        within, finished = self._follow(draws, systems, last, course, 1, lengths)
        failures, discounted = within[..., 0] * intervals / life
        return Expected(failures, finished > last, discounted)

    def _worth(self, model: Model, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        """The integral of the intensity, discounted to `start`."""
        waits = (stop - start)[:, None] * _PIECES
        totals = np.stack([model.integral(state, values, start, start + wait) for wait in waits.T], axis=-1)
        return present_value(waits, totals, self.discount)[..., -1]

    def _follow(
        self,
        draws: Draws,
        systems: int,
        last_leg: Integers,
        course: Callable[[Integers, Integers], tuple[Floats, Integers]],
        slots: int,
        intervals: Floats | None,
    ) -> tuple[Floats, Integers]:
        """Follow `systems` new systems for each case, that is, for each entry of `last_leg`.

        `course` gives the age at which a case's leg ends, and the slot that its failures go to. With the
        cases' `intervals`, each leg ends in an overhaul. The result is the mean in each slot, plain and then
        discounted, and the number of legs that nearly all the systems finished.
        """
        model, cases = self.ageing.model, last_leg.size
        risks, exposures = self._risks(draws, systems), _Exposures(systems, self.seed)
        sums, finished = np.zeros((2, cases * systems, slots)), np.zeros(cases * systems, np.intp)
        random = np.random.default_rng((self.seed, 1))
        for first in range(0, cases * systems, _LOT_PATHS):
            path = np.arange(first, min(first + _LOT_PATHS, cases * systems))
            drawn = path // systems // last_leg.shape[1]
            values = {item.name: draws.values[item.name][drawn] for item in model.parameters}
            risk, spent = risks[drawn, path % systems], np.zeros(path.size)
            walk = Walk(model, values, model.fresh(path.size), spent, spent, "estimated", random)
            work = _Work(self.ageing, systems, path % systems, self.seed, overhauls=intervals is not None)
            failures, leg = np.zeros_like(path), np.zeros_like(path)
            with np.errstate(all="ignore"):
                for _ in range(self.most_events):
                    checkpoint()
                    end, slot = course(path // systems, leg)
                    (limit, worked, kind), state, start = work.next_by(end), walk.state, walk.age
                    left = np.maximum(exposures.at(failures, path % systems) - spent, 1e-12)
                    # Failures that change nothing need not be drawn: the integral is their mean.
                    left = left if model.feels_failures else np.full(path.size, _COUNTLESS)
                    whole_leg = risk * model.integral(state, walk.values, start, limit)
                    failed, _moved = walk.advance(left / risk, limit, worked, kind=kind)
                    used = np.where(failed, left, np.fmin(whole_leg, left))
                    sums[0, path, slot] += used
                    if self.discount:
                        began = 0.0 if intervals is None else leg * intervals[path // systems]
                        worth = np.fmin(risk * self._worth(model, state, walk.values, start, walk.age), used)
                        sums[1, path, slot] += worth * np.exp(self.discount * (began - start))
                    work.reached(walk.age)
                    failures, leg = failures + failed, leg + (~failed & (limit == end))
                    spent, finished[path] = np.where(failed, 0.0, spent + used), leg
                    going = (leg <= last_leg.flat[path // systems]) & (used < _COUNTLESS)
                    if not going.all():
                        path, failures, leg = path[going], failures[going], leg[going]
                        spent, risk = spent[going], risk[going]
                        walk.keep(going)
                        work.keep(going)
                    if not path.size:
                        break
        legs = finished.reshape(*last_leg.shape, systems)
        order = np.argsort(legs)
        weight = np.take_along_axis(risks[:, None], order, axis=2).cumsum(axis=2)
        enough = (weight > _CUT_SHORT * weight[..., -1:]).argmax(axis=2)[..., None]
        reached = np.take_along_axis(np.sort(legs), enough, axis=2)[..., 0]
        means = sums.reshape(2, *last_leg.shape, systems, slots).mean(axis=3)
        return means[[0, int(self.discount > 0)]], reached

    def _risks(self, draws: Draws, systems: int) -> Floats:
        """For each draw, factors on the intensity that are spread like those of the systems in service."""
        problem, shares = self.ageing.fit and self.ageing.fit.problem, (np.arange(systems) + 0.5) / systems
        if not (problem and (problem.frailty or problem.coefficients)):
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


class _Work:
    """The overhauls, and the other kinds of work. Each system meets those at its own point in their cycle."""

    def __init__(self, ageing: Ageing, systems: int, system: Integers, seed: int, *, overhauls: bool):
        kinds, others = kinds_among(ageing.process.values), ageing.alongside or {}
        self._overhauls, self._own = overhauls, kinds.index(ageing.kind) if ageing.kind else 0
        self._kinds = np.array([kinds.index(name) for name in others], np.intp)
        self._intervals = np.array(list(others.values()))[:, None]
        strata = np.random.default_rng((seed, 3)).permuted(
            np.tile(np.arange(systems), (len(others), 1)), axis=1
        )
        self._due = self._intervals * (strata[:, system] + 0.5) / systems

    def next_by(self, end: Floats) -> tuple[Floats, Flags, Integers | int]:
        """The next stop on the way to `end`, whether work is done there, and its kind."""
        if not self._kinds.size:
            return end, np.full(end.size, self._overhauls), self._own
        first = self._due.min(axis=0)
        other = first < end
        kind = np.where(other, self._kinds[self._due.argmin(axis=0)], self._own)
        return np.minimum(first, end), other | self._overhauls, kind

    def reached(self, age: Floats) -> None:
        self._due += self._intervals * (self._due <= age)

    def keep(self, going: Flags) -> None:
        self._due = self._due[:, going]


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
