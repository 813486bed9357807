"""`rocof forecast` and `rocof plan` with a Cox model."""

import argparse
from dataclasses import fields, replace

from core.analyses.covariates import chosen_cox_fit
from core.analyses.covariates.decisions import forecast_section, plan_section
from core.analyses.covariates.settings import CovariatesSettings
from core.batch.arguments import given
from core.batch.fitting import kept_investigation, model_keywords
from core.batch.output import print_result
from core.estimation.assessment.choice import ModelChoice
from core.runtime.errors import InputError
from core.runtime.plain import from_plain

_OWN = ("horizon", "pm_cost", "failure_cost")
_OF_OTHER_MODELS = ("mission", "service_level", "pm_interval", "period")


def asks_for_cox(arguments: argparse.Namespace) -> bool:
    return str(arguments.model).startswith("cox-")


def run_cox(arguments: argparse.Namespace, *, plan: bool) -> None:
    chosen = model_keywords(arguments) | given(arguments, "discount", *_OF_OTHER_MODELS)
    chosen |= {f"cox_{name}": value for name, value in given(arguments, *_OWN).items()}
    chosen = {name: value for name, value in chosen.items() if name not in ModelChoice.ALIASES}
    if unknown := sorted(chosen.keys() - {field.name for field in fields(CovariatesSettings)}):
        raise InputError(f"--{unknown[0].replace('_', '-')} does not apply to {arguments.model}.")
    if arguments.file is None:
        raise InputError("A Cox model has no formula for its baseline, so it needs a FILE.")
    settings = from_plain(CovariatesSettings, chosen)
    fleet, fit = chosen_cox_fit(kept_investigation(arguments).fleet, settings)
    section = (plan_section if plan else forecast_section)(fleet, fit, settings)
    print_result(replace(section, notes=(*section.notes, *fit.notes)), as_json=arguments.json)
