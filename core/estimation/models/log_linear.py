"""A baseline in real age, times a factor whose logarithm is linear in what repairs have done."""

from abc import abstractmethod
from collections.abc import Mapping

from core.estimation import references
from core.estimation.models import baselines
from core.estimation.models.baselines import Baseline
from core.estimation.models.composed import BaselineModel
from core.estimation.models.model import Family, Hypothesis, LastRepairModel, State, Values
from core.estimation.models.notation import LAST_FAILURE, figure, plus
from core.estimation.models.parameters import Parameter, Unit, slope
from core.estimation.models.poisson import MinimalRepair
from core.estimation.models.power_law import POWER_LAW
from core.runtime.arrays import Floats


class _AfterRepairs(LastRepairModel, BaselineModel):
    """From one repair to the next, the intensity is the baseline itself under other values."""

    effect: Parameter
    cost = 2.0

    def __init__(self, baseline: Baseline):
        super().__init__(baseline.in_real_age(), self.effect)
        self.hypotheses = (Hypothesis("repair_effect", "Repairs have no effect", {self.effect.name: 0.0}),)

    @abstractmethod
    def law(self, state: State, values: Values) -> Values: ...

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        return self.baseline.log_hazard(self.law(state, values), time)

    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        return self.baseline.integral(self.law(state, values), start, stop)

    def next_failure(
        self, state: State, values: Values, start: Floats, exposure: Floats, limit: Floats
    ) -> Floats:
        return start + self.baseline.wait(self.law(state, values), start, exposure)


class RepairHistory(_AfterRepairs):
    effect = slope("repairs", "change of the log rate at each repair", Unit.PER_FAILURE)

    def law(self, state: State, values: Values) -> Values:
        return self.amplify(values, values["repairs"] * state["repairs"])

    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        step = rf"h(t) \exp\left({figure(values['repairs'])}\,N\right)"
        return step, f"h(t) = {self.baseline.typeset(values, 't')}", LAST_FAILURE


class SinceRepair(_AfterRepairs):
    effect = slope("since_repair", "growth of the log rate with time since the last repair", Unit.PER_GAP)

    def law(self, state: State, values: Values) -> Values:
        since = values["since_repair"]
        return {"intercept": values["intercept"] - since * state["last"], "trend": values["trend"] + since}

    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        terms = plus(values["trend"], "t") + plus(values["since_repair"], "(t - T_{N})")
        return rf"\exp\left({figure(values['intercept'])}{terms}\right)", LAST_FAILURE


LOG_LINEAR = Family(
    "nhpp-loglinear",
    "Log-linear trend",
    "A repair leaves the system as it was just before it failed, and the rate changes by a fixed "
    "percentage in each unit of age.",
    "h(t)",
    lambda baseline, _: MinimalRepair(baseline),
    same_as={None: "nhpp"},
    baselines=(baselines.LOG_LINEAR,),
    example={"intercept": -0.5, "trend": 0.05},
    references=(references.EHSANI,),
)
LAWLESS_THIAGARAJAH = Family(
    "lawless-thiagarajah",
    "Age and time since repair (Lawless-Thiagarajah)",
    "A repair removes the risk that has built up since the repair before, but not the effect of age.",
    "h(t) exp(since_repair (t − T(N)))",
    lambda baseline, _: SinceRepair(baseline),
    baselines=(baselines.LOG_LINEAR,),
    example={"intercept": -0.8, "trend": 0.03, "since_repair": 0.6},
    references=(references.EHSANI, references.LANGSETH),
)
REPAIR_HISTORY = Family(
    "repair-history",
    "Age and number of repairs (Guo, Ehsani)",
    "Each repair multiplies the failure rate by the same factor, for better or worse.",
    "h(t) exp(repairs N)",
    lambda baseline, _: RepairHistory(baseline),
    baselines=(baselines.LOG_LINEAR, POWER_LAW, baselines.LINEAR),
    example={"intercept": -0.3, "trend": 0.2, "repairs": -0.15},
    references=(references.EHSANI,),
)
