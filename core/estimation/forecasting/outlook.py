"""Possible futures of a fleet: each has its own parameter values, frailties and failures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Self

import numpy as np
from scipy.special import pdtr

from core.estimation.forecasting.present import Present, present
from core.estimation.forecasting.schedule import Schedule
from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.problem import Problem
from core.estimation.models.simulation import Paths, simulate
from core.estimation.prediction.draws import Draws, plausible_values, the_estimate
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint, steps

MOST_RUNS = 4_000
_FEWEST_RUNS = 200
_WORK = 5e6
_LOT_CELLS = 60_000
_LOT_EVENTS = 4e5
_PILOT_PATHS = 200
_MOST_FAILURES_EACH = 5_000
_MOST_EVENTS = 1e5
_RUNAWAY = 30
"""A system runs away when it has this many times the failures that the busiest one usually has."""
_COUNTLESS = 1e15


@dataclass(frozen=True, eq=False)
class Outlook:
    """Each array has a row for each run. A count is infinite where the failures ran away."""

    by_period: Floats
    by_system: Floats
    system_means: Floats
    """Like `by_system` on average, with less left to chance."""
    poisson_means: Floats
    """Of `by_period`, where the run makes those Poisson counts; otherwise NaN."""

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        names = steps([field.name for field in fields(cls)], "Gathering the futures")
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))

    @property
    def runs(self) -> int:
        return len(self.by_period)

    @property
    def totals(self) -> Floats:
        totals: Floats = self.by_period.sum(axis=1)
        return totals

    @property
    def runaway_share(self) -> float:
        return float(np.isinf(self.totals).mean())

    def expected_by_system(self) -> Floats:
        """Over the runs that did not run away."""
        kept = np.isfinite(self.totals)
        if not kept.any():
            return np.full(self.by_system.shape[1], np.inf)
        checkpoint()
        expected: Floats = self.system_means.mean(axis=0, where=kept[:, None])
        return expected

    def expected_by_period(self) -> Floats:
        """The same total, shared out."""
        means = np.where(np.isnan(self.poisson_means), self.by_period, self.poisson_means)
        sums = means[np.isfinite(self.totals)].sum(axis=0) + 1e-300
        expected: Floats = sums / sums.sum() * self.expected_by_system().sum()
        return expected

    def quantile(self, share: float) -> float:
        """The least total that is not exceeded with this chance."""
        totals, means = self.totals, self.poisson_means.sum(axis=1)
        exact = np.isfinite(means) & np.isfinite(totals)
        counted, means = totals[~exact], means[exact]

        def reaches(count: int) -> bool:
            checkpoint()
            return bool(np.count_nonzero(counted <= count) + pdtr(count, means).sum() >= share * self.runs)

        low, high = -1, 2 * int(totals[np.isfinite(totals)].max(initial=0)) + 100
        if not reaches(high):
            return math.inf
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if reaches(middle) else (middle, high)
        return high


def quantiles(samples: Floats, shares: Sequence[float]) -> Floats:
    """Down the runs, without interpolating: counts stay whole, and infinities stay out of sums."""
    return np.quantile(samples, shares, axis=0, method="inverted_cdf")


def run_bounds(weights: Sequence[float], runs: int) -> Integers:
    """Where the runs of each averaged fit begin, and where the last one's end."""
    bounds: Integers = np.rint(np.cumsum([0, *weights]) * runs).astype(np.intp)
    return bounds


def look_ahead(
    fits: Sequence[tuple[IntensityFit, float]],
    schedule: Schedule,
    edges: Floats,
    seed: int,
    *,
    most_runs: int = MOST_RUNS,
) -> Outlook:
    """The fits share the runs by weight. `edges`, from 0 to 1, cut each system's span into periods."""
    random = np.random.default_rng(seed)
    simulators = [_Simulator(fit, schedule, edges, random) for fit, _ in fits]
    work = sum(weight * simulator.work for (_, weight), simulator in zip(fits, simulators, strict=True))
    effort = most_runs / MOST_RUNS
    runs = int(np.clip(_WORK * effort / work, _FEWEST_RUNS * effort**0.5, most_runs))
    shares = np.diff(run_bounds([weight for _, weight in fits], runs)).tolist()
    lots: list[tuple[_Simulator, Draws]] = []
    for (fit, _), simulator, count in zip(fits, simulators, shares, strict=True):
        if count:
            draws = plausible_values(fit, max(count, 200), random)
            draws = draws[np.arange(count) % len(draws)]
            lots += [
                (simulator, draws[first : first + simulator.lot]) for first in range(0, count, simulator.lot)
            ]
    return Outlook.joined([simulator.run(draws) for simulator, draws in steps(lots, "Simulating the future")])


class _Simulator:
    def __init__(self, fit: IntensityFit, schedule: Schedule, edges: Floats, random: np.random.Generator):
        problem: Problem = fit.problem
        if problem.pm_effect == "none":
            schedule = schedule.without_pm(problem.sample.fleet)
        self._problem, self._schedule, self._edges, self._random = problem, schedule, edges, random
        self._is_poisson = not problem.model.remembers and not schedule.pm_count
        count, model = schedule.systems.size, problem.model
        depth = max(1, sum(part.size for part in model.fresh(1).values()) // 3)
        # Enough to repeat the busiest history several times, and otherwise what can be followed in seconds.
        affordable = np.clip(_MOST_EVENTS / count, 300, _MOST_FAILURES_EACH) / min(model.cost, 3)
        self._most_failures = int(max(affordable, 3 * problem.stretches.most_failures))
        if self._is_poisson:
            self.work, self.lot = count * (1 + edges.size / 4), max(1, _LOT_CELLS // count)
            return
        pilot = self.run(
            the_estimate(fit)[np.zeros(max(1, min(_PILOT_PATHS // count, 20)), np.intp)]
        ).by_system
        usual = np.minimum(np.median(pilot, axis=0), self._most_failures)
        # Where the estimate itself runs away, no run need follow it far.
        busiest = np.median(pilot, axis=0).max()
        if np.isfinite(busiest):
            self._most_failures = int(min(_RUNAWAY * (busiest + 10), 3 * self._most_failures))
        else:
            self._most_failures //= 4
        hidden = 0 if model.proportional else min(problem.stretches.most_failures, 300) // 3
        events = usual.sum() + schedule.legs.stop.size
        self.work = (events + len(problem.stretches) * (0.3 if model.proportional else 3)) * depth**0.5
        # A lot of few paths is slow for each event, so long futures get more events to a lot.
        by_events = max(_LOT_EVENTS / events, min(_PILOT_PATHS / count, 4 * _LOT_EVENTS / events))
        self.lot = max(1, int(min(_LOT_CELLS / (count * (depth + hidden)), by_events)))

    def run(self, draws: Draws) -> Outlook:
        now = present(self._problem, draws, self._schedule.systems)
        return (self._counted if self._is_poisson else self._simulated)(now, len(draws))

    def _counted(self, now: Present, runs: int) -> Outlook:
        """A Poisson process needs no events: its counts follow from their means."""
        span, frailty = self._schedule.span.repeat(runs), now.draw_frailty(self._random)
        by_period, means = np.empty((runs, self._edges.size - 1)), np.zeros(span.size)
        for period, (start, stop) in enumerate(pairwise(self._edges)):
            checkpoint()
            within = now.integral(start * span, stop * span)
            by_period[:, period] = _by_run(within * frailty, runs).sum(axis=1)
            means += within
        # The periods and the systems are drawn apart, as nothing sets one against the other.
        return Outlook(
            self._poisson(by_period),
            self._poisson(_by_run(means * frailty, runs)),
            _by_run(means * (1 if now.frailty is None else now.frailty.mean), runs),
            by_period,
        )

    def _poisson(self, means: Floats) -> Floats:
        countable = means < _COUNTLESS
        return np.where(countable, self._random.poisson(np.where(countable, means, 0)), np.inf)

    def _simulated(self, now: Present, runs: int) -> Outlook:
        schedule, periods = self._schedule, self._edges.size - 1
        with np.errstate(divide="ignore"):
            log_risk = now.log_risk + np.log(now.draw_frailty(self._random))
        first_leg, span = schedule.first_leg.repeat(runs), schedule.span.repeat(runs)
        paths = Paths(now.age, first_leg, schedule.last_leg.repeat(runs), log_risk, now.state, now.origin)
        events = simulate(
            now.model,
            now.values,
            schedule.legs,
            paths,
            self._random,
            pm_effect=self._problem.pm_effect,
            most_failures=self._most_failures,
        )
        checkpoint()
        path = events.path[events.failed]
        reached = (events.age[events.failed] - now.age[path]) / span[path]
        cell = path % runs * periods + np.searchsorted(self._edges[1:-1], reached)
        by_period = np.bincount(cell, minlength=runs * periods).astype(float)
        by_period[cell[events.unfinished[path] & (np.diff(path, append=-1) != 0)]] = np.inf
        counts = np.where(events.unfinished, np.inf, np.bincount(path, minlength=span.size))
        checkpoint()
        # Whether a system fails before its first leg ends is replaced by the chance that it does.
        failed_first = events.failed[np.searchsorted(events.path, np.arange(span.size))]
        chance = 1 - now.reliability(schedule.legs.stop[first_leg] - now.age)
        return Outlook(
            by_period.reshape(runs, periods),
            _by_run(counts, runs),
            _by_run(counts - failed_first + chance, runs),
            np.full((runs, periods), np.nan),
        )


def _by_run(by_path: Floats, runs: int) -> Floats:
    return by_path.reshape(-1, runs).T
