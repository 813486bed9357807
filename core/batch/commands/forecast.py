"""`rocof forecast`: the failures to expect of the fleet and of each system."""

import argparse

from core.analyses.forecast import ANALYSIS
from core.batch.arguments import add_common_arguments
from core.batch.cox_decisions import asks_for_cox, run_cox
from core.batch.derived import add_setting_arguments, settings_from
from core.batch.fitting import add_model_arguments
from core.batch.output import print_result
from core.batch.reading import add_reading_arguments, read_investigation
from core.estimation.assessment.choice import ModelChoice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_setting_arguments(parser, ANALYSIS.settings, "the forecast", besides=ModelChoice)
    add_common_arguments(parser)
    add_model_arguments(parser)
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    if asks_for_cox(arguments):
        run_cox(arguments, plan=False)
        return
    settings = settings_from(arguments, ANALYSIS.settings)
    print_result(ANALYSIS.run(read_investigation(arguments), settings), as_json=arguments.json)
