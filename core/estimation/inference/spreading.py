"""Whether spreading the times within their recording step has moved a fit."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from core.estimation.inference.optimum import Optimum, find_optimum
from core.estimation.inference.options import FitOptions
from core.estimation.inference.problem import Problem, Sample
from core.estimation.inference.result import Estimate
from core.estimation.inference.wald import Curvature
from core.estimation.models.parameters import Domain
from core.history import same_time
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.arrays import Floats
from core.runtime.errors import InputError

_MUCH = 0.1
"""A move counts if it is this share both of the estimate and of its standard error."""
_LEAST_SHARE_MOVE = 0.02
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
    # A quick climb from the estimate settles the usual case, in which nothing moved.
    climbed = _values_with_step(problem, recorded, options, 0.0, optimum.point)
    free = [item for item in problem.free if item.name in climbed]
    if free and not any(_moved(climbed[item.name], estimates[item.name], item.domain) for item in free):
        return ""
    exact = _values_with_step(problem, recorded, options, 0.0)
    # Where an estimate depends on just how far apart ties are put, it has no exact value.
    nearly = (
        _values_with_step(problem, recorded, options, same_time.recording_step(recorded) / 100)
        if tied
        else exact
    )
    moves = [
        f"{name} from {wording.number(exact[name])} to {wording.number(estimates[name].estimate)}"
        for item in problem.free
        if (name := item.name) in exact.keys() & nearly.keys()
        and _moved(exact[name], estimates[name], item.domain)
        and abs(nearly[name] - exact[name]) < _MUCH * abs(estimates[name].estimate - exact[name])
    ]
    return (
        f"Spreading the times moved {wording.listed(moves)}. {same_time.HOW_TO_TAKE_AS_EXACT}"
        if moves
        else ""
    )


def _values_with_step(
    problem: Problem, recorded: Fleet, options: FitOptions, step: float, near: Floats | None = None
) -> dict[str, float]:
    """The estimates that the data then gives; none if the fit fails."""
    try:
        sample = Sample.prepare(replace(recorded, step=step), options)
        found = find_optimum(replace(problem, sample=sample), near=near)
    except InputError:
        return {}
    values = Curvature(found).neighbours[-1] if found.sound else {}
    return {name: value for name, value in values.items() if name not in found.vanished}


def _moved(exact: float, spread: Estimate, domain: Domain) -> bool:
    move = abs(spread.estimate - exact)
    # A share at the end of its range has no standard error; any other parameter without one is adrift.
    least = _MUCH * spread.se if spread.se else _LEAST_SHARE_MOVE if domain is Domain.SHARE else np.inf
    return bool(move > max(least, _MUCH * abs(exact)))
