"""Colosimo's test of minimal repair: if a repair helps, the next failure is seldom that system's."""

import math

import numpy as np
from scipy.special import bdtr

from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.risk import risk_sets
from core.history.fleet import Fleet
from core.history.same_time import SameTime, content_rank, for_counting, recording_step
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint

_MOST_ORDERS = 200
_MOST_WORK = 1_000_000


def minimal_repair_tests(fleet: Fleet, same_time: SameTime = "spread", seed: int = 0) -> dict[str, Evidence]:
    """Sort all failures by age, and count the neighbours that belong to one system. Few is evidence.

    `minimal_repair` gives each pair the chance 1/(systems at risk), or 0 if the first one's system is not
    watched then. `minimal_repair_binomial` is the published form, with 1/(systems) throughout. With tied
    ages, statistic and p-values are averages over seeded orders.
    """
    counted = for_counting(fleet, same_time)
    counted.require_times("The test of minimal repair")
    sets, count = risk_sets(counted), counted.failure_count
    if count < 3 or sets.at_risk.max() < 2:
        missing = Evidence(reason="It needs at least 3 failures, and 2 assets observed at the same age.")
        return {"minimal_repair": missing, "minimal_repair_binomial": missing}

    tied = sets.ages.size < count
    rank = content_rank(counted, recording_step(fleet))[sets.system] if tied else 0
    by_age = np.argsort(sets.position * counted.system_count + rank)
    systems, position = sets.system[by_age], sets.position[by_age]
    crowds, crowd = np.unique(_three_digits(sets.at_risk[position[1:]]), return_inverse=True)
    successes = _Successes(1 / crowds, np.bincount(crowd))

    random, outcomes = np.random.default_rng(seed), []
    for _ in range(int(np.clip(_MOST_WORK // count, 1, _MOST_ORDERS)) if tied else 1):
        checkpoint()
        system = systems[np.argsort(position + random.random(count) / 2)] if tied else systems
        repeats = int(np.count_nonzero(np.diff(system) == 0))
        trials = np.bincount(crowd[sets.holds(system[:-1], position[1:])], minlength=crowds.size)
        published = float(bdtr(repeats, count - 1, 1 / counted.system_count))
        outcomes.append((repeats, successes.at_most(repeats, trials), published))
    statistic, p_value, binomial = np.mean(outcomes, axis=0).tolist()
    return {
        "minimal_repair": Evidence(statistic, p_value),
        "minimal_repair_binomial": Evidence(statistic, binomial),
    }


def _three_digits(at_risk: Integers) -> Floats:
    """A large fleet then has few distinct chances, each within half a percent of its own."""
    unit = 10.0 ** np.maximum(np.floor(np.log10(at_risk)) - 2, 0)
    return np.asarray(np.rint(at_risk / unit) * unit)


class _Successes:
    """The number of successes in trials of unequal chances, by inverting its characteristic function."""

    def __init__(self, chances: Floats, most_trials: Integers):
        self._chances = chances
        # Further than this from the mean, probabilities are below rounding error.
        self._reach = 15 + int(9 * math.sqrt(most_trials @ (chances * (1 - chances))))
        turns = np.exp(-2j * np.pi * np.arange(self._reach + 1) / (2 * self._reach + 1))
        self._logs = np.log(1 + chances[:, None] * (turns - 1))

    def at_most(self, count: int, trials: Integers) -> float:
        size, least = 2 * self._reach + 1, round(float(trials @ self._chances)) - self._reach
        wrapped = np.fft.irfft(np.exp(trials @ self._logs), size)
        return float(np.clip(np.roll(wrapped, -least)[: max(count - least + 1, 0)].sum(), 0, 1))
