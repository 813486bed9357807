"""Which conditions go with more failures, allowing for age, for systems that differ and for bursts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc, stdtrit

from core.estimation.assessment.conditions import CodedCondition, conditions_of
from core.estimation.assessment.hindsight import follows_the_failures
from core.estimation.assessment.rate_regression import RateFit, RateSpells, fit_rates
from core.estimation.investigation import Investigation, once
from core.estimation.nonparametric.scatter import Scatter
from core.estimation.plant.standing import factors_of_kinds
from core.history.asset_kinds import kinds_of
from core.history.fleet import Fleet
from core.history.same_time import for_counting
from core.runtime.arrays import AnyArray, Floats, Integers
from core.runtime.notes import Note

_FALSE_ALARMS = 0.05
_FEWEST_FAILURES = 8
_MOST_BANDS, _FAILURES_A_BAND = 6, 15
_MOST_DRIVERS = 6
_AGE_PRIOR, _CONDITION_PRIOR = 5.0, 2.0
_TELLING_FAILURES = 5
_FEWEST_SPARED = 20
"""The assets without a failure that it takes to see hindsight."""
_POISSON = Scatter()


@dataclass(frozen=True)
class Driver:
    """At `worse` there are `ratio` times the failures at `better`, with the other drivers held equal."""

    column: str
    p_value: float
    """Allows for the number of columns that were tried."""
    worse: str | float
    better: str | float
    """Two well-attested levels, the farthest apart; of a number, its quartiles."""
    ratio: float
    lower: float
    upper: float
    """95% limits."""


@dataclass(frozen=True)
class Drivers:
    found: tuple[Driver, ...] = ()
    """The clearest first."""
    tried: tuple[str, ...] = ()
    """The columns that could be tested. If there are none, the data cannot tell."""
    scatter: Scatter = _POISSON
    """Of a system's failures, from spell to spell."""
    notes: tuple[Note, ...] = ()

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(driver.column for driver in self.found)


@once
def drivers_of(investigation: Investigation) -> Drivers:
    return find_drivers(investigation.fleet) if investigation.fleet.covariate_names else Drivers()


def find_drivers(fleet: Fleet) -> Drivers:
    """Columns enter one by one, the clearest first, while they pass a test that allows for their number."""
    if fleet.failure_count < _FEWEST_FAILURES or not fleet.exposure:
        return Drivers()
    fleet = for_counting(fleet)
    conditions, notes = conditions_of(fleet)
    kinds = kinds_of(fleet)
    if not (conditions and kinds.is_plant and kinds.count > 1):
        return _entered(_Screen(fleet), conditions, notes)
    # In a plant, a column must tell apart assets of one kind. The kind's own column goes first, or else
    # each kind's rate is allowed for.
    own = next((item for item in conditions if item.column == fleet.attributes.class_header), None)
    kind = kinds.codes[fleet.system]
    kept = [item for item in conditions if item is own or _varies_within(kind, fleet.columns[item.column])]
    notes += tuple(
        Note("left-out", f"“{item.column}” was left out: it is the same throughout each kind.", item.column)
        for item in conditions
        if item not in kept
    )
    return _entered(_Screen(fleet, None if own else factors_of_kinds(fleet)), kept, notes, own)


def _varies_within(kind: Integers, values: AnyArray) -> bool:
    known = values != "" if values.dtype == object else np.isfinite(values)
    kind, values = kind[known], values[known]
    one_of_each = np.empty(kind.max() + 1, values.dtype)
    one_of_each[kind] = values
    return bool(np.any(values != one_of_each[kind]))


def _entered(
    screen: "_Screen",
    conditions: Sequence[CodedCondition],
    notes: tuple[Note, ...],
    first: CodedCondition | None = None,
) -> Drivers:
    chosen: list[CodedCondition] = []
    fit, p_values = screen.fit(chosen), []
    trials = {item: screen.trial(chosen, fit, item) for item in conditions}
    tried = [item for item in conditions if not math.isnan(trials[item][0])]
    notes += tuple(_untestable(item) for item in conditions if item not in tried)
    while passed := [item for item, trial in trials.items() if trial[0] * len(tried) < _FALSE_ALARMS]:
        best = min(
            passed, key=lambda item: (item is not first, trials[item][0], -trials[item][1].log_likelihood)
        )
        if best is not first and screen.is_hindsight(best):
            text = f"“{best.column}” was left out: it seems to have been worked out from the failures."
            notes += (Note("left-out", text, best.column),)
            tried.remove(best)
            del trials[best]
            continue
        p_value, fit = trials[best]
        chosen.append(best)
        p_values.append(p_value * len(tried))
        if len(chosen) == _MOST_DRIVERS:
            break
        trials = {item: screen.trial(chosen, fit, item) for item in tried if item not in chosen}
    return Drivers(
        found=tuple(screen.driver(chosen, fit, *pair) for pair in zip(chosen, p_values, strict=True)),
        tried=tuple(item.column for item in tried),
        scatter=screen.scatter,
        notes=notes,
    )


def _untestable(condition: CodedCondition) -> Note:
    text = f"“{condition.column}” was left out: there are too few systems to tell its effect from theirs."
    return Note("left-out", text, condition.column)


class _Screen:
    """The rate is constant within bands of age. Counts and exposures are divided by the bursts."""

    def __init__(self, fleet: Fleet, factors: Floats | None = None):
        """`factors` has, for each system, its kind's rate over the plant's."""
        self._fleet = fleet
        ages = np.repeat(fleet.time, fleet.failures_by_row)
        bands = int(np.clip(ages.size // _FAILURES_A_BAND, 1, _MOST_BANDS))
        edges = np.unique(np.quantile(ages, np.arange(1, bands) / bands))
        self._rows, band, self._pieces = _cut(fleet, edges)
        if factors is not None:
            weighted = self._pieces.exposure * factors[fleet.system[self._rows]]
            self._pieces = self._pieces._replace(exposure=weighted)
        self._ages = np.eye(edges.size + 1)[band]
        self.scatter, self._spells = _scatter_over_spells(fleet, self._pieces, self.fit(()).means)
        self._pieces = self._pieces._replace(
            failures=self._pieces.failures / self.scatter.burst,
            exposure=self._pieces.exposure / self.scatter.burst,
        )

    def fit(self, chosen: Sequence[CodedCondition], start: RateFit | None = None) -> RateFit:
        matrix = np.hstack([self._ages, *(item.matrix[self._rows] for item in chosen)])
        priors = np.where(np.arange(matrix.shape[1]) < self._ages.shape[1], _AGE_PRIOR, _CONDITION_PRIOR)
        return fit_rates(self._pieces, matrix, priors, start, alike=self._pieces.weight.size < 2)

    def trial(
        self, chosen: Sequence[CodedCondition], fit: RateFit, added: CodedCondition
    ) -> tuple[float, RateFit]:
        """The p-value, or NaN, and the wider fit.

        As in least squares, a likelihood ratio L on n units with f degrees of freedom left gives
        F = (exp(L/n) − 1) f/q. The units of a column that is fixed for each system are the systems.
        """
        units, left = self._freedom([*chosen, added], added)
        if left < 1:
            return math.nan, fit
        wider = self.fit([*chosen, added], fit)
        terms = max(wider.freedom - fit.freedom, 1.0)
        ratio = max(2 * (wider.log_likelihood - fit.log_likelihood), 0.0)
        return float(fdtrc(terms, left, math.expm1(min(ratio / units, 500)) * left / terms)), wider

    def is_hindsight(self, item: CodedCondition) -> bool:
        fleet, pieces = self._fleet, self._pieces
        counts = np.bincount(pieces.system, fleet.failures_by_row[self._rows] * (pieces.failures > 0))
        if not item.of_systems or np.count_nonzero(counts == 0) < _FEWEST_SPARED:
            return False
        rows = self._rows[np.unique(pieces.system, return_index=True)[1]]
        ones = np.ones(counts.size)
        exposure = np.bincount(pieces.system, pieces.exposure).astype(float)
        whole = RateSpells(np.arange(counts.size), counts.astype(float), exposure, ones)
        return follows_the_failures(whole, ones[:, None], item.matrix[rows])

    def driver(
        self, chosen: Sequence[CodedCondition], fit: RateFit, item: CodedCondition, p_value: float
    ) -> Driver:
        first = self._ages.shape[1] + sum(other.matrix.shape[1] for other in chosen[: chosen.index(item)])
        own = slice(first, first + item.matrix.shape[1])
        values, coded = self._fleet.columns[item.column][self._rows], item.matrix[self._rows]
        ends = self._levels(item, coded, fit.coefficients[own]) if item.levels else self._quartiles(values)
        better, worse = sorted(ends, key=lambda piece: coded[piece] @ fit.coefficients[own])
        contrast = coded[worse] - coded[better]
        effect = contrast @ fit.coefficients[own]
        error = math.sqrt(contrast @ fit.covariance[own, own] @ contrast)
        reach = stdtrit(max(self._freedom(chosen, item)[1], 1), 0.975) * error
        ratio, lower, upper = np.exp([effect, effect - reach, effect + reach]).tolist()
        high, low = values[[worse, better]].tolist()
        return Driver(item.column, p_value, high, low, ratio, lower, upper)

    def _freedom(self, chosen: Sequence[CodedCondition], item: CodedCondition) -> tuple[int, int]:
        units = self._pieces.weight.size if item.of_systems else self._spells
        rivals = (other for other in chosen if other.of_systems == item.of_systems)
        return units, units - 1 - sum(max(len(other.levels) - 1, 1) for other in rivals)

    def _levels(self, item: CodedCondition, coded: Floats, coefficients: Floats) -> list[int]:
        """A piece of the best level and of the worst, among those with failures enough to tell."""
        pieces = self._pieces
        seen, due = pieces.failures @ coded, pieces.exposure @ coded / pieces.exposure.sum()
        evidence = np.maximum(seen, due * pieces.failures.sum())
        least = min(max(_TELLING_FAILURES, 0.05 * pieces.failures.sum()), np.sort(evidence)[-2])
        levels = np.flatnonzero(evidence >= least)
        levels = levels[np.argsort(coefficients[levels])]
        return [int(coded[:, level].argmax()) for level in levels[[0, -1]]]

    def _quartiles(self, values: Floats) -> list[int]:
        """A piece at each, by exposure; at the extremes, if the quartiles are one value."""
        order = np.argsort(values)[: np.count_nonzero(np.isfinite(values))]
        reached = np.cumsum(self._pieces.exposure[order])
        low, high = order[np.searchsorted(reached, np.array([0.25, 0.75]) * reached[-1])]
        return [low, high] if values[low] < values[high] else [order[0], order[-1]]


def _cut(fleet: Fleet, edges: Floats) -> tuple[Integers, Integers, RateSpells]:
    """The stretches, cut at these ages: each piece's row and band. An interval of counts stays whole."""
    rows = np.flatnonzero(fleet.watched & ((fleet.time > fleet.start) | fleet.failed))
    start, stop = fleet.start[rows], fleet.time[rows]
    last = np.searchsorted(edges, stop)
    first = last if fleet.is_counted else np.minimum(np.searchsorted(edges, start, side="right"), last)
    of_row = np.repeat(np.arange(rows.size), last - first + 1)
    band = first[of_row] + np.arange(of_row.size) - np.searchsorted(of_row, of_row)
    bounds, opens, closes = np.pad(edges, 1), band == first[of_row], band == last[of_row]
    length = np.where(closes, stop[of_row], bounds[band + 1]) - np.where(opens, start[of_row], bounds[band])
    rows = rows[of_row]
    present, system = np.unique(fleet.system[rows], return_inverse=True)
    # The floor is for a system whose only failures lie on its entry and its end.
    exposure = np.maximum(length, 1e-12 * fleet.exposure / rows.size)
    return (
        rows,
        band,
        RateSpells(system, fleet.failures_by_row[rows] * 1.0 * closes, exposure, np.ones(present.size)),
    )


def _scatter_over_spells(fleet: Fleet, pieces: RateSpells, means: Floats) -> tuple[Scatter, int]:
    """How unevenly each system's failures fall on its spells, against chance; and the number of spells.

    Spells have equal means, or are the intervals of counts.
    """
    system, systems = pieces.system, pieces.weight.size
    counts, share = np.bincount(system, pieces.failures), means / np.bincount(system, means)[system]
    if fleet.is_counted:
        seen = pieces.failures
    else:
        each = int(np.clip(fleet.failure_count / systems / 2, 8, 24))
        spell = np.clip(((np.cumsum(share) - system) * each).astype(np.intp), 0, each - 1)
        seen = np.bincount(system * each + spell, pieces.failures, systems * each).astype(float)
        system, share = np.repeat(np.arange(systems), each), np.full(seen.size, 1 / each)
    due = counts[system] * share
    return Scatter.of(seen - due, float(due @ (1 - share))), seen.size
