"""What the user chooses about a Pareto."""

from dataclasses import dataclass
from typing import Literal

from core.history.same_time import SameTime
from core.runtime.settings import setting


@dataclass(frozen=True)
class ParetoSettings:
    of: str = setting(
        "", "Divide the failures by", "Any column; otherwise the mode, or the asset.", metavar="COLUMN"
    )
    by: Literal["failures", "cost", "downtime"] | None = setting(
        None, "Rank by", "Failures, cost or downtime."
    )
    """None ranks the page by cost where that is recorded, and the list for programs by failures."""
    same_time: SameTime = "spread"
