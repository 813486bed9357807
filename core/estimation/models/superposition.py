"""Models whose intensity is the sum of two: the bathtub of BBIP, and Wu and Scarf's Model II."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from core.estimation import references
from core.estimation.models import smoothing
from core.estimation.models.baselines import Baseline
from core.estimation.models.model import Family, Memory, Model, PoissonModel, State, Terms, Values, Variant
from core.estimation.models.notation import figure
from core.estimation.models.parameters import Domain, Parameter, Unit, level
from core.estimation.models.poisson import MinimalRepair
from core.estimation.models.power_law import SCALE, SHAPE, PowerLaw
from core.estimation.models.stretches import Rows, Step, Stretches
from core.runtime.arrays import Floats


class Superposition(Model):
    """A model, and beside it a Poisson process that repairs do not touch."""

    def __init__(self, first: Model, second: PoissonModel):
        self._first, self._second = first, second
        self.parameters = (*first.parameters, *second.parameters)
        self.level, self.remembers, self.cost = first.level, first.remembers, first.cost + second.cost

    @property
    def parts(self) -> tuple[Model, ...]:
        return self._first, self._second

    def fresh(self, count: int) -> State:
        return self._first.fresh(count)

    def advance(self, state: State, values: Values, step: Step) -> State:
        return self._first.advance(state, values, step)

    def states(self, stretches: Stretches, values: Values) -> Iterator[tuple[Rows, State]]:
        return self._first.states(stretches, values)

    def amplify(self, values: Values, log_factor: Any) -> Values:
        return self._second.amplify(self._first.amplify(values, log_factor), log_factor)

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            first, second = (part.log_intensity(state, values, time) for part in self.parts)
        return np.logaddexp(first, second)

    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        first, second = (part.integral(state, values, start, stop) for part in self.parts)
        return first + second

    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        """A part that the fit leaves out has no values."""
        present = [part for part in self.parts if np.isfinite(values[part.level])]
        each = [part.equation(values) for part in present]
        return " + ".join(lines[0] for lines in each), *(line for lines in each for line in lines[1:])

    def terms(self, stretches: Stretches, values: Values) -> Terms:
        first, second = (part.terms(stretches, values) for part in self.parts)
        return Terms(
            np.logaddexp(first.log_intensity, second.log_intensity), first.integral + second.integral
        )


def _fading_time(name: str, meaning: str) -> Parameter:
    nodes = (1e-5, 1e-3, 0.01, 0.03, 0.1, 0.3, 1.0, 5.0, 1e3)
    return Parameter(
        name, meaning, Domain.POSITIVE, (1e-7, 1e7), nodes, Unit.TIME, rugged=True, levels_off=True
    )


class _EarlyFailures(PoissonModel):
    parameters = (
        level("early_rate", "a new system's failure rate", Domain.POSITIVE, Unit.RATE),
        _fading_time("early_scale", "the age by which early failures have faded by 63%"),
    )
    level = "early_rate"
    cost = 2.0

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        log_rate: Floats = np.log(values["early_rate"]) - time / values["early_scale"]
        return log_rate

    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        scale = values["early_scale"]
        total: Floats = (
            -values["early_rate"] * scale * np.exp(-start / scale) * np.expm1((start - stop) / scale)
        )
        return total

    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        return (rf"{figure(values['early_rate'])} {_fading(values['early_scale'])}",)


class _LateFailures(PoissonModel):
    parameters = (
        level("late_rate", "the failure rate that old systems approach", Domain.POSITIVE, Unit.RATE),
        _fading_time("late_scale", "the age by which wear has reached 63% of that rate"),
    )
    level = "late_rate"
    cost = 3.0

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        log_rate: Floats = np.log(values["late_rate"]) + np.log(-np.expm1(-time / values["late_scale"]))
        return log_rate

    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        scale = values["late_scale"]
        span = (stop - start) / scale
        # x + expm1(-x) cancels to noise for small x, which is where the rate rises in a straight line.
        small = np.minimum(span, 0.01)
        series = (
            small**2
            / 2
            * (1 - small / 3 * (1 - small / 4 * (1 - small / 5 * (1 - small / 6 * (1 - small / 7)))))
        )
        bend = np.where(span < 0.01, series, span + np.expm1(-span))
        reached = -np.expm1(-start / scale)
        total: Floats = values["late_rate"] * scale * (span * reached + (1 - reached) * bend)
        return total

    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        return (rf"{figure(values['late_rate'])} \left(1 - {_fading(values['late_scale'])}\right)",)


def _fading(scale: float) -> str:
    return rf"\exp\left(-\frac{{t}}{{{figure(scale)}}}\right)"


# Either shape can run to infinity on one failure, so both are capped.
_CAPPED_SHAPE = replace(
    SHAPE, span=(0.02, 10.0), nodes=(0.25, 0.6, 0.9, 1.2, 1.8, 2.8, 4.5, 7.0), rugged=True
)

_SYSTEM_WEAR = PowerLaw(
    replace(_CAPPED_SHAPE, name="system_shape", meaning="the shape of the wear that repairs do not touch"),
    replace(SCALE, name="system_scale", meaning="the age by which that wear causes one failure"),
)


def _wu_scarf(baseline: Baseline, variant: Variant) -> Model:
    parts = smoothing.SmoothedIntensity(baseline, variant.memory, weighted=False)
    return Superposition(parts, MinimalRepair(_SYSTEM_WEAR))


BBIP = Family(
    "bbip",
    "Bounded bathtub (BBIP)",
    "A repair leaves the system as it was just before it failed; early failures fade, and wear "
    "rises to a ceiling.",
    "early_rate exp(−t/early_scale) + late_rate (1 − exp(−t/late_scale))",
    lambda *_: Superposition(_EarlyFailures(), _LateFailures()),
    baselines=(),
    example={"early_rate": 3.0, "early_scale": 0.8, "late_rate": 1.5, "late_scale": 7.0},
    references=(references.WU,),
)
WU_SCARF = Family(
    "wu-scarf",
    "Renewed parts and an ageing rest (Wu-Scarf)",
    "Each repair renews one of several like parts in turn, while the rest of the system goes on ageing.",
    f"{smoothing.MOVING_AVERAGE}, plus a second power law in t with system_shape and system_scale",
    _wu_scarf,
    baselines=(PowerLaw(_CAPPED_SHAPE),),
    example={"shape": 3.0, "scale": 3.0, "system_shape": 2.0, "system_scale": 8.0},
    memory=Memory.FINITE,
    references=(references.WU,),
)
