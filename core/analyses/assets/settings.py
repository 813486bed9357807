"""What the user chooses about the register of assets."""

from dataclasses import dataclass
from typing import Literal

from core.history.same_time import SameTime
from core.runtime.settings import setting


@dataclass(frozen=True)
class AssetsSettings:
    by: Literal["failures", "cost", "downtime"] | None = setting(
        None, "Rank by", "Otherwise the worst for their kind come first."
    )
    place: str = setting("", "Place", "The column that says where an asset is.", metavar="COLUMN")
    place_level: int = setting(
        0, "Level", "Of a functional location, to roll up to. The top is 1.", metavar="N", minimum=0
    )
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"
