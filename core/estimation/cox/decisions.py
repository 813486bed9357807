"""A forecast and an overhaul interval from a Cox fit, within the ages that were observed."""

import math
from dataclasses import dataclass

import numpy as np

from core.estimation.cox.futures import MOST_UNSEEN, CoxFutures, Law
from core.estimation.inference.result import Estimate
from core.estimation.overhaul.discounting import present_value
from core.runtime.arrays import Floats, Integers
from core.runtime.errors import InputError
from core.runtime.progress import steps
from core.runtime.requirements import require_positive, require_within_reach

_DRAWS = 200
_PATHS_IN_A_DRAW, _PATHS_FOR_A_MEAN = 1_000, 20_000
_FAILURES_IN_A_DRAW = 5_000
_INTERVALS = 200


@dataclass(frozen=True, eq=False)
class CoxForecast:
    horizon: float
    systems: Integers
    """Of the fleet: those in service that stay within the observed times, the most failures first."""
    expected: Floats
    chance: Floats
    """Of a failure within the horizon."""
    total: Estimate
    """The mean count of those systems, with limits for the count itself."""
    median: float
    left_out: Integers


@dataclass(frozen=True, eq=False)
class CoxPlan:
    intervals: Floats
    cost_rates: Floats
    """For each system. The last interval is the longest that was observed."""
    best: Estimate
    """An upper limit is missing if it may lie past the observed ages."""
    chance_of_paying: float
    """How sure it is that some interval is cheaper than the longest."""
    pays: bool

    @property
    def saving(self) -> float:
        return float(1 - self.cost_rates.min() / self.cost_rates[-1])


def forecast(futures: CoxFutures, horizon: float, seed: int) -> CoxForecast:
    require_positive("The horizon", horizon)
    require_within_reach(horizon, float(futures.fleet.end.max()), futures.fleet.duration)
    random, level = np.random.default_rng(seed), futures.fit.options.level
    who = np.flatnonzero(~futures.fleet.retired[futures.systems])
    if not who.size:
        raise InputError("Every system has been retired, so there is nothing to forecast.")
    copies = math.ceil(_PATHS_FOR_A_MEAN / who.size)
    law = futures.law()
    paths = futures.run(law, np.repeat(who, copies), horizon, random, new=False)
    expected, unseen = (each.reshape(-1, copies).mean(axis=1) for each in (paths.expected, paths.unseen))
    other = " Or use an assumption whose clock restarts at each repair." * (
        futures.fit.options.assumed.clock == "age"
    )
    futures.require_seen(unseen.min() / horizon, f"every system would run past that. Look less far.{other}")
    kept = np.flatnonzero(unseen <= MOST_UNSEEN * horizon)
    kept = kept[np.argsort(-expected[kept], kind="stable")]
    chance = -np.expm1(-futures.until_first_failure(law, who[kept], horizon))
    left_out, who, mean = np.delete(who, kept), who[kept], float(expected[kept].sum())
    copies = max(1, int(min(_PATHS_IN_A_DRAW / who.size, _FAILURES_IN_A_DRAW / max(mean, 1), 20)))
    totals = []
    for _ in steps(range(_DRAWS), "Simulating"):
        failing = futures.run(futures.law(random), np.tile(who, copies), horizon, random, new=False).failing
        totals.append(np.bincount(failing // who.size, minlength=copies))
    lower, median, upper = np.quantile(totals, ((1 - level) / 2, 0.5, (1 + level) / 2), method="inverted_cdf")
    total = Estimate(mean, None, min(float(lower), math.floor(mean)), max(float(upper), math.ceil(mean)))
    systems = futures.systems
    return CoxForecast(horizon, systems[who], expected[kept], chance, total, float(median), systems[left_out])


def plan(futures: CoxFutures, who: Integers, costs: tuple[float, float], rate: float, seed: int) -> CoxPlan:
    """Minimise (overhaul cost + failure cost M(t))/t, M being the mean count from new of `who`."""
    random, level, law = np.random.default_rng(seed), futures.fit.options.level, futures.law()
    longest = 1.25 * futures.longest_run
    trial = np.resize(random.permutation(who), _PATHS_IN_A_DRAW)
    for _ in range(20):
        longest /= 1.25
        paths = futures.run(law, trial, longest, random, new=True)
        if (unseen := float(paths.unseen.mean()) / longest) <= MOST_UNSEEN:
            break
    futures.require_seen(unseen, "an overhauled system would spend too much of its time outside that.")
    intervals = np.linspace(0, longest, _INTERVALS + 1)[1:]
    each = paths.time.size / trial.size

    def cost_rates(version: Law, failures: float) -> Floats:
        count = int(np.clip(failures / max(each, 0.01), 50, 4 * failures))
        counts = futures.mean_counts(version, who, intervals, count, random)
        spent = costs[0] * np.exp(-rate * intervals) + costs[1] * present_value(intervals, counts, rate)
        return spent / present_value(intervals, intervals, rate)

    rates = cost_rates(law, 20 * _FAILURES_IN_A_DRAW)
    # The highest ages rest on a few systems, whose scatter can be small by luck: half the draws weigh waits.
    versions = (futures.law(random, by_wait=bool(draw % 2)) for draw in steps(range(_DRAWS), "Simulating"))
    drawn = np.array([cost_rates(version, _FAILURES_IN_A_DRAW) for version in versions])
    best = int(rates.argmin())
    # Some interval of a ragged curve always looks cheapest, so its gain must beat the luckiest of them all.
    gains, spread = (rates[-1] - rates)[:-1], (drawn[:, -1:] - drawn)[:, :-1]
    errors = np.maximum(spread[::2].std(axis=0), spread[1::2].std(axis=0)) + 1e-12 * rates[-1]
    luck = ((spread - spread.mean(axis=0)) / errors).max(axis=1)
    chance = float(np.mean(luck < gains[best] / errors[best])) if best < gains.size else 0.0
    lower, upper = np.quantile(intervals[drawn.argmin(axis=1)], ((1 - level) / 2, (1 + level) / 2)).tolist()
    found = float(intervals[best])
    limits = min(lower, found), max(upper, found) if upper < 0.99 * longest else None
    return CoxPlan(intervals, rates, Estimate(found, None, *limits), chance, chance >= level)
