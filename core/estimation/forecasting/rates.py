"""Forecasters that need only counts and exposures.

A system's rate is the fleet's level, times its conditions, its kind, its own factor and the season, and
perhaps times a power of its age.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.estimation.forecasting.cells import SystemPeriods, by_period_mean, mean_log, mean_power
from core.estimation.forecasting.contrasts import find_contrasts, pooled_power, price_of_power
from core.estimation.forecasting.level import Level, Times, find_level
from core.estimation.forecasting.outlook import Outlook, poisson_counts
from core.estimation.forecasting.schedule import Schedule
from core.estimation.forecasting.shares import SystemFactors, find_shares, log_chance, score_settings
from core.estimation.plant.peers import kind_factors
from core.estimation.plant.standing import factors_of_kinds
from core.history.asset_kinds import kinds_of
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.progress import checkpoint

_STEPS = 12
_CALM, _CALM_GIVEN_AGE = 0.1, 0.7
"""The prior chance that the level is constant. Ageing is the hypothesis that age explains what changes."""
_DOUBTFUL = 1 / 3
"""Where the level strays this far from the power of age, half of that trend is carried into the future."""


class SeasonalRate(NamedTuple):
    mean: Callable[[Floats], Floats]
    """The mean factor on the rate between neighbouring times on the clock."""
    gain: float


@dataclass(frozen=True, eq=False)
class Rates:
    cells: SystemPeriods
    season: SeasonalRate | None
    power: float | None
    """Of age. None if age plays no part; otherwise the level allows for its error."""
    log_risk: Floats
    """Of the conditions and the kind, for each row of the fleet."""
    coefficients: Floats
    """Of the fleet's covariates."""
    shares: SystemFactors
    level: Level
    mean_log_age: float
    gain: float
    """In log-likelihood, over one constant rate."""

    heeds_pm = False

    @property
    def key(self) -> str:
        return "rates" if self.power is None else "ageing"

    @property
    def label(self) -> str:
        return "Recent rates" if self.power is None else "Recent rates that follow age"

    def simulator(self, schedule: Schedule, edges: Floats, random: np.random.Generator) -> "_RateSimulator":
        return _RateSimulator(self, schedule, edges, random)

    def reliability(self, systems: Integers, horizon: float) -> Callable[[Floats], Floats]:
        """Past the horizon, a system keeps its mean rate over it."""
        steps = np.linspace(0, horizon, _STEPS + 1)
        due, mode, _ = self.ahead(systems, steps, np.full(systems.size, horizon))
        rates = due * (self.level.chances @ np.exp(mode)) / np.diff(steps)
        rates = np.column_stack((rates, rates.mean(axis=1)))
        reached = np.cumsum(rates * steps[1], axis=1) - rates * steps[1]
        bursts, spread, rows = self.shares.bursts, self.shares.spread[systems], np.arange(systems.size)
        onsets = math.log(bursts) / (bursts - 1) if bursts > 1 + 1e-9 else 1.0

        def chance(wait: Floats) -> Floats:
            step = np.minimum(wait / steps[1], _STEPS).astype(np.intp)
            mean = reached[rows, step] + rates[rows, step] * (wait - steps[step])
            none: Floats = np.exp(-np.log1p(spread * onsets * mean) / spread)
            return none

        return chance

    def ahead(self, systems: Integers, steps: Floats, span: Floats) -> tuple[Floats, Floats, Floats]:
        """Each system's weighted exposure in each step from now, and then what `Level.ahead` gives."""
        past, level = self.cells.past, self.level
        ages = past.fleet.end[systems, None] + np.minimum(steps, span[:, None])
        latest = self.cells.means(self.log_risk, systems)[:, -1]
        due = np.diff(ages) * (np.exp(latest) * self.shares.factor[systems])[:, None]
        due *= self.season.mean(steps) if self.season else 1.0
        clock = (steps[1:] + steps[:-1]) / 2 / past.length
        if self.power is None:
            return due, *level.ahead(Times(clock, np.zeros(clock.size)))
        ages = ages / past.fleet.end.max()
        due *= mean_power(ages, self.power)
        log_ages = mean_log(ages)
        mode, root = level.ahead(Times(clock, by_period_mean(log_ages, due) - self.mean_log_age))
        # A system younger than one step has no rate of its own yet from which a trend could start.
        older = by_period_mean(log_ages - np.log(np.maximum(ages[:, :1], np.diff(ages[:, :2]) / np.e)), due)
        strays = level.prior.walk**2 + level.prior.shock**2
        dropped = (self.power + level.slopes) * strays / (strays + _DOUBTFUL**2)
        return due, mode - np.outer(dropped, older), root


def fit_rate_forecasters(cells: SystemPeriods, season: SeasonalRate | None) -> tuple[Rates, Rates]:
    """Without age, and with it."""
    return _fit(cells, season, ageing=False), _fit(cells, season, ageing=True)


def _fit(cells: SystemPeriods, season: SeasonalRate | None, *, ageing: bool) -> Rates:
    past, fleet, failures = cells.past, cells.past.fleet, cells.failures
    log_ages = mean_log(cells.relative_ages) if ageing else None
    of_kinds = factors_of_kinds(fleet)
    within_kinds = cells if of_kinds is None else replace(cells, exposure=cells.exposure * of_kinds[:, None])
    contrasts = find_contrasts(within_kinds, log_ages)
    columns = [fleet.columns[name] for name in fleet.covariate_names]
    log_risk = sum(map(np.multiply, contrasts.coefficients, columns), np.zeros(fleet.time.size))
    if of_kinds is not None:
        log_risk += _log_factors_of_kinds(cells, log_risk, log_ages, contrasts.power)[fleet.system]
    risk = cells.exposure * np.exp(cells.means(log_risk)) * (season.mean(cells.edges) if season else 1.0)
    power, curve, mean_log_age, price = None, np.zeros(failures.shape[1]), 0.0, 0.0
    if log_ages is not None:
        power = pooled_power(cells, risk, contrasts)
        risk = risk * np.maximum(mean_power(cells.relative_ages, power), 1e-12)
        curve = by_period_mean(log_ages, risk)
        mean_log_age = float(np.average(curve, weights=failures.sum(axis=0)))
        price = price_of_power(power, contrasts)

    sample, weight = past.sample
    settings, chances, gain = score_settings(failures[sample], risk[sample], weight)
    shares = find_shares(failures, risk, settings, chances)
    used, totals = shares.effective > 0, failures.sum(axis=0) / shares.bursts
    clock = (cells.edges[1:] + cells.edges[:-1]) / 2 / past.length
    level = find_level(
        totals[used],
        shares.effective[used] / shares.bursts,
        Times(clock[used], (curve - mean_log_age)[used]),
        contrasts.power_variance,
        _CALM_GIVEN_AGE if ageing else _CALM,
    )
    gain += _gain_of_risk(cells, risk) + _gain_of_level(cells, level, shares.bursts, used) - price
    return Rates(cells, season, power, log_risk, contrasts.coefficients, shares, level, mean_log_age, gain)


def _log_factors_of_kinds(
    cells: SystemPeriods, log_risk: Floats, log_ages: Floats | None, power: float
) -> Floats:
    """For each system: what conditions, age and the busy periods leave for its kind to explain."""
    risk = cells.exposure * np.exp(cells.means(log_risk) + (0 if log_ages is None else power * log_ages))
    kinds, counts = kinds_of(cells.past.fleet).codes, cells.failures.sum(axis=1)
    factors = kind_factors(counts, risk.sum(axis=1), kinds)
    course = (cells.failures.sum(axis=0) + 1) / (factors @ risk * counts.sum() / risk.sum() + 1)
    return np.log(kind_factors(counts, risk @ course, kinds))


def _gain_of_risk(cells: SystemPeriods, risk: Floats) -> float:
    """In log-likelihood, of sharing each period's failures by `risk` rather than by exposure."""
    system, period = np.nonzero(cells.failures)
    new, old = (it[system, period] / it.sum(axis=0)[period] for it in (risk, cells.exposure))
    return float(cells.failures[system, period] @ np.log(new / old))


def _gain_of_level(cells: SystemPeriods, level: Level, bursts: float, used: Flags) -> float:
    """In log-likelihood, of the periods' totals as negative binomial about the level over a constant rate."""
    totals, exposure = cells.failures.sum(axis=0)[used], cells.exposure.sum(axis=0)[used]
    plain = exposure / exposure.sum() * totals.sum()
    about_level = log_chance(totals, level.fitted * bursts, bursts - 1 + 1e-7)
    return float(np.sum(about_level - totals * np.log(plain) + plain)) - level.flattery


class _RateSimulator:
    """Totals need no draw for each system, so a large fleet gets as many runs as a small one."""

    work = 0.0

    def __init__(self, rates: Rates, schedule: Schedule, edges: Floats, random: np.random.Generator):
        self._rates, self._systems, self._random = rates, schedule.systems, random
        even = np.linspace(0, 1, _STEPS + 1)
        shares = np.union1d(edges, even[np.abs(even[:, None] - edges).min(axis=1) > 0.3 / _STEPS])
        self._starts = np.searchsorted(shares, edges[:-1])
        self._due, self._mode, self._root = rates.ahead(
            schedule.systems, shares * schedule.span.max(), schedule.span
        )

    def run(self, runs: int, system_share: float) -> Outlook:
        random, shares, chances = self._random, self._rates.shares, self._rates.level.chances
        setting = random.permutation(np.searchsorted(np.cumsum(chances)[:-1], (np.arange(runs) + 0.5) / runs))
        scores = random.standard_normal((runs, self._mode.shape[1]))
        level = np.exp(self._mode[setting] + np.matvec(self._root[setting], scores))
        typical = chances @ np.exp(self._mode)
        expected = self._due @ typical
        # The level holds the doubt about the factors' sum. What is left is that these systems have
        # other parts in the future than they had in the past.
        change = -shares.record / shares.record.sum()
        change[self._systems] += expected / expected.sum()
        doubt = max(float(change**2 @ shares.spread), 1e-12)
        means = level * self._due.sum(axis=0) * random.gamma(1 / doubt, doubt, (runs, 1))
        by_period = self._in_bursts(np.add.reduceat(means, self._starts, axis=1))
        checkpoint()
        own = level[: round(runs * system_share)] @ self._due.T
        spread = shares.spread[self._systems]
        by_system = self._in_bursts(own * random.gamma(1 / spread, spread, own.shape))
        course = np.add.reduceat(self._due.sum(axis=0) * typical, self._starts)
        return Outlook(
            poisson_counts(by_period, random), by_period, poisson_counts(by_system, random), expected, course
        )

    def _in_bursts(self, means: Floats) -> Floats:
        excess = self._rates.shares.bursts - 1
        return self._random.gamma(means / excess, excess) if excess > 0.01 else means
