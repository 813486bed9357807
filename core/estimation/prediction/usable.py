"""The fit that a decision rests on, and what to say about it."""

from dataclasses import replace

from core.estimation.assessment.choice import ModelChoice, chosen_fit, constant_rate
from core.estimation.inference.caveats import too_few_for_limits
from core.estimation.inference.fitted import IntensityFit
from core.estimation.investigation import Investigation
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.notes import Note

_CARRIED = (
    "few-failures",
    "few-jobs",
    "late-entry",
    "unobserved-time",
    "same-time",
    "coarse-times",
    "previous-value",
)
"""A parameter that is vague or at an end of its range needs no note: the draws allow for it."""


def usable_fit(investigation: Investigation, choice: ModelChoice) -> IntensityFit:
    fit = chosen_fit(investigation, choice)
    if choice.model is None and not is_usable(fit):
        fit = chosen_fit(investigation, constant_rate(choice))
    if too_few_for_limits(fit.problem):
        raise InputError(
            f"{wording.counted(fit.failure_count, 'failure')} cannot determine the {len(fit.problem.free)} "
            f"parameters of “{fit.label}”. Choose a simpler model, such as the constant rate."
        )
    if not is_usable(fit):
        raise InputError(
            f"The likelihood of “{fit.label}” has no proper maximum on this data, so nothing can be "
            "concluded from its fit. Choose a simpler model."
        )
    return fit


def is_usable(fit: IntensityFit) -> bool:
    return fit.optimum.sound and not too_few_for_limits(fit.problem)


def fit_notes(fit: IntensityFit) -> list[Note]:
    return [replace(note, about="") for note in fit.notes if note.code in _CARRIED]
