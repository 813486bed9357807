"""`rocof fit`: one model's estimates, limits and notes."""

import argparse
from dataclasses import replace
from typing import Any

from core.analyses.covariates import cox_section
from core.analyses.life.tables import life_values
from core.analyses.maintenance import maintenance_section
from core.analyses.models import fit_tests, tables
from core.analyses.models.assessment import Assessment
from core.analyses.models.equation import fitted_equation
from core.analyses.models.pair_profile import pair_table, pair_values
from core.batch.arguments import add_common_arguments, comma_list, given
from core.batch.family_options import add_cox_arguments, add_maintenance_arguments
from core.batch.fitting import add_interval_arguments, add_model_arguments, kept_investigation, model_keywords
from core.batch.output import print_json, print_notes, print_section
from core.batch.reading import add_reading_arguments
from core.estimation import fitting
from core.estimation.assessment.choice import ModelChoice
from core.estimation.assessment.curves import FleetCurves, banded
from core.estimation.assessment.likelihood_ratio import ratio_tests
from core.estimation.cox.result import CoxFit
from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.options import FitOptions, memory_to_json
from core.estimation.inference.problem import FRAILTY
from core.estimation.maintenance.options import CHOICES
from core.estimation.maintenance.result import MaintenanceFit
from core.estimation.models.registry import FAMILIES
from core.estimation.pair_profiles import pair_profile_of
from core.runtime.errors import InputError
from core.sections.blocks import Section

_CHECKS = ("tests", "goodness_of_fit", "mtbf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    names = ", ".join(fitting.MODELS)
    parser.add_argument("--model", type=str.lower, metavar="NAME", required=True, help=names)
    add_common_arguments(parser)
    add_model_arguments(parser, with_model=False, more_baselines=CHOICES["baseline"])
    add_interval_arguments(parser, "profile where that is quick, else wald")
    parser.add_argument("--profile", type=comma_list, metavar="A,B", help="two parameters' joint profile")
    add = parser.add_argument_group("checks of an intensity model").add_argument
    add(
        "--tests",
        nargs="?",
        const="chi-square",
        choices=("chi-square", "bootstrap"),
        help="likelihood-ratio tests; with bootstrap, also those for which chi-square fails",
    )
    add("--goodness-of-fit", action="store_const", const=True, help="test the fit by a bootstrap")
    add("--mtbf", action="store_const", const=True, help="instantaneous and cumulative MTBF, with limits")
    parser.set_defaults(own_options=(*add_cox_arguments(parser), *add_maintenance_arguments(parser)))
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    keywords = model_keywords(arguments) | given(arguments, "intervals", "replicates", *arguments.own_options)
    keywords = {name: value for name, value in keywords.items() if name not in ModelChoice.ALIASES}
    keywords |= {name: dict(keywords[name]) for name in ("fix", "reference") if name in keywords}
    model = keywords.pop("model")
    fitting.require_model(model)
    if model not in FAMILIES and (checks := given(arguments, *_CHECKS)):
        raise InputError(
            f"--{next(iter(checks)).replace('_', '-')} applies to intensity models, not to {model}."
        )
    fleet = kept_investigation(arguments).fleet
    result = fitting.fit(fleet, model, **keywords)
    profile = pair_profile_of(result, arguments.profile) if arguments.profile else None
    more = {"profile": pair_values(profile)} if profile else {}
    if isinstance(result, IntensityFit):
        _print_intensity_fit(result, FitOptions.from_keywords(**keywords), arguments, more)
    elif arguments.json:
        print_json(result.to_json() | more)
        print_notes(result.notes)
    elif isinstance(result, CoxFit):
        print_section(cox_section(fleet, result))
    elif isinstance(result, MaintenanceFit):
        print_section(maintenance_section(result))
    if profile and not arguments.json:
        print()
        print_section(Section("profile", "Profile", tables=(pair_table(profile),)))


def _print_intensity_fit(
    fit: IntensityFit, options: FitOptions, arguments: argparse.Namespace, more: dict[str, Any]
) -> None:
    size = options.replicates, options.seed
    tests = ratio_tests(fit, arguments.tests, *size) if arguments.tests else ()
    tests += fit_tests(fit, *size) if arguments.goodness_of_fit else ()
    known = Assessment(fit, tests=tests).with_life()
    document: dict[str, Any] = fit.to_json() | more
    document["equation"] = fitted_equation(fit)
    if known.life:
        document["life"] = life_values(known.life)
    if tests:
        document["tests"] = {test.key: test.to_json() for test in tests}
    if fit.sweep:
        document["memories"] = [
            {"memory": memory_to_json(memory), "log_likelihood": height}
            for memory, height in fit.sweep.log_likelihoods.items()
        ]
    if arguments.mtbf:
        curves = FleetCurves(fit.problem)
        table = tables.mtbf_table(fit, curves.even_ages[1:], banded(fit, curves.log_mtbf))
        known = replace(known, tables=(table,))
        limits = ("estimate", "lower", "upper")
        document["mtbf"] = [
            {
                "time": row[0],
                "instantaneous": dict(zip(limits, row[1:4], strict=True)),
                "cumulative": dict(zip(limits, row[4:], strict=True)),
            }
            for row in table.rows
        ]
    if fit.values.get(FRAILTY.name):
        table = tables.frailty_table(fit)
        known = replace(known, tables=(*known.tables, table))
        document["frailty"] = [{"system": name, "mean": mean} for name, mean, _ in table.rows]
    if arguments.json:
        print_json(document)
        print_notes(fit.notes)
    else:
        print_section(known.section())
