"""A fleet's rows as (start, stop] stretches on one model's clock, each in its stratum."""

from dataclasses import dataclass

import numpy as np

from core.estimation.cox.models import CoxOptions
from core.history.covariates import design_matrix
from core.history.fleet import COST, Fleet
from core.runtime import wording
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.errors import InputError

# Gaps are differences of ages, so equal gaps differ by rounding errors in proportion to the ages.
_SAME_TIME_SHARE = 1e-12
_FAILURES_IN_A_PERIOD = 30


@dataclass(frozen=True, eq=False)
class Factor:
    """One way of dividing the stretches into strata."""

    codes: Integers
    labels: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class CoxStretches:
    """One entry for each row of the fleet that has any length or ends in a failure; more if it is cut."""

    rows: Integers
    start: Integers
    """Only the order of times matters, so they are held as ticks: twice their position in `times`."""
    stop: Integers
    times: Floats
    failed: Flags
    system: Integers
    wait: Integers
    """Stretches with the same number make up one wait for a failure."""
    stratum: Integers
    factors: tuple[Factor, ...]
    cuts: Floats
    """The times at which an effect may change. No stretch runs across one."""
    period: Integers

    @property
    def stratum_count(self) -> int:
        return int(self.stratum.max()) + 1

    @property
    def system_count(self) -> int:
        return int(np.count_nonzero(np.diff(self.system))) + 1

    def stratum_label(self, stratum: int) -> str:
        member = int(np.argmax(self.stratum == stratum))
        return ", ".join(factor.labels[factor.codes[member]] for factor in self.factors)


def stretches_of(fleet: Fleet, options: CoxOptions) -> CoxStretches:
    """`fleet` has been through the same-time rule."""
    renewed = renewals(fleet, options)
    restarted = renewed | fleet.failed if options.assumed.clock == "gap" else renewed
    origin = time_of_latest(fleet, restarted)
    start, stop, times = _ticks(fleet.watched_from - origin, fleet.time - origin, float(fleet.end.max()))

    closes = fleet.failed | renewed
    closes[fleet.last_row] = True
    wait: Integers = np.cumsum(closes) - closes
    # A failure at the very moment of a change of covariates takes over the last instant before it.
    instant = fleet.failed & (start == stop)
    closing = np.flatnonzero(closes)[wait]
    stop = stop - (instant[closing] & ~closes & (stop == stop[closing]))
    start = start - instant

    rows = np.flatnonzero(stop > start)
    start, stop, failed = start[rows], stop[rows], fleet.failed[rows]
    cuts = _cuts(stop[failed]) if options.changing else np.empty(0, np.intp)
    first, last = np.searchsorted(cuts, start, side="right"), np.searchsorted(cuts, stop)
    period = first
    if cuts.size:
        whole = np.repeat(np.arange(rows.size), last - first + 1)
        period = first[whole] + np.arange(whole.size) - np.searchsorted(whole, whole)
        edges, closes = np.pad(cuts, 1), period == last[whole]
        start = np.where(period == first[whole], start[whole], edges[period])
        stop = np.where(closes, stop[whole], edges[period + 1])
        rows, failed = rows[whole], failed[whole] & closes
    factors = _factors(fleet, options, rows)
    stratum = np.zeros(rows.size, np.intp)
    for factor in factors:
        stratum = np.unique(stratum * len(factor.labels) + factor.codes, return_inverse=True)[1]
    system = fleet.system[rows]
    return CoxStretches(
        rows, start, stop, times, failed, system, wait[rows], stratum, factors, times[cuts // 2], period
    )


def _cuts(failures: Integers) -> Integers:
    """Ticks that divide the failures into halves or, if there are enough, thirds."""
    count = 3 if failures.size >= 3 * _FAILURES_IN_A_PERIOD else 2
    ticks = np.unique(np.quantile(failures, np.arange(1, count) / count, method="lower"))
    cuts: Integers = ticks[ticks < failures.max()]
    if not cuts.size:
        raise InputError("The failures come at too few different times to show an effect that changes.")
    return cuts


def renewals(fleet: Fleet, options: CoxOptions) -> Flags:
    return fleet.maintained & (options.pm_effect == "renewal")


def latest_row(fleet: Fleet, marked: Flags) -> Integers:
    """For each row, the last marked row of its system before it, or -1."""
    latest = np.maximum.accumulate(np.where(marked, np.arange(marked.size), -1))
    previous = np.insert(latest[:-1], 0, -1)
    return np.where(previous >= fleet.first_row[fleet.system], previous, -1)


def time_of_latest(fleet: Fleet, marked: Flags) -> Floats:
    latest = latest_row(fleet, marked)
    return np.where(latest >= 0, fleet.time[latest], 0.0)


def failure_numbers(fleet: Fleet, renewed: Flags) -> Integers:
    """For each row, which failure its stretch is waiting for: 1 on a new or renewed system."""
    earlier: Integers = np.cumsum(fleet.failed) - fleet.failed
    since = np.maximum(latest_row(fleet, renewed), fleet.first_row[fleet.system])
    return earlier - earlier[since] + 1


def _ticks(start: Floats, stop: Floats, longest_age: float) -> tuple[Integers, Integers, Floats]:
    values, position = np.unique(np.concatenate((start, stop)), return_inverse=True)
    distinct = np.insert(np.diff(values) > _SAME_TIME_SHARE * longest_age, 0, True)
    ticks = 2 * (np.cumsum(distinct) - 1)[position]
    return ticks[: start.size], ticks[start.size :], values[distinct]


def _factors(fleet: Fleet, options: CoxOptions, rows: Integers) -> tuple[Factor, ...]:
    factors = []
    if options.assumed.strata == "system" or "system" in options.strata:
        factors.append(Factor(fleet.system[rows], fleet.names))
    if options.assumed.strata == "failure number":
        numbers = failure_numbers(fleet, renewals(fleet, options))[rows]
        last = min(int(numbers.max()), options.pool_from or fleet.time.size)
        labels = [f"failure {number}" for number in range(1, last + 1)]
        labels[-1] += "+" if numbers.max() > last else ""
        factors.append(Factor(np.minimum(numbers, last) - 1, tuple(labels)))
    factors += [
        _column_factor(fleet, name, rows) for name in dict.fromkeys(options.strata) if name != "system"
    ]
    return tuple(factors)


def _column_factor(fleet: Fleet, name: str, rows: Integers) -> Factor:
    if name == COST:
        raise InputError("A failure's cost cannot define strata. Use it as a covariate instead.")
    if fleet.is_outcome(name):
        design = design_matrix(fleet, [name])
        levels = [design.terms[0].reference, *(term.level for term in design.terms)]
        codes = (design.matrix[rows] @ np.arange(1, len(levels))).astype(np.intp)
        return Factor(codes, tuple(f"previous {name} {level}" for level in levels))
    labels = fleet.labels(name)[rows]
    if (missing := labels == "").any():
        systems = [fleet.names[index] for index in np.unique(fleet.system[rows[missing]])]
        raise InputError(
            f"“{name}” is missing on {wording.counted(int(missing.sum()), 'row')}, so it cannot define "
            f"strata. Fill it in, or leave out the systems concerned: {wording.listed(systems)}."
        )
    distinct, codes = np.unique(labels.astype(str), return_inverse=True)
    return Factor(codes, tuple(f"{name} {label}" for label in distinct))
