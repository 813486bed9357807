"""`rocof describe`: the mean cumulative function, the trend tests, the calendar and downtime."""

import argparse
from dataclasses import replace
from typing import Any

from core.analyses import calendar
from core.analyses.calendar.settings import CalendarSettings
from core.analyses.overview import ANALYSIS
from core.analyses.overview.settings import OverviewSettings
from core.batch.arguments import add_calendar_arguments, add_common_arguments, comma_list, given
from core.batch.output import print_result
from core.batch.reading import add_reading_arguments, read_fleet
from core.estimation.nonparametric.groups import commonest_first, group_labels
from core.estimation.nonparametric.mcf import estimate_mcf
from core.history.fleet import Fleet
from core.history.same_time import for_counting
from core.runtime.errors import InputError
from core.runtime.plain import from_plain
from core.sections.blocks import Section


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_arguments(parser)
    add_common_arguments(parser)
    parser.add_argument("--mode", metavar="NAME", help="count only the failures of this mode")
    parser.add_argument("--group", metavar="COLUMN", help="divide the systems into groups by this column")
    parser.add_argument(
        "--compare",
        type=comma_list,
        metavar="A,B",
        help="the two groups to compare (default: the most observed)",
    )
    parser.add_argument("--cost", action="store_true", default=None, help="add up cost instead of failures")
    add_calendar_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    fleet = read_fleet(arguments)
    chosen = given(arguments, "mode", "group", "cost", "level", "seed", "same_time")
    if arguments.compare is not None:
        if arguments.group is None or len(arguments.compare) != 2:
            raise InputError(
                "--compare takes two groups of the column in --group: --group site --compare A,B"
            )
        chosen["first_group"], chosen["second_group"] = arguments.compare
    settings = from_plain(OverviewSettings, chosen)
    section = _with_calendar(ANALYSIS.run(fleet, settings), fleet, arguments)
    print_result(section, as_json=arguments.json, more=_curves(fleet, settings) if arguments.json else None)


def _with_calendar(overview: Section, fleet: Fleet, arguments: argparse.Namespace) -> Section:
    """Its tables, and its advice on what to add to the data, only if an option asks for it."""
    asked = given(arguments, "period", "change")
    if not asked and not calendar.ANALYSIS.suits(fleet):
        return overview
    settings = from_plain(CalendarSettings, asked | given(arguments, "mode", "level", "same_time"))
    section = calendar.ANALYSIS.run(fleet, settings)
    unwanted = {"missing-cost"} & {note.code for note in overview.notes}
    unwanted |= set() if asked else {"no-dates", "no-downtime"}
    notes = (note for note in section.notes if note.code not in unwanted)
    return replace(
        overview,
        findings=overview.findings + section.findings,
        tables=(section.tables if asked else ()) + overview.tables,
        notes=tuple(dict.fromkeys((*overview.notes, *notes))),
        values={**overview.values, **section.values},
    )


def _curves(fleet: Fleet, settings: OverviewSettings) -> dict[str, Any]:
    """In full, where the section's charts are thinned."""
    level, cost = settings.level, settings.cost
    counted = for_counting(
        fleet if settings.mode is None else fleet.for_mode(settings.mode), settings.same_time
    )
    curves: dict[str, Any] = {"mcf": estimate_mcf(counted, level, cost=cost).to_json()}
    if settings.group is not None:
        groups = group_labels(counted, settings.group)
        curves["groups"] = {
            label: estimate_mcf(counted.with_systems(groups == label), level, cost=cost).to_json()
            for label in commonest_first(groups)
        }
    return curves
