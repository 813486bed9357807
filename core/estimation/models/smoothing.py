"""Wu's smoothed intensities: each of the last few repairs renewed a part of the system."""

from collections.abc import Iterator

import numpy as np

from core.estimation import references
from core.estimation.models import power_law
from core.estimation.models.model import Family, Hypothesis, Memory, State, Terms, Values
from core.estimation.models.parameters import share
from core.estimation.models.power_law import SCALE, SHAPE, PowerLawModel
from core.estimation.models.stretches import Rows, Step, Stretches
from core.runtime.arrays import Floats
from core.runtime.progress import checkpoint

_RHO = share(
    "rho",
    "the weight of each later repair against the one before it",
    (0.0, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99, 1.0),
)
_MOST_CELLS = 150_000


class SmoothedIntensity(PowerLawModel):
    """The state holds the times of the last `memory` failures, latest first."""

    def __init__(self, memory: float, *, weighted: bool):
        self.memory, self._weighted = int(memory), weighted
        self.cost = 1 + self.memory / 2
        if weighted:
            self.parameters = (SHAPE, SCALE, _RHO)
            self.hypotheses = (Hypothesis("equal_weights", "The last repairs count equally", {"rho": 1.0}),)

    def fresh(self, count: int) -> State:
        return {"recent": np.zeros((self.memory, count))}

    def advance(self, state: State, values: Values, step: Step) -> State:
        shifted = np.concatenate((step.stop[None], state["recent"][:-1]))
        return {"recent": np.where(step.failed, shifted, state["recent"])}

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        log_hazards = power_law.log_hazard(time - state["recent"], values["shape"], values["scale"])
        with np.errstate(divide="ignore", over="ignore"):
            log_rate: Floats = np.log((self._weights(values) * np.exp(log_hazards)).sum(axis=0))
        return log_rate

    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        before, after = (
            power_law.cumulative(time - state["recent"], values["shape"], values["scale"])
            for time in (start, stop)
        )
        total: Floats = (self._weights(values) * (after - before)).sum(axis=0)
        return total

    def virtual_age(self, state: State, values: Values, time: Floats) -> Floats:
        """The weighted mean age of the parts."""
        weights = self._weights(values)
        age: Floats = (weights * (time - state["recent"])).sum(axis=0) / weights.sum(axis=0)
        return age

    def states(self, stretches: Stretches, values: Values) -> Iterator[tuple[Rows, State]]:
        return self._lots(stretches, self.memory)

    def terms(self, stretches: Stretches, values: Values) -> Terms:
        """Powers are shared by all the weights that are tried with one shape."""
        shape, scale = np.ravel(values["shape"]), np.ravel(values["scale"])
        shapes, which = np.unique(shape, return_inverse=True)
        weights = self._weights({name: np.ravel(value) for name, value in values.items()}).T[:, None]
        oldest = stretches.stop.max()
        rates, integral = np.empty((2, shape.size, len(stretches)))
        for rows, state in self._lots(stretches, self.memory * shape.size):
            checkpoint()
            late = (stretches.stop[rows] - state["recent"]) / oldest
            early = (stretches.start[rows] - state["recent"]) / oldest
            before, after = (np.exp(shapes[:, None, None] * np.log(age)) for age in (early, late))
            integral[:, rows] = (weights @ (after - before)[which])[:, 0]
            rates[:, rows] = (weights @ (after / late)[which])[:, 0]
        log_level = (shape * np.log(oldest / scale))[:, None]
        log_intensity = np.log(rates[:, stretches.failure_rows]) + (
            np.log(shape / oldest)[:, None] + log_level
        )
        return Terms(log_intensity, integral * np.exp(log_level))

    def _weights(self, values: Values) -> Floats:
        powers = np.arange(self.memory - 1, -1, -1.0)[:, None]
        weights: Floats = (values["rho"] if self._weighted else 1.0) ** powers / self.memory
        return weights

    def _lots(self, stretches: Stretches, cells_per_row: int) -> Iterator[tuple[Rows, State]]:
        size = max(_MOST_CELLS // cells_per_row, 16)
        for first in range(0, len(stretches), size):
            rows = slice(first, first + size)
            yield rows, {"recent": stretches.earlier_failures(self.memory, rows)}


MOVING_AVERAGE = "(1/memory) Σ h(t − T(max(N − k, 0))), k from 0 to memory − 1"

ESI = Family(
    "esi",
    "Exponentially smoothed intensity (ESI)",
    "Each repair renews one part of the system, and the parts renewed longest ago weigh most.",
    "(1/memory) Σ rho^(memory − k − 1) h(t − T(max(N − k, 0))), k from 0 to memory − 1, "
    f"where {power_law.FORMULA}",
    lambda variant: SmoothedIntensity(variant.memory, weighted=True),
    example={"shape": 2.2, "scale": 1.6, "rho": 0.5},
    memory=Memory.FINITE,
    references=(references.WU,),
)
MAI = Family(
    "mai",
    "Moving average of intensities (MAI)",
    "Each repair renews one of several like parts in turn; the memory says how many there are.",
    f"{MOVING_AVERAGE}, where {power_law.FORMULA}",
    lambda variant: SmoothedIntensity(variant.memory, weighted=False),
    example={"shape": 2.2, "scale": 1.8},
    memory=Memory.FINITE,
    references=(references.WU,),
)
