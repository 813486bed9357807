"""The arguments that say what to simulate, for `simulate` and `study`."""

import argparse
from pathlib import Path
from typing import Any

from core.batch.arguments import (
    add_common_arguments,
    finite_number,
    given,
    number_assignment,
    positive_number,
    whole_number,
)
from core.batch.fitting import add_model_arguments, model_keywords
from core.batch.output import print_notes
from core.batch.reading import add_selection_arguments, read_aloud, refuse_a_selection, selection_options
from core.estimation.investigation import Investigation
from core.runtime.errors import InputError

_PLAN_OF_OBSERVATION = ("systems", "length", "failures", "pm_interval")
_ONLY_FOR = {
    "fitted": ("covariates", "frailty", "fix", "likelihood", "mode", "group", "reference", "recipe"),
    "typed": ("value", "covariate_effect"),
    "series": ("shapes", "scales"),
}
_SOURCES = {"fitted": "a FILE", "typed": "--model without a FILE", "series": "--components"}


def add_scenario_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="imitate a model fitted to this data"
    )
    parser.add_argument("--recipe", type=Path, metavar="FILE", help="saved choices for reading FILE")
    add_selection_arguments(parser)
    add_common_arguments(parser)
    add_model_arguments(parser)
    add = parser.add_argument_group(
        "without FILE: a --model with typed values, or a series system"
    ).add_argument
    add(
        "--value",
        type=number_assignment,
        action="append",
        metavar="NAME=VALUE",
        help="a true value (repeatable)",
    )
    add("--covariate-effect", type=finite_number, metavar="B", help="the coefficient of a standard normal x")
    add("--components", type=whole_number, metavar="N", help="a series system of N Weibull components")
    add("--shapes", type=_ends, metavar="LOW,HIGH", help="the range of their shapes (default 0.5,4)")
    add("--scales", type=_ends, metavar="LOW,HIGH", help="the range of their scales (default 12,60)")
    add = parser.add_argument_group("how much data (default: as in FILE)").add_argument
    add("--systems", type=whole_number, metavar="N", help="how many systems")
    add("--length", type=positive_number, metavar="T", help="observe each from new to this age")
    add("--failures", type=whole_number, metavar="N", help="or up to its N-th failure")
    add("--pm-interval", type=finite_number, metavar="T", help="periodic preventive work; 0 for none")


def scenario_input(arguments: argparse.Namespace) -> tuple[Investigation | None, dict[str, Any]]:
    """The data, if any, and the fields of `StudySettings` that the user set."""
    source = "series" if arguments.components is not None else "typed" if arguments.file is None else "fitted"
    if source == "series" and (arguments.file or arguments.model):
        raise InputError("A series system follows from --components alone: leave out FILE and --model.")
    if source == "typed" and arguments.model is None:
        raise InputError("Say what to simulate: a FILE to fit, a --model with each --value, or --components.")
    for other, names in _ONLY_FOR.items():
        if other != source and (stray := given(arguments, *names)):
            raise InputError(f"--{next(iter(stray)).replace('_', '-')} applies only with {_SOURCES[other]}.")
    keywords = {
        "source": source,
        "values": tuple(dict(arguments.value or ()).items()),
        **model_keywords(arguments),
        **given(arguments, "covariate_effect", "components", *_PLAN_OF_OBSERVATION),
    }
    for what, ends in (("shape", arguments.shapes), ("scale", arguments.scales)):
        if ends:
            keywords[f"lowest_{what}"], keywords[f"highest_{what}"] = ends
    if arguments.file is None:
        refuse_a_selection(arguments)
        return None, keywords
    data = read_aloud(arguments.file, recipe=arguments.recipe, **selection_options(arguments)).data
    print_notes(data.fleet.notes)
    return data.investigation, keywords


def _ends(text: str) -> tuple[float, float]:
    low, _, high = text.partition(",")
    return positive_number(low), positive_number(high or low)
