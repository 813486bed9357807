"""The choices that can be made within the maintenance-quality model."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from core.estimation.nonparametric.mcf import normal_quantile
from core.history.same_time import SameTime
from core.runtime import wording
from core.runtime.errors import InputError

MODEL = "maintenance-quality"
CHOICES = {
    "baseline": ("power-law", "constant"),
    "likelihood": ("exact", "published"),
    "unclassified": ("external", "drop", "keep"),
    "intervals": ("profile", "wald"),
}


@dataclass(frozen=True, kw_only=True)
class MaintenanceOptions:
    baseline: str = "power-law"
    shared_q: bool = False
    kappa: bool = False
    """Whether pi = p^kappa, with one kappa for all mechanisms."""
    one_mechanism: bool = False
    unclassified: str = "external"
    likelihood: str = "exact"
    covariates: tuple[str, ...] = ()
    """Each multiplies every mechanism's rate by a factor of that mechanism's own."""
    reference: Mapping[str, str] = field(default_factory=dict)
    fix: Mapping[str, float] = field(default_factory=dict)
    intervals: str | None = None
    """By default, profile limits where they are quick."""
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"

    def __post_init__(self) -> None:
        normal_quantile(self.level)  # refuses a bad level before the search rather than after it
        for name, choices in CHOICES.items():
            if (chosen := getattr(self, name)) not in choices and chosen is not None:
                allowed = wording.listed((f"“{choice}”" for choice in choices), last="or")
                raise InputError(f"For {MODEL}, {name} can be {allowed}, not “{chosen}”.")
