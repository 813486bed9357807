"""What the user chooses about the Crow-AMSAA sheet."""

from dataclasses import dataclass

from core.history.same_time import SameTime


@dataclass(frozen=True)
class GrowthSettings:
    search_break: bool = False
    break_at: float | None = None
    """The age of a known change, such as a redesign. A search takes its place."""
    target_mtbf: float | None = None
    mode: str | None = None
    """Count only the failures of this mode."""
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"
