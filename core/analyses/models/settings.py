"""What the user chooses about the intensity models."""

from dataclasses import dataclass

from core.estimation.assessment.choice import (
    ModelChoice,
)
from core.estimation.inference.options import Intervals


@dataclass(frozen=True)
class ModelsSettings(ModelChoice):
    compare: bool = True
    """Whether to rank all the models even if one is named."""
    each_system: bool = False
    """Whether to rank them on each system alone too."""
    intervals: Intervals | None = None
    """None gives profile limits where they are quick, and else Wald's."""
    bootstrap_tests: bool = False
    goodness_of_fit: bool = False
    replicates: int = 999
    system: str | None = None
    """Whose intensity is drawn; by default, that of the system with the most failures."""
    profiles: tuple[str, ...] = ()
    """The parameters whose profiles are drawn; by default, the one that says most about repairs.
    Of exactly two, the joint profile is drawn as well."""
