"""What a fleet and the models offer to choose from, as values with their labels."""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any, TypeVar

from core.analyses.surveys import levels_of
from core.estimation.assessment.choice import ModelChoice, options_of
from core.estimation.cox.effects import covariate_title
from core.estimation.cox.models import COX_MODELS, HISTORY_COVARIATES
from core.estimation.inference.problem import FRAILTY, form_for, takes_baseline, why_no_frailty
from core.estimation.investigation import Investigation
from core.estimation.models.model import Family, Memory, Variant
from core.estimation.models.registry import FAMILIES
from core.estimation.models.stretches import FITTED_PM, PmEffect
from core.history.fleet import WORK_KIND, Fleet
from core.history.work_kinds import WorkKinds
from core.runtime.errors import InputError

Choice = TypeVar("Choice", bound=ModelChoice)
Options = Iterable[str | tuple[Any, str]]

MODEL_SETTINGS = tuple(field.name for field in fields(ModelChoice))
MODELS = [(name, family.title) for name, family in FAMILIES.items()]
COX_ASSUMPTIONS = [(model.name, model.title) for model in COX_MODELS.values()]

_MEMORIES = (*range(1, 21), 25, 30, 40, 50, 75, 100)
_PM_LABELS = {
    "estimated": "Has an effect to be estimated",
    "by-kind": "Has an effect for each kind",
    "none": "Is ignored",
    "renewal": "Makes a system new",
}
_BASELINE_LABELS = {"power-law": "Power law", "log-linear": "Log-linear", "linear": "Linear"}


def family_of(choice: ModelChoice) -> Family | None:
    return FAMILIES.get(choice.model or "")


def assumption(_: Fleet, choice: ModelChoice) -> str:
    family = family_of(choice)
    return family.assumption if family else "The one that the data supports best."


def cox_assumption(model: str) -> str:
    return f"Assumes that {COX_MODELS[model].assumption}." if model in COX_MODELS else ""


def counts_repairs(cox_model: str) -> bool:
    return cox_model in COX_MODELS and COX_MODELS[cox_model].strata == "failure number"


def titled(conditions: Iterable[str]) -> list[tuple[str, str]]:
    return [(name, covariate_title(name)) for name in conditions]


def cox_conditions(fleet: Fleet, _: object) -> Options:
    return titled(dict.fromkeys((*fleet.covariate_names, *HISTORY_COVARIATES, *fleet.explaining_names)))


def referable(fleet: Fleet, choice: ModelChoice) -> list[str]:
    return [name for name in levels_of(fleet) if name in choice.covariates]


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


def baselines(_: Fleet, choice: ModelChoice) -> Options:
    if (family := family_of(choice)) is None:
        return [(None, "As each model has it"), *_BASELINE_LABELS.items()]
    names = [baseline.name for baseline in family.baselines]
    return [
        (None if name == names[0] != choice.baseline else name, _BASELINE_LABELS[name]) for name in names
    ] or [(None, "Its own")]


def about_baseline(_: Fleet, choice: ModelChoice) -> str:
    family = family_of(choice)
    if family and len(family.baselines) < 2:
        return "This model has no other."
    return "How the rate of an untouched system changes with age."


def pm_effects(fleet: Fleet, choice: ModelChoice) -> Options:
    family, has_kinds = family_of(choice), WORK_KIND in fleet.columns or choice.pm_effect == "by-kind"
    others = family.pm_effects[1:] if family else ("by-kind", "none", "renewal")
    usual = _PM_LABELS[family.pm_effects[0]] if family else "As each model has it"
    return [(None, usual), *((key, _PM_LABELS[key]) for key in others if has_kinds or key != "by-kind")]


def unusual_pm_effect(fleet: Fleet, model: str, effect: PmEffect) -> PmEffect | None:
    """None where the model would have that effect unasked."""
    return effect if fleet.pm_count and effect != FAMILIES[model].pm_effects[0] else None


def estimates_pm(fleet: Fleet, choice: ModelChoice) -> bool:
    """Whether the model does, or some of those that are ranked."""
    return _pm_effect(fleet, choice) in FITTED_PM


def can_harm(fleet: Fleet, choice: ModelChoice) -> bool:
    family, asked = family_of(choice), options_of(replace(choice, harmful=True))
    return family is None or form_for(family, asked, _pm_effect(fleet, choice)).harmful


def suited(fleet: Fleet, choice: Choice) -> Choice:
    """Without the baseline, the memory of preventive work and the harm, where its model cannot have them."""
    family = family_of(choice)
    return replace(
        choice,
        baseline=choice.baseline if family is None or takes_baseline(family, choice.baseline) else None,
        pm_memory=choice.pm_memory if estimates_pm(fleet, choice) else "inf",
        harmful=choice.harmful and can_harm(fleet, choice),
    )


def _pm_effect(fleet: Fleet, choice: ModelChoice) -> PmEffect:
    family = family_of(choice)
    return (
        (choice.pm_effect or (family.pm_effects[0] if family else "estimated")) if fleet.pm_count else "none"
    )


def about_pm(_: Fleet, choice: ModelChoice) -> str:
    family = family_of(choice)
    if family is None or "estimated" in family.pm_effects:
        return ""
    return "Its effect cannot be estimated in this model, which has no age for it to reduce."


def parameter_names(fleet: Fleet, choice: ModelChoice) -> Options:
    if (family := family_of(choice)) is None:
        return []
    pm_effect = _pm_effect(fleet, choice)
    kinds = WorkKinds.of(fleet).names if pm_effect == "by-kind" else ()
    variant = Variant(
        1, pm_effect in FITTED_PM, form=form_for(family, options_of(choice), pm_effect), kinds=kinds
    )
    names = [item.name for item in family.build(variant).parameters]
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


def busiest_systems(fleet: Fleet, most: int, choice: ModelChoice | None = None) -> list[str]:
    """In the order of their names, among those that the choice keeps."""
    try:
        fleet = Investigation(fleet).where(choice.keep_only).fleet if choice else fleet
    except InputError:
        return []
    return [fleet.names[index] for index in sorted((-fleet.failures_by_system).argsort(kind="stable")[:most])]
