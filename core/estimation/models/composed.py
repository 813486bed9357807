"""Models that are composed of a baseline, and of what work does to it."""

from typing import Any

import numpy as np

from core.estimation.models.baselines import Baseline
from core.estimation.models.model import Model, State, Terms, Values
from core.estimation.models.parameters import Parameter
from core.estimation.models.stretches import Stretches
from core.runtime.arrays import Floats


class BaselineModel(Model):
    """Its intensity is in proportion to its baseline."""

    def __init__(self, baseline: Baseline, *effects: Parameter):
        self.baseline, self.parameters = baseline, (*baseline.parameters, *effects)
        self.level, self.flat = baseline.levels[0], baseline.flat

    @property
    def levels(self) -> tuple[str, ...]:
        return self.baseline.levels

    def amplify(self, values: Values, log_factor: Any) -> Values:
        return self.baseline.amplify(values, log_factor)

    def baseline_age(self, state: State, values: Values, time: Floats) -> Floats:
        """The age at which the baseline is read."""
        return time

    def terms(self, stretches: Stretches, values: Values) -> Terms:
        terms = super().terms(stretches, values)
        if not self.baseline.can_vanish:
            return terms
        [(_, state)] = self.states(stretches, values)
        return terms._replace(
            margin=self._margin(stretches, values, self.baseline_age(state, values, stretches.stop))
        )

    def _margin(self, stretches: Stretches, values: Values, ages: Floats) -> Floats | None:
        """`ages` are those at the ends of the stretches."""
        return self.baseline.margin(values, np.max(ages * (stretches.length > 0), axis=-1, keepdims=True))


class VirtualAgeModel(BaselineModel):
    """The intensity is h at an age that grows with time, and that work can set back."""

    def virtual_age(self, state: State, values: Values, time: Floats) -> Floats:
        return time

    def baseline_age(self, state: State, values: Values, time: Floats) -> Floats:
        return self.virtual_age(state, values, time)

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        return self.baseline.log_hazard(values, self.baseline_age(state, values, time))

    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        before, after = (self.baseline_age(state, values, time) for time in (start, stop))
        return self.baseline.integral(values, before, after)

    def next_failure(
        self, state: State, values: Values, start: Floats, exposure: Floats, limit: Floats
    ) -> Floats:
        return start + self.baseline.wait(values, self.baseline_age(state, values, start), exposure)
