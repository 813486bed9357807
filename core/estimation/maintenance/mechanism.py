"""One failure mechanism of Langseth and Lindqvist's model."""

import math
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Mechanism:
    """Left alone, it causes a critical failure at the rate (shape/scale)(age/scale)^(shape-1)."""

    shape: float
    scale: float
    q: float
    """The crew's alertness: the chance that they catch a coming failure while it is only degraded."""
    p: float
    """The chance that preventive work, of any kind, makes the mechanism as good as new."""
    pi: float
    """The same for the corrective work after its own critical failure."""

    @property
    def mean_life(self) -> float:
        """The mean time to first failure without any maintenance."""
        return self.scale * math.gamma(1 + 1 / self.shape)

    def multiplied(self, log_risk: float) -> "Mechanism":
        """With exp(log_risk) times the rate at every age."""
        return replace(self, scale=self.scale * math.exp(-log_risk / self.shape))
