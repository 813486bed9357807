"""Poisson processes: repairs leave the system as bad as old."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import hyp1f1

from core.estimation import references
from core.estimation.models import power_law
from core.estimation.models.arithmetic_reduction import AgeReduction
from core.estimation.models.baselines import Baseline
from core.estimation.models.composed import BaselineModel, VirtualAgeModel
from core.estimation.models.model import Family, Hypothesis, Model, PoissonModel, State, Values, Variant
from core.estimation.models.notation import figure
from core.estimation.models.parameters import Unit, slope
from core.estimation.models.power_law import ANY_BASELINE, SCALE
from core.runtime.arrays import Floats

_AS_BAD_AS_OLD = "A repair leaves the system as it was just before it failed"


class ConstantRate(PoissonModel):
    parameters = (replace(SCALE, meaning="the mean time between failures"),)
    level = "scale"

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        log_rate: Floats = np.zeros_like(time) - np.log(values["scale"])
        return log_rate

    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        total: Floats = (stop - start) / values["scale"]
        return total

    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        return (rf"\frac{{1}}{{{figure(values['scale'])}}}",)

    def amplify(self, values: Values, log_factor: Any) -> Values:
        return super().amplify(values, -log_factor)

    def next_failure(
        self, state: State, values: Values, start: Floats, exposure: Floats, limit: Floats
    ) -> Floats:
        time: Floats = start + exposure * values["scale"]
        return time


class MinimalRepair(PoissonModel, VirtualAgeModel):
    def __init__(self, baseline: Baseline):
        super().__init__(baseline.in_real_age())

    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        return (self.baseline.typeset(values, "t"),)


_FURTHER_TREND = slope("trend", "further growth of the log rate with age", Unit.PER_AGE, 600)


class WeibullLogLinear(PoissonModel, BaselineModel):
    hypotheses = (Hypothesis("power_law", "The power law alone describes the trend", {"trend": 0.0}),)
    cost = 20.0

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        log_rate: Floats = (
            power_law.log_hazard(time, values["shape"], values["scale"]) + values["trend"] * time
        )
        return log_rate

    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        """From 0 it is H(t) 1F1(shape; shape + 1; trend t), Kummer's function."""
        shape, scale, trend = values["shape"], values["scale"], values["trend"]

        def from_new(time: Floats) -> Floats:
            # Past these ages the integral has overflowed or stopped growing, and Kummer's series is slow.
            time = np.minimum(time, 750 / np.maximum(np.abs(trend), 1e-300))
            total: Floats = power_law.cumulative(time, shape, scale) * hyp1f1(shape, shape + 1, trend * time)
            return total

        return np.maximum(from_new(stop) - from_new(start), 0)

    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        return (rf"{self.baseline.typeset(values, 't')} \exp\left({figure(values['trend'])}\,t\right)",)


def _minimal_repair(baseline: Baseline, variant: Variant) -> Model:
    if variant.estimate_pm:
        return AgeReduction(baseline, replace(variant, memory=math.inf), theta=1.0)
    return MinimalRepair(baseline)


HPP = Family(
    "hpp",
    "Constant rate",
    "Failures come at a constant rate, whatever the age and whatever was repaired.",
    "1/scale",
    lambda *_: ConstantRate(),
    baselines=(),
    example={"scale": 1.0},
)
NHPP = Family(
    "nhpp",
    "Power law (Crow-AMSAA)",
    f"{_AS_BAD_AS_OLD}, and the rate rises or falls with age.",
    "h(t)",
    _minimal_repair,
    example={"shape": 1.5, "scale": 2.5, "theta_pm": 0.3},
    pm_effects=("none", "renewal", "estimated", "by-kind"),
    baselines=ANY_BASELINE,
    titles={"log-linear": "Log-linear trend", "linear": "Linear trend"},
)
WEIBULL_LOG_LINEAR = Family(
    "nhpp-wll",
    "Power law with log-linear trend",
    f"{_AS_BAD_AS_OLD}, and the rate can turn once, as in a bathtub curve.",
    "h(t) exp(trend t)",
    lambda baseline, _: WeibullLogLinear(baseline, _FURTHER_TREND),
    example={"shape": 0.7, "scale": 0.8, "trend": 0.06},
    references=(references.WU,),
)
