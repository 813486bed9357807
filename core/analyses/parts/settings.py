"""What the user chooses about the analysis of parts."""

from dataclasses import dataclass, field
from typing import Literal

from core.estimation.parts.totals import measures_of
from core.history.same_time import SameTime

__all__ = ["PartsSettings", "measures_of"]

Measure = Literal["failures", "cost", "downtime"]


@dataclass(frozen=True)
class PartsSettings:
    by: Measure | None = field(default=None, metadata={"help": "rank parts by failures, cost or downtime"})
    """None ranks the charts by cost where that is recorded, and the list for programs by failures."""
    forecast: bool = field(default=True, metadata={"help": "forecast each leading part's failures"})
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"
