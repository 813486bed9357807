"""The choices that say how an intensity model is fitted."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, Self, get_args

from core.estimation.models.baselines import BaselineName
from core.estimation.models.model import ModelForm
from core.estimation.models.stretches import PmEffect
from core.history.same_time import SameTime
from core.runtime import wording
from core.runtime.errors import InputError

Intervals = Literal["wald", "profile", "bootstrap"]
LikelihoodForm = Literal["exact", "published"]

_LONGEST_MEMORY = 100_000
_FEWEST_REPLICATES = 39


@dataclass(frozen=True)
class FitOptions:
    """None leaves the choice to the model and the data."""

    memory: float | None = None
    """None searches for the best."""
    covariates: tuple[str, ...] = ()
    reference: tuple[tuple[str, str], ...] = ()
    frailty: bool = False
    pm_effect: PmEffect | None = None
    fix: tuple[tuple[str, float], ...] = ()
    likelihood: LikelihoodForm = "exact"
    intervals: Intervals | None = None
    replicates: int = 999
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"
    baseline: BaselineName | None = None
    pm_memory: float = math.inf
    harmful: bool = False

    def __post_init__(self) -> None:
        _require_one_of("pm_effect", self.pm_effect, (None, *get_args(PmEffect)))
        _require_one_of("likelihood", self.likelihood, get_args(LikelihoodForm))
        _require_one_of("intervals", self.intervals, (None, *get_args(Intervals)))
        _require_one_of("baseline", self.baseline, (None, *get_args(BaselineName)))
        if self.pm_memory not in (1, math.inf):
            raise InputError(f"The memory of preventive work is 1 or “inf”, not “{self.pm_memory}”.")
        if not 0 < self.level < 1:
            raise InputError(
                f"The confidence level {self.level:g} is not between 0 and 1; write 95% as 0.95."
            )
        if self.replicates < _FEWEST_REPLICATES:
            raise InputError(f"A bootstrap needs at least {_FEWEST_REPLICATES} replicates.")
        if self.seed < 0:
            raise InputError("The seed must be a whole number of 0 or more.")

    @property
    def form(self) -> ModelForm:
        return ModelForm(self.baseline, self.pm_memory, self.harmful)

    def for_any_model(self) -> Self:
        """Without the choices that suit only the model they were made for."""
        return replace(self, memory=None, pm_effect=None, fix=(), likelihood="exact")

    @classmethod
    def from_keywords(cls, **keywords: Any) -> Self:
        """From the looser forms that scripts and the command line use."""
        known = [field.name for field in fields(cls)]
        if unknown := sorted(set(keywords) - set(known)):
            raise InputError(
                f"The option “{unknown[0]}” does not apply to intensity models, which take "
                f"{wording.listed(known, most=20)}."
            )
        given = {name: value for name, value in keywords.items() if value is not None}
        covariates = given.get("covariates", ())
        given["covariates"] = tuple([covariates] if isinstance(covariates, str) else covariates)
        given["memory"] = read_memory(given.get("memory"))
        pm_memory = given.get("pm_memory", math.inf)
        given["pm_memory"] = {"1": 1, "1.0": 1, "inf": math.inf}.get(str(pm_memory), pm_memory)
        given["reference"] = tuple((name, str(text)) for name, text in _pairs(given.get("reference", ())))
        given["fix"] = tuple((name, _number(name, value)) for name, value in _pairs(given.get("fix", ())))
        return cls(**given)


def read_memory(memory: object) -> float | None:
    """A whole number, infinity, or None for the best."""
    text = str(memory).strip().lower().replace("∞", "inf")
    if text in ("none", "best", ""):
        return None
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if number != math.inf and not (1 <= number <= _LONGEST_MEMORY and number.is_integer()):
        raise InputError(
            f"The memory is a whole number from 1 to {_LONGEST_MEMORY:,}, “inf” or “best”, not “{memory}”."
        )
    return number if math.isinf(number) else int(number)


def memory_text(memory: float | None) -> str:
    return "" if memory is None else "∞" if math.isinf(memory) else f"{memory:,.0f}"


def _pairs(items: Mapping[str, Any] | Iterable[tuple[str, Any]]) -> Iterable[tuple[str, Any]]:
    return dict(items).items()


def _number(name: str, value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        raise InputError(f"“{name}” can only be fixed at a number, not at “{value}”.") from None


def memory_to_json(memory: float) -> int | str:
    return "inf" if math.isinf(memory) else int(memory)


def _require_one_of(name: str, value: object, allowed: tuple[object, ...]) -> None:
    if value not in allowed:
        choices = wording.listed((f"“{choice}”" for choice in allowed if choice), last="or")
        raise InputError(f"“{name}” is {choices}, not “{value}”.")
