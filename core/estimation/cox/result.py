"""What a fitted Cox model reports."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from core.estimation.cox.effects import Effect
from core.estimation.cox.models import CoxOptions
from core.estimation.cox.regression import Regression
from core.estimation.cox.stretches import CoxStretches
from core.estimation.inference.result import Estimate, FitResult
from core.runtime.arrays import Floats


@dataclass(frozen=True)
class Coefficient(Estimate):
    """A log rate ratio per unit of its covariate. `se` is robust, clustered by system.

    The estimate is NaN where a level's few failures cannot bear the size that the likelihood gives it.
    """

    model_se: float | None = None
    p_value: float | None = None


@dataclass(frozen=True)
class CovariateTest:
    """A chi-square test of all of one covariate's terms together."""

    covariate: str
    statistic: float
    degrees_of_freedom: int
    p_value: float


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CoxFit(FitResult):
    parameters: Mapping[str, Coefficient]
    options: CoxOptions
    effects: tuple[Effect, ...]
    """Those in `parameters`: first the estimated ones, as in `regression`, then the fixed ones."""
    tests: tuple[CovariateTest, ...]
    """Whether each covariate matters."""
    eliminated: tuple[CovariateTest, ...]
    """The test that removed each covariate, in the order of removal."""
    robust: bool
    """Whether there are enough systems for robust errors to be used at all."""
    thin: frozenset[str]
    """The terms behind which too few failing systems stand for a robust error to be trusted alone."""
    stretches: CoxStretches
    regression: Regression
    log_risk_when_typical: float
    """On the scale of the regression's log risks, with every effect at its typical value."""
    standardisation: tuple[Floats, Floats]
    """The centre and the scale that took each estimated term to the regression's."""
    proportionality: tuple[CovariateTest, ...] | None = None
    alternatives: Mapping[str, "CoxFit | str"] | None = None
    """For each of the other Cox models, its fit or the reason why it has none."""

    @property
    def all_fits(self) -> list["CoxFit"]:
        """This fit, then those of the other models."""
        return [self, *(other for other in (self.alternatives or {}).values() if isinstance(other, CoxFit))]

    def rate_ratio(self, effect: Effect) -> Estimate:
        """For a rise of the effect's own step."""
        found = self.parameters[effect.name]
        estimate = _exponential(found.estimate * effect.step)
        if found.lower is None or found.upper is None:
            return Estimate(estimate)
        return Estimate(
            estimate, None, *(_exponential(end * effect.step) for end in (found.lower, found.upper))
        )

    def to_json(self) -> dict[str, Any]:
        document = super().to_json() | {"covariate_tests": [asdict(test) for test in self.tests]}
        if self.options.changing:
            document["changes_at"] = self.stretches.cuts.tolist()
        if self.options.eliminate is not None:
            document["eliminated"] = [asdict(test) for test in self.eliminated]
        if self.proportionality is not None:
            document["proportionality"] = [asdict(test) for test in self.proportionality]
        if self.alternatives is not None:
            document["side_by_side"] = [
                {"model": name, "refused": other} if isinstance(other, str) else other.to_json()
                for name, other in self.alternatives.items()
            ]
        return document


def _exponential(power: float) -> float:
    return math.inf if power > 700 else math.exp(power)
