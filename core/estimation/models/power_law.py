"""The power-law baseline h(t) = (shape/scale) (t/scale)^(shape-1), with integral H."""

from typing import Any

import numpy as np

from core.estimation.models.model import Model, State, Values
from core.estimation.models.parameters import Domain, Parameter, Unit, level
from core.runtime.arrays import Floats

SHAPE = Parameter(
    "shape",
    "above 1 the system wears, below 1 it settles in",
    Domain.POSITIVE,
    span=(0.02, 50.0),
    nodes=(0.6, 1.0, 1.7, 3.0),
)
SCALE = level("scale", "the age by which a new system expects one failure", Domain.POSITIVE, Unit.TIME)
FORMULA = "h(t) = (shape/scale) (t/scale)^(shape − 1)"


def log_hazard(age: Floats, shape: Any, scale: Any) -> Floats:
    # The floor keeps 0 x infinity out of a shape of exactly 1.
    log_age = np.log(np.maximum(age, 1e-300))
    log_rate: Floats = (shape - 1) * log_age + (np.log(shape) - shape * np.log(scale))
    return log_rate


def cumulative(age: Floats, shape: Any, scale: Any) -> Floats:
    with np.errstate(divide="ignore"):
        total: Floats = np.exp(shape * (np.log(age) - np.log(scale)))
    return total


def age_at(total: Floats, shape: Any, scale: Any) -> Floats:
    """The inverse of `cumulative`."""
    age: Floats = scale * total ** (1 / shape)
    return age


class PowerLawModel(Model):
    """A model whose intensity is in proportion to scale^-shape."""

    parameters: tuple[Parameter, ...] = (SHAPE, SCALE)
    level = "scale"
    shape = "shape"

    def amplify(self, values: Values, log_factor: Any) -> Values:
        return {**values, self.level: values[self.level] * np.exp(-log_factor / values[self.shape])}


class VirtualAgeModel(PowerLawModel):
    """The intensity is h at an age that grows with time, and that repairs can set back."""

    def virtual_age(self, state: State, values: Values, time: Floats) -> Floats:
        return time

    def law(self, state: State, values: Values) -> tuple[Any, Any]:
        """The shape and scale that hold in this state."""
        return values[self.shape], values[self.level]

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        return log_hazard(self.virtual_age(state, values, time), *self.law(state, values))

    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        law = self.law(state, values)
        before, after = (cumulative(self.virtual_age(state, values, time), *law) for time in (start, stop))
        return after - before

    def next_failure(
        self, state: State, values: Values, start: Floats, exposure: Floats, limit: Floats
    ) -> Floats:
        shape, scale = self.law(state, values)
        age = self.virtual_age(state, values, start)
        return start + (age_at((age / scale) ** shape + exposure, shape, scale) - age)
