"""What the user chooses about simulated fleets, and about a study of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal

from core.estimation.assessment.choice import ModelChoice
from core.estimation.inference.options import Intervals
from core.runtime.errors import InputError
from core.runtime.settings import Alias

Source = Literal["fitted", "typed", "series", "paper"]

TYPED_MODEL = "kijima2"
TYPED_MEMORY = 3
TYPED_SYSTEMS = 5
TYPED_LENGTH = 10.0
SERIES_FAILURES = 30


def _range_of(what: str) -> Alias:
    def expand(ends: object) -> dict[str, object]:
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            raise InputError(f"Give “{what}s” as the lowest and the highest, such as (1, 4).")
        return {f"lowest_{what}": ends[0], f"highest_{what}": ends[1]}

    return Alias(expand)


@dataclass(frozen=True)
class StudySettings(ModelChoice):
    ALIASES: ClassVar[Mapping[str, Alias]] = {
        **ModelChoice.ALIASES,
        "value": Alias(lambda values: {"values": values}),
        "shapes": _range_of("shape"),
        "scales": _range_of("scale"),
    }

    source: Source = "fitted"
    """The model fitted to the data, a model with typed `values`, a series system, or a `paper`'s study."""
    paper: str = "ehsani"
    values: tuple[tuple[str, float], ...] = ()
    """Those left out are the model's example values, which give gaps of about 1."""
    covariate_effect: float | None = None
    """Gives typed fleets a standard normal covariate x, with this coefficient."""
    components: int = 15
    lowest_shape: float = 0.5
    highest_shape: float = 4.0
    lowest_scale: float = 12.0
    highest_scale: float = 60.0

    systems: int | None = None
    length: float | None = None
    """How long each system is observed, from new."""
    failures: int | None = None
    """Observe each system up to this failure instead."""
    pm_interval: float | None = None
    """0 for no preventive work."""

    runs: int = 200
    intervals: tuple[Intervals, ...] = ("wald", "profile")
    replicates: int = 199
    """The size of each run's bootstrap."""
    tests: bool = True
    rivals: tuple[str, ...] = ("hpp", "nhpp", "renewal", "kijima1", "kijima2")
    """The models to rank in each run, beside the true one."""
