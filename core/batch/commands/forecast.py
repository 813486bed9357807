"""`rocof forecast`: the failures to expect of the fleet and of each system."""

import argparse

from core.analyses.forecast import ANALYSIS
from core.analyses.forecast.settings import PERIODS
from core.batch.arguments import add_common_arguments, finite_number, given, positive_number, proportion
from core.batch.cox_decisions import asks_for_cox, run_cox
from core.batch.fitting import add_model_arguments, model_keywords
from core.batch.output import print_result
from core.batch.reading import add_reading_arguments, read_fleet
from core.runtime.plain import from_plain

_OWN = (
    "horizon",
    "mission",
    "failure_cost",
    "service_level",
    "pm_interval",
    "average",
    "backtest",
    "period",
    "keep_silent",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the forecast").add_argument
    add("--horizon", type=positive_number, metavar="H", help="the further age that each system runs")
    add("--mission", type=positive_number, metavar="T", help="give each system's chance of failing within T")
    add("--failure-cost", type=positive_number, metavar="B", help="default: the recorded costs, if any")
    add(
        "--service-level", type=proportion, metavar="P", help="the chance that the spares last (default 0.95)"
    )
    add(
        "--pm-interval",
        type=finite_number,
        metavar="T",
        help="of planned work; 0 for none (default: as before)",
    )
    add("--average", action="store_true", help="average the ranked models, in place of the blend")
    add("--period", choices=PERIODS, help="of a dated forecast (default: to suit the horizon)")
    add("--keep-silent", action="store_true", help="keep systems retired for a long silence")
    add(
        "--backtest", action=argparse.BooleanOptionalAction, default=True, help="try the forecast on the past"
    )
    add_common_arguments(parser)
    add_model_arguments(parser)
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    if asks_for_cox(arguments):
        run_cox(arguments, plan=False)
        return
    settings = from_plain(ANALYSIS.settings, model_keywords(arguments) | given(arguments, *_OWN))
    print_result(ANALYSIS.run(read_fleet(arguments), settings), as_json=arguments.json)
