"""`rocof plan`: the overhaul interval of least cost, or the service plan of each part."""

import argparse
from typing import Any

from core.analyses import service
from core.analyses.overhaul import ANALYSIS, plan_section
from core.batch.arguments import add_common_arguments
from core.batch.cox_decisions import asks_for_cox, run_cox
from core.batch.derived import add_setting_arguments, given_settings, settings_from
from core.batch.fitting import add_model_arguments
from core.batch.output import print_result
from core.batch.reading import add_reading_arguments, read_investigation, refuse_a_selection
from core.estimation.assessment.choice import ModelChoice
from core.estimation.overhaul.plan import typed_plan
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.plain import from_plain

_FOR_EVERY_PART = {"pm_cost": "planned_cost", "failure_cost": "failed_cost"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_setting_arguments(parser, ANALYSIS.settings, "the plan (default: from the data)", besides=ModelChoice)
    parser.add_argument("--each-part", action="store_true", help="a row for each part and kind of work")
    add_setting_arguments(parser, service.ANALYSIS.settings, "with --each-part", besides=ANALYSIS.settings)
    add_common_arguments(parser)
    add_model_arguments(parser)
    add_reading_arguments(parser, optional_file=True)


def run(arguments: argparse.Namespace) -> None:
    of_parts, of_systems = (given_settings(arguments, it.settings) for it in (service.ANALYSIS, ANALYSIS))
    if arguments.each_part or of_parts.keys() - of_systems.keys():
        _plan_each_part(arguments, of_parts, of_systems)
        return
    if asks_for_cox(arguments):
        run_cox(arguments, plan=True)
        return
    settings = settings_from(arguments, ANALYSIS.settings)
    if arguments.file is None:
        refuse_a_selection(arguments)
        days = 1 / arguments.hours_per_day if arguments.hours_per_day and arguments.unit == "hours" else None
        section = plan_section(typed_plan(settings, arguments.unit or "", days))
    else:
        section = ANALYSIS.run(read_investigation(arguments), settings)
    print_result(section, as_json=arguments.json)


def _plan_each_part(
    arguments: argparse.Namespace, of_parts: dict[str, Any], of_systems: dict[str, Any]
) -> None:
    if arguments.file is None:
        raise InputError("A plan for each part takes a FILE.")
    used = {*of_parts, *_FOR_EVERY_PART, "same_time"}
    if idle := [f"--{name.replace('_', '-')}" for name, it in of_systems.items() if it and name not in used]:
        raise InputError(f"A plan for each part does not use {wording.listed(idle, last='or')}.")
    costs = {there: of_systems[name] for name, there in _FOR_EVERY_PART.items() if name in of_systems}
    settings = from_plain(service.ANALYSIS.settings, costs | of_parts)
    print_result(service.ANALYSIS.run(read_investigation(arguments), settings), as_json=arguments.json)
