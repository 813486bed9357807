"""When records were not being kept: stretches that hold far fewer than the time beside them.

One rule serves a whole log, a site and a single asset. The unit of evidence is a day with records, since
orders come in clumps.
"""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from core.runtime.arrays import Flags, Floats, Integers

LAPSED, THIN = 20.0, 4.0
"""By how many times records are rarer in a lapse, and in a stretch that is only doubtful."""
QUIET_DAYS = 90
"""No shorter silence of one asset, at the end of its records, is worth a word."""
_CHANCE = 1e-3
"""Of taking luck for a lapse, over all the places where one was sought."""
_MOST_SHARE, _FEW = 0.15, 3
"""A lapse holds no more than this share of the records, or a few. More would be a way of life."""
_BESIDE = 10
"""The fewest days with records over which the pace beside a stretch is taken. A steady rise has no step."""
_LEVEL, _MOST_THIN = 0.7, 1 / 3
"""A thin stretch is a trend if the pace beside it is below that share of the usual, or it is longer than
this share of the log."""
_SHORTEST_EDGE, _SHORTEST_HOLE, _SHORTEST_THIN = 7, 21, 42
"""In days. A fortnight's holiday is no hole."""
_HELD = np.array([0, 1, 2, 3, 4, 6, 8, 11, 15, 20, 26, 34, 44, 56, 72])
"""The numbers of days with records that a hole is tried with."""
_MOST_LAPSES = 24
_YEAR = 365


@dataclass(frozen=True)
class Lapse:
    place: Literal["start", "end", "hole"]
    first: int
    stop: int
    """Days of the log, from `first` up to but without `stop`."""
    is_clear: bool
    """If not, the stretch is only thin."""


def surprise(expected: Floats | float, found: Floats | float, known: Floats | float) -> Floats:
    """The log-likelihood ratio for a pace of its own, in a stretch beside `known` records. 0 if not slower.

    With nothing found, exp(−surprise) is the exact chance (1 + expected/known)^−known.
    """
    found = np.minimum(found, expected)
    level = (found + known) / (expected + known)
    own = found * np.log(np.maximum(found, 1e-300) / np.maximum(level * expected, 1e-300))
    ratio: Floats = own - known * np.log(level)
    return ratio


def is_lapse(
    expected: Floats | float,
    found: Floats | float,
    known: Floats | float,
    times: float = LAPSED,
    tries: int = 1,
) -> Flags:
    is_beyond_luck: Flags = surprise(expected, found, known) > np.log(tries / _CHANCE)
    return is_beyond_luck & (expected > times * (found + 0.5))


def is_implausible(silence: Floats, span: Floats, records: Floats) -> Flags:
    """A silence beside a span that has so many records, from its very start to its very end."""
    gaps = np.maximum(records - 1, 1)
    return is_lapse(np.maximum(silence, 0) * gaps / np.maximum(span, 1e-100), 0, gaps) & (records > 2)


def last_signs(
    owner: Integers, at: Floats, closing: Floats, day: float, strays: int = 0, *, least: float = 0
) -> Floats:
    """When each owner falls silent, for `least` or longer up to its `closing`; NaN if it does not.

    Records count as one if they are close by the standard of the whole fleet, so that one burst on an
    asset that seldom fails sets no pace. Up to `strays` records may break the silence.
    """
    since, latest = np.full(closing.size, np.nan), np.full(closing.size, -np.inf)
    np.maximum.at(latest, owner, at)
    rows = np.flatnonzero((closing - latest >= least)[owner])
    if not rows.size:
        return since
    usual_gap = np.ptp(at) * np.count_nonzero(latest > -np.inf) / owner.size
    rows = rows[np.argsort(at[rows])]
    rows = rows[np.argsort(owner[rows].astype(np.min_scalar_type(closing.size)), kind="stable")]
    owner, at = owner[rows], at[rows]
    slot = at // max(day, usual_gap / _BESIDE, 1e-100)
    closes = np.append((np.diff(owner) != 0) | (np.diff(slot) != 0), True)
    owner, at = owner[closes], at[closes]
    last = np.flatnonzero(np.diff(owner, append=-1))
    first, owners = np.append(0, last[:-1] + 1), owner[last]
    gaps = np.diff(at, prepend=at[0])
    gaps[first] = 0
    apart = owner * (gaps.max() + 1)
    longest = np.maximum.accumulate(gaps + apart) - apart

    def falls_silent(row: Integers, until: Floats) -> Flags:
        silence = until - at[row]
        is_new: Flags = silence > 2 * longest[row]
        return is_new & is_implausible(silence, at[row] - at[first], row - first + 1.0)

    silent = falls_silent(last, closing[owners])
    since[owners[silent]] = at[last[silent]]
    for count in range(1, strays + 1):
        real = np.maximum(last - count, first)
        after = np.minimum(real + 1, last)
        # A record that no further silence follows shows that the asset came back.
        is_gone = is_implausible(closing[owners] - at[last], at[real] - at[first], real - first + 1.0)
        broken = is_gone & falls_silent(real, at[after])
        since[owners[broken]] = at[real[broken]]
    return since


def find_lapses(signs: Floats, service: Floats) -> list[Lapse]:
    """For each day, `signs` counts the assets that have a record and `service` those in service.

    The strongest lapse is taken off the clock, and the search repeats. Those that come every year are
    the season, and are passed over.
    """
    left, clock, lapses = signs.copy(), np.maximum(service, signs > 0), []
    opening, closing = 0, signs.size
    for times in (LAPSED, THIN):
        for _ in range(_MOST_LAPSES):
            if (lapse := _strongest(left, clock, times)) is None:
                break
            left[lapse.first : lapse.stop] = clock[lapse.first : lapse.stop] = 0
            if _is_seasonal(signs[opening:closing], lapse, opening):
                continue
            lapses.append(lapse)
            if lapse.place == "start":
                opening = lapse.stop
            elif lapse.place == "end":
                closing = lapse.first
    return lapses


class _TriedStretches(NamedTuple):
    """Stretches, with the pace beside each and that of all the rest, in records for each unit of service."""

    first: Integers
    stop: Integers
    found: Floats
    pace_beside: Floats
    pace: Floats
    known: Floats
    """The days with records outside it."""
    clump: Floats
    """The records that amount to one piece of evidence."""


def _strongest(signs: Floats, service: Floats, times: float) -> Lapse | None:
    if np.count_nonzero(signs) <= _FEW + 2:
        return None
    start = _best("start", _starts(signs, service), service, times)
    end = _best("end", _starts(signs[::-1], service[::-1]), service[::-1], times)
    if end:
        end = end[0], replace(end[1], first=signs.size - end[1].stop, stop=signs.size)
    # A hole beside a few strays is part of an edge.
    found = [start, end]
    if not (start or end) and _dips(signs, service):
        found = [_best("hole", _holes(signs, service), service, times)]
    return max(filter(None, found), key=lambda each: each[0], default=(0, None))[1]


def _dips(signs: Floats, service: Floats) -> bool:
    """Whether any few weeks have under half the usual pace. If none has, the search for holes is spared."""
    excess = np.cumsum(np.append(0, signs - service * signs.sum() / service.sum() / 2))
    return bool(np.any(excess[_SHORTEST_HOLE:] < excess[:-_SHORTEST_HOLE]))


def _best(
    place: Literal["start", "end", "hole"], tried: _TriedStretches, service: Floats, times: float
) -> tuple[float, Lapse] | None:
    served, days = (np.append(0, np.cumsum(each)) for each in (service, service > 0))
    length = served[tried.stop] - served[tried.first]
    expected = np.minimum(tried.pace_beside, tried.pace) * length
    shortest = _SHORTEST_THIN if times < LAPSED else _SHORTEST_HOLE if place == "hole" else _SHORTEST_EDGE
    tries = _BESIDE if place != "hole" else int(tried.known.max(initial=1))
    found = tried.found / tried.clump
    lapsed = is_lapse(expected / tried.clump, found, tried.known, times, tries)
    if times < LAPSED:
        lapsed &= (tried.pace_beside > _LEVEL * tried.pace) & (length < _MOST_THIN * served[-1])
    lapsed &= days[tried.stop] - days[tried.first] >= shortest
    if not lapsed.any():
        return None
    strength = np.where(lapsed, surprise(tried.pace * length / tried.clump, found, tried.known), -1)
    at = int(strength.argmax())
    lapse = Lapse(place, int(tried.first[at]), int(tried.stop[at]), times >= LAPSED)
    return float(strength[at]), lapse


class _RecordedDays:
    """The days with records: what was recorded before each, and the service before each."""

    def __init__(self, signs: Floats, service: Floats):
        self.days = np.flatnonzero(signs)
        self.recorded = np.append(0, np.cumsum(signs[self.days]))
        self.served = (np.cumsum(service) - service)[self.days]
        self.last = self.days.size - 1
        self.most = max(_FEW, _MOST_SHARE * self.recorded[-1])

    def pace(self, one: Integers, other: Integers) -> Floats:
        """Between two days with records, of which only one is evidence."""
        one, other = np.maximum(one, 0), np.minimum(other, self.last)
        count = self.recorded[other + 1] - self.recorded[one + 1]
        pace: Floats = count / (self.served[other] - self.served[one])
        return pace


def _starts(signs: Floats, service: Floats) -> _TriedStretches:
    """From the opening to each early day with records."""
    course = _RecordedDays(signs, service)
    kept = np.flatnonzero(course.recorded[: course.last - _FEW] <= course.most)
    # The record that opens a log is bound to be there, so it is no evidence.
    found = np.maximum(course.recorded[kept] - course.recorded[1] * (course.served[0] == 0), 0)
    others, reach = course.last - kept, np.maximum(_BESIDE, kept)
    beside, pace = course.pace(kept, kept + reach), course.pace(kept, kept + others)
    return _TriedStretches(
        np.zeros_like(kept),
        course.days[kept],
        found,
        beside,
        pace,
        others.astype(float),
        (course.recorded[-1] - course.recorded[kept + 1]) / others,
    )


def _holes(signs: Floats, service: Floats) -> _TriedStretches:
    """Between two days with records, each with a few more beyond it."""
    course = _RecordedDays(signs, service)
    before, held = (each.ravel() for each in np.meshgrid(np.arange(_FEW - 1, course.last), _HELD))
    inside = before + held + _FEW <= course.last
    before, held = before[inside], held[inside]
    after = before + held + 1
    found = course.recorded[after] - course.recorded[before + 1]
    apt = (found <= course.most) & (course.days[after] - course.days[before] > _SHORTEST_HOLE)
    before, after, held, found = before[apt], after[apt], held[apt], found[apt]
    reach, known, others = np.maximum(_BESIDE, held), course.last - held, course.recorded[-1] - found
    elsewhere = course.served[-1] - course.served[0] - (course.served[after] - course.served[before])
    # Where records come in runs of days, the long gaps are longer than the mean gap suggests.
    gaps = np.diff(course.served)
    runs = np.ptp(np.quantile(gaps, (0.75, 0.9375))) / np.log(4) / gaps.mean()
    return _TriedStretches(
        course.days[before] + 1,
        course.days[after],
        found,
        np.minimum(course.pace(before - reach, before), course.pace(after, after + reach)),
        others / elsewhere,
        known.astype(float),
        others / known * max(runs, 1),
    )


def _is_seasonal(signs: Floats, lapse: Lapse, opening: int) -> bool:
    """Whether the same dates are quiet in most other years too. `signs` begins on the day `opening`."""
    length, total = lapse.stop - lapse.first, np.append(0, np.cumsum(signs))
    firsts = np.arange((lapse.first - opening) % _YEAR, signs.size - length + 1, _YEAR)
    firsts = firsts[firsts != lapse.first - opening]
    if length > 0.8 * _YEAR or signs.size < _YEAR or not firsts.size:
        return False
    year = np.clip(firsts + (length - _YEAR) // 2, 0, signs.size - _YEAR)
    usual = (total[year + _YEAR] - total[year]) * length / _YEAR
    quiet = usual * (0.5 if lapse.is_clear else 0.8)
    return bool(np.mean(total[firsts + length] - total[firsts] < quiet) >= 0.5)
