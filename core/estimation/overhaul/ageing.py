"""How systems age and what an overhaul does to them: all that an interval is worked out from."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from typing import Self

import numpy as np

from core.estimation.inference.fitted import IntensityFit, fit_problem
from core.estimation.models.increments import effect_name
from core.estimation.models.model import Model
from core.estimation.models.process import Process
from core.estimation.models.stretches import FITTED_PM
from core.estimation.overhaul.kinds import KindOfWork
from core.estimation.prediction.draws import Draws, plausible_values, the_estimate
from core.runtime.errors import InputError

WEAKEST_PM = 0.97
"""Above this theta_pm, hundreds of cycles would pass before the failures settle."""
_TYPED_LIFE = 8
"""In ages by which a new system expects its first failure."""


class Costing(Enum):
    RENEWAL = auto()
    """An overhaul makes a system new, so one cycle tells all."""
    LONG_RUN = auto()
    """It leaves a share of the age, and the cycles settle."""
    LIFE = auto()
    """It leaves a share of the intensity, or spares the older age. The cycles then never settle, so a life
    is costed."""


@dataclass(frozen=True, eq=False)
class Ageing:
    process: Process
    life: float
    """The oldest system's. For typed values it only says which intervals are worth trying."""
    fit: IntensityFit | None = None
    """Where the values came from, if they were not typed."""
    kind: str = ""
    """The kind of work that is planned, where each has its own effect."""
    alongside: Mapping[str, float] | None = None
    """The other kinds that have an effect, and the intervals at which they go on."""

    @classmethod
    def fitted(cls, fit: IntensityFit, kind: str = "", kinds: Sequence[KindOfWork] = ()) -> Self:
        """`kinds` gives today's intervals of the others."""
        others = [it for it in kinds if it.name != kind]
        fit = _without_idle_kinds(fit, others)
        alongside = {
            it.name: it.interval
            for it in others
            if it.interval and abs(1 - fit.values.get(effect_name(it.name), 1)) > 1 - WEAKEST_PM
        }
        return cls(fit.process, float(fit.problem.sample.fleet.end.max()), fit, kind, alongside)

    @classmethod
    def typed(cls, process: Process) -> Self:
        model, never = process.model, np.full(1, np.inf)
        with np.errstate(all="ignore"):
            first = model.next_failure(model.fresh(1), process.values, np.zeros(1), np.ones(1), never).item()
        if not 1e-100 < first < 1e100:
            raise InputError("With these values an asset is never expected to fail, or to work. Check them.")
        ageing = cls(process, _TYPED_LIFE * first)
        if ageing.costing is Costing.LIFE:
            raise InputError(
                "Under this model the cycles never settle, so the cost depends on how long an asset is kept. "
                "That takes a FILE; or leave theta_pm out, for overhauls that make an asset new."
            )
        return ageing

    @property
    def model(self) -> Model:
        return self.process.model

    @property
    def estimate(self) -> Draws:
        if self.fit:
            return the_estimate(self.fit)
        return Draws({name: np.array([value]) for name, value in self.process.values.items()})

    def plausible(self, count: int, random: np.random.Generator) -> Draws:
        """Work that makes a system new lies at the very end of its range, where no even spread of values
        reaches. So it has a chance of its own: a half, less as the likelihood speaks against it."""
        if (fit := self.fit) is None:
            return self.estimate
        draws = plausible_values(fit, count, random)
        if self.effect not in [item.name for item in fit.problem.free] or len(fit.problem.free) == 1:
            return draws
        with suppress(InputError):
            renewing = fit_problem(fit.problem.with_fixed({self.effect: 0.0}))
            odds = math.exp(min(renewing.log_likelihood - fit.log_likelihood, 0))
            if renewing.optimum.sound and (taken := random.random(count) < odds / (1 + odds)).any():
                others = plausible_values(renewing, count, random).values
                return Draws({name: np.where(taken, others[name], own) for name, own in draws.values.items()})
        return draws

    @property
    def effect(self) -> str:
        """The parameter that says what an overhaul leaves, unless it is taken to renew."""
        return effect_name(self.kind) if self.kind else "theta_pm"

    @property
    def costing(self) -> Costing:
        model, process = self.model, self.process
        if process.pm_effect not in FITTED_PM:
            return Costing.RENEWAL
        has_age = model.virtual_age(model.fresh(1), process.values, np.zeros(1)) is not None
        return Costing.LONG_RUN if has_age and process.form.pm_memory > 1 else Costing.LIFE


def _without_idle_kinds(fit: IntensityFit, others: Sequence[KindOfWork]) -> IntensityFit:
    """With the effects that are slight, or not shown, held at none.

    Were they left free while their work is left out, the plausible values would credit it with holding back
    wear, and the plan would then meet that wear without it.
    """
    free, idle = {item.name for item in fit.problem.free}, {}
    for other in others:
        if (name := effect_name(other.name)) in free:
            found = fit.parameters[name]
            if abs(1 - found.estimate) <= 1 - WEAKEST_PM or not (other.helps or found.excludes(1)):
                idle[name] = 1.0
    simpler = fit_problem(fit.problem.with_fixed(idle), fit.level) if idle else fit
    return simpler if simpler.optimum.sound else fit
