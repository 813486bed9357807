"""Assets and parts that fail far more in one period than they used to.

An asset fails at a rate of its own, plus a rate of repeat calls that depends on the time since its last
failure and is learnt from the whole plant. So six failures spread over a month count for much more than six
in one week. The evidence is a Bayes factor: a rate several times the usual one, against the usual one with
its doubt and its ordinary wandering. It must exceed a multiple of the number of assets or parts looked at.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import log_softmax, logsumexp

from core.estimation.calendar.timeline import DAY, pieces
from core.estimation.review.periods import ReviewedPeriods
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.progress import checkpoint

_BASELINE_MONTHS, _PERIODS_FOLLOWED = 36, 6
_LAGS = np.array([0.04, 0.5, 1.5, 3.5, 7.5, 14.5, 30.5])
"""In days: where the rate of repeat calls may step."""
_ROUNDS = 20
_LOG_MULTIPLES = np.arange(-6, 10, 0.08)
_LEAST_FLARE, _LEAST_FAILURES = 2.0, 3
_ADDED, _ADDED_SPREAD = 9.0, 0.35
_LEAST_WANDER, _MOST_WANDER = 0.04, 3.0
"""The squared coefficient of variation of a rate from period to period, with nothing amiss."""
_SHAPES, _PART_SHAPE = (0.3, 6.0), 0.5
_STEADYING = 5.0
"""Failures that pull a kind's rate towards the plant's, and the plant's level towards its past."""
_ODDS_FOR_EACH_ASSET, _ODDS_FOR_EACH_PART, _LEAST_ODDS = 0.25, 5.0, 50.0
"""Set on simulated plants, so that about one month in seven has a false alarm."""


@dataclass(frozen=True)
class Flare:
    unit: int
    """A system, or a part."""
    raised: int
    """The period in which it was first out of line."""
    peak: int
    """Its failures then."""
    failures: int
    usual: float
    """In the period under review; `usual` is at its rate from before it was raised."""
    has_cleared: bool


class Failures(NamedTuple):
    """In order of system and date."""

    system: Integers
    part: Integers
    """-1 where none is named."""
    period: Integers
    since: Floats
    until: Floats
    """The days from the system's last failure, and to its next or to the end of its records."""


class _Judged(NamedTuple):
    counts: Floats
    daily: Floats
    """The usual failures, repeats included, for each day of `exposure`."""
    exposure: Floats
    is_out: Flags
    evidence: Floats


def find_flares(periods: ReviewedPeriods, part: Integers, kind: Integers) -> tuple[list[Flare], list[Flare]]:
    """Of the assets and of the parts, the clearest first. `part` is for each row, `kind` for each system."""
    failures = _failures(periods, part)
    first = max(periods.current - _PERIODS_FOLLOWED, 0)
    oldest = max(first - _BASELINE_MONTHS // periods.months, 0)
    exposure = _exposure(periods, oldest) * periods.stretch[oldest : periods.current + 1]
    followed: tuple[dict[int, tuple[Flare, float]], ...] = ({}, {})
    for place in range(first, periods.current + 1):
        checkpoint()
        before = periods.sound_before(place, _BASELINE_MONTHS)
        if not np.isin(failures.period, before).any():
            followed = ({}, {})
            continue
        days = exposure[:, before - oldest], exposure[:, place - oldest]
        judged = _judge(failures, before, place, *days, kind, _lags(periods))
        followed = tuple(_follow(*pair, place) for pair in zip(followed, judged, strict=True))
    assets, parts = ([flare for flare, _ in each.values()] for each in followed)
    return assets if kind.size > 1 else [], parts


def _follow(
    earlier: dict[int, tuple[Flare, float]], judged: _Judged, place: int
) -> dict[int, tuple[Flare, float]]:
    """An alert stays open until a period that would have been ordinary before it was raised."""
    now = {}
    for unit, (flare, daily) in earlier.items():
        if not flare.has_cleared:
            count, usual = int(judged.counts[unit]), daily * float(judged.exposure[unit])
            cleared = count <= max(usual + 1.5 * math.sqrt(usual) + 0.8, 1.5 * usual)
            now[unit] = Flare(unit, flare.raised, flare.peak, count, usual, cleared), daily
    out = np.flatnonzero(judged.is_out)
    for unit in out[np.argsort(-judged.evidence[out], kind="stable")].tolist():
        count, daily = int(judged.counts[unit]), float(judged.daily[unit])
        flare = Flare(unit, place, count, count, daily * float(judged.exposure[unit]), False)
        if unit not in now or now[unit][0].has_cleared:
            now[unit] = flare, daily
    return now


def _failures(periods: ReviewedPeriods, part: Integers) -> Failures:
    timeline, fleet = periods.timeline, periods.timeline.fleet
    rows = np.repeat(np.arange(part.size), fleet.failures_by_row * (periods.of_row <= periods.current))
    rows = rows[np.lexsort((timeline.position[rows], fleet.system[rows]))]
    system, day = fleet.system[rows], timeline.position[rows] / DAY
    since = np.where(np.diff(system, prepend=-1) == 0, np.diff(day, prepend=0), np.inf)
    left = np.maximum(timeline.position[fleet.last_row][system] / DAY - day, 0)
    return Failures(system, part[rows], periods.of_row[rows], since, np.minimum(np.roll(since, -1), left))


def _exposure(periods: ReviewedPeriods, oldest: int) -> Floats:
    """In days, for each system and each period from `oldest` on."""
    timeline, edges = periods.timeline, periods.edges[oldest : periods.current + 2]
    start, stop = timeline.start, timeline.stop
    inside = np.flatnonzero((stop >= edges[0]) & (start < edges[-1]))
    low, high = np.maximum(start[inside], edges[0]), np.minimum(stop[inside], edges[-1])
    spell, block, share = pieces(low, high, edges)
    seconds = timeline.service[inside] if timeline.fleet.is_counted else high - low
    shape = timeline.fleet.system_count, edges.size - 1
    cell = timeline.system[inside][spell] * shape[1] + block
    return np.bincount(cell, share * seconds[spell] / DAY, shape[0] * shape[1]).astype(float).reshape(shape)


def _lags(periods: ReviewedPeriods) -> Floats:
    """Where dates give only the month, repeat calls cannot be told, and count as wandering."""
    fleet = periods.timeline.fleet
    step = (fleet.step or 0) * (fleet.days_per_unit or 0)
    return _LAGS[:0] if fleet.is_counted or step > 7 else _LAGS[step / 2.01 <= _LAGS]


def _judge(
    failures: Failures,
    before: Integers,
    place: int,
    watched: Floats,
    exposure: Floats,
    kind: Integers,
    lags: Floats,
) -> tuple[_Judged, _Judged]:
    """`watched` has each system's days in each of the periods `before`, and `exposure` those in `place`."""
    past, now = np.isin(failures.period, before), failures.period == place
    lag, system = np.searchsorted(lags, failures.since, "right"), failures.system[past]
    # A tie was, on average, a little apart.
    until = np.maximum(failures.until[past], lags[0] / 2 if lags.size else 0)
    at_risk = np.diff([0, *(np.minimum(until, edge).sum() for edge in lags)])
    days, past_lag = watched.sum(axis=1), lag[past]
    is_new = np.where(past_lag < lags.size, 0.7, 1.0)
    for _ in range(_ROUNDS):
        faults = np.bincount(system, is_new, days.size).astype(float)
        prior, shape = _kinds_rates(faults, days, kind)
        rate = (shape + faults) / (shape / prior + days)
        repeats = np.bincount(past_lag, 1 - is_new, lags.size + 1)[:-1]
        repeating = np.append(repeats / np.maximum(at_risk, 1e-9), 0)
        is_new = rate[system] / (rate[system] + repeating[past_lag])
    odds_of_repeat = repeating[lag[now]] / rate[failures.system[now]]
    column = np.searchsorted(before, failures.period[past])

    def judged(
        unit: Integers, watched: Floats, exposure: Floats, prior: Floats, shape: float, odds: float
    ) -> _Judged:
        own, current, size = unit[past] >= 0, unit[now] >= 0, exposure.size
        earlier, weight, days = unit[past][own], is_new[own], watched.sum(axis=1)
        faults, calls = np.bincount(earlier, weight, size), np.bincount(earlier, minlength=size)
        rate = (shape + faults) / (shape / prior + days)
        counts = np.bincount(unit[now][current], minlength=size).astype(float)
        daily = rate * (calls + shape * calls.sum() / max(faults.sum(), 1e-9)) / (faults + shape)
        # What the whole plant has in a bad month is not one asset's doing.
        due = daily * exposure
        level = np.maximum((counts.sum() - counts + _STEADYING) / (due.sum() - due + _STEADYING), 1)
        wander = _wander(earlier, column[own], weight, watched)
        doubt = (1 + 1 / (shape + faults)) * (1 + wander) - 1
        tried = (counts >= np.maximum(_LEAST_FAILURES, _LEAST_FLARE * due)) & (exposure > 0)
        chosen = current & tried[unit[now]] if size else current
        evidence = np.full(size, -np.inf)
        evidence[tried] = _log_bayes_factor(
            (np.cumsum(tried) - 1)[unit[now][chosen]],
            odds_of_repeat[chosen],
            (rate * level * exposure)[tried],
            1 / doubt[tried],
        )
        needed = math.log(max(odds * int(np.count_nonzero(exposure)), _LEAST_ODDS))
        return _Judged(counts, daily, exposure, evidence > needed, evidence)

    parts = int(failures.part.max(initial=-1)) + 1
    whole, ahead = np.tile(watched.sum(axis=0), (parts, 1)), np.full(parts, exposure.sum())
    part_prior = np.full(
        parts, max(float(is_new[failures.part[past] >= 0].sum()), 1) / max(whole.sum(), 1e-9)
    )
    return (
        judged(failures.system, watched, exposure, prior, shape, _ODDS_FOR_EACH_ASSET),
        judged(failures.part, whole, ahead, part_prior, _PART_SHAPE, _ODDS_FOR_EACH_PART),
    )


def _kinds_rates(faults: Floats, days: Floats, kind: Integers) -> tuple[Floats, float]:
    """Each system's rate before its own record is seen, and the gamma shape of the systems about it."""
    plant = faults.sum() / days.sum()
    prior = ((np.bincount(kind, faults) + 1) / (np.bincount(kind, days) + 1 / plant))[kind]
    due = prior * days
    weights = 1 / (1 + due) ** 2
    spread = float(weights @ ((faults - due) ** 2 - due) / max(weights @ due**2, 1e-9))
    return prior, float(np.clip(1 / max(spread, 1e-9), *_SHAPES))


def _wander(unit: Integers, column: Integers, weight: Floats, watched: Floats) -> float:
    """By how much pairs of a unit's faults fall in one period more often than in two."""
    size, width = watched.shape
    cells = np.bincount(unit * width + column, weight, size * width).reshape(size, width)
    totals, squares = cells.sum(axis=1), (cells**2).sum(axis=1)
    alike = (watched**2).sum(axis=1)
    unlike = watched.sum(axis=1) ** 2 - alike
    say = (unlike > 0.5 * alike) / (1 + totals / width) ** 2
    together = squares - np.bincount(unit, weight**2, size)
    by_chance = (totals**2 - squares) * alike / np.maximum(unlike, 1e-9)
    return float(np.clip((say @ together + 1) / (say @ by_chance + 1) - 1, _LEAST_WANDER, _MOST_WANDER))


def _log_bayes_factor(unit: Integers, odds_of_repeat: Floats, due: Floats, shape: Floats) -> Floats:
    """At r times the usual rate, the likelihood is exp(-r due) times r + odds for each failure."""
    multiples = np.exp(_LOG_MULTIPLES)
    likelihood = -due[:, None] * multiples
    pairs, copies = np.unique(unit + 1j * odds_of_repeat, return_counts=True)
    np.add.at(
        likelihood, pairs.real.astype(np.intp), copies[:, None] * np.log(multiples + pairs.imag[:, None])
    )
    ordinary = log_softmax(shape[:, None] * (_LOG_MULTIPLES - multiples), axis=1)
    # A flare adds a few failures, or for a busy unit a few times its own.
    added = np.log(np.maximum(multiples - 1, 1e-9) * (due / (_ADDED + 2 * due))[:, None])
    flaring = log_softmax(
        np.where(multiples >= _LEAST_FLARE, -((added / _ADDED_SPREAD) ** 2) / 2, -np.inf), axis=1
    )
    evidence: Floats = logsumexp(likelihood + flaring, axis=1) - logsumexp(likelihood + ordinary, axis=1)
    return evidence
