"""`rocof growth`: the Crow-AMSAA sheet."""

import argparse

from core.analyses.growth import ANALYSIS
from core.batch.arguments import add_common_arguments, given, positive_number
from core.batch.output import print_result
from core.batch.reading import add_reading_arguments, read_fleet
from core.runtime.plain import from_plain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the sheet").add_argument
    add(
        "--break",
        dest="change",
        type=_break,
        metavar="AGE|best",
        help="let the slope break, or search for a break",
    )
    add(
        "--target-mtbf", type=positive_number, metavar="M", help="find the age at which the MTBF reaches this"
    )
    add("--mode", metavar="NAME", help="count only the failures of this mode")
    add_common_arguments(parser)
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    chosen = given(arguments, "target_mtbf", "mode", "level", "seed", "same_time") | (arguments.change or {})
    settings = from_plain(ANALYSIS.settings, chosen)
    print_result(ANALYSIS.run(read_fleet(arguments), settings), as_json=arguments.json)


def _break(text: str) -> dict[str, object]:
    if text.strip().lower() == "best":
        return {"search_break": True}
    try:
        return {"break_at": positive_number(text)}
    except argparse.ArgumentTypeError:
        raise argparse.ArgumentTypeError(f"“{text}” is neither an age above 0 nor “best”") from None
