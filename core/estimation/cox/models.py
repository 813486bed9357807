"""The five Cox models, and the choices that can be made within them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from core.history.same_time import SameTime
from core.runtime import wording
from core.runtime.errors import InputError


@dataclass(frozen=True)
class CoxModel:
    name: str
    title: str
    """What the model assumes about a repair, in a few words."""
    assumption: str
    """Completes "This model assumes that ..."."""
    clock: Literal["gap", "age"]
    strata: Literal["none", "system", "failure number"]

    @property
    def clock_label(self) -> str:
        return "Age" if self.clock == "age" else "Time since last failure"


COX_MODELS = {
    model.name: model
    for model in (
        CoxModel("cox-ag", "As bad as old", "a repair leaves a system as it was", "age", "none"),
        CoxModel("cox-renewal", "As good as new", "a repair makes a system as good as new", "gap", "none"),
        CoxModel(
            "cox-within",
            "Each system against itself",
            "a repair restarts the clock, and that each system has a failure rate of its own",
            "gap",
            "system",
        ),
        CoxModel(
            "cox-pwp-gap",
            "New rate after each repair",
            "a repair restarts the clock, and that the rate differs with the number of repairs so far",
            "gap",
            "failure number",
        ),
        CoxModel(
            "cox-pwp-total",
            "Age and repair history",
            "the rate depends on both age and the number of repairs so far",
            "age",
            "failure number",
        ),
    )
}

FAILURE_NUMBER, PREVIOUS_GAP = "failure_number", "previous_gap"
HISTORY_COVARIATES = (FAILURE_NUMBER, PREVIOUS_GAP)
"""Covariates worked out from the history itself, unless the data has columns of these names."""


@dataclass(frozen=True, kw_only=True)
class CoxOptions:
    model: str = "cox-ag"
    covariates: tuple[str, ...] = ()
    reference: Mapping[str, str] = field(default_factory=dict)
    fix: Mapping[str, float] = field(default_factory=dict)
    ties: str = "efron"
    strata: tuple[str, ...] = ()
    pool_from: int | None = None
    """Failure numbers from this one on share a stratum."""
    by_stratum: bool = False
    changing: tuple[str, ...] = ()
    """The covariates that get a coefficient for each of a few spans of the clock."""
    eliminate: float | None = None
    """Covariates whose p-value is above this are dropped, one at a time."""
    pm_effect: str = "none"
    level: float = 0.95
    same_time: SameTime = "spread"

    def __post_init__(self) -> None:
        if self.model not in COX_MODELS:
            known = wording.listed(COX_MODELS, last="or")
            raise InputError(f"There is no Cox model “{self.model}”. Choose {known}.")
        if self.ties not in ("efron", "breslow"):
            raise InputError(f"Ties are handled by “efron” or “breslow”, not “{self.ties}”.")
        if self.pm_effect not in ("none", "renewal"):
            raise InputError(
                f"In a Cox model the effect of PM is “none” or “renewal”, not “{self.pm_effect}”."
            )
        if self.pool_from is not None and self.pool_from < 2:
            raise InputError("Pool failure numbers from 2 or later: pooling from 1 leaves a single stratum.")
        if unused := [name for name in self.changing if name not in self.covariates]:
            raise InputError(f"The effect of “{unused[0]}” cannot change: it is not among the covariates.")
        if self.changing and self.by_stratum:
            raise InputError("Let effects differ by stratum or change with time, but not both at once.")
        for name, share in (("confidence level", self.level), ("elimination level", self.eliminate)):
            if share is not None and not 0 < share < 1:
                raise InputError(f"The {name} must lie between 0 and 1, not at {share}. Write 10% as 0.1.")

    @property
    def assumed(self) -> CoxModel:
        return COX_MODELS[self.model]

    def renamed(self, old: str, new: str) -> "CoxOptions":
        covariates, changing = (
            tuple(new if name == old else name for name in names)
            for names in (self.covariates, self.changing)
        )
        return replace(self, covariates=covariates, changing=changing)
