"""Counts of failures against those of the same kind.

An asset's rate is its kind's times a lognormal factor of its own, the ordinary spread. The kinds' log rates
are normal about the plant's, and their spreads lie around the plant's, so a small kind borrows from the rest.
A few assets in a hundred are taken to be far worse, so that they count towards neither rate nor spread.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, expit, softmax

from core.runtime.arrays import Floats, Integers

_SPREADS = np.array([0.15, 0.21, 0.3, 0.42, 0.6, 0.85, 1.2, 1.7])
"""Standard deviations of the log of an asset's own factor."""
_USUAL_SPREAD, _PLANTS_DIFFER, _KINDS_DIFFER = 0.4, 0.7, 0.3
"""The prior of a plant's spread, and of a kind's about it, in logs."""
_BAD_SHARE, _BAD_FACTOR, _BAD_SPREAD = 0.02, 7.0, 0.5
_USUAL_BETWEEN, _PRIOR_KINDS = 1.5, 2
"""The variance of the kinds' log rates, and how many kinds that belief is worth."""
_ROUNDS, _STEPS = 5, 5
_EXPOSURE_STEP = 0.03
"""Assets of one kind and count whose log exposures are this close are worked out once."""
_WORTH_A_TAIL = 1.5
_SCORES = np.linspace(-4, 7, 67)


@dataclass(frozen=True, eq=False)
class AmongPeers:
    """Each array has a value for each asset."""

    usual: Floats
    """The failures of an ordinary asset of its kind, over its exposure."""
    score: Floats
    """About how many standard deviations it lies above the others of its kind."""
    tail: Floats
    """The chance that an ordinary one fails as often; 1 where that is plainly not small."""
    spread: Floats
    """Of its kind."""


class _Assets(NamedTuple):
    counts: Floats
    exposure: Floats
    kind: Integers
    copies: Floats

    def by_kind(self, values: Floats) -> Floats:
        return np.bincount(self.kind, self.copies * values).astype(float)


class _Levels(NamedTuple):
    """Log rates: each kind's, and for each asset that of the others of its kind, with its variance."""

    of_kinds: Floats
    of_others: Floats
    doubt: Floats


def among_peers(counts: Integers, exposure: Floats, kind: Integers, burst: float) -> AmongPeers:
    """`burst` is the variance of an asset's count over its mean, which repeat calls raise above 1."""
    assets, place = _distinct(counts, exposure, kind)
    variance = np.full(assets.kind.max() + 1, _USUAL_SPREAD**2)
    # Starting without each kind's worst keeps it from hiding in the spread that it causes.
    ordinary = _but_the_worst(assets)
    levels = _levels(assets, ordinary, variance, burst)
    for _ in range(_ROUNDS):
        variance, ordinary = _spreads(assets, levels, burst)
        levels = _levels(assets, ordinary, variance, burst, levels.of_kinds)
    own = variance[assets.kind]
    centre, width = levels.of_others - own / 2 + np.log(assets.exposure), own + levels.doubt
    score = _score(assets.counts, centre, width, burst)
    tail, high = np.ones(score.size), score > _WORTH_A_TAIL
    tail[high] = _tail(assets.counts[high], centre[high], width[high], burst)
    usual = np.exp(levels.of_kinds[assets.kind[place]]) * exposure
    return AmongPeers(usual, score[place], tail[place], np.sqrt(own[place]))


def kind_factors(counts: Floats | Integers, exposure: Floats, kind: Integers) -> Floats:
    """For each asset, its kind's mean rate over the plant's."""
    if not counts.any():
        return np.ones(counts.size)
    assets, place = _distinct(counts, exposure, kind)
    variance = np.full(assets.kind.max() + 1, _USUAL_SPREAD**2)
    rates = np.exp(_levels(assets, np.ones(assets.kind.size), variance, 1.0).of_kinds)[assets.kind[place]]
    factors: Floats = rates * exposure.sum() / (rates @ exposure)
    return factors


def _distinct(counts: Floats | Integers, exposure: Floats, kind: Integers) -> tuple[_Assets, Integers]:
    exposure = np.maximum(exposure, 1e-6 * exposure.max())
    steps = np.rint(np.log(exposure.max() / exposure) / _EXPOSURE_STEP).astype(np.int64)
    whole = np.rint(counts).astype(np.int64)
    keys = (kind * (whole.max() + 1) + whole) * (steps.max() + 1) + steps
    _, first, place, copies = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
    means = (np.bincount(place, values) / copies for values in (counts, exposure))
    return _Assets(
        next(means), next(means), np.unique(kind[first], return_inverse=True)[1], copies.astype(float)
    ), place


def _but_the_worst(assets: _Assets) -> Floats:
    rate = assets.counts / assets.exposure
    worst = np.zeros(assets.kind.max() + 1)
    np.maximum.at(worst, assets.kind, rate)
    is_large = assets.by_kind(np.ones(rate.size)) > 2
    return np.where((rate == worst[assets.kind]) & (assets.copies == 1) & is_large[assets.kind], 0.1, 1.0)


def _levels(
    assets: _Assets, ordinary: Floats, variance: Floats, burst: float, start: Floats | None = None
) -> _Levels:
    """A count weighs as much as its mean over its variance, so no one asset decides its kind's rate."""
    kind = assets.kind
    if start is None:
        start = np.log(
            (assets.by_kind(ordinary * assets.counts) + 0.5) / assets.by_kind(ordinary * assets.exposure)
        )
    weight = ordinary / (burst + (np.expm1(variance) * np.exp(start))[kind] * assets.exposure)
    seen, time = assets.by_kind(weight * assets.counts), assets.by_kind(weight * assets.exposure)
    centre, between = math.log((seen.sum() + 0.5) / time.sum()), _USUAL_BETWEEN
    for _ in range(_STEPS):
        logs, doubt = _peak(seen, time, centre, between)
        centre = float(logs.mean())
        squares = float(np.sum((logs - centre) ** 2 + doubt))
        between = (squares + _PRIOR_KINDS * _USUAL_BETWEEN) / (logs.size + _PRIOR_KINDS)
    others = np.maximum(seen[kind] - weight * assets.counts, 0), time[kind] - weight * assets.exposure
    return _Levels(logs, *_peak(others[0], np.maximum(others[1], 1e-9 * time[kind]), centre, between))


def _peak(
    seen: Floats, time: Floats | float, centre: Floats | float, variance: Floats | float
) -> tuple[Floats, Floats]:
    """The x that maximises seen x − time eˣ − (x − centre)²/2 variance, and its variance."""
    # From above, Newton's steps on this concave slope cannot overshoot.
    logs = np.maximum(np.minimum(np.log((seen + 0.5) / time), centre + seen * variance), centre)
    logs = np.minimum(logs, np.log((seen + 1 + np.abs(centre + np.log(time)) / variance) / time))
    for _ in range(_STEPS):
        mean = time * np.exp(logs)
        logs = logs + (seen - mean - (logs - centre) / variance) / (mean + 1 / variance)
    return logs, 1 / (time * np.exp(logs) + 1 / variance)


def _log_chance(counts: Floats, centre: Floats, variance: Floats, burst: float) -> Floats:
    """Of counts whose log mean is normal, by Laplace's method, but for a term in the count alone."""
    logs, doubt = _peak(counts / burst, 1 / burst, centre, variance)
    fit = (counts * logs - np.exp(logs)) / burst - (logs - centre) ** 2 / (2 * variance)
    chance: Floats = fit + np.log(doubt / variance) / 2
    return chance


def _spreads(assets: _Assets, levels: _Levels, burst: float) -> tuple[Floats, Floats]:
    """Each kind's variance, and each asset's chance of being ordinary."""
    variances = _SPREADS[:, None] ** 2
    centre, width = levels.of_others + np.log(assets.exposure) - variances / 2, variances + levels.doubt
    plain = _log_chance(assets.counts, centre, width, burst) + math.log(1 - _BAD_SHARE)
    bad = _log_chance(assets.counts, centre + math.log(_BAD_FACTOR), width + _BAD_SPREAD**2, burst)
    bad += math.log(_BAD_SHARE)
    by_kind = softmax(np.array([assets.by_kind(row) for row in np.logaddexp(plain, bad)]), axis=0) + 1e-300
    logs = np.log(_SPREADS)
    near = softmax(-(((logs[:, None] - logs) / _KINDS_DIFFER) ** 2) / 2, axis=1)
    support = near @ by_kind
    prior = -(((logs - math.log(_USUAL_SPREAD)) / _PLANTS_DIFFER) ** 2) / 2
    plant = softmax(prior + np.log(support).sum(axis=1))
    chances = by_kind * (near.T @ (plant[:, None] / support))
    ordinary = np.sum(chances[:, assets.kind] * expit(plain - bad), axis=0)
    return variances[:, 0] @ chances, np.maximum(ordinary, 1e-6)


def _score(counts: Floats, centre: Floats, variance: Floats, burst: float) -> Floats:
    """The signed root of the deviance."""
    logs, _ = _peak(counts / burst, 1 / burst, centre, variance)
    poisson = counts * (np.log(np.maximum(counts, 1e-9)) - logs) - counts + np.exp(logs)
    deviance = 2 * poisson / burst + (logs - centre) ** 2 / variance
    score: Floats = np.sign(counts - np.exp(centre)) * np.sqrt(np.maximum(deviance, 0))
    return score


def _tail(counts: Floats, centre: Floats, variance: Floats, burst: float) -> Floats:
    """Negative binomial with `burst` times the mean as its variance, averaged over the lognormal mean."""
    extra = max(burst - 1, 1e-3)
    means = np.exp(centre[:, None] + np.sqrt(variance)[:, None] * _SCORES)
    tail: Floats = betainc(counts[:, None], means / extra, extra / (1 + extra)) @ softmax(-(_SCORES**2) / 2)
    return tail
