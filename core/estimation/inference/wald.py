"""Standard errors from the curvature of the likelihood, and what follows from them by the delta method."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from core.estimation.inference.likelihood import SURPLUS
from core.estimation.inference.optimum import Optimum
from core.estimation.inference.problem import FRAILTY
from core.estimation.inference.result import Estimate
from core.estimation.models.parameters import Domain
from core.runtime.arrays import Floats

_STEP = 1e-5
_FLAT = 1e-6
_VAGUE = 100.0
"""A standard error of this size, along an axis on which 1 is a large change, means no information."""


@dataclass(frozen=True, eq=False)
class Curvature:
    """A parameter at an end of its range has no standard error, and the others' hold it there."""

    optimum: Optimum

    @cached_property
    def inside(self) -> np.ndarray:
        """The axes along which the optimum is a proper summit."""
        optimum = self.optimum
        absent = np.array([axis.name in optimum.vanished for axis in optimum.likelihood.axes], bool)
        return np.flatnonzero(~optimum.at_edge & ~absent)

    @cached_property
    def covariance(self) -> Floats:
        """Of the coordinates along `inside`."""
        hessian = self.optimum.likelihood.expand(self.optimum.point[None], self.inside).hessian[0]
        if not np.isfinite(hessian).all():
            return np.eye(self.inside.size) / _FLAT
        curvature, directions = np.linalg.eigh(-hessian)
        covariance: Floats = directions / np.maximum(curvature, _FLAT) @ directions.T
        return covariance

    @cached_property
    def vague(self) -> tuple[str, ...]:
        """The axes along which the likelihood is flat."""
        axes = self.optimum.likelihood.axes
        return tuple(axes[index].name for index in self.inside[np.diag(self.covariance) > _VAGUE**2])

    @cached_property
    def neighbours(self) -> list[dict[str, float]]:
        """The parameter values a small step along each axis, and last those at the optimum."""
        points = np.tile(self.optimum.point, (self.inside.size + 1, 1))
        points[np.arange(self.inside.size), self.inside] += self._steps
        values = self.optimum.likelihood.values(points)
        return [{name: float(column[row]) for name, column in values.items()} for row in range(len(points))]

    def propagate(self, function: Callable[[Mapping[str, float]], Floats]) -> tuple[Floats, Floats]:
        """A function of the parameters at the optimum, and its standard error."""
        with np.errstate(all="ignore"):
            *around, centre = (np.asarray(function(values), dtype=float) for values in self.neighbours)
            slopes = (np.reshape(around, (self.inside.size, centre.size)) - centre.ravel()) / self._steps[
                :, None
            ]
            variance = (slopes * (self.covariance @ slopes)).sum(axis=0)
            return centre, np.sqrt(variance).reshape(centre.shape)

    @cached_property
    def errors(self) -> dict[str, float]:
        """For each parameter that has one, the standard error on its `working` scale."""
        optimum, free = self.optimum, self.optimum.problem.free
        _, errors = self.propagate(
            lambda values: np.array([working(item.domain, values[item.name]) for item in free])
        )
        return {
            item.name: float(error)
            for item, error in zip(free, errors, strict=True)
            if 0 < error < math.inf
            and item.name not in (*self.vague, *optimum.vanished)
            and (item.domain is Domain.REAL or error < _VAGUE)
        }

    def reach(self, name: str, level: float, *, profile: bool = False) -> tuple[float, float]:
        """How far a parameter's lower and upper limit lie: in standard errors, or in a profile's depth."""
        problem = self.optimum.problem
        if name not in problem.between_systems:
            return (float(ndtri((1 + level) / 2)),) * 2
        few = problem.few_systems
        if name != FRAILTY.name and name in self.errors:
            few = few.diluted(self._share_between(name))
        return (few.depth if profile else few.reach)(level, variance=name == FRAILTY.name)

    def _share_between(self, name: str) -> float:
        """Of a parameter's variance, what the comparison of systems accounts for. A scale owes the rest
        to the shape."""
        problem, axes = self.optimum.problem, self.optimum.likelihood.axes
        names = {SURPLUS.name, *problem.between_systems} - {FRAILTY.name}
        between = np.array([axes[index].name in names for index in self.inside], bool)
        domain = next(item.domain for item in problem.free if item.name == name)
        *around, centre = (working(domain, values[name]) for values in self.neighbours)
        slopes = (np.array(around) - centre) / self._steps
        shared = self.covariance[between] @ slopes
        explained = shared @ np.linalg.pinv(self.covariance[np.ix_(between, between)]) @ shared
        return min(float(explained) / self.errors[name] ** 2, 1.0)

    @cached_property
    def _steps(self) -> Floats:
        room = (self.optimum.likelihood.upper - self.optimum.point)[self.inside]
        return np.where(room > _STEP, _STEP, -_STEP) / 100


def working(domain: Domain, value: float) -> float:
    """The scale on which an estimate is taken to be normal: the log, unless it can be negative."""
    return value if domain is Domain.REAL else math.log(value) if value > 0 else -math.inf


def around(domain: Domain, value: float, error: float, lower: float, upper: float) -> Estimate:
    """An estimate whose limits lie `lower` and `upper` errors from it on the working scale."""
    if domain is Domain.REAL:
        return Estimate(value, error, value + lower * error, value + upper * error)
    with np.errstate(over="ignore"):
        low, high = np.minimum(value * np.exp(error * np.array([lower, upper])), domain.ends[1]).tolist()
    return Estimate(value, value * error, low, high if high < math.inf else None)


def wald_estimates(curvature: Curvature, level: float) -> dict[str, Estimate]:
    problem, values, errors = curvature.optimum.problem, curvature.neighbours[-1], curvature.errors
    estimates = {item.name: Estimate(values[item.name]) for item in problem.parameters}
    for item in problem.parameters:
        if item.name in errors:
            below, above = curvature.reach(item.name, level)
            estimates[item.name] = around(item.domain, values[item.name], errors[item.name], -below, above)
    return estimates
