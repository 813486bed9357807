"""Whether spreading the times within their recording step has moved a fit."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from core.estimation.inference.likelihood import Likelihood
from core.estimation.inference.maximise import maximise
from core.estimation.inference.optimum import Optimum, find_optimum
from core.estimation.inference.options import FitOptions
from core.estimation.inference.problem import Problem, Sample
from core.estimation.inference.result import Estimate
from core.estimation.models.parameters import Domain
from core.history import same_time
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.arrays import Floats
from core.runtime.errors import InputError

_MUCH = 0.1
"""A move counts if it is this share both of the estimate and of its standard error."""
_LEAST_SHARE_MOVE = 0.02
_ROUGHLY = 5e-4
"""A log-likelihood this near its maximum leaves estimates a thirtieth of a standard error from theirs."""
_MOST_TIED = 0.1
"""With more of the failures tied than this, the times are plainly not exact."""


def effect_of_spreading(
    optimum: Optimum, estimates: Mapping[str, Estimate], recorded: Fleet, options: FitOptions
) -> str:
    """A sentence with both values of each estimate that moved much; empty if none did."""
    problem = optimum.problem
    kept = same_time.merged(recorded, options.same_time)
    tied = int(np.count_nonzero(kept.failed & (kept.time == kept.start)))
    spread = not np.array_equal(kept.time, problem.sample.fleet.time)
    if (
        not spread
        or same_time.is_exact(recorded)
        or tied > _MOST_TIED * kept.failure_count
        or not optimum.sound
    ):
        return ""

    def moves(values_in: Callable[[Problem], dict[str, float]]) -> list[str]:
        def with_step(step: float) -> dict[str, float]:
            return values_in(replace(problem, sample=Sample.prepare(replace(recorded, step=step), options)))

        exact = with_step(0.0)
        moved = [
            item.name
            for item in problem.free
            if item.name in exact and _moved(exact[item.name], estimates[item.name], item.domain)
        ]
        # Where an estimate depends on just how far apart ties are put, it has no exact value.
        nearly = with_step(same_time.recording_step(recorded) / 100) if tied and moved else exact
        return [
            f"{name} from {wording.number(exact[name])} to {wording.number(estimates[name].estimate)}"
            for name in moved
            if name in nearly
            and abs(nearly[name] - exact[name]) < _MUCH * abs(estimates[name].estimate - exact[name])
        ]

    # A quick climb from the estimate settles the usual case, in which nothing moved.
    told = moves(partial(_climbed, optimum.point)) and moves(_searched)
    return (
        f"Spreading the times moved {wording.listed(told)}. {same_time.HOW_TO_TAKE_AS_EXACT}" if told else ""
    )


def _climbed(start: Floats, problem: Problem) -> dict[str, float]:
    likelihood = Likelihood(problem)
    found = maximise(likelihood, start[None], likelihood.settled, tolerance=_ROUGHLY, follow_constraint=False)
    return _values(Optimum(likelihood, found)) if np.isfinite(found.values[0]) else {}


def _searched(problem: Problem) -> dict[str, float]:
    """No estimates if the fit fails."""
    try:
        found = find_optimum(problem)
    except InputError:
        return {}
    return _values(found) if found.sound else {}


def _values(optimum: Optimum) -> dict[str, float]:
    vanished = optimum.vanished
    return {name: value for name, value in optimum.values.items() if name not in vanished}


def _moved(exact: float, spread: Estimate, domain: Domain) -> bool:
    move = abs(spread.estimate - exact)
    # A share at the end of its range has no standard error; any other parameter without one is adrift.
    least = _MUCH * spread.se if spread.se else _LEAST_SHARE_MOVE if domain.is_effect else np.inf
    return bool(move > max(least, _MUCH * abs(exact)))
