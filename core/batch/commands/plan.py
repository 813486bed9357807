"""`rocof plan`: the overhaul interval of least cost."""

import argparse

from core.analyses.overhaul import ANALYSIS, plan_section
from core.batch.arguments import add_common_arguments, finite_number, given, positive_number
from core.batch.cox_decisions import asks_for_cox, run_cox
from core.batch.fitting import add_model_arguments, model_keywords
from core.batch.output import print_result
from core.batch.reading import add_reading_arguments, read_investigation, refuse_a_selection
from core.estimation.overhaul.plan import typed_plan
from core.runtime.plain import from_plain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the plan (default: from the data, where it has them)").add_argument
    add("--pm-cost", type=positive_number, metavar="A", help="the cost of an overhaul")
    add("--failure-cost", type=positive_number, metavar="B", help="the cost of a failure")
    add("--pm-interval", type=positive_number, metavar="T", help="today's interval, to compare with")
    add(
        "--kind",
        metavar="CODE",
        help="the kind of preventive work to plan (default: the one that helps most)",
    )
    add("--discount", type=finite_number, metavar="RATE", help="continuous, for each year: 0.05 is 5%%")
    add_common_arguments(parser)
    add_model_arguments(parser)
    add_reading_arguments(parser, optional_file=True)


def run(arguments: argparse.Namespace) -> None:
    if asks_for_cox(arguments):
        run_cox(arguments, plan=True)
        return
    chosen = model_keywords(arguments) | given(
        arguments, "pm_cost", "failure_cost", "pm_interval", "kind", "discount"
    )
    settings = from_plain(ANALYSIS.settings, chosen)
    if arguments.file is None:
        refuse_a_selection(arguments)
        days = 1 / arguments.hours_per_day if arguments.hours_per_day and arguments.unit == "hours" else None
        section = plan_section(typed_plan(settings, arguments.unit or "", days))
    else:
        section = ANALYSIS.run(read_investigation(arguments), settings)
    print_result(section, as_json=arguments.json)
