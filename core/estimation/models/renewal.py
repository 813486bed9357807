"""Models in which every repair sets the clock back to zero."""

from typing import Any

from core.estimation import references
from core.estimation.models import power_law
from core.estimation.models.arithmetic_reduction import AgeReduction
from core.estimation.models.model import Family, Hypothesis, LastRepairModel, Model, State, Values, Variant
from core.estimation.models.parameters import Domain, Parameter, Unit
from core.estimation.models.power_law import SCALE, SHAPE, VirtualAgeModel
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


class Geometric(Renewal):
    parameters = (SHAPE, SCALE, _RATIO)
    hypotheses = (Hypothesis("perfect_repair", "Repairs are as good as new", {"ratio": 1.0}),)
    cost = 3.0

    def law(self, state: State, values: Values) -> tuple[Any, Any]:
        return values["shape"], values["scale"] * values["ratio"] ** -state["repairs"]


def _renewal(variant: Variant) -> Model:
    return AgeReduction(estimate_pm=True, theta=0.0) if variant.estimate_pm else Renewal()


RENEWAL = Family(
    "renewal",
    "Weibull renewal",
    "Every repair makes the system as good as new.",
    f"h(t − T(N)), where {power_law.FORMULA}",
    _renewal,
    example={"shape": 1.8, "scale": 1.1, "theta_pm": 0.3},
    pm_effects=("none", "renewal", "estimated"),
    references=(references.WU, references.KUMAR),
)
GEOMETRIC = Family(
    "geometric",
    "Geometric process",
    "Every repair restarts the clock, but each gap is shorter or longer than the last by a fixed ratio.",
    f"ratio^N h(ratio^N (t − T(N))), where {power_law.FORMULA}",
    lambda _: Geometric(),
    example={"shape": 1.8, "scale": 1.3, "ratio": 1.02},
    references=(references.WU,),
)
