"""What every fitted model reports, whichever family it belongs to."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from core.estimation.inference.options import memory_to_json
from core.runtime import wording
from core.runtime.display import Displayed
from core.runtime.notes import Note


@dataclass(frozen=True)
class Estimate:
    """A parameter's value, standard error and confidence limits. None where the data gives none."""

    estimate: float
    se: float | None = None
    lower: float | None = None
    upper: float | None = None

    def excludes(self, value: float) -> bool:
        """Whether the limits rule `value` out."""
        return (self.lower is not None and value < self.lower) or (
            self.upper is not None and value > self.upper
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class FitResult(Displayed):
    model: str
    log_likelihood: float
    parameters: Mapping[str, Estimate]
    parameter_count: int
    """How many values were estimated. A searched memory counts as one."""
    failure_count: int
    memory: float | None = None
    notes: tuple[Note, ...] = ()

    def __repr__(self) -> str:
        """A subclass keeps this by saying `repr=False`."""
        estimates = (f"{name} {wording.number(it.estimate)}" for name, it in self.parameters.items())
        fitted = f"{wording.listed(estimates)}; log-likelihood {wording.number(self.log_likelihood, 5)}"
        return f"<{type(self).__name__} {self.model}: {fitted}>"

    @property
    def aic(self) -> float:
        return 2 * self.parameter_count - 2 * self.log_likelihood

    @property
    def aicc(self) -> float:
        """AIC + 2k(k+1)/(n-k-1), with n the failures; infinite when they are too few for k."""
        count = self.parameter_count
        spare = self.failure_count - count - 1
        if count == 0:
            return self.aic
        return self.aic + 2 * count * (count + 1) / spare if spare > 0 else math.inf

    @property
    def bic(self) -> float:
        return self.parameter_count * math.log(self.failure_count) - 2 * self.log_likelihood

    def to_json(self) -> dict[str, Any]:
        memory = self.memory
        return {
            "model": self.model,
            "memory": None if memory is None else memory_to_json(memory),
            "log_likelihood": self.log_likelihood,
            "aic": self.aic,
            "aicc": self.aicc,
            "bic": self.bic,
            "parameters": {name: asdict(estimate) for name, estimate in self.parameters.items()},
            "notes": [note.to_json() for note in self.notes],
        }
