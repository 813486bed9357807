"""`rocof describe`: the mean cumulative function, the trend tests, the calendar and downtime."""

import argparse
from dataclasses import replace
from typing import Any

from core.analyses import trends
from core.analyses.trends.settings import TrendsSettings
from core.batch.arguments import add_common_arguments
from core.batch.derived import add_setting_arguments, settings_from
from core.batch.output import print_result
from core.batch.reading import add_reading_arguments, read_investigation
from core.estimation.nonparametric.groups import commonest_first, group_labels
from core.estimation.nonparametric.mcf import estimate_mcf
from core.history.fleet import Fleet
from core.history.same_time import for_counting


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_setting_arguments(parser, TrendsSettings)
    add_common_arguments(parser)
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    settings, whole = settings_from(arguments, TrendsSettings), read_investigation(arguments)
    section = trends.ANALYSIS.run(whole, settings)
    if arguments.command != trends.KEY and not trends.is_asked(settings):
        section = replace(
            section, tables=tuple(it for it in section.tables if not trends.is_of_the_calendar(it))
        )
    curves = _curves(whole.where(settings.keep_only).fleet, settings) if arguments.json else None
    print_result(section, as_json=arguments.json, more=curves)


def _curves(fleet: Fleet, settings: TrendsSettings) -> dict[str, Any]:
    """In full, where the section's charts are thinned."""
    level, cost, counted = settings.level, settings.cost, for_counting(fleet, settings.same_time)
    curves: dict[str, Any] = {"mcf": estimate_mcf(counted, level, cost=cost).to_json()}
    if settings.divide_by is not None:
        groups = group_labels(counted, settings.divide_by)
        curves["groups"] = {
            label: estimate_mcf(counted.with_systems(groups == label), level, cost=cost).to_json()
            for label in commonest_first(groups)
        }
    return curves
