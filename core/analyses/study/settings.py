"""What the user chooses about simulated fleets, and about a study of them."""

from core.estimation.maintenance.options import MODEL as CREW_MODEL
from core.estimation.studies.scenario import typed_parameters
from core.estimation.studies.settings import (
    SERIES_FAILURES,
    TYPED_LENGTH,
    TYPED_MEMORY,
    TYPED_MODEL,
    TYPED_SYSTEMS,
    StudySettings,
)

__all__ = [
    "CREW_MODEL", "KINDS", "SERIES_FAILURES", "TYPED_LENGTH", "TYPED_MEMORY", "TYPED_MODEL",
    "TYPED_SYSTEMS", "StudySettings", "typed_parameters",
]  # fmt: skip
KINDS = {"wald": "Wald", "profile": "Profile", "bootstrap": "Bootstrap"}
