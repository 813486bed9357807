"""What a statistical test reports."""

import math
from dataclasses import dataclass
from typing import Self


@dataclass(frozen=True)
class Evidence:
    """A test's statistic and p-value, or the reason why the data cannot give them."""

    statistic: float | None = None
    p_value: float | None = None
    direction: int = 0
    """For a trend test, 1 if the failures lean towards higher ages and -1 if towards lower."""
    reason: str = ""

    @classmethod
    def normal(cls, score: float) -> Self:
        """Two-sided, from a standard normal score."""
        return cls(float(score), math.erfc(abs(score) / math.sqrt(2)), 1 if score > 0 else -1)

    def rejects(self, level: float) -> bool:
        """Whether chance is ruled out at a confidence level such as 0.95."""
        return self.p_value is not None and self.p_value < 1 - level

    def to_json(self) -> dict[str, float | str | None]:
        figures: dict[str, float | str | None] = {"statistic": self.statistic, "p_value": self.p_value}
        return figures | {"reason": self.reason} if self.reason else figures
