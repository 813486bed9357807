"""The reasons to doubt a Cox fit, each with what to do about it."""

import math
from collections.abc import Iterator

import numpy as np

from core.estimation.cox.effects import covariate_title
from core.estimation.cox.result import CoxFit
from core.history.fleet import Fleet
from core.history.watching import memory_notes
from core.runtime import wording
from core.runtime.notes import Note

FEW_SYSTEMS = 20
_FAILURES_PER_TERM = 10
_GREAT_INFLUENCE = 2.0
"""One system moving an estimate by this many model-based errors."""


def cautions(fleet: Fleet, fit: CoxFit) -> Iterator[Note]:
    yield from _infinite(fit)
    if not fit.regression.converged:
        yield Note("not-converged", "The fit did not settle, so do not rely on it. Try fewer covariates.")
    if fit.failure_count < (needed := _FAILURES_PER_TERM * fit.parameter_count):
        text = (
            f"Estimates and limits are rough: {wording.counted(fit.parameter_count, 'coefficient')} would "
            f"need about {needed:,} failures, and the data has {fit.failure_count:,}."
        )
        yield Note("few-failures", text)
    yield from _few_systems(fit)
    yield from _influence(fleet, fit)
    if fit.options.eliminate is not None:
        text = (
            "The covariates were selected on this same data, so the remaining p-values are optimistic, "
            "the limits too narrow and the effects somewhat overstated."
        )
        yield Note("selected", text)
    yield from _history(fleet, fit)


def _infinite(fit: CoxFit) -> Iterator[Note]:
    names = [name for name, found in fit.parameters.items() if math.isinf(found.estimate)]
    if names:
        text = (
            f"The coefficient of {wording.listed(f'“{name}”' for name in names)} is infinite, so the size of "
            "its effect cannot be estimated. That happens when a level has no failures, or a value separates "
            "the failures perfectly. Merge rare levels, or leave the covariate out."
        )
        yield Note("degenerate", text, names[0])
    if names := [name for name, found in fit.parameters.items() if math.isnan(found.estimate)]:
        text = (
            f"No size is given for {wording.listed(f'“{name}”' for name in names)}: it rests on few "
            "failures, and the other conditions move it over a hundredfold. Extreme values of a size do "
            "that, and then its logarithm fits better: name it as log(NAME)."
        )
        yield Note("few-failures", text, names[0])


def _few_systems(fit: CoxFit) -> Iterator[Note]:
    systems = wording.counted(fit.stretches.system_count, "system")
    thin = dict.fromkeys(
        f"“{effect.covariate}”"
        for effect in fit.effects
        if effect.name in fit.thin and math.isfinite(fit.parameters[effect.name].estimate)
    )
    cautious = "Limits and p-values allow for that, and are never bolder than model-based ones"
    if fit.parameter_count and not fit.robust:
        text = (
            f"Robust errors cannot be worked out from {systems}, so all errors are model-based. They "
            "assume that the model captures every link between one system's failures, and may be too small."
        )
        yield Note("few-systems", text)
    elif thin and fit.stretches.system_count < FEW_SYSTEMS:
        text = f"With only {systems}, robust errors are unreliable and tend to be too small. {cautious}"
        yield Note("few-systems", f"{text}.")
    elif thin:
        text = f"Few systems fail at some levels of {wording.listed(thin)}, so robust errors are unreliable"
        yield Note("few-systems", f"{text} there. {cautious}.")


def _influence(fleet: Fleet, fit: CoxFit) -> Iterator[Note]:
    regression = fit.regression
    finite = np.flatnonzero(~regression.infinite)
    if fit.stretches.system_count < FEW_SYSTEMS or not finite.size:
        return
    covariance = regression.model_covariance
    shifts = (
        np.abs(covariance @ regression.system_scores)[finite] / np.sqrt(np.diag(covariance))[finite, None]
    )
    swayed = finite[shifts.max(axis=1) > _GREAT_INFLUENCE]
    if swayed.size:
        system = fleet.names[np.unique(fit.stretches.system)[shifts.max(axis=0).argmax()]]
        names = dict.fromkeys(f"“{fit.effects[term].covariate}”" for term in swayed)
        text = (
            f"The effect of {wording.listed(names)} leans heavily on single systems, above all {system}. "
            "Look for extreme values there. A skewed covariate often fits better as its logarithm, log(NAME)."
        )
        yield Note("influential", text, fit.effects[swayed[0]].name)


def _history(fleet: Fleet, fit: CoxFit) -> Iterator[Note]:
    from_history = dict.fromkeys(covariate_title(each.covariate) for each in fit.effects if each.from_history)
    model, late = fit.options.assumed, int(np.count_nonzero(fleet.entry > 0))
    remembers = model.clock == "gap" or model.strata == "failure number" or bool(from_history)
    if remembers:
        yield from memory_notes(fleet)
    if late and remembers:
        text = (
            f"Records begin late for {wording.counted(late, 'system')}. Gaps and failure numbers are counted "
            "as if there had been no failure before the records began."
        )
        yield Note("late-entry", text)
    if model.strata == "system" and from_history:
        text = (
            f"Comparing a system with itself biases the effect of {wording.listed(from_history)}, strongly "
            "so when systems have few failures. Judge it under another assumption."
        )
        yield Note("biased", text)
    if (unseen := np.flatnonzero(fleet.exposure_by_system == 0)).size:
        names = wording.listed(fleet.names[index] for index in unseen)
        yield Note("zero-length", f"Observed for no time at all, and so left out: system {names}.")
