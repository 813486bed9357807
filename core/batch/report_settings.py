"""The options by which `rocof report` reaches the settings of the analyses that it runs."""

import argparse
import json
from contextlib import suppress
from dataclasses import fields
from typing import Any

from core.analyses.registry import KEYS, analysis
from core.batch.arguments import comma_list, given, positive_number, text_assignment
from core.estimation.models.registry import family
from core.project.project import Project
from core.report.settings import ReportSettings
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.plain import from_plain, to_plain

_MODEL_USERS = ("models", "forecast", "overhaul")
_REACH = {
    "model": _MODEL_USERS,
    "memory": _MODEL_USERS,
    "frailty": _MODEL_USERS,
    "pm_effect": _MODEL_USERS,
    "covariates": (*_MODEL_USERS, "covariates"),
    "horizon": ("forecast",),
    "failure_cost": ("forecast", "overhaul"),
    "pm_cost": ("overhaul",),
    "level": KEYS,
    "seed": KEYS,
    "same_time": KEYS,
}
"""Each option sets the field of its own name, in those of these analyses that have one."""

_CALLS_FOR = {"pm_cost": "overhaul", "horizon": "forecast", "covariates": "covariates"}


def add_settings_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the analyses (default: the project's settings, or automatic)")
    group.add_argument("--model", metavar="NAME", help="the repair model, also for forecast and overhaul")
    group.add_argument("--memory", metavar="N|inf|best", help="how many failures a repair reaches back")
    group.add_argument("--frailty", action="store_true", default=None, help="let systems differ in rate")
    group.add_argument("--pm-effect", choices=("none", "renewal", "estimated"), help="of preventive work")
    group.add_argument("--covariates", type=comma_list, metavar="A,B", help="the conditions to weigh")
    group.add_argument("--horizon", type=positive_number, metavar="H", help="how far to forecast")
    group.add_argument("--pm-cost", type=positive_number, metavar="A", help="the cost of an overhaul")
    group.add_argument("--failure-cost", type=positive_number, metavar="B", help="the cost of a failure")
    group.add_argument(
        "--set",
        type=_section_setting,
        action="append",
        default=[],
        metavar="SECTION.NAME=VALUE",
        help="any other setting, as --script would write it (repeatable)",
    )


def section_list(text: str) -> tuple[str, ...]:
    keys = KEYS if text == "all" else comma_list(text)
    if not keys or not set(keys) <= set(KEYS):
        raise argparse.ArgumentTypeError(f"“{text}” is not `all` or a list from {', '.join(KEYS)}")
    return keys


def with_analysis_settings(
    project: Project, report: ReportSettings, arguments: argparse.Namespace
) -> tuple[Project, tuple[str, ...]]:
    """The project with the options applied, and the sections: an option brings in the one it is for."""
    # A slip of the pen is bad input, where a section's own refusal would only become a sentence.
    if arguments.model:
        family(arguments.model)
    for name in arguments.covariates or ():
        project.fleet.column(name)
    options = given(arguments, *_REACH)
    sections = report.chosen_sections(project)
    if arguments.sections is None:
        sections += tuple(_CALLS_FOR[name] for name in options if name in _CALLS_FOR)
        sections += tuple(key for key, _, _ in arguments.set)
    used = {"level", "seed", "same_time"}
    for key in dict.fromkeys(sections):
        kind = analysis(key).settings
        names = {field.name for field in fields(kind)}
        changes = {name: value for name, value in options.items() if name in names and key in _REACH[name]}
        used |= changes.keys()
        changes |= {name: _as_typed(kind, name, text) for part, name, text in arguments.set if part == key}
        if changes:
            chosen = from_plain(kind, {**project.settings.get(key, {}), **changes})
            project = project.with_settings(key, to_plain(chosen))
    idle = [f"--{name.replace('_', '-')}" for name in options if name not in used]
    idle += [f"--set {key}.{name}" for key, name, _ in arguments.set if key not in sections]
    if idle:
        raise InputError(f"No section of this report uses {wording.listed(idle, last='or')}. See --sections.")
    return project, sections


def _section_setting(text: str) -> tuple[str, str, str]:
    target, value = text_assignment(text)
    key, _, name = target.partition(".")
    if key not in KEYS or not name:
        raise argparse.ArgumentTypeError(f"“{text}” must begin with one of {', '.join(KEYS)} and a full stop")
    return key, name, value


def _as_typed(kind: type[Any], name: str, text: str) -> object:
    """The first reading of `text` that the setting accepts: as JSON, as it stands, or as a list."""
    readings: list[object] = [text, comma_list(text)]
    with suppress(ValueError):
        readings.insert(0, json.loads({"yes": "true", "no": "false"}.get(text, text)))
    for reading in readings:
        with suppress(InputError):
            from_plain(kind, {name: reading})
            return reading
    return readings[0]
