"""The form fields that choose an intensity model, for any settings that inherit `ModelChoice`."""

from collections.abc import Callable
from typing import Any

from core.analyses.offers import (
    MODELS,
    about_baseline,
    about_pm,
    against_frailty,
    assumption,
    baselines,
    can_harm,
    estimates_pm,
    has_memory,
    likelihoods,
    memories,
    parameter_names,
    pm_effects,
    referable,
    titled,
)
from core.analyses.surveys import levels_of
from core.history.fleet import Fleet
from gui.forms import Choice, Flag, Item, Pairs, Several
from gui.forms.fields import Options


def reference_levels(columns: Callable[[Fleet, Any], Options]) -> Pairs:
    return Pairs(
        "reference",
        "Reference levels",
        columns,
        lambda fleet, _, name: levels_of(fleet).get(name, ()),
        help="What other levels are compared with. Choosing one treats numbers as codes.",
        visible=lambda fleet, settings: bool(columns(fleet, settings)),
    )


def automatic_model(otherwise: str) -> Choice:
    """For a page whose own choice is not the best ranked."""
    return Choice(
        "model",
        "Model",
        [(None, "Automatic"), *MODELS],
        help=lambda fleet, choice: (
            assumption(fleet, choice) if choice.model else otherwise * (not getattr(choice, "average", False))
        ),
    )


MAIN_FIELDS: tuple[Item, ...] = (
    Choice(
        "model",
        "Model",
        [(None, "The best ranked"), *MODELS],
        help=assumption,
    ),
    Choice("baseline", "Baseline", baselines, help=about_baseline),
    Choice("memory", "Memory", memories, help="How many failures back a repair reaches.", visible=has_memory),
    Choice(
        "pm_effect",
        "Preventive work",
        pm_effects,
        help=about_pm,
        visible=lambda fleet, _: fleet.pm_count > 0,
    ),
    Several(
        "covariates",
        "Conditions that raise or lower the rate",
        lambda fleet, _: titled(fleet.explaining_names),
        visible=lambda fleet, choice: bool(fleet.explaining_names or choice.covariates),
    ),
    Flag(
        "frailty",
        "Systems differ by chance (frailty)",
        disabled=against_frailty,
    ),
)

FURTHER_FIELDS: tuple[Item, ...] = (
    Choice(
        "pm_memory",
        "Preventive work reaches",
        [("inf", "All the age gathered"), (1, "The age since the last event")],
        visible=lambda fleet, choice: estimates_pm(fleet, choice) or choice.pm_memory != "inf",
    ),
    Flag(
        "harmful",
        "Work may leave a system worse",
        visible=lambda fleet, choice: choice.harmful or can_harm(fleet, choice),
    ),
    reference_levels(referable),
    Pairs(
        "fix",
        "Hold parameters at",
        parameter_names,
        placeholder="Estimate",
        visible=lambda _, choice: choice.model is not None or bool(choice.fix),
    ),
    Choice(
        "likelihood",
        "Likelihood",
        likelihoods,
        help="The published form does not learn from each gap which repairs were perfect.",
        visible=lambda fleet, choice: len(list(likelihoods(fleet, choice))) > 1,
    ),
)
"""For a page's folded part, beside its level, seed and same-time rule."""
