"""The service rule, tried on simulated parts like a real one."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.estimation.growth.life import Lives, WeibullLife, weibull_life
from core.estimation.overhaul.curve import NEAR_LEAST
from core.estimation.plan.advice import best_age, cost_at, cost_curve
from core.estimation.plan.wear import FEWEST_FAILURES, shows_wear, wear_p_value, with_shape
from core.runtime.errors import InputError
from core.runtime.progress import checkpoint

TWINS = 40
_MOST_LIVES = 2_000


@dataclass(frozen=True)
class ServiceTrial:
    """Each count is out of `TWINS`."""

    near_best: int
    """Parts that wear as this one seems to, whose advice cost little more than their true best."""
    needless: int
    """Parts that do not wear, which were given an interval."""


@dataclass(frozen=True, eq=False)
class Twins:
    """The fitted lives of simulated parts; None for one that shows no wear."""

    life: WeibullLife
    wearing: list[WeibullLife | None]
    steady: list[WeibullLife | None]

    @classmethod
    def of(cls, life: WeibullLife, tried: int, seed: int) -> "Twins":
        """`tried` is the number of parts that the test of wear allows for."""
        return cls(life, _twins(life, tried, seed), _twins(with_shape(life, 1.0), tried, seed))


@lru_cache(maxsize=4)
def service_trial(twins: Twins, planned: float, failed: float) -> ServiceTrial:
    def advised(twin: WeibullLife | None) -> float:
        return (best_age(twin, planned, failed) if twin else None) or math.inf

    near = (1 + NEAR_LEAST) * float(cost_curve(twins.life, planned, failed)[1].min())
    return ServiceTrial(
        sum(cost_at(twins.life, advised(twin), planned, failed) <= near for twin in twins.wearing),
        sum(advised(twin) < math.inf for twin in twins.steady),
    )


def _twins(life: WeibullLife, tried: int, seed: int) -> list[WeibullLife | None]:
    """Their lives are cut short as the real ones were."""
    random, law, real = np.random.default_rng(seed), life.law, life.lives
    kept = random.permutation(real.stop.size)[:_MOST_LIVES]
    cuts = np.sort(real.stop[~real.failed])
    at_risk = real.stop.size - np.searchsorted(np.sort(real.stop), cuts, "left")
    at_risk -= np.arange(cuts.size) - np.searchsorted(cuts, cuts)
    cut_by = 1 - np.cumprod(1 - 1 / at_risk)
    twins: list[WeibullLife | None] = []
    for _ in range(TWINS):
        checkpoint()
        ages = law.record.end * (random.exponential(size=kept.size) / law.at_end) ** (1 / law.beta)
        cut = np.append(cuts, np.inf)[np.searchsorted(cut_by, random.random(kept.size))]
        twins.append(
            _if_it_wears(Lives(np.zeros(kept.size), np.minimum(ages, cut), ages <= cut), law.level, tried)
        )
    return twins


def _if_it_wears(lives: Lives, level: float, tried: int) -> WeibullLife | None:
    if np.count_nonzero(lives.failed) < FEWEST_FAILURES:
        return None
    try:
        life = weibull_life(lives, level=level)
    except InputError:
        return None
    return life if shows_wear(tried * wear_p_value(life), level) else None
