"""Forecasters for systems that wear between repairs, weighed without a search for their best fit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, ndtr, ndtri

from core.estimation.assessment.rate_regression import mixed_likelihood
from core.estimation.forecasting.cells import Past
from core.estimation.forecasting.modelled import Modelled
from core.estimation.inference.options import FitOptions
from core.estimation.inference.problem import FRAILTY, Problem, Sample
from core.estimation.models.stretches import PmEffect, Stretches
from core.estimation.prediction.draws import Draws
from core.history.covariates import Design, Term
from core.history.fleet import Fleet
from core.history.same_time import for_fitting
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint

_MODELS = {"kijima2": 1.0, "kijima1": 3.0}
"""Theta is an even draw to this power: in the first of Kijima's models a small one already adds up."""
_VARIANCES = {0.0: 0.4, 0.05: 0.2, 0.2: 0.2, 0.8: 0.13, 3.0: 0.07}
_RISK = "conditions"
_PROBES, _MOST_POINTS, _FEWEST_POINTS = 12, 384, 48
_WORK, _LOT_CELLS = 1e6, 200_000
_MOST_ROUNDS = 8
_HOPELESS = 12.0


class _Points(NamedTuple):
    """Tried values. The arrays have a row for each, and a column for each variance of the frailty."""

    scores: Floats
    gain: Floats
    log_level: Floats
    information: Floats
    """About the log level."""


def fit_wear_forecasters(
    past: Past, log_risk: Floats, to_beat: float, seed: int, pm_effect: PmEffect | None
) -> list[tuple[Modelled, float]]:
    """Each with its gain in log-likelihood over a constant rate. Those far behind `to_beat` are left out.

    The shape is above 1. Below, these models would mimic bursts, which the rates allow for directly.
    """
    fleet = for_fitting(replace(past.fleet, columns={_RISK: log_risk}), seed=seed)
    sample = Sample(fleet, Design((Term(_RISK),), fleet.columns[_RISK][:, None]))
    options = FitOptions(frailty=fleet.system_count > 1, pm_effect=pm_effect)
    systems, weight = past.sample
    few = fleet.with_systems(np.isin(np.arange(fleet.system_count), systems))
    # The rates reckon what age and conditions gain on all the systems, so the sample's luck is taken out.
    everyone = np.ones(fleet.system_count)
    luck = _gain_of_conditions(few, weight) - _gain_of_conditions(fleet, everyone)
    found = []
    for name in _MODELS:
        problem = Problem.pose(sample, name, options)
        posterior = _WearPosterior(problem, few, weight)
        if explored := posterior.explore(to_beat + luck):
            forecaster, gain = explored
            if few.system_count < fleet.system_count:
                values = forecaster.estimate.values
                gain += _WearPosterior(problem, fleet, everyone).gain_at(values) - posterior.gain_at(values)
            found.append((forecaster, gain))
    return found


def _gain_of_conditions(fleet: Fleet, weight: Floats) -> float:
    """In log-likelihood, at a rate that is otherwise constant."""
    log_risk, weight = fleet.columns[_RISK], weight[fleet.system]
    failures, exposure = weight * fleet.failed, weight * (fleet.time - fleet.watched_from)
    return float(failures @ log_risk - failures.sum() * np.log(exposure @ np.exp(log_risk) / exposure.sum()))


class _WearPosterior:
    """Over standard normal scores, one for each parameter but the scale, which is integrated out."""

    def __init__(self, problem: Problem, fleet: Fleet, weight: Floats):
        self._problem, self._fleet, self._weight = problem, fleet, weight
        self._stretches = Stretches.of(fleet, problem.pm_effect)
        self._names = [item.name for item in problem.model.parameters if item.name != "scale"]
        self._variances = _VARIANCES if problem.frailty else {0.0: 1.0}
        self._unit = float(fleet.end.max())

    def explore(self, to_beat: float) -> tuple[Modelled, float] | None:
        """Importance sampling, from the prior and then from ever closer normal proposals."""
        size, axes = (
            int(np.clip(_WORK / len(self._stretches), _FEWEST_POINTS, _MOST_POINTS)),
            len(self._names),
        )
        even = _even_scores(size, axes)
        if self._evaluate(even[:_PROBES] - np.eye(axes)[0]).gain.max() < to_beat - _HOPELESS:
            return None
        centre: Floats = np.zeros(axes)
        root: Floats = np.eye(axes)
        for _ in range(_MOST_ROUNDS):
            points = self._evaluate(centre + even @ root.T)
            favour = np.sum(even**2 - points.scores**2, axis=1) / 2 + np.linalg.slogdet(root)[1]
            logs = points.gain + favour[:, None]
            by_point = logsumexp(logs, axis=1)
            if _worth(by_point) > size / 6:
                break
            while _worth(by_point) < size / 6:
                by_point = np.maximum(by_point - by_point.max(), -1e9) * 0.7
            chances = np.exp(by_point - logsumexp(by_point))
            centre = chances @ points.scores
            spread = np.cov(points.scores.T, aweights=chances)
            root = np.linalg.cholesky(1.5 * spread + 1e-10 * np.eye(axes)).astype(float)
        gain = float(logsumexp(logs))
        return self._forecaster(points, np.exp(logs - gain)), gain - np.log(size)

    def _values(self, scores: Floats) -> dict[str, Floats]:
        """The ends of a share's range have a prior chance of their own."""
        shares = np.clip(1.2 * ndtr(scores) - 0.1, 0, 1)
        values = dict(zip(self._names, shares.T, strict=True))
        values["shape"] = 1 + np.exp(np.minimum(0.7 * scores[:, 0], 2.2))
        values["theta"] = values["theta"] ** _MODELS[self._problem.name]
        return values

    def _evaluate(self, scores: Floats) -> _Points:
        lot = max(1, _LOT_CELLS // len(self._stretches))
        parts = [self._evaluate_lot(scores[first : first + lot]) for first in range(0, len(scores), lot)]
        return _Points(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    def gain_at(self, values: Mapping[str, Floats]) -> float:
        return float(self._without_frailty(values)[0][0])

    def _without_frailty(self, tried: Mapping[str, Floats]) -> tuple[Floats, Floats]:
        """The gain at the best level, and each system's mean at a level of 1."""
        checkpoint()
        fleet, weight, stretches = self._fleet, self._weight, self._stretches
        values = {name: tried[name][:, None] for name in self._names}
        model, log_risk, failed = self._problem.model, fleet.columns[_RISK], fleet.failed
        values["scale"] = np.full((1, 1), self._unit)
        [(_, state)] = model.states(stretches, values)
        integral = model.integral(state, values, stretches.start, stretches.stop)
        at_failures = (model.log_intensity(state, values, stretches.stop) + log_risk)[:, failed]
        means = np.add.reduceat(integral * (np.exp(log_risk) * fleet.watched), fleet.first_row, axis=1)
        log_rate = np.log(means @ weight / (weight @ fleet.exposure_by_system))
        total = weight @ fleet.failures_by_system
        return at_failures @ weight[fleet.system[failed]] - total * log_rate, means

    def _evaluate_lot(self, scores: Floats) -> _Points:
        gain, means = self._without_frailty(self._values(scores))
        counts, weight = self._fleet.failures_by_system.astype(float), self._weight
        total, due = weight @ counts, means @ weight
        means *= (total / due)[:, None]
        gains, information = [], []
        for variance, chance in self._variances.items():
            information.append((means / (1 + variance * means)) @ weight)
            mixed = mixed_likelihood(counts, means, weight, variance) + total
            gains.append(gain + mixed + np.log(chance * np.sqrt(total / information[-1])))
        return _Points(scores, np.transpose(gains), np.log(total / due), np.transpose(information))

    def _forecaster(self, points: _Points, chances: Floats) -> Modelled:
        def draws(cells: Integers, factor: Floats | float) -> Draws:
            point, frailty = np.unravel_index(cells, chances.shape)
            values = self._values(points.scores[point])
            values["scale"] = self._unit * np.exp(
                -(points.log_level[point] + np.log(factor)) / values["shape"]
            )
            variances = np.array(list(self._variances))[frailty]
            return Draws({**values, _RISK: np.ones(cells.size), FRAILTY.name: variances})

        def plausible(count: int, random: np.random.Generator) -> Draws:
            cells = random.choice(chances.size, count, p=chances.ravel())
            information = points.information.ravel()[cells]
            return draws(cells, random.gamma(information, 1 / information))

        centre = chances.sum(axis=1) @ points.scores
        nearest = np.sum((points.scores - centre) ** 2, axis=1).argmin()
        frailty = np.searchsorted(np.cumsum(chances.sum(axis=0)), 0.5)
        estimate = draws(np.array([nearest * chances.shape[1] + frailty]), 1.0)
        return Modelled(self._problem, self._problem.family.title, estimate, plausible)


def _even_scores(count: int, axes: int) -> Floats:
    """Normal scores from a sequence that fills a cube evenly, however few of them are taken."""
    strides = np.sqrt([2, 3, 5])[:axes]
    scores: Floats = ndtri((0.5 + np.arange(count)[:, None] * strides) % 1)
    return scores


def _worth(logs: Floats) -> float:
    """How many independent draws these weights are worth."""
    return float(np.exp(2 * logsumexp(logs) - logsumexp(2 * logs)))
