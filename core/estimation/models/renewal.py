"""Models in which every repair sets the clock back to zero."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from core.estimation import references
from core.estimation.models.arithmetic_reduction import AgeReduction
from core.estimation.models.baselines import Baseline
from core.estimation.models.composed import VirtualAgeModel
from core.estimation.models.model import Family, Hypothesis, LastRepairModel, Model, State, Values, Variant
from core.estimation.models.notation import LAST_FAILURE, base
from core.estimation.models.parameters import Domain, Parameter, Unit
from core.estimation.models.power_law import ANY_BASELINE
from core.runtime.arrays import Floats

_RATIO = Parameter(
    "ratio",
    "above 1 each gap is shorter than the one before, below 1 longer",
    Domain.POSITIVE,
    span=(1e-15, 1e15),
    nodes=(1.0,),
    unit=Unit.PER_FAILURE,
)


class Renewal(LastRepairModel, VirtualAgeModel):
    def virtual_age(self, state: State, values: Values, time: Floats) -> Floats:
        return time - state["last"]

    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        return self.baseline.typeset(values, "v(t)"), "v(t) = t - T_{N}", LAST_FAILURE


class Geometric(Renewal):
    """The baseline's clock runs ratio^N times as fast as time."""

    hypotheses = (Hypothesis("perfect_repair", "Repairs are as good as new", {"ratio": 1.0}),)
    cost = 3.0

    def baseline_age(self, state: State, values: Values, time: Floats) -> Floats:
        return self.virtual_age(state, values, time) * np.exp(_log_pace(state, values))

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        return super().log_intensity(state, values, time) + _log_pace(state, values)

    def next_failure(
        self, state: State, values: Values, start: Floats, exposure: Floats, limit: Floats
    ) -> Floats:
        wait = self.baseline.wait(values, self.baseline_age(state, values, start), exposure)
        return start + wait * np.exp(-_log_pace(state, values))

    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        pace = f"{base(values['ratio'])}^{{N}}"
        return (
            rf"{pace}\,h({pace}\,(t - T_{{N}}))",
            f"h(x) = {self.baseline.typeset(values, 'x')}",
            LAST_FAILURE,
        )


def _log_pace(state: State, values: Values) -> Floats:
    log_pace: Floats = np.log(values["ratio"]) * state["repairs"]
    return log_pace


def _renewal(baseline: Baseline, variant: Variant) -> Model:
    if variant.estimate_pm:
        return AgeReduction(baseline, replace(variant, memory=math.inf), theta=0.0)
    return Renewal(baseline)


RENEWAL = Family(
    "renewal",
    "Weibull renewal",
    "Every repair makes the system as good as new.",
    "h(t − T(N))",
    _renewal,
    example={"shape": 1.8, "scale": 1.1, "theta_pm": 0.3},
    pm_effects=("none", "renewal", "estimated", "by-kind"),
    baselines=ANY_BASELINE,
    titles={"log-linear": "Gompertz renewal", "linear": "Renewal, linear baseline"},
    references=(references.WU, references.KUMAR),
)
GEOMETRIC = Family(
    "geometric",
    "Geometric process",
    "Every repair restarts the clock, but each gap is shorter or longer than the last by a fixed ratio.",
    "ratio^N h(ratio^N (t − T(N)))",
    lambda baseline, _: Geometric(baseline, _RATIO),
    baselines=ANY_BASELINE,
    example={"shape": 1.8, "scale": 1.3, "ratio": 1.02},
    references=(references.WU,),
)
