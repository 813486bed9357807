"""A break in the slope: one beta up to an age C and another after it, with a continuous mean count."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from core.estimation.growth.bands import bands_of
from core.estimation.growth.crow import REPLICATES, simulated_p_value
from core.estimation.growth.power_law import LEAST_BETA, MOST_BETA, PowerLawFit
from core.estimation.growth.record import AgeSpans, Record, logs
from core.estimation.nonparametric.risk import running_total
from core.estimation.nonparametric.scatter import Scatter
from core.runtime import wording
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.errors import InputError
from core.runtime.progress import checkpoint

LEAST_EACH_SIDE = 3
_BUNCHES_EACH_SIDE = 8
_MOST_RANKS = 200
_MOST_BANDS = 60
_WORK = 30_000
_MOST_SPANS = 500
_FEWEST_TRIED = 16
_STENCIL = 1e-3 * np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1)]).T[:, :, None]


@dataclass(frozen=True)
class Break:
    at: float
    beta_before: float
    beta_after: float
    count_at: float
    """The mean count of one system up to the break."""
    failures_before: int
    statistic: float
    """Twice the gain in log-likelihood over a single power law."""
    p_value: float
    searched: bool

    def mean_count(self, ages: Floats) -> Floats:
        return self.count_at * (ages / self.at) ** np.where(
            ages <= self.at, self.beta_before, self.beta_after
        )

    def mtbf(self, age: float) -> float:
        """The instantaneous one, at an age after the break."""
        return age / (self.beta_after * float(self.mean_count(np.array([age]))[0]))

    def age_at_mtbf(self, target: float) -> float:
        """Where the second line's instantaneous MTBF equals the target; NaN if only before the break."""
        with np.errstate(over="ignore", divide="ignore"):
            factor = float(np.float64(target / self.mtbf(self.at)) ** np.reciprocal(1 - self.beta_after))
        return self.at * factor if factor >= 1 else math.nan


def break_at(law: PowerLawFit, age: float, scatter: Scatter | None = None) -> Break:
    """At an age that was chosen without looking at the failures."""
    record, share = law.record, np.array([age / law.record.end])
    if not record.watched.start.min() < share[0] < 1:
        first, last = wording.number(record.watched.start.min() * record.end), wording.number(record.end)
        raise InputError(f"The break, at {age:g}, must lie within the ages watched, {first} to {last}.")
    before = _failures_up_to(record, share)
    earliest = record.counted.stop.min() if record.counted else np.nextafter(record.ages[0], 2)
    if share[0] < earliest or before[0] == record.count:
        side = "before" if share[0] < earliest else "after"
        raise InputError(f"No failure lies {side} the break at {age:g}, so that side has no slope.")
    if record.counted and not _has_slopes(record.watched, share)[0]:
        raise InputError("With counts, a break needs two intervals before it and one after.")
    fitted = _fit(law, share, before)
    statistic = max(2 * float(fitted[2, 0]), 0.0)
    p_value = (scatter or Scatter()).p_value(statistic)
    return _break(law, share, before, fitted, p_value, searched=False)


def best_break(law: PowerLawFit, seed: int, scatter: Scatter | None = None) -> Break:
    """The likeliest break, with a p-value from the same search on histories that have none."""
    record, random = law.record, np.random.default_rng(seed)
    # A few bunches can mimic any slope, so bunched failures need more on each side.
    least = min(_BUNCHES_EACH_SIDE * scatter.factor, record.count / 4) if scatter else LEAST_EACH_SIDE
    shares, before = _candidates(record)
    enough = np.minimum(before, record.count - before) >= least
    shares, before = shares[enough], before[enough]
    if not shares.size:
        raise InputError(
            f"A search for a break needs {math.ceil(least)} failures on each side of it, "
            + ("and two intervals before it." if record.counted else "at different ages.")
        )
    if _is_plain(record):
        fitted = _fit(law, shares, before)
        observed, simulated = _likelihood_test(record, before, 2 * fitted[2], random)
    else:
        shares, before = _shortlist(law, shares, before)
        fitted, (observed, simulated) = _fit(law, shares, before), _score_test(law, least, random)
    if scatter:
        simulated *= scatter.factor * scatter.freedom / random.chisquare(scatter.freedom, simulated.size)
    p_value = simulated_p_value(observed, simulated)
    best = [int(fitted[2].argmax())]
    return _break(law, shares[best], before[best], fitted[:, best], p_value, searched=True)


def _break(
    law: PowerLawFit, share: Floats, before: Integers, fitted: Floats, p_value: float, *, searched: bool
) -> Break:
    record, (first, second, gain) = law.record, fitted
    total = _rises(record.watched, logs(share), first, second) @ record.watched.weight
    # The rises are relative to the mean count at the oldest age.
    count_at = record.count / total * share**second
    return Break(
        at=float(f"{share.item() * record.end:.14g}"),
        beta_before=first.item(),
        beta_after=second.item(),
        count_at=count_at.item(),
        failures_before=before.item(),
        statistic=max(2 * gain.item(), 0.0),
        p_value=p_value,
        searched=searched,
    )


def _shortlist(law: PowerLawFit, shares: Floats, before: Integers) -> tuple[Floats, Integers]:
    """Each trial costs a pass over the fleet, so a large one is searched coarsely, then near the peak."""
    record = law.record
    if not record.counted and record.watched.start.size > _MOST_SPANS:
        law = replace(law, record=replace(record, watched=record.at_risk.joined(_MOST_SPANS, law.beta)))
    tried = max(_WORK // law.record.watched.start.size, _FEWEST_TRIED)
    kept = max(_WORK // record.watched.start.size, 3)
    while shares.size > kept:
        count = min(tried, shares.size)
        picked = np.linspace(0, shares.size - 1, count).round().astype(np.intp)
        peak = int(_fit(law, shares[picked], before[picked])[2].argmax())
        near = slice(picked[max(peak - 1, 0)], picked[min(peak + 1, count - 1)] + 1)
        shares, before = shares[near], before[near]
    return shares, before


def _is_plain(record: Record) -> bool:
    """Whether all systems were watched from age 0 to one end, so that they act as one."""
    return not record.counted and record.watched.start.size == 1 and record.watched.start[0] == 0


def _failures_up_to(record: Record, shares: Floats) -> Integers:
    if not record.counted:
        return np.searchsorted(record.ages, shares * (1 + 1e-12), side="right")
    order = np.argsort(record.counted.stop)
    passed = np.searchsorted(record.counted.stop[order], shares * (1 + 1e-12), side="right")
    return running_total(record.counted.weight[order])[passed].round().astype(np.intp)


def _has_slopes(intervals: AgeSpans, shares: Floats) -> Flags:
    """The level and the first slope take two intervals; the second slope takes one."""
    return np.asarray((shares * (1 + 1e-12) >= np.sort(intervals.stop)[1]) & (shares < 1))


def _candidates(record: Record) -> tuple[Floats, Integers]:
    """Ages in order, each with the failures that count as before it. A failure is tried on each side."""
    if record.counted:
        shares = np.unique(record.watched.stop)
        before = _failures_up_to(record, shares)
        kept = _has_slopes(record.watched, shares)
        return shares[kept], before[kept]
    splits = np.flatnonzero(np.diff(record.ages)) + 1
    splits = splits[LEAST_EACH_SIDE - 1 : splits.size - LEAST_EACH_SIDE + 1]
    return np.column_stack((record.ages[splits - 1], record.ages[splits])).ravel(), splits.repeat(2)


def _fit(law: PowerLawFit, shares: Floats, before: Integers) -> Floats:
    """Three rows: for each break, the two betas and the gain in log-likelihood."""
    record, at = law.record, np.log(shares)
    after = record.count - before
    early = late = np.zeros(shares.size)
    if not record.counted:
        sums = running_total(record.log_ages)
        # How far the failures lie below the break and below the oldest age, on each beta's stretch.
        early = before * at - sums[before]
        late = -sums[-1] - early
    if _is_plain(record):
        gain = _gain(before, early, record.count, early + late)
        return np.array([before / early, after / late, gain])

    def log_likelihood(first: Floats, second: Floats) -> Floats:
        watched, counted = record.watched, record.counted
        if counted:
            seen = logs(_rises(counted, at, first, second)) @ counted.weight
        else:
            seen = before * np.log(first) + after * np.log(second) - first * early - second * late
        return np.asarray(seen - record.count * logs(_rises(watched, at, first, second) @ watched.weight))

    first, second, height = _climb(log_likelihood, np.full((2, shares.size), math.log(law.beta)))
    return np.array([first, second, height - record.profile(law.beta)])


def _gain(before: Integers, early: Floats, count: int, whole: Floats) -> Floats:
    after = count - before
    split = before * np.log(before / early) + after * np.log(after / (whole - early))
    return np.asarray(split - count * np.log(count / whole))


def _rises(spans: AgeSpans, at: Floats, first: Floats, second: Floats) -> Floats:
    """For each break and span, the rise of a mean count that is 1 at the oldest age."""
    at, first, second = at[..., None], first[..., None], second[..., None]
    start, stop = (
        np.exp(first * np.minimum(ages - at, 0) + second * np.maximum(ages, at))
        for ages in (spans.log_start, spans.log_stop)
    )
    return np.asarray(stop - start)


def _climb(height_of: Callable[[Floats, Floats], Floats], point: Floats) -> tuple[Floats, Floats, Floats]:
    """Newton's method in the logarithms of two betas, for all breaks at once."""
    height, radius = height_of(*np.exp(point)), np.ones(point.shape[1])
    for _ in range(60):
        checkpoint()
        here, right, left, up, down, corner = height_of(*np.exp(point[:, None] + _STENCIL))
        slope = np.array([right - left, up - down]) / 2
        across = corner - right - up + here
        bend = np.array([[right + left - 2 * here, across], [across, up + down - 2 * here]])
        sizes, axes = np.linalg.eigh(np.nan_to_num(bend.T, posinf=0, neginf=0))
        along = np.einsum("nij,in->nj", axes, np.nan_to_num(slope)) / np.maximum(np.abs(sizes), 1e-13)
        step = 1e-3 * np.einsum("nij,nj->in", axes, along)
        step *= radius / np.maximum(np.abs(step).max(axis=0), radius)
        trial = np.clip(point + step, math.log(LEAST_BETA), math.log(MOST_BETA))
        gained = (reached := height_of(*np.exp(trial))) - height
        better = gained > 0
        point, height = np.where(better, trial, point), np.where(better, reached, height)
        radius = np.where(better, radius, radius / 4)
        if np.all(np.abs(gained) < 1e-7):
            break
    return np.exp(point[0]), np.exp(point[1]), height


def _likelihood_test(
    record: Record, before: Integers, statistics: Floats, random: np.random.Generator
) -> tuple[float, Floats]:
    """Without a break, the steps j ln(t[j+1]/t[j]) are independent exponentials, whatever beta is.

    The statistic needs only their sums up to each break tried. Of very many breaks, the test looks at
    a choice that is even in the log odds of the rank, both here and in the data.
    """
    count, ranks = record.count, np.unique(before)
    if ranks.size > _MOST_RANKS:
        odds = np.log(ranks / (count - ranks))
        ranks = np.unique(ranks[np.searchsorted(odds[:-1], np.linspace(odds[0], odds[-1], _MOST_RANKS))])
    # A record that ends at a failure has no step after it.
    needed = np.unique(np.concatenate((ranks - 1, ranks, [count - (record.ages[-1] == 1)])))
    sums = np.cumsum(random.standard_gamma(np.diff(needed, prepend=0), (REPLICATES, needed.size)), axis=1)
    checkpoint()
    gains = [
        _gain(ranks, sums[:, np.searchsorted(needed, ranks - own)], count, sums[:, -1:]) for own in (0, 1)
    ]
    observed = float(statistics[np.isin(before, ranks)].max())
    return observed, 2 * np.max(gains, axis=(0, 2))


def _score_test(law: PowerLawFit, least: float, random: np.random.Generator) -> tuple[float, Floats]:
    """The largest score statistic over the edges of bands of age, against draws of their counts."""
    bands = bands_of(law, _MOST_BANDS, least_expected=1)
    shares = bands.expected / bands.expected.sum()
    running = np.cumsum(bands.expected)[:-1]
    splits = np.flatnonzero(np.minimum(running, law.record.count - running) >= least - 1e-6)
    slope = bands.beta_slopes(law.beta)
    # How each band's log mean moves with the second beta, less what lambda and a single beta can take up.
    later = np.arange(shares.size) > splits[:, None]
    moves = np.sqrt(shares) * later * (slope - np.log(bands.stop[splits, None]))
    basis = np.linalg.qr((np.sqrt(shares) * np.array([np.ones(shares.size), slope])).T)[0]
    moves -= moves @ basis @ basis.T
    lengths = np.linalg.norm(moves, axis=1)
    moves = moves[lengths > 1e-9] / lengths[lengths > 1e-9, None]
    if not moves.size:
        return 0.0, np.zeros(1)

    def largest(counts: Floats) -> Floats:
        return np.asarray(
            np.square((counts - bands.expected) / np.sqrt(bands.expected) @ moves.T).max(axis=-1)
        )

    simulated = largest(random.multinomial(law.record.count, shares, REPLICATES).astype(float))
    return float(largest(bands.seen)), simulated
