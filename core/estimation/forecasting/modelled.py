"""The forecast of one intensity model: each future has its own parameter values, frailties and failures."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Self

import numpy as np

from core.estimation.forecasting.outlook import FEW_RUNAWAYS, Outlook, poisson_counts
from core.estimation.forecasting.present import Present, present
from core.estimation.forecasting.rare import FailuresAhead, RareFailures
from core.estimation.forecasting.schedule import Schedule
from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.problem import Problem
from core.estimation.models.simulation import Paths, simulate
from core.estimation.prediction.draws import Draws, plausible_values, the_estimate
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint, steps

_LOT_CELLS = 60_000
_LOT_EVENTS = 4e5
_PILOT_PATHS = 200
_MOST_FAILURES_EACH = 5_000
_MOST_EVENTS = 1e5
_MANY_SYSTEMS, _SELDOM = 2_000, 0.3
_RUNAWAY = 30
"""A system runs away when it has this many times the failures that the busiest one usually has."""
_FEWEST_TO_UNBIAS, _MOST_UNBIASING, _SURE = 100, 0.75, 0.04


@dataclass(frozen=True, eq=False)
class Modelled:
    problem: Problem
    label: str
    estimate: Draws
    plausible: Callable[[int, np.random.Generator], Draws]
    """So many draws of the parameters, or one if all are fixed."""

    @classmethod
    def of(cls, fit: IntensityFit) -> Self:
        return cls(fit.problem, fit.label, the_estimate(fit), partial(plausible_values, fit))

    @property
    def key(self) -> str:
        return self.problem.name

    @property
    def heeds_pm(self) -> bool:
        return self.problem.pm_effect != "none"

    def simulator(self, schedule: Schedule, edges: Floats, random: np.random.Generator) -> "_ModelSimulator":
        return _ModelSimulator(self, schedule, edges, random)

    def reliability(self, systems: Integers, horizon: float) -> Callable[[Floats], Floats]:
        """At the estimate, and with no preventive work meanwhile."""
        return present(self.problem, self.estimate, systems).reliability


class _ModelSimulator:
    def __init__(self, fitted: Modelled, schedule: Schedule, edges: Floats, random: np.random.Generator):
        problem, self._fitted = fitted.problem, fitted
        if problem.pm_effect == "none":
            schedule = schedule.without_pm(problem.sample.fleet)
        elif problem.kinds and schedule.pm_count:
            schedule = schedule.by_kind(problem.sample.fleet)
        self._problem, self._schedule, self._edges, self._random = problem, schedule, edges, random
        self._is_poisson = not problem.model.remembers and not schedule.pm_count
        self._rare: RareFailures | None = None
        count, model = schedule.systems.size, problem.model
        depth = max(1, sum(part.size for part in model.fresh(1).values()) // 3)
        # Enough to repeat the busiest history several times, and otherwise what can be followed in seconds.
        affordable = np.clip(_MOST_EVENTS / count, 300, _MOST_FAILURES_EACH) / min(model.cost, 3)
        self._most_failures = int(max(affordable, 3 * problem.stretches.most_failures))
        if self._is_poisson:
            self.work, self._lot = count * (1 + edges.size / 4), max(1, _LOT_CELLS // count)
            return
        pilot = self._run_lot(self._at_estimate(max(1, min(_PILOT_PATHS // count, 20)))).by_system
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
        self._lot = max(1, int(min(_LOT_CELLS / (count * (depth + hidden)), by_events)))
        is_plain = model.proportional and not (schedule.pm_count or problem.kinds)
        if is_plain and count >= _MANY_SYSTEMS and np.mean(pilot > 0) < _SELDOM:
            self._rare, self._lot = RareFailures(problem, schedule), 4 * self._lot

    def run(self, runs: int, system_share: float) -> Outlook:
        draws = self._fitted.plausible(max(runs, 200), self._random)
        uncertain, draws = len(draws) > 1, draws[np.arange(runs) % len(draws)]
        outlook = self._run_lots(draws)
        factor = self._unbiasing(outlook, draws) if uncertain else 1.0
        return replace(
            outlook,
            by_system=outlook.by_system[: round(runs * system_share)],
            expected_by_system=factor * outlook.expected_by_system,
            expected_by_period=factor * outlook.expected_by_period,
        )

    def _unbiasing(self, outlook: Outlook, draws: Draws) -> float:
        """The factor that makes the expected count right on average.

        Where the rate goes on rising, too high a shape adds more failures than too low a one takes away.
        So the mean M over the plausible values lies above the mean P at the estimate, and P lies as far
        above the truth, since the estimate errs as the plausible values do. P²/M undoes both. And a shape
        that is fitted to n failures is itself too high, by a share of 1/n.
        """
        if outlook.runs < _FEWEST_TO_UNBIAS or outlook.runaway_share > FEW_RUNAWAYS:
            return 1.0
        # The factor differs from 1 by about the totals' squared coefficient of variation.
        if not outlook.runaway_share and outlook.totals.std() < _SURE * outlook.totals.mean():
            return 1.0
        fitted = self._run_lots(self._at_estimate(1 if self._is_poisson else outlook.runs // 4))
        mean, at_estimate = outlook.expected_by_system.sum(), fitted.expected_by_system.sum()
        if fitted.runaway_share or not at_estimate:
            return 1.0
        kept = np.isfinite(outlook.totals)
        if self._is_poisson:
            totals = outlook.poisson_means.sum(axis=1)[kept] + 1e-300
        else:
            totals = outlook.totals[kept] + 0.5
            if mean - at_estimate < 3 * math.sqrt(
                totals.var() / totals.size + fitted.totals.var() / fitted.runs
            ):
                return 1.0
        ratio, elasticity = min(float(at_estimate / mean), 1.0), 0.0
        if "shape" in draws.values and np.ptp(shapes := np.log(draws.values["shape"][kept])):
            elasticity = np.cov(shapes, np.log(totals))[0, 1] / np.var(shapes, ddof=1)
        shrinking = ratio * math.exp(-max(elasticity, 0) / self._problem.sample.fleet.failure_count)
        return ratio * max(shrinking, _MOST_UNBIASING)

    def _at_estimate(self, runs: int) -> Draws:
        return self._fitted.estimate[np.zeros(runs, np.intp)]

    def _run_lots(self, draws: Draws) -> Outlook:
        firsts = steps(range(0, len(draws), self._lot), "Simulating the future")
        return Outlook.joined([self._run_lot(draws[first : first + self._lot]) for first in firsts])

    def _run_lot(self, draws: Draws) -> Outlook:
        if self._rare:
            return self._tallied(self._rare.draw(draws, self._random, self._most_failures), len(draws))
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
        return _outlook(
            poisson_counts(by_period, self._random),
            by_period,
            poisson_counts(_by_run(means * frailty, runs), self._random),
            _by_run(means * (1 if now.frailty is None else now.frailty.mean), runs),
        )

    def _simulated(self, now: Present, runs: int) -> Outlook:
        schedule = self._schedule
        with np.errstate(divide="ignore"):
            log_risk = now.log_risk + np.log(now.draw_frailty(self._random))
        first_leg = schedule.first_leg.repeat(runs)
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
        failed_first = events.failed[np.searchsorted(events.path, np.arange(first_leg.size))]
        chance = 1 - now.reliability(schedule.legs.stop[first_leg] - now.age)
        wait = events.age[events.failed] - now.age[path]
        return self._tallied(FailuresAhead(path, wait, events.unfinished, failed_first - chance), runs)

    def _tallied(self, failures: FailuresAhead, runs: int) -> Outlook:
        checkpoint()
        (path, wait, unfinished, luck), periods = failures, self._edges.size - 1
        reached = wait / self._schedule.span[path // runs]
        cell = path % runs * periods + np.searchsorted(self._edges[1:-1], reached)
        by_period = np.bincount(cell, minlength=runs * periods).astype(float)
        by_period[cell[unfinished[path] & (np.diff(path, append=-1) != 0)]] = np.inf
        counts = np.where(unfinished, np.inf, np.bincount(path, minlength=luck.size))
        # Whether a system fails before its first leg ends is replaced by the chance that it does.
        return _outlook(
            by_period.reshape(runs, periods),
            np.full((runs, periods), np.nan),
            _by_run(counts, runs),
            _by_run(counts - luck, runs),
        )


def _outlook(by_period: Floats, poisson_means: Floats, by_system: Floats, system_means: Floats) -> Outlook:
    """`system_means` is like `by_system` on average, with less left to chance."""
    kept = np.isfinite(by_period.sum(axis=1))
    if not kept.any():
        endless = (np.full(counts.shape[1], np.inf) for counts in (by_system, by_period))
        return Outlook(by_period, poisson_means, by_system, *endless)
    expected = system_means.mean(axis=0, where=kept[:, None])
    sums = np.where(np.isnan(poisson_means), by_period, poisson_means)[kept].sum(axis=0) + 1e-300
    return Outlook(by_period, poisson_means, by_system, expected, sums / sums.sum() * expected.sum())


def _by_run(by_path: Floats, runs: int) -> Floats:
    return by_path.reshape(-1, runs).T
