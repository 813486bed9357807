"""The classical tests of a constant rate, which look at where in their windows the failures fall."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import chdtr, chdtrc

from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.risk import scaled_time_on_test
from core.history.fleet import Fleet
from core.history.same_time import SameTime, for_counting, merged, recording_step, uniform_draws
from core.history.watching import closed_up, window_by_window
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.notes import Note
from core.runtime.progress import checkpoint

_TOO_FEW = Evidence(reason="It needs at least 2 failures before the end of observation.")
_LEAST_FAILURES = 2
# Rounding is left alone unless it could move Laplace's statistic by this much.
_HARMLESS_SHIFT = 0.5
_MANY_FAILURES = 30


def for_trend(fleet: Fleet, same_time: SameTime = "spread", seed: int = 0) -> tuple[Fleet, tuple[Note, ...]]:
    """The times as recorded, unless their rounding could pass for a trend; then a note says what was done."""
    step, counted = recording_step(fleet), for_counting(fleet, same_time)
    if not _rounding_matters(counted, step):
        return counted, ()
    text = (
        f"With so many failures, rounding to steps of {fleet.duration(step)} could pass for a trend. "
        "So the trend tests leave out failures recorded at the very start or end of an asset's "
        "observation, and place the others at random within their step."
    )
    placed = window_by_window(fleet, lambda windows: _unrounded(merged(windows, same_time), step, seed))
    return placed, (Note("coarse-times", text),)


def constant_rate_tests(fleet: Fleet) -> dict[str, Evidence]:
    """Laplace's and the military handbook's tests, system by system and on the total time on test."""
    _, in_window, widths = positions_in_windows(closed_up(fleet))
    checkpoint()
    on_test = scaled_time_on_test(fleet) if fleet.failure_count else np.empty(0)
    checkpoint()
    # The pooled record ends with the last system, so only a failure at that age is given up.
    last = int(np.count_nonzero(fleet.time[fleet.failed] == fleet.windows.stop.max()))
    pooled = on_test[:-1] if last else on_test
    return {
        "laplace": _laplace(*_positions_in_age(fleet)) if fleet.has_pauses else _laplace(in_window, widths),
        "mil_hdbk_189": _military(in_window),
        "laplace_ttt": _laplace(pooled, np.ones(pooled.size)),
        "mil_hdbk_189_ttt": _military(pooled),
        "anderson_darling": _anderson_darling(on_test[: on_test.size - last]),
    }


def positions_in_windows(fleet: Fleet) -> tuple[Integers, Floats, Floats]:
    """For each failure, its system, the share of the window that had passed, and the window's width.

    The fleet has no pauses.
    """
    kept = free_failures(fleet)
    system = fleet.system[kept]
    widths = (fleet.end - fleet.entry)[system]
    return system, (fleet.time[kept] - fleet.entry[system]) / widths, widths


def free_failures(fleet: Fleet) -> Flags:
    """A record that ends at a failure gives that one up, since its position was not left to chance."""
    kept = fleet.failed.copy()
    last_watched = np.maximum.reduceat(np.where(fleet.watched, fleet.time, 0), fleet.first_row)
    at_end = np.flatnonzero(kept & (fleet.time == last_watched[fleet.system]))
    kept[at_end[np.diff(fleet.system[at_end], append=-1) != 0]] = False
    return kept


def _positions_in_age(fleet: Fleet) -> tuple[Floats, Floats]:
    """Shares and widths of single windows with the mean and the variance of each system's watched ages."""
    windows, kept = fleet.windows, free_failures(fleet)
    weight = windows.length / np.maximum(fleet.exposure_by_system, 1e-300)[windows.system]
    middle = (windows.start + windows.stop) / 2
    mean = np.bincount(windows.system, weight * middle)
    squares = weight * (12 * (middle - mean[windows.system]) ** 2 + windows.length**2)
    system = fleet.system[kept]
    widths = np.sqrt(np.bincount(windows.system, squares))[system]
    return 0.5 + (fleet.time[kept] - mean[system]) / widths, widths


def inner_failures(fleet: Fleet, step: float) -> Flags:
    """For each row, whether it is a failure recorded at neither end of its window.

    Whether times were rounded up, down or to the nearest, a constant rate makes all the inner steps
    equally likely. Only the two outer ones depend on it.
    """
    margin = np.minimum(fleet.time - fleet.entry[fleet.system], fleet.end[fleet.system] - fleet.time)
    return fleet.failed & (margin > 0.499 * step)


def anderson_darling_tail(statistic: float) -> float:
    """The chance of a larger A² in a large sample, where A² is the sum of chi²/(j(j+1)) over all j.

    Smirnov's formula gives it as an alternating series of integrals between the roots j(j+1) of
    D(x) = -cos(pi sqrt(x + 1/4)) / (pi x). Chebyshev nodes absorb the poles at their ends.
    """
    if statistic < 0.02:
        return 1.0
    odd = np.arange(1, 80, 2)[:, None]
    angle = (np.arange(200) + 0.5) * np.pi / 200
    x = (odd + 1) * (odd + 1 - np.cos(angle))
    root = np.sqrt(np.cos(np.pi * np.sqrt(x + 0.25)) / (np.pi * x))
    terms = np.mean(np.exp(-statistic * x / 2) / (x * root) * (odd + 1) * np.sin(angle), axis=1)
    return float(np.clip(terms[::2].sum() - terms[1::2].sum(), 0, 1))


def _laplace(shares: Floats, widths: Floats) -> Evidence:
    """The failures' summed distance from the middle of their windows, over its standard deviation."""
    if shares.size < _LEAST_FAILURES:
        return _TOO_FEW
    return Evidence.normal(float((shares - 0.5) @ widths) / math.sqrt(widths @ widths / 12))


def _military(shares: Floats) -> Evidence:
    """-2 sum log(share) is chi-square with two degrees of freedom for each failure."""
    if shares.size < _LEAST_FAILURES:
        return _TOO_FEW
    statistic, freedom = float(2 * np.abs(np.log(shares)).sum()), 2 * shares.size
    below, above = float(chdtr(freedom, statistic)), float(chdtrc(freedom, statistic))
    return Evidence(statistic, min(1.0, 2 * min(below, above)), 1 if below < above else -1)


def _anderson_darling(shares: Floats) -> Evidence:
    count = shares.size
    if count < _LEAST_FAILURES:
        return _TOO_FEW
    logs = np.log(shares) + np.log1p(-np.minimum(shares[::-1], np.nextafter(1, 0)))
    statistic = float(-count - np.arange(1, 2 * count, 2) @ logs / count)
    return Evidence(statistic, anderson_darling_tail(statistic))


def _rounding_matters(fleet: Fleet, step: float) -> bool:
    """Half a step on every failure adds up faster than chance does."""
    deviation = math.sqrt(fleet.failures_by_system @ (fleet.end - fleet.entry) ** 2 / 12)
    count = fleet.failure_count
    return count >= _MANY_FAILURES and count * step / 2 > _HARMLESS_SHIFT * deviation


def _unrounded(fleet: Fleet, step: float, seed: int) -> Fleet:
    """The inner failures, drawn within their steps, in windows cut to those steps. Ties lose their order."""
    inner = fleet.with_rows(inner_failures(fleet, step))
    rows = np.flatnonzero(inner.failed)
    margin = np.minimum(step, inner.end - inner.entry) / 2
    entry, end = inner.entry + margin, inner.end - margin
    system, time = inner.system[rows], inner.time.copy()
    earliest = np.maximum(time[rows] - step / 2, entry[system])
    latest = np.minimum(time[rows] + step / 2, end[system])
    time[rows] = latest - uniform_draws(fleet, system, step, seed) * (latest - earliest)
    time[inner.last_row] = np.maximum(end, entry)
    return replace(inner, time=time, entry=entry)
