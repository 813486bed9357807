"""What the user chooses about the Cox models."""

from dataclasses import dataclass

from core.history.same_time import SameTime


@dataclass(frozen=True)
class CovariatesSettings:
    covariates: tuple[str, ...] = ()
    """Empty means every column that can be used."""
    reference: tuple[tuple[str, str], ...] = ()
    model: str = "cox-ag"
    side_by_side: bool = True
    eliminate: bool = False
    eliminate_above: float = 0.1
    strata: tuple[str, ...] = ()
    pool_from: int | None = None
    by_stratum: bool = False
    changing: tuple[str, ...] = ()
    """The conditions whose effect may change with time."""
    logarithms: bool = True
    """Whether a size is taken as its logarithm where that fits better."""
    cox_horizon: float | None = None
    """Asks for a forecast, as the two costs do for an overhaul interval. Their names keep a report's
    options from adding a second forecast and plan to it."""
    cox_pm_cost: float | None = None
    cox_failure_cost: float | None = None
    discount: float | None = None
    cox_ties: str = "efron"
    pm_effect: str = "none"
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"
