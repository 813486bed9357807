"""The power-law baseline h(t) = (shape/scale) (t/scale)^(shape-1), with integral H."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from core.estimation.models.baselines import LINEAR, LOG_LINEAR, Along, Baseline
from core.estimation.models.notation import figure
from core.estimation.models.parameters import Domain, Parameter, Unit, Values, level
from core.estimation.models.stretches import Stretches
from core.runtime.arrays import Floats, Integers, distinct_rows

SHAPE = Parameter(
    "shape",
    "above 1 the system wears, below 1 it settles in",
    Domain.POSITIVE,
    span=(0.02, 50.0),
    nodes=(0.6, 1.0, 1.7, 3.0),
)
SCALE = level("scale", "the age by which a new system expects one failure", Domain.POSITIVE, Unit.TIME)


def log_hazard(age: Floats, shape: Any, scale: Any) -> Floats:
    # The floor keeps 0 x infinity out of a shape of exactly 1.
    log_age = np.log(np.maximum(age, 1e-300))
    log_rate: Floats = (shape - 1) * log_age + (np.log(shape) - shape * np.log(scale))
    return log_rate


def cumulative(age: Floats, shape: Any, scale: Any) -> Floats:
    with np.errstate(divide="ignore"):
        total: Floats = np.exp(shape * (np.log(age) - np.log(scale)))
    return total


class PowerLaw(Baseline):
    name = "power-law"
    formula = "h(t) = (shape/scale) (t/scale)^(shape − 1)"
    example = {"shape": 2.0, "scale": 2.0}  # noqa: RUF012

    def __init__(self, shape: Parameter = SHAPE, scale: Parameter = SCALE):
        self.parameters, self._shape, self._scale = (shape, scale), shape.name, scale.name
        self.levels, self.flat = (scale.name,), (shape.name, 1.0)

    def log_hazard(self, values: Values, age: Floats) -> Floats:
        return log_hazard(age, *self._law(values))

    def integral(self, values: Values, start: Floats, stop: Floats) -> Floats:
        return cumulative(stop, *self._law(values)) - cumulative(start, *self._law(values))

    def wait(self, values: Values, age: Floats, exposure: Floats) -> Floats:
        shape, scale = self._law(values)
        wait: Floats = scale * ((age / scale) ** shape + exposure) ** (1 / shape) - age
        return wait

    def falls_to(self, values: Values, age: Floats, share: Floats) -> Floats:
        shape = values[self._shape]
        return np.where(shape < 1, age * share ** np.divide(1, shape - 1), np.inf)

    def ratio(self, values: Values, first: Floats, second: Floats) -> Floats:
        ratio: Floats = (first / second) ** (values[self._shape] - 1)
        return ratio

    def amplify(self, values: Values, log_factor: Any) -> Values:
        shape, scale = self._law(values)
        return {**values, self._scale: scale * np.exp(-log_factor / shape)}

    def typeset(self, values: Mapping[str, float], age: str) -> str:
        shape, scale = map(figure, self._law(values))
        return rf"\frac{{{shape}}}{{{scale}}} \left(\frac{{{age}}}{{{scale}}}\right)^{{{shape} - 1}}"

    def along(self, values: Values, stretches: Stretches) -> Along:
        """Relative to h at the oldest age, once for each distinct shape."""
        (shape, scale), firsts = self._law(values), stretches.life_starts
        distinct, which = distinct_rows(shape)
        late = np.exp((shape[distinct] - 1) * stretches.log_stop)
        total, rise = late * stretches.stop, np.empty_like(late)
        np.subtract(total[:, 1:], total[:, :-1], out=rise[:, 1:])
        entered = stretches.oldest * (stretches.start[firsts] / stretches.oldest) ** shape[distinct]
        rise[:, firsts] = total[:, firsts] - entered
        rise *= (stretches.length > 0) / shape[distinct]
        return Along(late, rise, which, log_hazard(np.array(stretches.oldest), shape, scale))

    def at_gaps(self, values: Values, stretches: Stretches) -> tuple[Along, Floats]:
        (shape, scale), gaps = self._law(values), stretches.gaps
        distinct, which = distinct_rows(shape)
        shapes = shape[distinct]
        total = (np.exp(shapes * gaps.log_edges) @ gaps.edge_signs * stretches.oldest)[:, None] / shapes
        log_level = log_hazard(np.array(stretches.oldest), shape, scale)
        ending = np.exp((shapes - 1) * stretches.log_stop[stretches.quiet_rows])
        return Along(np.exp((shapes - 1) * gaps.log_time), total, which, log_level), ending

    def from_ages(
        self, values: Values, stretches: Stretches, ages: Floats, which: Integers
    ) -> tuple[Floats, Floats]:
        """The logarithms of the ages are shared by all the shapes that are tried with them."""
        (shape, scale), oldest = self._law(values), stretches.oldest
        # The floor spares log and exp their slow path for zero.
        log_early = ages * (1 / oldest)
        np.maximum(log_early, 1e-300, out=log_early)
        log_late = log_early + stretches.length / oldest
        for logs in (log_early, log_late):
            np.log(logs, out=logs)
        at_failures = log_late.take(stretches.failure_rows, axis=1).sum(axis=1, keepdims=True)[which]
        before, integral = log_early[which], log_late[which]
        for power in (before, integral):
            power *= shape
            np.exp(power, out=power)
        if shape.min() < 0.1:
            before *= (log_early > -690)[which]
        log_level = shape * np.log(oldest / scale)
        integral -= before
        integral *= np.exp(log_level)
        constant = stretches.failure_rows.size * (np.log(shape / oldest) + log_level)
        return (shape - 1) * at_failures + constant, integral

    def _law(self, values: Values) -> tuple[Any, Any]:
        return values[self._shape], values[self._scale]


POWER_LAW = PowerLaw()
ANY_BASELINE = (POWER_LAW, LOG_LINEAR, LINEAR)
