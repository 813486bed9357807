"""From a fleet to the life of its part: the renewal fit, and the checks that its lives are alike."""

from contextlib import suppress
from dataclasses import dataclass, replace

from core.estimation.growth.known_life import known_life
from core.estimation.growth.life import LifeLimits, Lives, WeibullLife, require_enough_failures, weibull_life
from core.estimation.inference.fitted import IntensityFit, fit_problem, with_spreading_told
from core.estimation.inference.options import FitOptions
from core.estimation.inference.problem import Problem, Sample
from core.estimation.inference.result import Estimate
from core.estimation.models.stretches import PmEffect
from core.history import same_time
from core.history.fleet import Fleet
from core.runtime.errors import InputError
from core.runtime.notes import Note

_STRONG_DOUBT = 0.99


@dataclass(frozen=True, eq=False)
class PartLife:
    fleet: Fleet
    """After the same-time rule."""
    pm_effect: PmEffect
    notes: tuple[Note, ...]
    weibull: WeibullLife
    shortening: Estimate | None = None
    """How many times longer each life is than the next, if that is clearly not 1."""
    seen_from_new: WeibullLife | None = None
    """Without the lives whose start was assumed, if there are such lives and the rest can be fitted."""
    own_shape: Estimate | None = None
    """Where the shape was given: the one that the lives themselves show, if they can."""
    is_told: bool = False
    """Whether the orders themselves say which work replaced the part."""
    doubt: str = ""
    """Why these may not be the lives of a part at all, but only the gaps between its repairs."""


def part_life(fleet: Fleet, options: FitOptions, limits: LifeLimits) -> PartLife:
    """Unless the options say whether preventive work replaces the part, the likelihood decides."""
    fleet.require_times("A Weibull life")
    require_enough_failures(fleet.failure_count)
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
    notes = with_spreading_told(fit, fleet, options).notes
    return PartLife(sample.fleet, fit.pm_effect, notes, weibull, shortening, seen_from_new)


def known_part_life(fleet: Fleet, options: FitOptions) -> PartLife:
    """With the shape in `options.fix`, and perhaps the scale. It needs no failures.

    Coarse times are taken as recorded: it is an estimated shape that they mislead.
    """
    fleet.require_times("A Weibull life")
    timed = (
        same_time.for_fitting(fleet, options.same_time, draw_coarse=False) if fleet.failure_count else fleet
    )
    effects: list[PmEffect] = ["none", "renewal"] if fleet.pm_count else ["none"]
    found = {
        effect: known_life(Lives.of(timed, pm_replaces=effect == "renewal"), dict(options.fix), options.level)
        for effect in ([options.pm_effect] if options.pm_effect else effects)
    }
    # Without a failure the likelihood cannot choose, and the shorter life is the safer claim.
    effect, weibull = max(
        found.items(), key=lambda it: it[1].log_likelihood if fleet.failure_count else -it[1].scale.estimate
    )
    own_shape = None
    with suppress(InputError):
        own_shape = weibull_life(weibull.lives, level=_STRONG_DOUBT).shape
    return PartLife(timed, effect, tuple(same_time.added_notes(timed, fleet)), weibull, own_shape=own_shape)


def life_of_fit(fit: IntensityFit) -> WeibullLife | None:
    """The life that a renewal fit describes; None for another model, or if parts differ from each other.

    Across unobserved time the model guesses each part's age, where a life leaves it out.
    """
    problem = fit.problem
    adjusted = problem.fixed or set(fit.parameters) != {"shape", "scale"}
    if fit.model != "renewal" or adjusted or not fit.optimum.sound or problem.sample.fleet.has_pauses:
        return None
    lives = Lives.of(problem.sample.fleet, pm_replaces=fit.pm_effect == "renewal")
    try:
        return weibull_life(lives, level=fit.level, limits="wald" if fit.intervals == "wald" else "profile")
    except InputError:
        return None
