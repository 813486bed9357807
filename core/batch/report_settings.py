"""The options by which `rocof report` reaches the settings of the analyses that it runs."""

import argparse
from collections.abc import Mapping
from dataclasses import fields
from typing import Any, get_args

from core.analyses.registry import COMMON, analysis, followed, keys
from core.batch.arguments import (
    add_calendar_arguments,
    as_typed,
    comma_list,
    given,
    positive_number,
    text_assignment,
)
from core.batch.fitting import PM_MEMORY
from core.estimation.assessment.choice import ModelChoice
from core.estimation.models.baselines import BaselineName
from core.estimation.models.registry import family
from core.estimation.models.stretches import PmEffect
from core.history.covariates import size_in
from core.project.project import Project
from core.report.settings import ReportSettings
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.plain import from_plain, to_plain

_FOR_INTENSITY_MODELS = ("model", "memory", "frailty", "pm_effect", "baseline", "pm_memory", "harmful")
_FOR_THE_FLEET = ("covariates", "horizon", "failure_cost", "pm_cost", "period", "change")
"""Each option sets the field of its own name, in the analyses that it is for."""

_CALLS_FOR = {
    "pm_cost": "overhaul",
    "horizon": "forecast",
    "covariates": "covariates",
    "period": "calendar",
    "change": "calendar",
}


def add_settings_arguments(parser: argparse.ArgumentParser) -> None:
    add_calendar_arguments(parser)
    group = parser.add_argument_group("the analyses (default: the project's settings, or automatic)")
    group.add_argument("--model", metavar="NAME", help="the repair model, also for forecast and overhaul")
    group.add_argument("--memory", metavar="N|inf|best", help="how many failures a repair reaches back")
    group.add_argument("--frailty", action="store_true", default=None, help="let systems differ in rate")
    group.add_argument("--pm-effect", choices=get_args(PmEffect), help="of preventive work")
    group.add_argument("--pm-memory", **PM_MEMORY, help="how far back preventive work reaches")
    group.add_argument("--baseline", choices=get_args(BaselineName), help="of the repair model")
    group.add_argument("--harmful", action="store_true", default=None, help="let work leave a system worse")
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
    chosen = keys() if text == "all" else comma_list(text)
    if not chosen or not set(chosen) <= set(keys()):
        raise argparse.ArgumentTypeError(f"“{text}” is not `all` or a list from {', '.join(keys())}")
    return chosen


def with_analysis_settings(
    project: Project, report: ReportSettings, arguments: argparse.Namespace
) -> tuple[Project, tuple[str, ...]]:
    """The project with the options applied, and the sections: an option brings in the one it is for.

    Without options there are none, since choosing them loads every analysis and the short report needs few.
    """
    # A slip of the pen is bad input, where a section's own refusal would only become a sentence.
    if arguments.model:
        family(arguments.model)
    for name in arguments.covariates or ():
        project.fleet.column(name if name in project.fleet.columns else size_in(name) or name)
    options = given(arguments, *_FOR_INTENSITY_MODELS, *_FOR_THE_FLEET, *COMMON)
    if not options and not arguments.set:
        return project, ()
    sections = report.chosen_sections(project)
    if arguments.sections is None:
        sections += tuple(_CALLS_FOR[name] for name in options if name in _CALLS_FOR)
        sections += tuple(key for key, _, _ in arguments.set)
    used = set(COMMON)
    for key in dict.fromkeys(sections):
        kind, changes = analysis(key).settings, options_for(key, options)
        used |= changes.keys()
        changes |= {name: as_typed(kind, name, text) for part, name, text in arguments.set if part == key}
        project = with_changes(project, key, changes) if changes else project
    idle = [f"--{name.replace('_', '-')}" for name in options if name not in used]
    idle += [f"--set {key}.{name}" for key, name, _ in arguments.set if key not in sections]
    if idle:
        raise InputError(f"No section of this report uses {wording.listed(idle, last='or')}. See --sections.")
    return project, sections


def options_for(key: str, options: Mapping[str, Any]) -> dict[str, Any]:
    chosen, reach = analysis(key), set(COMMON)
    if chosen.about_the_fleet:
        reach |= {
            *_FOR_THE_FLEET,
            *(_FOR_INTENSITY_MODELS if issubclass(chosen.settings, ModelChoice) else ()),
        }
    if key == "maintenance":
        reach.remove("covariates")  # It takes only those that are fixed for a system: see --set.
    reach &= {field.name for field in fields(chosen.settings)}
    return {name: value for name, value in options.items() if name in reach}


def with_changes(project: Project, key: str, changes: Mapping[str, Any]) -> Project:
    for name, owner, there in followed(key):
        if name in changes:
            project = with_changes(project, owner, {there: changes[name]})
    chosen = from_plain(analysis(key).settings, {**project.settings.get(key, {}), **changes})
    return project.with_settings(key, to_plain(chosen))


def goes_beyond_the_summary(arguments: argparse.Namespace) -> bool:
    """Whether the options ask for something that only a whole section would show."""
    return bool(arguments.set or given(arguments, *_FOR_INTENSITY_MODELS, "covariates", "period"))


def _section_setting(text: str) -> tuple[str, str, str]:
    target, value = text_assignment(text)
    key, _, name = target.partition(".")
    if key not in keys() or not name:
        raise argparse.ArgumentTypeError(
            f"“{text}” must begin with one of {', '.join(keys())} and a full stop"
        )
    return key, name, value
