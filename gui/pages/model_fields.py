"""The form fields that choose an intensity model, for any settings that inherit `ModelChoice`."""

from collections.abc import Callable, Sequence
from typing import Any

from core.estimation.assessment.choice import ModelChoice
from core.estimation.cox.effects import covariate_title
from core.estimation.inference.problem import FRAILTY, why_no_frailty
from core.estimation.models.model import Family, Memory, Variant
from core.estimation.models.registry import FAMILIES
from core.history.fleet import Fleet
from gui.forms import Choice, Flag, Item, Pairs, Several
from gui.forms.fields import Options
from gui.pages.surveys import groups_of, levels_of, mode_options, modes_of

_MEMORIES = (*range(1, 21), 25, 30, 40, 50, 75, 100)
_PM_LABELS = {
    "estimated": "Has an effect to be estimated",
    "none": "Is ignored",
    "renewal": "Makes a system new",
}


def _family(choice: ModelChoice) -> Family | None:
    return FAMILIES.get(choice.model or "")


def _assumption(_: Fleet, choice: ModelChoice) -> str:
    family = _family(choice)
    return family.assumption if family else "The one that the data supports best."


def _memories(_: Fleet, choice: ModelChoice) -> Options:
    family = _family(choice)
    if family is None or family.memory is Memory.NONE:
        return [("best", "The best")]
    numbers = sorted({*_MEMORIES, *[choice.memory] * isinstance(choice.memory, int)})
    return [
        ("best", "The best"),
        *((number, str(number)) for number in numbers),
        *[("inf", "Unlimited")] * (family.memory is Memory.ANY),
    ]


def _has_memory(_: Fleet, choice: ModelChoice) -> bool:
    family = _family(choice)
    return choice.memory != "best" or (family is not None and family.memory is not Memory.NONE)


def _pm_effects(_: Fleet, choice: ModelChoice) -> Options:
    family = _family(choice)
    if family is None:
        return [(None, "As each model has it"), *((key, _PM_LABELS[key]) for key in ("none", "renewal"))]
    usual, *others = family.pm_effects
    return [(None, _PM_LABELS[usual]), *((key, _PM_LABELS[key]) for key in others)]


def _about_pm(_: Fleet, choice: ModelChoice) -> str:
    family = _family(choice)
    if family is None or "estimated" in family.pm_effects:
        return ""
    return "Its effect cannot be estimated in this model, which has no age for it to reduce."


def parameter_names(fleet: Fleet, choice: ModelChoice) -> Options:
    if (family := _family(choice)) is None:
        return []
    estimated = fleet.pm_count > 0 and (choice.pm_effect or family.pm_effects[0]) == "estimated"
    names = [item.name for item in family.build(Variant(estimate_pm=estimated)).parameters]
    references = dict(choice.reference)
    for column in choice.covariates:
        if column not in references and column in fleet.columns and fleet.columns[column].dtype != object:
            names.append(column)
    return names + [FRAILTY.name] * choice.frailty


def _likelihoods(_: Fleet, choice: ModelChoice) -> Options:
    family = _family(choice)
    published = family is not None and family.has_published_likelihood
    return [("exact", "Exact"), *[("published", "As published")] * published]


def _referable(fleet: Fleet, choice: ModelChoice) -> Sequence[str]:
    return [name for name in levels_of(fleet) if name in choice.covariates]


def reference_levels(columns: Callable[[Fleet, Any], Options]) -> Pairs:
    return Pairs(
        "reference",
        "Reference levels",
        columns,
        lambda fleet, _, name: levels_of(fleet).get(name, ()),
        help="What other levels are compared with. Choosing one treats numbers as codes.",
        visible=lambda fleet, settings: bool(columns(fleet, settings)),
    )


MAIN_FIELDS: tuple[Item, ...] = (
    Choice(
        "model",
        "Model",
        [(None, "The best ranked"), *((name, family.title) for name, family in FAMILIES.items())],
        help=_assumption,
    ),
    Choice(
        "memory", "Memory", _memories, help="How many failures back a repair reaches.", visible=_has_memory
    ),
    Choice(
        "pm_effect",
        "Preventive work",
        _pm_effects,
        help=_about_pm,
        visible=lambda fleet, _: fleet.pm_count > 0,
    ),
    Several(
        "covariates",
        "Conditions that raise or lower the rate",
        lambda fleet, _: [(name, covariate_title(name)) for name in fleet.explaining_names],
        visible=lambda fleet, choice: bool(fleet.explaining_names or choice.covariates),
    ),
    Flag(
        "frailty",
        "Systems differ by chance (frailty)",
        disabled=lambda fleet, choice: "" if choice.frailty else why_no_frailty(_family(choice), fleet),
    ),
    Choice(
        "mode",
        "Failure mode",
        mode_options,
        visible=lambda fleet, choice: len(modes_of(fleet)) > 1 or choice.mode is not None,
    ),
)

FURTHER_FIELDS: tuple[Item, ...] = (
    Pairs(
        "group",
        "Only the systems with",
        lambda fleet, _: groups_of(fleet),
        lambda fleet, _, name: groups_of(fleet).get(name, ()),
        placeholder="Any",
        visible=lambda fleet, choice: bool(groups_of(fleet) or choice.group),
    ),
    reference_levels(_referable),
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
        _likelihoods,
        help="The published form does not learn from each gap which repairs were perfect.",
        visible=lambda fleet, choice: len(list(_likelihoods(fleet, choice))) > 1,
    ),
)
"""For a page's folded part, beside its level, seed and same-time rule."""
