"""What sets each system's rate apart: its latest covariates, and its frailty given its history."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from core.estimation.inference.problem import FRAILTY, Problem
from core.estimation.prediction.draws import Draws
from core.estimation.prediction.practice import latest_covariates
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint

_LOT_CELLS = 200_000


class Frailty(NamedTuple):
    """A gamma distribution."""

    mean: Floats
    spread: Floats
    """Its variance over its mean squared."""


def log_risks(problem: Problem, draws: Draws, systems: Integers) -> Floats:
    """Of the covariates, with a row for each system and a column for each draw."""
    logs: Floats = latest_covariates(problem.sample)[systems] @ draws.matrix(problem.sample.design.names).T
    return logs


def frailties(problem: Problem, draws: Draws, systems: Integers) -> Frailty | None:
    """With variance v, N failures and an integrated intensity E, the mean is (1 + v N)/(1 + v E)."""
    if not problem.frailty:
        return None
    variance = draws.values[FRAILTY.name]
    surprise = 1 + variance * problem.sample.fleet.failures_by_system[systems, None]
    return Frailty(surprise / (1 + variance * _expected_so_far(problem, draws)[systems]), variance / surprise)


def frailty_means(problem: Problem, values: Mapping[str, float]) -> Floats:
    """For each system, the factor on its rate that its own record suggests."""
    draws = Draws({name: np.array([value]) for name, value in values.items()})
    frailty = frailties(problem, draws, np.arange(problem.sample.fleet.system_count))
    assert frailty is not None
    return frailty.mean[:, 0]


def _expected_so_far(problem: Problem, draws: Draws) -> Floats:
    stretches, model, design = problem.stretches, problem.model, problem.sample.design
    totals = np.empty((stretches.system_starts.size, len(draws)))
    lot = max(1, _LOT_CELLS // len(stretches))
    with np.errstate(all="ignore"):
        for first in range(0, len(draws), lot):
            checkpoint()
            some = draws[first : first + lot]
            values = {item.name: some.values[item.name][:, None] for item in model.parameters}
            risk = np.exp(design.matrix @ some.matrix(design.names).T)
            totals[:, first : first + lot] = np.add.reduceat(
                model.terms(stretches, values).integral.T * risk, stretches.system_starts
            )
    return totals
