"""What the user chooses about the overview."""

from dataclasses import dataclass

from core.history.same_time import SameTime


@dataclass(frozen=True)
class OverviewSettings:
    mode: str | None = None
    """Count only the failures of this mode."""
    group: str | None = None
    """A column that divides the systems into groups."""
    first_group: str | None = None
    second_group: str | None = None
    """The two groups to compare; by default, those on which most failures would be expected."""
    cost: bool = False
    """Whether the curves and the comparison of groups add up cost instead of failures."""
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"
