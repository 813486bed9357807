"""Intensities whose logarithm is linear in age, in time since the last repair, and in the repairs so far."""

import numpy as np
from scipy.special import exprel

from core.estimation import references
from core.estimation.models.model import Family, Hypothesis, LastRepairModel, State, Values
from core.estimation.models.parameters import Domain, Parameter, Unit, level, slope
from core.runtime.arrays import Floats

_INTERCEPT = level("intercept", "the log of a new system's failure rate", Domain.REAL, Unit.RATE)
_TREND = slope("trend", "growth of the log rate with age", Unit.PER_AGE)
_SINCE_REPAIR = slope("since_repair", "growth of the log rate with time since the last repair", Unit.PER_GAP)
_REPAIRS = slope("repairs", "change of the log rate at each repair", Unit.PER_FAILURE)


class LogLinear(LastRepairModel):
    level = "intercept"
    cost = 2.0

    def __init__(self, *repair_effects: Parameter):
        self.parameters = (_INTERCEPT, _TREND, *repair_effects)
        self.remembers = bool(repair_effects)
        self.hypotheses = tuple(
            Hypothesis("repair_effect", "Repairs have no effect", {effect.name: 0.0})
            for effect in repair_effects
        )

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        log_rate: Floats = values["intercept"] + values["trend"] * time
        if _SINCE_REPAIR in self.parameters:
            log_rate = log_rate + values["since_repair"] * (time - state["last"])
        if _REPAIRS in self.parameters:
            log_rate = log_rate + values["repairs"] * state["repairs"]
        return log_rate

    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        rise = self._slope(values) * (stop - start)
        # Counting from the higher end keeps a steep slope from overflowing what is finite.
        highest = np.exp(self.log_intensity(state, values, start) + np.maximum(rise, 0))
        total: Floats = highest * (stop - start) * exprel(-np.abs(rise))
        return total

    def next_failure(
        self, state: State, values: Values, start: Floats, exposure: Floats, limit: Floats
    ) -> Floats:
        with np.errstate(all="ignore"):
            level_wait = exposure * np.exp(-self.log_intensity(state, values, start))
            rise = self._slope(values) * level_wait
            wait = np.where(rise == 0, level_wait, np.log1p(rise) / self._slope(values))
        # Under a falling rate the integral is bounded, and the failure may never come.
        return np.where(rise > -1, start + wait, np.inf)

    def _slope(self, values: Values) -> Floats:
        total: Floats = values["trend"] + (
            values["since_repair"] if _SINCE_REPAIR in self.parameters else 0.0
        )
        return total


LOG_LINEAR = Family(
    "nhpp-loglinear",
    "Log-linear trend",
    "A repair leaves the system as it was just before it failed, and the rate changes by a fixed "
    "percentage in each unit of age.",
    "exp(intercept + trend t)",
    lambda _: LogLinear(),
    example={"intercept": -0.5, "trend": 0.05},
    references=(references.EHSANI,),
)
LAWLESS_THIAGARAJAH = Family(
    "lawless-thiagarajah",
    "Age and time since repair (Lawless-Thiagarajah)",
    "A repair removes the risk that has built up since the repair before, but not the effect of age.",
    "exp(intercept + trend t + since_repair (t − T(N)))",
    lambda _: LogLinear(_SINCE_REPAIR),
    example={"intercept": -0.8, "trend": 0.03, "since_repair": 0.6},
    references=(references.EHSANI, references.LANGSETH),
)
REPAIR_HISTORY = Family(
    "repair-history",
    "Age and number of repairs (Guo, Ehsani)",
    "Each repair multiplies the failure rate by the same factor, for better or worse.",
    "exp(intercept + trend t + repairs N)",
    lambda _: LogLinear(_REPAIRS),
    example={"intercept": -0.3, "trend": 0.2, "repairs": -0.15},
    references=(references.EHSANI,),
)
