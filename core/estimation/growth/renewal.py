"""From a fleet to the life of its part: the renewal fit, and the checks that its lives are alike."""

from contextlib import suppress
from dataclasses import dataclass, replace

from core.estimation.growth.life import LifeLimits, Lives, WeibullLife, weibull_life
from core.estimation.inference.fitted import IntensityFit, fit_problem, with_spreading_told
from core.estimation.inference.options import FitOptions
from core.estimation.inference.problem import Problem, Sample
from core.estimation.inference.result import Estimate
from core.estimation.models.stretches import PmEffect
from core.history.fleet import Fleet
from core.runtime.errors import InputError

_STRONG_DOUBT = 0.99


@dataclass(frozen=True, eq=False)
class PartLife:
    fit: IntensityFit
    weibull: WeibullLife
    shortening: Estimate | None
    """How many times longer each life is than the next, if that is clearly not 1."""
    seen_from_new: WeibullLife | None
    """Without the lives whose start was assumed, if there are such lives and the rest can be fitted."""


def part_life(fleet: Fleet, options: FitOptions, limits: LifeLimits) -> PartLife:
    """Unless the options say whether preventive work replaces the part, the likelihood decides."""
    fleet.require_times("A Weibull life")
    sample = Sample.prepare(fleet, options)
    effects: list[PmEffect] = ["none", "renewal"] if fleet.pm_count else ["none"]
    choices = [options] if options.pm_effect else [replace(options, pm_effect=effect) for effect in effects]
    fits = [fit_problem(Problem.pose(sample, "renewal", choice), options.level) for choice in choices]
    fit = max(fits, key=lambda each: each.log_likelihood)
    options = replace(options, pm_effect=fit.pm_effect)
    lives = Lives.of(sample.fleet, pm_replaces=fit.pm_effect == "renewal")
    weibull, from_new = weibull_life(lives, level=options.level, limits=limits), lives.start == 0
    ratio = fit_problem(Problem.pose(sample, "geometric", options), _STRONG_DOUBT).parameters["ratio"]
    seen_from_new = None
    if not from_new.all():
        with suppress(InputError):
            seen_from_new = weibull_life(lives[from_new])
    shortening = ratio if ratio.excludes(1) else None
    return PartLife(with_spreading_told(fit, fleet, options), weibull, shortening, seen_from_new)


def life_of_fit(fit: IntensityFit) -> WeibullLife | None:
    """The life that a renewal fit describes; None for another model, or if parts differ from each other.

    Across unobserved time the model guesses each part's age, where a life leaves it out.
    """
    problem = fit.problem
    adjusted = problem.fixed or problem.frailty or problem.coefficients or fit.pm_effect == "estimated"
    if fit.model != "renewal" or adjusted or not fit.optimum.sound or problem.sample.fleet.has_pauses:
        return None
    lives = Lives.of(problem.sample.fleet, pm_replaces=fit.pm_effect == "renewal")
    try:
        return weibull_life(lives, level=fit.level, limits="wald" if fit.intervals == "wald" else "profile")
    except InputError:
        return None
