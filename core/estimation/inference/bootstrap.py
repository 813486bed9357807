"""The parametric bootstrap: draw fleets like the observed one from a fit, and measure each."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from core.estimation.inference.optimum import Optimum, find_optima
from core.estimation.inference.problem import Problem, Sample
from core.estimation.inference.result import Estimate
from core.estimation.inference.wald import Curvature, around, working
from core.estimation.models.process import Process
from core.history.covariates import Design
from core.runtime.arrays import Floats
from core.runtime.errors import InputError
from core.runtime.parallel import map_tasks
from core.runtime.progress import checkpoint

Measure = TypeVar("Measure")

REFIT_NODES = 10
"""The nodes of each refit's search: a rare miss of the highest peak hardly moves a quantile."""
_LOT_WORK = 15_000
_EXPLOSION = 50


@dataclass(frozen=True)
class _Lot(Generic[Measure]):
    source: Problem
    values: Mapping[str, float]
    measure: Callable[[Sequence[Sample]], list[Measure]]
    size: int
    seed: tuple[int, int]


def replicate(
    source: Optimum,
    measure: Callable[[Sample], Measure],
    count: int,
    seed: int,
    label: str,
    *,
    cost: float = 1,
) -> list[Measure]:
    """`measure` on each of `count` fleets, leaving out those that it refuses. It must be picklable.

    The fleets keep the windows, the preventive work and the covariates. Lots are seeded one by one,
    so the result does not depend on how many processes share them.
    """
    return _in_lots(source, partial(_measure_each, measure), count, seed, label, cost)


def refit(
    source: Optimum, measure: Callable[[Optimum], Measure], count: int, seed: int, label: str
) -> list[Measure]:
    """As `replicate`, measuring the same model's fit to each fleet. Small fleets are fitted together."""
    return _in_lots(source, partial(_measure_refits, source.problem, measure), count, seed, label, 1)


def _in_lots(
    source: Optimum,
    measure: Callable[[Sequence[Sample]], list[Measure]],
    count: int,
    seed: int,
    label: str,
    cost: float,
) -> list[Measure]:
    size = int(np.clip(_LOT_WORK / (source.problem.work * cost), 1, 50))
    lots = [
        _Lot(source.problem, source.values, measure, min(size, count - first), (seed, first))
        for first in range(0, count, size)
    ]
    return [result for results in map_tasks(_measure_lot, lots, label) for result in results]


def process_of(problem: Problem, values: Mapping[str, float]) -> Process:
    return Process(problem.name, values, problem.memory, problem.pm_effect, problem.form)


def covariates_follow_failures(sample: Sample) -> bool:
    """Whether covariates change at failures, so that a new history cannot keep their times."""
    rows = np.flatnonzero(sample.fleet.failed)
    return bool((sample.design.matrix[rows] != sample.design.matrix[rows + 1]).any())


def _measure_lot(lot: _Lot[Measure]) -> list[Measure]:
    sample = lot.source.sample
    drawn = process_of(lot.source, lot.values).draw_many(
        sample.fleet,
        lot.size,
        np.random.default_rng(lot.seed),
        lot.source.log_risk(lot.values),
        keep_count=covariates_follow_failures(sample),
        most_failures=_EXPLOSION * (int(sample.fleet.failures_by_system.max()) + 20),
    )
    return lot.measure(
        [
            Sample(fleet, Design(sample.design.terms, sample.design.matrix[rows]))
            for fleet, rows in drawn
            if fleet is not None and fleet.failure_count
        ]
    )


def _measure_each(measure: Callable[[Sample], Measure], samples: Sequence[Sample]) -> list[Measure]:
    results = []
    for sample in samples:
        checkpoint()
        with suppress(InputError):
            results.append(measure(sample))
    return results


def _measure_refits(
    problem: Problem, measure: Callable[[Optimum], Measure], samples: Sequence[Sample]
) -> list[Measure]:
    problems = [replace(problem, sample=sample) for sample in samples]
    return [measure(optimum) for optimum in find_optima(problems, REFIT_NODES)]


def _studentised(truth: Mapping[str, float], optimum: Optimum) -> Floats:
    """For each free parameter, its error in standard errors; NaN where the refit has none."""
    curvature = Curvature(optimum)
    errors, values = curvature.errors if optimum.sound else {}, curvature.neighbours[-1]
    return np.array(
        [
            (working(item.domain, values[item.name]) - working(item.domain, truth[item.name]))
            / errors.get(item.name, np.nan)
            for item in optimum.problem.free
        ]
    )


def bootstrap_estimates(curvature: Curvature, level: float, count: int, seed: int) -> dict[str, Estimate]:
    """Studentised limits, for the parameters with a standard error in the fit and nearly all refits."""
    optimum = curvature.optimum
    if not curvature.errors:
        return {}
    problem, tail = optimum.problem, (1 - level) / 2
    pivots = np.reshape(
        refit(optimum, partial(_studentised, optimum.values), count, seed, "Bootstrapping"),
        (-1, len(problem.free)),
    )
    estimates = {}
    for item, column in zip(problem.free, pivots.T, strict=True):
        finite = column[np.isfinite(column)]
        # The refits without an error are the extreme ones, so many of them would hide a tail.
        if item.name in curvature.errors and finite.size >= max((1 - 2 * tail) * column.size, 0.8 * count):
            low, high = np.quantile(finite, [tail, 1 - tail], method="weibull").tolist()
            error = curvature.errors[item.name]
            estimates[item.name] = around(item.domain, optimum.values[item.name], error, -high, -low)
    return estimates


def p_value(observed: float, replicates: Floats) -> float:
    """The share of fleets, the observed one among them, with a statistic at least as large."""
    return float((1 + np.count_nonzero(replicates >= observed - 1e-7)) / (1 + replicates.size))
