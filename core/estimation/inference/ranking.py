"""Fit every model that suits the data, and rank them by AICc."""

import logging
import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.estimation.inference.fitted import IntensityFit, fit_problem
from core.estimation.inference.options import FitOptions
from core.estimation.inference.problem import Problem, Sample, form_for, takes_baseline, why_no_frailty
from core.estimation.models import registry
from core.estimation.models.model import Family, Memory
from core.estimation.models.stretches import PmEffect
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.progress import steps

INDISTINGUISHABLE = 4.0
"""Within this difference of AICc, a model keeps real support."""
_MOST_WORK = 1.5e7


@dataclass(frozen=True, eq=False)
class Ranking:
    fits: tuple[IntensityFit, ...]
    """Best first. Those that are degenerate, or have too many parameters for the data, come last.
    One that is the `same_as` another keeps its place, with no weight."""
    left_out: tuple[Note, ...] = ()
    """The models that were not fitted, and why."""
    complete: bool = True

    @property
    def distinct(self) -> tuple[IntensityFit, ...]:
        return tuple(fit for fit in self.fits if not fit.same_as)

    @property
    def ranked(self) -> tuple[IntensityFit, ...]:
        return tuple(fit for fit in self.distinct if is_rankable(fit))

    @property
    def contenders(self) -> tuple[IntensityFit, ...]:
        """The best model, and those that the data cannot tell from it."""
        ranked = self.ranked
        return tuple(fit for fit in ranked if fit.aicc < ranked[0].aicc + INDISTINGUISHABLE)


def is_rankable(fit: IntensityFit) -> bool:
    return fit.optimum.sound and math.isfinite(fit.aicc)


def rank(sample: Sample, options: FitOptions, names: Sequence[str] | None = None) -> Ranking:
    *_, last = rank_in_stages(sample, options, names)
    return last


def rank_in_stages(
    sample: Sample, options: FitOptions, names: Sequence[str] | None = None
) -> Iterator[Ranking]:
    """The ranking so far, after each model. One model's failure never stops the others."""
    if options.frailty and (reason := why_no_frailty(None, sample.fleet)):
        raise InputError(reason)
    families = [registry.family(name) for name in dict.fromkeys(names or _on_baseline(options))]
    entries = [(family, effect) for family in families for effect in _pm_effects(family, sample, options)]
    fits: list[IntensityFit] = []
    left_out: list[Note] = []
    fixable: set[str] = set()
    for family, pm_effect in steps(entries, "Comparing models"):
        try:
            problem = _pose(sample, family, replace(options, pm_effect=pm_effect))
            fixable.update(problem.fixed)
            if names is None and _work(problem) > _MOST_WORK:
                raise InputError("It would take too long on this much data. Fit it on its own.")
            fits.append(fit_problem(problem, options.level))
        except InputError as refusal:
            left_out.append(Note("left-out", f"{family.title} was left out. {refusal}", family.name))
        except (ArithmeticError, ValueError):
            logging.getLogger(__name__).exception("Fitting %s failed", family.name)
            text = f"{family.title} was left out: its computation failed on this data."
            left_out.append(Note("left-out", text, family.name))
        else:
            yield Ranking(_weighed(fits), tuple(left_out), complete=False)
    if not fits:
        raise InputError(f"No model could be fitted. {left_out[0].text}")
    if unknown := [name for name, _ in options.fix if name not in fixable]:
        raise InputError(f"No model has a parameter {wording.listed(unknown, last='or')} to fix.")
    yield Ranking(_weighed(fits), tuple(left_out))


def _on_baseline(options: FitOptions) -> list[str]:
    """The models that can rest on the baseline asked for, and the constant rate to measure them by."""
    families = registry.FAMILIES.values()
    return [item.name for item in families if item.name == "hpp" or takes_baseline(item, options.baseline)]


def _pm_effects(family: Family, sample: Sample, options: FitOptions) -> Sequence[PmEffect | None]:
    if family.name == "nhpp" and sample.fleet.pm_count and options.pm_effect is None:
        return [effect for effect in family.pm_effects if effect != "by-kind"]
    return (options.pm_effect,)


def _pose(sample: Sample, family: Family, options: FitOptions) -> Problem:
    """Each model takes the options that concern it."""
    pm_effect = (options.pm_effect or family.pm_effects[0]) if sample.fleet.pm_count else "none"
    form = form_for(family, options, pm_effect)
    own = replace(
        options,
        baseline=None if family.name == "hpp" else options.baseline,
        pm_memory=form.pm_memory,
        harmful=form.harmful,
        memory=None if family.memory is Memory.NONE else options.memory,
        likelihood=options.likelihood if family.has_published_likelihood else "exact",
        fix=(),
    )
    problem = Problem.pose(sample, family.name, own)
    known = {parameter.name for parameter in problem.parameters}
    problem = problem.with_fixed({name: value for name, value in options.fix if name in known})
    problem.check_names()
    return problem


def _work(problem: Problem) -> float:
    """Without exact derivatives, each covariate multiplies the evaluations."""
    return problem.work * (1 if problem.model.proportional else (len(problem.free) / 3) ** 2)


def _with_twins_told(ranked: Sequence[IntensityFit]) -> list[IntensityFit]:
    """Of the models that are one and the same, only the best placed stands for itself."""
    firsts: dict[Hashable, str] = {}
    told = []
    for fit in ranked:
        family, form = fit.problem.family, fit.problem.form
        key = family.same_as.get(fit.memory, family.name), family.baseline(form).name, fit.pm_effect
        first = firsts.setdefault(key, fit.model)
        told.append(fit if first == fit.model else replace(fit, same_as=first))
    return told


def _weighed(fits: Sequence[IntensityFit]) -> tuple[IntensityFit, ...]:
    # Rounding keeps models that are the same on this data in the registry's order, in any time unit.
    ranked = [fit for fit in fits if is_rankable(fit)]
    best = min((fit.aicc for fit in ranked), default=0.0)
    ranked.sort(key=lambda fit: round(fit.aicc - best, 7))
    ranked = _with_twins_told(ranked)
    rest = sorted(
        (fit for fit in fits if not is_rankable(fit)),
        key=lambda fit: (not fit.optimum.sound, fit.parameter_count),
    )
    odds = np.exp(-(np.array([fit.aicc for fit in ranked]) - best) / 2) * [not fit.same_as for fit in ranked]
    return (
        *(replace(fit, weight=float(share)) for fit, share in zip(ranked, odds / odds.sum(), strict=True)),
        *(replace(fit, weight=0.0 if ranked else None) for fit in rest),
    )
