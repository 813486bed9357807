"""`rocof life`: a part's Weibull life and its replacement age, from the records or from typed values."""

import argparse
from typing import get_args

from core.analyses.life import ANALYSIS, typed_section
from core.batch.arguments import add_common_arguments, finite_number, given, number_assignment
from core.batch.output import print_result
from core.batch.reading import add_reading_arguments, read_fleet
from core.estimation.growth.life import LifeLimits
from core.runtime.plain import from_plain

_OWN = (
    "pm_cost",
    "failure_cost",
    "discount",
    "pm_effect",
    "all_replaced",
    "mode",
    "intervals",
    "level",
    "seed",
    "same_time",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the life").add_argument
    add("--pm-cost", type=finite_number, metavar="A", help="the cost of a planned replacement")
    add("--failure-cost", type=finite_number, metavar="B", help="with the new part and lost production")
    add("--discount", type=finite_number, metavar="RATE", help="continuous, for each year: 0.05 is 5%%")
    add(
        "--fix",
        type=number_assignment,
        action="append",
        metavar="NAME=VALUE",
        help="a known shape, for few or no failures; with the scale too, no FILE is needed",
    )
    add(
        "--pm-effect",
        choices=("none", "renewal"),
        help="renewal if preventive work replaces the part (default: the likelier)",
    )
    add(
        "--all-replaced",
        action="store_const",
        const=True,
        help="each failure got a new part, whatever its text",
    )
    add("--mode", metavar="NAME", help="count only the failures of this mode")
    add("--intervals", choices=get_args(LifeLimits), help="how limits are found (default profile)")
    add_common_arguments(parser)
    add_reading_arguments(parser, optional_file=True)


def run(arguments: argparse.Namespace) -> None:
    known = tuple(dict(arguments.fix or ()).items())
    settings = from_plain(ANALYSIS.settings, given(arguments, *_OWN) | {"fix": known})
    if arguments.file is None:
        section = typed_section(settings, arguments.unit or "", arguments.hours_per_day)
    else:
        section = ANALYSIS.run(read_fleet(arguments), settings)
    print_result(section, as_json=arguments.json)
