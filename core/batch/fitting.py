"""The options that choose an intensity model and say how it is fitted."""

import argparse
from typing import Any, get_args

from core.batch.arguments import comma_list, given, number_assignment, text_assignment, whole_number
from core.batch.reading import read_investigation
from core.estimation.assessment.choice import ModelChoice
from core.estimation.inference.options import Intervals, LikelihoodForm
from core.estimation.investigation import Investigation
from core.estimation.models.baselines import BaselineName
from core.estimation.models.registry import FAMILIES
from core.estimation.models.stretches import PmEffect
from core.runtime.plain import from_plain

_SINGLE = ("model", "memory", "covariates", "frailty", "pm_effect", "likelihood", "mode")
_FORM = ("baseline", "pm_memory", "harmful")
PM_MEMORY: dict[str, Any] = {"choices": (1, "inf"), "type": lambda text: 1 if text == "1" else text}
_REPEATED = ("fix", "reference", "group")
_COMMON = ("level", "seed", "same_time")


def add_model_arguments(
    parser: argparse.ArgumentParser, *, with_model: bool = True, more_baselines: tuple[str, ...] = ()
) -> None:
    add = parser.add_argument_group("the model").add_argument
    if with_model:
        names = f"{', '.join(FAMILIES)}; for plan and forecast also a cox-* model"
        add("--model", type=str.lower, metavar="NAME", help=f"{names} (default: the best)")
    add(
        "--baseline",
        choices=list(dict.fromkeys((*get_args(BaselineName), *more_baselines))),
        help="how the rate of an untouched system changes with age (default: by model)",
    )
    add("--harmful", action="store_const", const=True, help="let work leave a system worse: theta may pass 1")
    add("--memory", metavar="N|inf|best", help="how many failures a repair reaches back (default best)")
    add("--covariates", type=comma_list, metavar="A,B", help="columns that multiply the intensity")
    add(
        "--reference",
        type=text_assignment,
        action="append",
        metavar="COLUMN=LEVEL",
        help="the level that the others are compared with (repeatable)",
    )
    add("--frailty", action="store_const", const=True, help="let systems differ in rate by chance")
    add("--pm-effect", choices=get_args(PmEffect), help="what preventive work does (default: by model)")
    add("--pm-memory", **PM_MEMORY, help="it takes back the age since the last event, or all (default)")
    add(
        "--fix",
        type=number_assignment,
        action="append",
        metavar="NAME=VALUE",
        help="hold a parameter at a value (repeatable)",
    )
    add("--likelihood", choices=get_args(LikelihoodForm), help="for hidden repairs (default exact)")
    add("--mode", metavar="NAME", help="count only the failures of this mode")
    add(
        "--group",
        type=text_assignment,
        action="append",
        metavar="COLUMN=LABEL",
        help="keep only the systems with this label, as --where does (repeatable)",
    )


def add_interval_arguments(parser: argparse.ArgumentParser, default: str) -> None:
    add = parser.add_argument_group("limits").add_argument
    add("--intervals", choices=get_args(Intervals), help=f"how limits are found (default: {default})")
    add("--replicates", type=whole_number, metavar="N", help="the size of a bootstrap (default 999)")


def kept_investigation(arguments: argparse.Namespace) -> Investigation:
    """That of FILE, narrowed by `--mode` and `--group` too, for a command that runs no `Analysis`."""
    kept = from_plain(ModelChoice, given(arguments, "mode", "group")).keep_only
    return read_investigation(arguments).where(kept)


def model_keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """The settings of `ModelChoice` that the user set."""
    repeated = {
        name: tuple(dict(pairs).items()) for name in _REPEATED if (pairs := getattr(arguments, name, None))
    }
    return {**given(arguments, *_SINGLE, *_FORM, *_COMMON), **repeated}
