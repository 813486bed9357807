"""What the user chooses about the maintenance-quality model."""

from dataclasses import dataclass

from core.history.same_time import SameTime


@dataclass(frozen=True)
class MaintenanceSettings:
    baseline: str = "power-law"
    shared_q: bool = False
    kappa: bool = False
    one_mechanism: bool = False
    unclassified: str = "external"
    covariates: tuple[str, ...] = ()
    profiles: tuple[str, ...] = ()
    """Two parameters, whose joint profile is drawn."""
    plotted_system: str = ""
    """Empty means the one with the most failures."""
    likelihood: str = "exact"
    intervals: str | None = None
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"
