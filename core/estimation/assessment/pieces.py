"""A model evaluated along recorded histories, on pieces of their stretches."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.estimation.inference.problem import FRAILTY, Problem
from core.estimation.models.model import State, Values, pick, take
from core.estimation.models.stretches import Stretches
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint

_MOST_CELLS = 100_000


@dataclass(frozen=True, eq=False)
class Pieces:
    """Parts of the stretches of whole systems, in the order of the fleet's rows. Times are ages."""

    problem: Problem
    row: Integers
    start: Floats
    stop: Floats
    span: slice
    """The rows of those systems."""

    @classmethod
    def whole(cls, problem: Problem) -> "Pieces":
        fleet = problem.sample.fleet
        return cls(problem, np.arange(fleet.time.size), fleet.start, fleet.time, slice(0, fleet.time.size))

    @classmethod
    def cut_at(cls, problem: Problem, ages: Floats) -> "Pieces":
        fleet = problem.sample.fleet
        first = np.searchsorted(ages, fleet.start, side="right")
        row, place = _spread(np.maximum(np.searchsorted(ages, fleet.time) - first, 0) + 1)
        edges = np.concatenate(([-np.inf], ages, [np.inf]))
        start = np.maximum(edges[first[row] + place], fleet.start[row])
        stop = np.minimum(edges[first[row] + place + 1], fleet.time[row])
        return cls(problem, row, start, stop, slice(0, fleet.time.size))

    @classmethod
    def along(cls, problem: Problem, system: int, count: int) -> "Pieces":
        """About `count` pieces of one system, whose ends trace each stretch from just after its start."""
        fleet = problem.sample.fleet
        span = slice(int(fleet.first_row[system]), int(fleet.last_row[system]) + 1)
        start, length = fleet.start[span], (fleet.time - fleet.start)[span]
        parts = np.ceil(length / max(length.sum(), 1e-300) * count).astype(np.intp)
        own, place = _spread(parts + (parts > 0))
        # At the very start of a stretch, the intensity can be zero or infinite.
        stop = start[own] + length[own] * np.maximum(place, 0.1) / parts[own]
        return cls(problem, own + span.start, np.where(place == 0, start[own], np.roll(stop, 1)), stop, span)

    @cached_property
    def watched_length(self) -> Floats:
        return np.where(self.problem.sample.fleet.watched[self.row], self.stop - self.start, 0.0)

    def virtual_age(self, values: Mapping[str, float]) -> Floats | None:
        """At the end of each piece; None if the model has no such notion."""
        model = self.problem.model
        if model.virtual_age(model.fresh(1), values, np.ones(1)) is None:
            return None
        return self._each(values, lambda state, own, _, stop: np.asarray(model.virtual_age(state, own, stop)))

    def exposure(self, values: Mapping[str, float]) -> Floats:
        """The integrated intensity over each piece, with covariates but without frailty."""
        own = self._each(values, self.problem.model.integral)
        return np.where(self.watched_length > 0, own, 0.0) * np.exp(self._outer_log_risk(values))

    def expected(self, values: Mapping[str, float]) -> Floats:
        """The failures to expect over each piece, given all that the system had done before."""
        exposure = self.exposure(values)
        if not (variance := values.get(FRAILTY.name, 0.0)):
            return exposure
        load = 1 + variance * np.maximum(self._running(exposure) - exposure, 0)
        due: Floats = (1 / variance + self._earlier_failures) * np.log1p(variance * exposure / load)
        return due

    def log_intensity(self, values: Mapping[str, float]) -> Floats:
        """At the end of each piece, given all that the system had done before."""
        model = self.problem.model
        logs = self._each(values, lambda state, own, _, stop: model.log_intensity(state, own, stop))
        logs += self._outer_log_risk(values)
        if variance := values.get(FRAILTY.name, 0.0):
            logs += np.log1p(variance * self._earlier_failures)
            logs -= np.log1p(variance * self._running(self.exposure(values)))
        return logs

    def _outer_log_risk(self, values: Mapping[str, float]) -> Floats | float:
        """Under hidden repairs, covariates also sway the states, so `_each` has applied them already."""
        return self.problem.log_risk(values)[self.row] if self.problem.model.proportional else 0.0

    def _running(self, amounts: Floats) -> Floats:
        """The sum so far within each system."""
        total, system = np.cumsum(amounts), self.problem.sample.fleet.system[self.row]
        within: Floats = total - (total - amounts)[np.searchsorted(system, system)]
        return within

    @cached_property
    def _earlier_failures(self) -> Integers:
        fleet = self.problem.sample.fleet
        before: Integers = np.cumsum(fleet.failed) - fleet.failed
        counts: Integers = (before - before[fleet.first_row][fleet.system])[self.row]
        return counts

    @cached_property
    def _stretches(self) -> Stretches:
        whole = self.problem.stretches
        return whole if self.span == slice(0, len(whole)) else whole[self.span]

    @cached_property
    def _counts(self) -> Integers:
        return np.bincount(self.row - self.span.start, minlength=len(self._stretches))

    def _each(
        self, values: Mapping[str, float], function: Callable[[State, Values, Floats, Floats], Floats]
    ) -> Floats:
        results, first = np.empty(self.row.size), np.cumsum(self._counts) - self._counts
        model = self.problem.model
        by_row = (
            values if model.proportional else model.amplify(values, self.problem.log_risk(values)[self.span])
        )
        with np.errstate(all="ignore"):
            for rows, state in model.states(self._stretches, by_row):
                own, place = _spread(self._counts[rows])
                pieces = first[rows][own] + place
                depth = max((len(part) for part in state.values() if part.ndim > 1), default=1)
                size = max(_MOST_CELLS // max(depth, 1), 1)
                for lot in (slice(start, start + size) for start in range(0, own.size, size)):
                    checkpoint()
                    some = pieces[lot]
                    origin = self.problem.stretches.origin[self.row[some]]
                    results[some] = function(
                        take(state, own[lot]),
                        pick(by_row, self.row[some] - self.span.start),
                        self.start[some] - origin,
                        self.stop[some] - origin,
                    )
        return results


def _spread(counts: Integers) -> tuple[Integers, Integers]:
    """For each of the `counts.sum()` items, whose it is and its place among those."""
    owner = np.repeat(np.arange(counts.size), counts)
    return owner, np.arange(owner.size) - (np.cumsum(counts) - counts)[owner]
