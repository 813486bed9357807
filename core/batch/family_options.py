"""The options of `rocof fit` for the models that are not intensities. Each function returns their names."""

import argparse

from core.batch.arguments import comma_list, proportion, whole_number
from core.estimation.cox.scripting import ELIMINATION_LEVEL
from core.estimation.maintenance.options import CHOICES, MODEL


def add_cox_arguments(parser: argparse.ArgumentParser) -> tuple[str, ...]:
    add = parser.add_argument_group("Cox models").add_argument
    added = (
        add("--cox-ties", choices=("efron", "breslow"), help="the rule for tied failures (default efron)"),
        add(
            "--strata",
            type=comma_list,
            metavar="A,B",
            help="give each value of these columns its own baseline",
        ),
        add(
            "--pool-from", type=whole_number, metavar="N", help="one stratum for failure numbers N and later"
        ),
        add("--by-stratum", action="store_const", const=True, help="let coefficients differ by stratum"),
        add(
            "--eliminate",
            type=proportion,
            nargs="?",
            const=ELIMINATION_LEVEL,
            metavar="P",
            help=f"drop covariates one by one while a p-value is above P (default {ELIMINATION_LEVEL})",
        ),
        add(
            "--proportionality",
            action="store_const",
            const=True,
            help="test whether effects change with time",
        ),
        add("--changing", type=comma_list, metavar="A,B", help="let these effects change with time"),
        add(
            "--logarithms",
            action="store_const",
            const=True,
            help="take each size as its logarithm where that fits better",
        ),
        add("--side-by-side", action="store_const", const=True, help="also fit the other four Cox models"),
    )
    return tuple(action.dest for action in added)


def add_maintenance_arguments(parser: argparse.ArgumentParser) -> tuple[str, ...]:
    add = parser.add_argument_group(MODEL).add_argument
    added = (
        add("--shared-q", action="store_const", const=True, help="one alertness for all mechanisms"),
        add(
            "--kappa",
            action="store_const",
            const=True,
            help="tie corrective to preventive work: pi = p^kappa",
        ),
        add("--one-mechanism", action="store_const", const=True, help="ignore the mode column"),
        add(
            "--unclassified",
            choices=CHOICES["unclassified"],
            help="failures with no mode or severity: treat them like PM (external, the default), "
            "leave them out (drop), or count them as mechanism Unknown and as critical (keep)",
        ),
    )
    return tuple(action.dest for action in added)
