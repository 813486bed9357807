"""Profile-likelihood limits and curves for the parameters of an intensity model."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from core.estimation.inference.likelihood import Likelihood
from core.estimation.inference.maximise import Maxima
from core.estimation.inference.optimum import Optimum, search_held
from core.estimation.inference.profile import profile_curves, profile_limits
from core.estimation.inference.result import Estimate
from core.estimation.inference.wald import Curvature
from core.estimation.models.parameters import Domain
from core.runtime.arrays import Floats
from core.runtime.progress import steps

_QUICK_WORK = 1_500_000
_CHECKED_WORK = 8_000
_CURVE_LEVEL = 0.997


def is_quick(optimum: Optimum) -> bool:
    problem = optimum.problem
    count = len(problem.free)
    return problem.work * count ** (2 if problem.model.proportional else 3) <= _QUICK_WORK


def profile_estimates(
    curvature: Curvature, wald: Mapping[str, Estimate], level: float, names: Sequence[str] | None = None
) -> dict[str, Estimate]:
    """The estimates whose limits could be found. A limit is None where the data sets none."""
    estimates = {}
    for likelihood, maxima, axes in _surfaces(curvature.optimum, names):
        depths = np.array([curvature.reach(likelihood.axes[axis].name, level, profile=True) for axis in axes])
        limits = _limits(likelihood, maxima, axes, level, depths)
        for index, pair in zip(axes, limits, strict=True):
            axis, coordinate = likelihood.axes[index], likelihood.coordinates[index]
            if np.isnan(pair).any():
                continue
            ends = coordinate.parameter.domain.ends
            lower, upper = coordinate.value(pair).tolist()
            lower = ends[0] if pair[0] <= axis.lower else lower
            upper = ends[1] if pair[1] >= axis.upper else upper
            estimates[axis.name] = replace(
                wald[axis.name],
                lower=lower if math.isfinite(lower) else None,
                upper=upper if math.isfinite(upper) else None,
            )
    return estimates


def profiles(optimum: Optimum, names: Sequence[str]) -> dict[str, tuple[Floats, Floats]]:
    """For each parameter, values around the estimate and the log-likelihood that can be reached at each."""
    curves = {}
    for likelihood, maxima, axes in _surfaces(optimum, names):
        centre = maxima.points[0, axes, None]
        reach = profile_limits(likelihood, maxima, axes, _CURVE_LEVEL, frozen=likelihood.settled)
        # A profile that never falls is shown over a readable range.
        room = np.array([[math.inf if _is_bounded(likelihood, index) else 4.0] for index in axes])
        open_ended = (
            np.isnan(reach)
            | (reach <= likelihood.lower[axes, None])
            | (reach >= likelihood.upper[axes, None])
        )
        reach = np.where(open_ended, centre + room * [-1, 1], reach)
        reach = np.clip(reach, likelihood.lower[axes, None], likelihood.upper[axes, None])
        for index, (positions, heights) in zip(
            axes, profile_curves(likelihood, maxima, axes, reach), strict=True
        ):
            curves[likelihood.axes[index].name] = likelihood.coordinates[index].value(positions), heights
    return {name: curves[name] for name in names if name in curves}


def _is_bounded(likelihood: Likelihood, index: int) -> bool:
    return likelihood.coordinates[index].parameter.domain is Domain.SHARE


def _limits(likelihood: Likelihood, maxima: Maxima, axes: list[int], level: float, depths: Floats) -> Floats:
    rugged = any(axis.rugged for axis in likelihood.axes) and len(likelihood.problem.model.parts) == 1
    rival = partial(search_held, likelihood) if rugged and likelihood.problem.work <= _CHECKED_WORK else None
    return profile_limits(
        likelihood, maxima, axes, level, frozen=likelihood.settled, rival=rival, depths=depths
    )


def _surfaces(
    optimum: Optimum, names: Sequence[str] | None
) -> Iterator[tuple[Likelihood, Maxima, list[int]]]:
    """The surfaces on which the parameters are axes. A level is one only on the natural surface."""
    problem, likelihood = optimum.problem, optimum.likelihood
    wanted = [item.name for item in problem.free if item.name not in optimum.vanished]
    wanted = [name for name in wanted if names is None or name in names]
    levels = [name for name in problem.model.levels if name in wanted]
    jobs = []
    if others := [likelihood.index[name] for name in wanted if name not in levels]:
        jobs.append((likelihood, optimum.maxima, others))
    if levels and not optimum.vanished:
        natural = Likelihood(problem, natural=True)
        points = natural.natural_points(likelihood.values(optimum.maxima.points))
        inside = np.flatnonzero(
            ((points >= natural.lower - 1e-9) & (points <= natural.upper + 1e-9)).all(axis=1)
        )
        if 0 in inside:
            maxima = replace(optimum.maxima, points=np.clip(points, natural.lower, natural.upper))[inside]
            jobs.append((natural, maxima, [natural.index[name] for name in levels]))
    return steps(jobs, "Profiling the likelihood")
