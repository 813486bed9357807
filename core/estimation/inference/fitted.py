"""A fitted intensity model, with its limits and notes."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from core.estimation.inference import bootstrap, profile_intervals
from core.estimation.inference.caveats import caveats, too_few_for_limits
from core.estimation.inference.memory import Sweep, sweep_memory
from core.estimation.inference.optimum import Optimum, find_optimum
from core.estimation.inference.options import FitOptions, Intervals, memory_text, memory_to_json
from core.estimation.inference.problem import Problem, Sample
from core.estimation.inference.result import Estimate, FitResult
from core.estimation.inference.spreading import effect_of_spreading
from core.estimation.inference.wald import Curvature, around, wald_estimates
from core.estimation.models.parameters import Domain
from core.estimation.models.process import Process
from core.estimation.models.stretches import PmEffect
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.notes import Note

_PM_LABELS = {
    "none": "PM ignored",
    "renewal": "PM renews",
    "estimated": "PM estimated",
    "by-kind": "PM by kind",
}
_EFFICIENCIES = {"theta": "repair_efficiency", "theta_pm": "pm_efficiency"}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class IntensityFit(FitResult):
    pm_effect: PmEffect
    intervals: Intervals
    level: float
    derived: Mapping[str, Estimate]
    """The Crow-AMSAA lambda and the efficiencies 1 - theta, where the model has them."""
    weight: float | None = None
    """Its share of the evidence, within a ranking."""
    same_as: str | None = None
    """The model that stands for it in a ranking, being the same."""

    wald: Mapping[str, Estimate]
    curvature: Curvature
    sweep: Sweep | None

    @property
    def optimum(self) -> Optimum:
        return self.curvature.optimum

    @property
    def problem(self) -> Problem:
        return self.optimum.problem

    @property
    def values(self) -> Mapping[str, float]:
        return self.curvature.neighbours[-1]

    @property
    def process(self) -> Process:
        return bootstrap.process_of(self.problem, self.values)

    @property
    def label(self) -> str:
        """The model's title, with whatever tells this fit from others of the same model."""
        details = [f"memory {memory_text(self.memory)}"] * (self.memory is not None)
        form = self.problem.form
        if self.problem.sample.fleet.pm_count:
            details.append(_PM_LABELS[self.pm_effect] + " with memory 1" * (form.pm_memory == 1))
        return ", ".join((self.problem.family.title_in(form), *details, *["harm allowed"] * form.harmful))

    def to_json(self) -> dict[str, Any]:
        family, form = self.problem.family, self.problem.form
        return {
            **super().to_json(),
            **({"same_as": self.same_as} if self.same_as else {}),
            "baseline": family.baseline(form).name if family.baselines else None,
            "pm_memory": memory_to_json(form.pm_memory),
            "harmful": form.harmful,
            "pm_effect": self.pm_effect,
            "intervals": self.intervals,
            "derived": {name: asdict(estimate) for name, estimate in self.derived.items()},
        }


def fit_intensity(fleet: Fleet, name: str, options: FitOptions) -> IntensityFit:
    fit = fit_problem(Problem.pose(Sample.prepare(fleet, options), name, options), options.level)
    return with_spreading_told(with_intervals(fit, options), fleet, options)


def with_spreading_told(fit: IntensityFit, recorded: Fleet, options: FitOptions) -> IntensityFit:
    """Where spreading the times moved an estimate much, the note that tells of it gains both values."""
    told = [note for note in fit.notes if note.code in ("same-time", "coarse-times")]
    if not told or not (effect := effect_of_spreading(fit.optimum, fit.wald, recorded, options)):
        return fit
    fuller = replace(told[-1], text=f"{told[-1].text} {effect}")
    return replace(fit, notes=tuple(fuller if note is told[-1] else note for note in fit.notes))


def fit_problem(problem: Problem, level: float = 0.95) -> IntensityFit:
    """With Wald limits."""
    sweep = sweep_memory(problem) if problem.searches_memory else None
    optimum = sweep.best if sweep else find_optimum(problem)
    curvature = Curvature(optimum)
    estimates = wald_estimates(curvature, level)
    if not _has_limits(optimum):
        estimates = {name: Estimate(estimate.estimate) for name, estimate in estimates.items()}
    estimates |= {name: Estimate(math.nan) for name in optimum.vanished}
    return IntensityFit(
        model=problem.name,
        memory=optimum.problem.memory,
        log_likelihood=optimum.log_likelihood,
        parameters=estimates,
        parameter_count=len(problem.free) + (sweep is not None),
        failure_count=problem.sample.fleet.failure_count,
        notes=caveats(curvature, estimates, sweep),
        pm_effect=problem.pm_effect,
        intervals="wald",
        level=level,
        derived=_derived(curvature, estimates, level),
        wald=estimates,
        curvature=curvature,
        sweep=sweep,
    )


def with_intervals(fit: IntensityFit, options: FitOptions) -> IntensityFit:
    """Replace Wald limits by those asked for; by default by profile limits, where these are quick."""
    method = options.intervals or ("profile" if profile_intervals.is_quick(fit.optimum) else "wald")
    free = [item.name for item in fit.problem.free if item.name not in fit.optimum.vanished]
    if method == "wald" or not free or not _has_limits(fit.optimum):
        return fit
    found: dict[str, Estimate] = {}
    notes = []
    if method == "bootstrap":
        found = bootstrap.bootstrap_estimates(fit.curvature, fit.level, options.replicates, options.seed)
    if rest := [name for name in free if name not in found]:
        profiled = profile_intervals.profile_estimates(fit.curvature, fit.wald, fit.level, rest)
        found |= profiled
        if method == "bootstrap" and profiled:
            text = (
                f"Too many refits left {wording.listed(profiled)} without a standard error, as happens "
                "at the end of a range, for a studentised bootstrap. Profile limits are given for them."
            )
            notes.append(Note("other-limits", text))
    if unfound := [name for name in free if name not in found and fit.wald[name].se]:
        text = f"The profile of {wording.listed(unfound)} could not be followed, so Wald limits are given."
        notes.append(Note("other-limits", text))
    estimates = {**fit.wald, **found}
    return replace(
        fit,
        parameters=estimates,
        intervals=method,
        derived=_derived(fit.curvature, estimates, fit.level),
        notes=(*caveats(fit.curvature, estimates, fit.sweep), *notes),
    )


def _has_limits(optimum: Optimum) -> bool:
    return optimum.sound and not too_few_for_limits(optimum.problem)


def _derived(curvature: Curvature, estimates: Mapping[str, Estimate], level: float) -> dict[str, Estimate]:
    derived = {}
    own = {item.name for item in curvature.optimum.problem.model.parameters}
    if {"shape", "scale"} <= own - set(curvature.optimum.vanished):
        log_lambda, error = curvature.propagate(lambda values: -values["shape"] * np.log(values["scale"]))
        with np.errstate(over="ignore"):
            value, reach = float(np.exp(log_lambda)), curvature.reach("scale", level)[0]
        known = estimates["scale"].se and 0 < error < math.inf
        derived["lambda"] = (
            around(Domain.POSITIVE, value, float(error), -reach, reach) if known else Estimate(value)
        )
    for name in sorted(name for name in own if name.partition("[")[0] in _EFFICIENCIES):
        kept, (stem, *kind) = estimates[name], name.partition("[")
        lower, upper = (None if limit is None else 1 - limit for limit in (kept.upper, kept.lower))
        derived[_EFFICIENCIES[stem] + "".join(kind)] = Estimate(1 - kept.estimate, kept.se, lower, upper)
    return derived
