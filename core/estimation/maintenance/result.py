"""What a fitted maintenance-quality model reports."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from core.estimation.inference.result import Estimate, FitResult
from core.estimation.maintenance.estimates import Solution
from core.estimation.maintenance.mechanism import Mechanism
from core.estimation.maintenance.options import MaintenanceOptions
from core.estimation.maintenance.records import MaintenanceRecords

FEWEST_FAILURES = 5
"""With fewer, nothing is concluded about a mechanism."""


@dataclass(frozen=True)
class SimplerModel:
    """A likelihood-ratio test of a special case."""

    statistic: float
    degrees_of_freedom: int
    p_value: float


@dataclass(frozen=True, kw_only=True)
class MechanismFit:
    name: str
    """Empty where all failures are taken as one mechanism."""
    critical: int
    degraded: int
    values: Mechanism
    estimates: Mapping[str, Estimate]
    """Of shape, scale, q, p, pi and mean_life. An estimate is NaN where the data has no bearing on it."""
    effects: Mapping[str, Estimate]
    """For each term of the covariates, the log of its rate ratio."""
    naive_life: float
    """The operating time for each critical failure."""
    degenerate: bool
    tests: Mapping[str, SimplerModel]
    """Of `perfect_repair` and `minimal_repair`."""

    @property
    def is_sound(self) -> bool:
        return not self.degenerate and self.critical + self.degraded >= FEWEST_FAILURES


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MaintenanceFit(FitResult):
    options: MaintenanceOptions
    records: MaintenanceRecords
    mechanisms: tuple[MechanismFit, ...]
    intervals: str
    """The kind of limits given: profile or wald. Empty while they are still being worked out."""
    solutions: tuple[Solution, ...]

    def to_json(self) -> dict[str, Any]:
        mechanisms = [
            {
                "name": each.name,
                "critical": each.critical,
                "degraded": each.degraded,
                **{role: asdict(estimate) for role, estimate in each.estimates.items()},
                **(
                    {"effects": {term: asdict(it) for term, it in each.effects.items()}}
                    if each.effects
                    else {}
                ),
                "naive_life": each.naive_life,
                "tests": {name: asdict(test) for name, test in each.tests.items()},
            }
            for each in self.mechanisms
        ]
        return super().to_json() | {"intervals": self.intervals, "mechanisms": mechanisms}
