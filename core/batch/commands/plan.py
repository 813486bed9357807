"""`rocof plan`: the overhaul interval of least cost."""

import argparse

from core.analyses.overhaul import ANALYSIS, plan_section
from core.batch.arguments import add_common_arguments
from core.batch.cox_decisions import asks_for_cox, run_cox
from core.batch.derived import add_setting_arguments, settings_from
from core.batch.fitting import add_model_arguments
from core.batch.output import print_result
from core.batch.reading import add_reading_arguments, read_investigation, refuse_a_selection
from core.estimation.assessment.choice import ModelChoice
from core.estimation.overhaul.plan import typed_plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_setting_arguments(parser, ANALYSIS.settings, "the plan (default: from the data)", besides=ModelChoice)
    add_common_arguments(parser)
    add_model_arguments(parser)
    add_reading_arguments(parser, optional_file=True)


def run(arguments: argparse.Namespace) -> None:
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
