"""Wu's smoothed intensities: each of the last few repairs renewed a part of the system."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.lib.stride_tricks import as_strided

from core.estimation import references
from core.estimation.models.baselines import Baseline
from core.estimation.models.composed import BaselineModel
from core.estimation.models.model import Family, Hypothesis, Memory, State, Terms, Values
from core.estimation.models.notation import LAST_FAILURE, base
from core.estimation.models.parameters import share
from core.estimation.models.stretches import Rows, Step, Stretches
from core.runtime.arrays import Floats, Integers, distinct_rows
from core.runtime.progress import checkpoint

_RHO = share(
    "rho",
    "the weight of each later repair against the one before it",
    (0.0, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99, 1.0),
)
_MOST_CELLS = 50_000


class SmoothedIntensity(BaselineModel):
    """The state holds the times of the last `memory` failures, latest first. `terms` needs a power law."""

    def __init__(self, baseline: Baseline, memory: float, *, weighted: bool):
        super().__init__(baseline, *[_RHO] * weighted)
        self.memory, self._weighted = int(memory), weighted
        self.cost = 1 + self.memory / 2
        if weighted:
            self.hypotheses = (Hypothesis("equal_weights", "The last repairs count equally", {"rho": 1.0}),)

    def fresh(self, count: int) -> State:
        return {"recent": np.zeros((self.memory, count))}

    def advance(self, state: State, values: Values, step: Step) -> State:
        shifted = np.concatenate((step.stop[None], state["recent"][:-1]))
        return {"recent": np.where(step.failed, shifted, state["recent"])}

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        log_hazards = self.baseline.log_hazard(values, time - state["recent"])
        with np.errstate(divide="ignore", over="ignore"):
            log_rate: Floats = np.log((self._weights(values) * np.exp(log_hazards)).sum(axis=0))
        return log_rate

    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        wear = self.baseline.integral(values, start - state["recent"], stop - state["recent"])
        total: Floats = (self._weights(values) * wear).sum(axis=0)
        return total

    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        last = self.memory - 1
        weight = rf"{base(values['rho'])}^{{{last} - k}}\," if self._weighted else ""
        mean = rf"\frac{{1}}{{{self.memory}}} \sum_{{k=0}}^{{{last}}} {weight}h(t - T_{{\max(N-k, 0)}})"
        return mean, f"h(x) = {self.baseline.typeset(values, 'x')}", LAST_FAILURE

    def virtual_age(self, state: State, values: Values, time: Floats) -> Floats:
        """The weighted mean age of the parts."""
        weights = self._weights(values)
        age: Floats = (weights * (time - state["recent"])).sum(axis=0) / weights.sum(axis=0)
        return age

    def states(self, stretches: Stretches, values: Values) -> Iterator[tuple[Rows, State]]:
        for rows in _lots(stretches, self.memory):
            yield rows, {"recent": stretches.earlier_failures(self.memory, rows)}

    def terms(self, stretches: Stretches, values: Values) -> Terms:
        """The powers of the ages at the end of one stretch also serve for the start of the next, and for all
        the weights that are tried with one shape."""
        shape, oldest = values["shape"], stretches.stop.max()
        weights = self._weights({name: np.ravel(value) for name, value in values.items()}).T
        distinct, which = distinct_rows(shape)
        # Each shape has a row for each of its points, and a second with the weights after one more failure.
        order, seat = np.argsort(which), np.empty_like(which)
        seat[order] = np.arange(which.size) - np.searchsorted(which[order], which[order])
        seats = int(seat.max()) + 1
        seated = np.zeros((distinct.size, 2 * seats, self.memory))
        seated[which, seat], seated[which, seats + seat, :-1] = weights, weights[:, 1:]
        tails = seated[..., ::-1].cumsum(axis=2)[..., ::-1]

        recent, place = _recent_failures(stretches, self.memory)
        rates, wear = (np.empty((distinct.size, count, len(stretches))) for count in (seats, 2 * seats))
        for rows in _lots(stretches, self.memory * distinct.size):
            checkpoint()
            # The parts that were never renewed have the same age, so they are taken together.
            depth = min(self.memory, int(stretches.repairs[rows].max()) + 1)
            lumped = np.concatenate((seated[..., : depth - 1], tails[..., depth - 1 : depth]), axis=2)
            ages = ((stretches.stop[rows, None] - recent[place[rows], :depth]) / oldest).T
            powers = (shape[distinct, None] - 1) * np.log(np.maximum(ages, 1e-300))
            rates[..., rows] = lumped[:, :seats] @ np.exp(powers, out=powers)
            powers *= ages
            wear[..., rows] = lumped @ powers

        integral, firsts = wear[which, seat], stretches.life_starts
        before = np.empty_like(integral)
        before[:, 1:] = np.where(stretches.failed, wear[which, seats + seat], integral)[:, :-1]
        before[:, firsts] = weights.sum(axis=1, keepdims=True) * (stretches.start[firsts] / oldest) ** shape
        log_level = shape * np.log(oldest / values["scale"])
        integral -= before
        integral *= np.exp(log_level) * (stretches.length > 0)
        log_rates = np.log(rates[which, seat].take(stretches.failure_rows, axis=1))
        return Terms(log_rates + (np.log(shape / oldest) + log_level), integral)

    def _weights(self, values: Values) -> Floats:
        powers = np.arange(self.memory - 1, -1, -1.0)[:, None]
        weights: Floats = (values["rho"] if self._weighted else 1.0) ** powers / self.memory
        return weights


def _lots(stretches: Stretches, cells_per_row: int) -> Iterator[slice]:
    size = max(_MOST_CELLS // cells_per_row, 16)
    return (slice(first, first + size) for first in range(0, len(stretches), size))


def _recent_failures(stretches: Stretches, count: int) -> tuple[Floats, Integers]:
    """A table that takes no room, and for each stretch its row: what `earlier_failures` gives, transposed."""
    failed = stretches.failed
    # All failures in reverse, with `count` zeros after those of each life.
    place = failed.cumsum() - failed + count * stretches.opens.cumsum()
    place = place[-1] + 1 - place
    times = np.zeros(place[0] + count)
    times[place[failed] - 1] = stretches.stop[failed]
    return as_strided(times, (place[0] + 1, count), times.strides * 2, writeable=False), place


MOVING_AVERAGE = "(1/memory) Σ h(t − T(max(N − k, 0))), k from 0 to memory − 1"

ESI = Family(
    "esi",
    "Exponentially smoothed intensity (ESI)",
    "Each repair renews one part of the system, and the parts renewed longest ago weigh most.",
    "(1/memory) Σ rho^(memory − k − 1) h(t − T(max(N − k, 0))), k from 0 to memory − 1",
    lambda baseline, variant: SmoothedIntensity(baseline, variant.memory, weighted=True),
    same_as={1: "renewal"},
    example={"shape": 2.2, "scale": 1.6, "rho": 0.5},
    memory=Memory.FINITE,
    references=(references.WU,),
)
MAI = Family(
    "mai",
    "Moving average of intensities (MAI)",
    "Each repair renews one of several like parts in turn; the memory says how many there are.",
    MOVING_AVERAGE,
    lambda baseline, variant: SmoothedIntensity(baseline, variant.memory, weighted=False),
    same_as={1: "renewal"},
    example={"shape": 2.2, "scale": 1.8},
    memory=Memory.FINITE,
    references=(references.WU,),
)
