"""A model's parameters, and the unit-free coordinates in which they are searched."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core.estimation.models.stretches import Stretches
from core.runtime.arrays import Floats
from core.runtime.errors import InputError

Values = Mapping[str, Any]

_NEAR_END = 1e-3
_NEAR_NO_VARIANCE = 1e-2


class Domain(Enum):
    """The values that a parameter can take, and the map that straightens them for a search."""

    REAL = "a number"
    POSITIVE = "above 0"
    SHARE = "from 0 to 1"
    """Nearly the logit, since likelihoods change fastest near the ends; yet the ends are reached."""
    VARIANCE = "0 or more"
    FACTOR = "0 or above"
    """A share that may pass 1."""
    RATE = "at least 0"

    @property
    def is_effect(self) -> bool:
        """Whether it holds what work leaves of the wear, which means nothing where there is none."""
        return self in (Domain.SHARE, Domain.FACTOR)

    @property
    def ends(self) -> tuple[float, float]:
        return (-math.inf if self is Domain.REAL else 0.0), (1.0 if self is Domain.SHARE else math.inf)

    def straighten(self, value: ArrayLike) -> Floats:
        values = np.asarray(value, dtype=float)
        if self is Domain.SHARE:
            values = (values + _NEAR_END) / (1 - values + _NEAR_END)
        elif self is Domain.VARIANCE:
            values = values + _NEAR_NO_VARIANCE
        elif self is Domain.FACTOR:
            values = values + _NEAR_END
        with np.errstate(divide="ignore"):
            return values if self in (Domain.REAL, Domain.RATE) else np.log(values)

    def restore(self, straight: Floats) -> Floats:
        if self in (Domain.REAL, Domain.RATE):
            return straight
        if self is Domain.POSITIVE:
            return np.exp(straight)
        if self is Domain.VARIANCE:
            values = np.exp(straight) - _NEAR_NO_VARIANCE
        elif self is Domain.FACTOR:
            values = np.exp(straight) - _NEAR_END
        else:
            values = (1 + 2 * _NEAR_END) / (1 + np.exp(-straight)) - _NEAR_END
            values = np.where(values > 1 - 1e-14, 1.0, values)
        return np.where(values < 1e-14, 0.0, values)


class Unit(Enum):
    """What a parameter is measured against."""

    NONE = auto()
    TIME = auto()
    RATE = auto()
    PER_AGE = auto()
    PER_GAP = auto()
    PER_FAILURE = auto()
    MEAN_RATE = auto()
    """For a rate that is not straightened by its logarithm."""
    MEAN_RATE_PER_AGE = auto()

    def frame(self, stretches: Stretches) -> tuple[float, float]:
        """The origin and the stretch that take this unit out of a straightened value."""
        if self is Unit.NONE:
            return 0.0, 1.0
        if self is Unit.PER_FAILURE:
            return 0.0, max(stretches.most_failures, 1)
        if self is Unit.PER_GAP:
            return 0.0, float((stretches.stop - stretches.last_failure).max())
        oldest = float(stretches.stop.max())
        if self is Unit.PER_AGE:
            return 0.0, oldest
        if self in (Unit.MEAN_RATE, Unit.MEAN_RATE_PER_AGE):
            mean_gap = float(stretches.length.sum() or oldest) / max(stretches.failure_rows.size, 1)
            return 0.0, mean_gap * (1.0 if self is Unit.MEAN_RATE else oldest)
        return (math.log(oldest) if self is Unit.TIME else -math.log(oldest)), 1.0


@dataclass(frozen=True)
class Parameter:
    """`span` and `nodes` are given as if the unit's yardstick, such as the oldest age, were 1."""

    name: str
    meaning: str
    domain: Domain
    span: tuple[float, float]
    """How far a search goes."""
    nodes: tuple[float, ...]
    """Where a search starts."""
    unit: Unit = Unit.NONE
    rugged: bool = False
    """Whether the likelihood can have several maxima along it."""
    levels_off: bool = False
    """Whether the model has a sound limit where `span` cuts the domain. If not, a fit there is degenerate."""
    wide: bool = False
    """Whether it can be 0 or many yardsticks, so that it is searched along its inverse hyperbolic sine."""

    def check(self, value: float) -> None:
        lowest, highest = self.domain.ends
        inside = lowest <= value <= highest and (value > 0 or self.domain is not Domain.POSITIVE)
        if not (inside and math.isfinite(value)):
            raise InputError(f"“{self.name}” must be {self.domain.value}, not {value:g}.")


_SHARE_NODES = (
    *(0.0, 3e-4, 0.001, 0.003, 0.008, 0.02, 0.04, 0.07, 0.11, 0.16, 0.22, 0.3, 0.38, 0.46, 0.54),
    *(0.62, 0.69, 0.75, 0.8, 0.85, 0.89, 0.92, 0.95, 0.97, 0.985, 0.994, 0.998, 0.9995, 1.0),
)


def share(
    name: str, meaning: str, nodes: tuple[float, ...] = _SHARE_NODES, *, rugged: bool = True
) -> Parameter:
    return Parameter(name, meaning, Domain.SHARE, (0.0, 1.0), nodes, rugged=rugged)


def harmful(effect: Parameter) -> Parameter:
    """The same share, which may now pass 1."""
    beyond = (1.002, 1.008, 1.02, 1.05, 1.1, 1.2, 1.4, 2.0, 4.0) if len(effect.nodes) > 10 else (1.2, 2.5)
    return replace(
        effect,
        meaning=f"{effect.meaning}, and above 1 worse",
        domain=Domain.FACTOR,
        span=(0.0, 100.0),
        nodes=effect.nodes + beyond * effect.rugged,
    )


def slope(name: str, meaning: str, unit: Unit, steepest: float = 1e4) -> Parameter:
    return Parameter(name, meaning, Domain.REAL, (-steepest, steepest), (0.0,), unit)


def level(name: str, meaning: str, domain: Domain, unit: Unit) -> Parameter:
    """The parameter that sets how high an intensity is."""
    if domain is Domain.REAL:
        return Parameter(name, meaning, domain, (-1e5, 1e5), (0.0,), unit)
    return Parameter(name, meaning, domain, (1e-150, 1e150), (1.0,), unit)
