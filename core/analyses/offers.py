"""What a fleet and the models offer to choose from, as values with their labels."""

from collections.abc import Iterable
from typing import Any

from core.estimation.assessment.choice import ModelChoice, narrowed
from core.estimation.calendar.timeline import has_dates
from core.estimation.cox.effects import covariate_title
from core.estimation.cox.models import COX_MODELS, HISTORY_COVARIATES
from core.estimation.inference.problem import FRAILTY, why_no_frailty
from core.estimation.models.model import Family, Memory, Variant
from core.estimation.models.registry import FAMILIES
from core.estimation.nonparametric.groups import failure_modes, groups_by_column, levels_by_column
from core.estimation.nonparametric.mcf import has_costs
from core.history.fleet import Fleet
from core.runtime.errors import InputError

__all__ = [
    "COX_MODELS", "FAMILIES", "HISTORY_COVARIATES", "ModelChoice", "covariate_title", "failure_modes",
    "groups_by_column", "has_costs", "has_dates", "levels_by_column",
]  # fmt: skip

Options = Iterable[str | tuple[Any, str]]

_MEMORIES = (*range(1, 21), 25, 30, 40, 50, 75, 100)
_PM_LABELS = {
    "estimated": "Has an effect to be estimated",
    "none": "Is ignored",
    "renewal": "Makes a system new",
}


def family_of(choice: ModelChoice) -> Family | None:
    return FAMILIES.get(choice.model or "")


def assumption(_: Fleet, choice: ModelChoice) -> str:
    family = family_of(choice)
    return family.assumption if family else "The one that the data supports best."


def memories(_: Fleet, choice: ModelChoice) -> Options:
    family = family_of(choice)
    if family is None or family.memory is Memory.NONE:
        return [("best", "The best")]
    numbers = sorted({*_MEMORIES, *[choice.memory] * isinstance(choice.memory, int)})
    return [
        ("best", "The best"),
        *((number, str(number)) for number in numbers),
        *[("inf", "Unlimited")] * (family.memory is Memory.ANY),
    ]


def has_memory(_: Fleet, choice: ModelChoice) -> bool:
    return choice.memory != "best" or remembers(choice.model or "")


def pm_effects(_: Fleet, choice: ModelChoice) -> Options:
    family = family_of(choice)
    if family is None:
        return [(None, "As each model has it"), *((key, _PM_LABELS[key]) for key in ("none", "renewal"))]
    usual, *others = family.pm_effects
    return [(None, _PM_LABELS[usual]), *((key, _PM_LABELS[key]) for key in others)]


def about_pm(_: Fleet, choice: ModelChoice) -> str:
    family = family_of(choice)
    if family is None or "estimated" in family.pm_effects:
        return ""
    return "Its effect cannot be estimated in this model, which has no age for it to reduce."


def parameter_names(fleet: Fleet, choice: ModelChoice) -> Options:
    if (family := family_of(choice)) is None:
        return []
    estimated = fleet.pm_count > 0 and (choice.pm_effect or family.pm_effects[0]) == "estimated"
    names = [item.name for item in family.build(Variant(estimate_pm=estimated)).parameters]
    references = dict(choice.reference)
    for column in choice.covariates:
        if column not in references and column in fleet.columns and fleet.columns[column].dtype != object:
            names.append(column)
    return names + [FRAILTY.name] * choice.frailty


def likelihoods(_: Fleet, choice: ModelChoice) -> Options:
    family = family_of(choice)
    published = family is not None and family.has_published_likelihood
    return [("exact", "Exact"), *[("published", "As published")] * published]


def remembers(model: str) -> bool:
    return model in FAMILIES and FAMILIES[model].memory is not Memory.NONE


def against_frailty(fleet: Fleet, choice: ModelChoice) -> str:
    return "" if choice.frailty else why_no_frailty(family_of(choice), fleet)


def busiest_systems(fleet: Fleet, choice: ModelChoice, most: int) -> list[str]:
    """In the order of their names, among those that the choice keeps."""
    try:
        fleet = narrowed(fleet, choice.mode, dict(choice.group))
    except InputError:
        return []
    return [fleet.names[index] for index in sorted((-fleet.failures_by_system).argsort(kind="stable")[:most])]
