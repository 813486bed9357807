"""Parameter values drawn in proportion to their likelihood.

A heavy-tailed approximation proposes them, importance weights correct it, and where few proposals
carry the weight, Metropolis steps spread them out again.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.likelihood import SURPLUS, Likelihood
from core.estimation.inference.maximise import maximise
from core.estimation.inference.surface import Expansion, Surface
from core.estimation.models.parameters import Domain
from core.runtime.arrays import Floats, Integers

_FREEDOM = 6
_WIDEST = 4.0
"""The widest spread of a first proposal, along axes on which 1 is a large change."""
_SLOPE_SCALE = 10.0
_MOST_PEAKS = 4
_WORK = 3e7
_MOST_SWEEPS = 12
_STEP = 1e-3


@dataclass(frozen=True, eq=False)
class Draws:
    """Equally likely sets of values, in random order."""

    values: Mapping[str, Floats]

    def __len__(self) -> int:
        return len(next(iter(self.values.values())))

    def __getitem__(self, rows: Integers | slice) -> "Draws":
        return Draws({name: column[rows] for name, column in self.values.items()})

    def matrix(self, names: tuple[str, ...]) -> Floats:
        """A row for each draw, and a column for each name."""
        return np.reshape([self.values[name] for name in names], (len(names), len(self))).T


def the_estimate(fit: IntensityFit) -> Draws:
    return Draws({name: np.array([value]) for name, value in fit.values.items()})


def plausible_values(fit: IntensityFit, count: int, random: np.random.Generator) -> Draws:
    """`count` draws, or the one set of values if all are fixed. A searched memory stays as it is."""
    if not fit.problem.free:
        return the_estimate(fit)
    target = _Plausibility(fit.optimum.likelihood)
    affordable = _WORK / fit.problem.work
    size = int(np.clip(affordable / 3, 150, count))
    proposal = _first_proposal(target, fit.optimum.maxima.points[:_MOST_PEAKS])
    points, heights, worth = _resampled(target, proposal, size, random)
    if not worth:
        points, heights = (
            np.tile(fit.optimum.point, (size, 1)),
            target.value(fit.optimum.point[None]).repeat(size),
        )
    if worth < size / 2:
        for _ in range(int(np.clip(affordable / size / 2, 2, _MOST_SWEEPS))):
            points, heights = _sweep(target, points, heights, proposal, random)
    distinct, which = np.unique(points, axis=0, return_inverse=True)
    return Draws(target.likelihood.values(distinct))[np.resize(random.permutation(which.ravel()), count)]


class _Plausibility(Surface):
    """The log-likelihood, plus the log of the measure along which it is spread.

    That is even in the log of a positive parameter, in a share itself (thinning out beyond 1) and in a
    frailty's deviation. For a slope it is a wide Cauchy, so that one about which the data is silent stays
    finite.
    """

    def __init__(self, likelihood: Likelihood):
        self.likelihood, self.axes = likelihood, likelihood.axes

    def value(self, points: Floats) -> Floats:
        inside = ((points >= self.lower) & (points <= self.upper)).all(axis=1)
        heights = np.full(len(points), -np.inf)
        if inside.any():
            heights[inside] = self.likelihood.value(points[inside]) + self._measure(points[inside]).sum(
                axis=1
            )
        return np.where(np.isfinite(heights), heights, -np.inf)

    def relaxed(self, points: Floats) -> tuple[Floats, Floats]:
        value, margin = self.likelihood.relaxed(points)
        return value + self._measure(points).sum(axis=1), margin

    def expand(self, points: Floats, moving: Integers) -> Expansion:
        value, gradient, hessian, allowed = self.likelihood.expand(points, moving)
        below, here, above = (self._measure(points + step) for step in (-_STEP, 0, _STEP))
        slope, bend = (above - below) / (2 * _STEP), (above - 2 * here + below) / _STEP**2
        return Expansion(
            value + here.sum(axis=1),
            gradient + slope[:, moving],
            hessian + bend[:, moving, None] * np.eye(moving.size),
            allowed,
        )

    def _measure(self, points: Floats) -> Floats:
        logs = np.zeros(points.shape)
        levels = {SURPLUS.name, *self.likelihood.problem.model.levels}
        for index, coordinate in enumerate(self.likelihood.coordinates):
            position, parameter = points[:, index], coordinate.parameter
            if parameter.domain is Domain.SHARE:
                logs[:, index] = -np.logaddexp(0, position) - np.logaddexp(0, -position)
            elif parameter.domain is Domain.FACTOR:
                logs[:, index] = position - 2 * np.maximum(position, 0)
            elif parameter.domain is Domain.VARIANCE:
                logs[:, index] = position / 2
            elif parameter.domain is Domain.REAL and parameter.name not in levels:
                logs[:, index] = -np.log1p((position / _SLOPE_SCALE) ** 2)
        return logs


@dataclass(frozen=True)
class _StudentMixture:
    """An even mixture of Student's distributions."""

    centres: Floats
    roots: Floats
    """For each centre, a square root of the spread."""

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        part = np.arange(count) % len(self.centres)
        scores = random.standard_normal((count, self.centres.shape[1], 1))
        scores /= np.sqrt(random.chisquare(_FREEDOM, (count, 1, 1)) / _FREEDOM)
        points: Floats = self.centres[part] + (self.roots[part] @ scores)[..., 0]
        return random.permutation(points)

    def log_density(self, points: Floats) -> Floats:
        scores = np.linalg.solve(self.roots, points.T - self.centres[..., None])
        logs = -(_FREEDOM + points.shape[1]) / 2 * np.log1p((scores**2).sum(axis=1) / _FREEDOM)
        density: Floats = np.logaddexp.reduce(logs - np.linalg.slogdet(self.roots)[1][:, None], axis=0)
        return density


def _first_proposal(target: _Plausibility, starts: Floats) -> _StudentMixture:
    """The curvature at each summit that comes near the highest."""
    peaks = maximise(target, starts, tolerance=0.01, most_steps=25).best_first()
    centres = peaks.points[peaks.values >= peaks.values[0] - 6]
    centres = centres[np.sort(np.unique(centres.round(1), axis=0, return_index=True)[1])]
    hessians = target.expand(centres, np.arange(centres.shape[1])).hessian
    curvature, directions = np.linalg.eigh(-np.nan_to_num(hessians, posinf=0, neginf=0))
    return _StudentMixture(centres, directions / np.sqrt(np.maximum(np.abs(curvature), _WIDEST**-2))[:, None])


def _resampled(
    target: _Plausibility, proposal: _StudentMixture, size: int, random: np.random.Generator
) -> tuple[Floats, Floats, float]:
    """Points, their heights, and how many independent draws they are worth."""
    points = proposal.draw(size, random)
    heights = target.value(points)
    if not np.isfinite(heights).any():
        return points, heights, 0.0
    logs = heights - proposal.log_density(points)
    weights = np.exp(logs - logs.max())
    reached = np.cumsum(weights)
    chosen = np.searchsorted(reached, (np.arange(size) + random.random()) / size * reached[-1])
    return points[chosen], heights[chosen], float(reached[-1] ** 2 / (weights @ weights))


def _sweep(
    target: _Plausibility,
    points: Floats,
    heights: Floats,
    first: _StudentMixture,
    random: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Two steps for each point: a leap to anywhere in the cloud, and a walk of random length."""
    size, axes = points.shape
    least = first.roots[0] @ first.roots[0].T
    spread, directions = np.linalg.eigh(np.atleast_2d(np.cov(points.T)) + 0.02 * least)
    root = directions * np.sqrt(np.maximum(spread, 1e-14 * spread.max()))
    cloud = _StudentMixture(points.mean(axis=0)[None], root[None])
    for leap in (True, False):
        if leap:
            tried = cloud.draw(size, random)
            favour = cloud.log_density(tried) - cloud.log_density(points)
        else:
            length = 2.4 / np.sqrt(axes) * 10 ** random.uniform(-1, 0.2, (size, 1))
            tried, favour = points + length * random.standard_normal((size, axes)) @ root.T, np.zeros(size)
        reached = target.value(tried)
        with np.errstate(invalid="ignore"):
            moves = reached - heights - favour > -random.standard_exponential(size)
        points, heights = np.where(moves[:, None], tried, points), np.where(moves, reached, heights)
    return points, heights
