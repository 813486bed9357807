"""The maintenance-quality model as `core.fit` and `rocof fit` see it."""

import argparse
from collections import deque
from dataclasses import fields, replace
from typing import Any

from core.analyses.maintenance.section import maintenance_section
from core.estimation.maintenance.fitting import fit_in_stages
from core.estimation.maintenance.options import CHOICES, MODEL, MaintenanceOptions
from core.estimation.maintenance.result import MaintenanceFit
from core.history.fleet import Fleet
from core.runtime.errors import InputError
from core.sections.blocks import Section

MODELS = (MODEL,)


def add_arguments(parser: argparse.ArgumentParser) -> tuple[str, ...]:
    add = parser.add_argument_group(MODEL).add_argument
    added = (
        add(
            "--baseline",
            choices=CHOICES["baseline"],
            help="each mechanism's failure rate (default power-law)",
        ),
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


def fit(fleet: Fleet, model: str, **keywords: Any) -> MaintenanceFit:
    """The keywords are the fields of `MaintenanceOptions`."""
    if keywords.get("pm_effect") == "estimated":
        del keywords["pm_effect"]
    if unknown := sorted(keywords.keys() - {field.name for field in fields(MaintenanceOptions)}):
        raise InputError(f"“{unknown[0]}” does not apply to {model}.")
    options = MaintenanceOptions(**{name: value for name, value in keywords.items() if value is not None})
    options = replace(options, kappa=options.kappa or "kappa" in options.fix)
    return deque(fit_in_stages(fleet, options), maxlen=1).pop()


def section(fleet: Fleet, result: MaintenanceFit) -> Section:
    return maintenance_section(result)
