"""Fit the maintenance-quality model to a fleet."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from core.estimation.inference.result import Estimate
from core.estimation.maintenance.cautions import cautions
from core.estimation.maintenance.climbing import QUICK_WORK, highest, work
from core.estimation.maintenance.estimates import Solution, solution_at
from core.estimation.maintenance.options import MODEL, MaintenanceOptions
from core.estimation.maintenance.parameters import Layout, layout_of
from core.estimation.maintenance.records import MaintenanceRecords, records_of
from core.estimation.maintenance.result import MaintenanceFit, MechanismFit, SimplerModel
from core.estimation.maintenance.simpler import simpler_models
from core.estimation.maintenance.surface import MaintenanceSurface, Member
from core.history.fleet import Fleet
from core.runtime.arrays import reuse_freed_memory
from core.runtime.errors import InputError
from core.runtime.progress import steps

_FURTHER_DRAWS = 2


def fit_in_stages(fleet: Fleet, options: MaintenanceOptions) -> Iterator[MaintenanceFit]:
    """First the estimates alone, then with their limits and tests."""
    reuse_freed_memory()
    records = records_of(fleet, options)
    layout = layout_of(records, options)
    solutions = []
    for surface in steps(layout.surfaces, "Searching for the best fit"):
        maxima = highest(surface)
        if not math.isfinite(maxima.values[0]):
            raise InputError(
                "The data is impossible under the fixed values, as a degraded failure is when q is 0, or "
                "a critical one when q is 1. Fix other values."
            )
        solutions.append(solution_at(surface, maxima, options.level, ""))
    yield _assembled(records, options, layout, solutions, {}, "")

    is_quick = work(layout.members[0].likelihood.stretches) <= 4 * QUICK_WORK
    intervals = options.intervals or ("profile" if is_quick else "wald")
    tests = {}
    for index in steps(range(len(solutions)), "Working out limits and tests"):
        solution = solution_at(solutions[index].surface, solutions[index].maxima, options.level, intervals)
        solutions[index] = solution
        redrawn = partial(_redrawn, fleet, options, records, index)
        for member in solution.surface.members:
            tests[member] = simpler_models(solution, member, frozenset(layout.fixed) - layout.idle, redrawn)
    yield _assembled(records, options, layout, solutions, tests, intervals)


def _redrawn(
    fleet: Fleet, options: MaintenanceOptions, records: MaintenanceRecords, index: int
) -> Iterator[MaintenanceSurface]:
    if options.same_time == "spread" and any(note.code == "coarse-times" for note in records.notes):
        for draw in range(1, _FURTHER_DRAWS + 1):
            other = layout_of(records_of(fleet, replace(options, seed=options.seed + draw)), options)
            yield other.surfaces[index]


def _assembled(
    records: MaintenanceRecords,
    options: MaintenanceOptions,
    layout: Layout,
    solutions: Sequence[Solution],
    tests: Mapping[Member, Mapping[str, SimplerModel]],
    intervals: str,
) -> MaintenanceFit:
    solved = [(solution, member) for solution in solutions for member in solution.surface.members]
    parameters: dict[str, Estimate] = {}
    mechanisms = []
    for name, (solution, member) in zip(records.mechanisms, solved, strict=True):
        estimates = solution.estimates(member)
        estimates |= {role: Estimate(math.nan) for role, each in member.names.items() if each in layout.idle}
        if "kappa" in member.names and layout.idle.intersection((member.names["p"], "kappa")):
            estimates["pi"] = Estimate(math.nan)
        hidden = "shape" if options.baseline == "constant" else ""
        parameters |= {each: estimates[role] for role, each in member.names.items() if role != hidden}
        critical = int(member.likelihood.critical.sum())
        mechanisms.append(
            MechanismFit(
                name=name,
                critical=critical,
                degraded=int(member.likelihood.degraded.sum()),
                values=solution.mechanism(member),
                estimates={
                    role: estimate
                    for role, estimate in estimates.items()
                    if role not in ("kappa", *member.terms)
                },
                effects={term: estimates[term] for term in member.terms},
                naive_life=records.fleet.exposure / critical if critical else math.inf,
                degenerate=any(solution.is_at_edge(member.names[role]) for role in ("shape", "scale")),
                tests=tests.get(member, {}),
            )
        )
    fit = MaintenanceFit(
        model=MODEL,
        log_likelihood=float(sum(solution.maxima.values[0] for solution in solutions)),
        parameters=parameters,
        parameter_count=sum(len(solution.surface.axes) for solution in solutions),
        failure_count=records.failure_count,
        options=options,
        records=records,
        mechanisms=tuple(mechanisms),
        intervals=intervals,
        solutions=tuple(solutions),
    )
    return replace(fit, notes=(*cautions(fit, layout, solutions), *records.notes))
