"""What managers ask first: failures, cost and availability by period, and whether a change worked."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.analyses.analysis import Analysis
from core.analyses.calendar import charts, findings, money, tables, units
from core.analyses.calendar.change import change_chart, change_finding, change_table
from core.analyses.calendar.settings import CalendarSettings
from core.estimation.calendar.change import compare_sides
from core.estimation.calendar.downtime import has_downtime
from core.estimation.calendar.marks import read_mark
from core.estimation.calendar.record import CalendarRecord, record_of
from core.estimation.calendar.timeline import has_dates
from core.estimation.investigation import Investigation
from core.estimation.money.trend import amount_trends
from core.history.building import require_failures
from core.history.fleet import COST, Fleet
from core.history.same_time import added_notes, merged
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.sections.blocks import Chart, Finding, Section

_KEY, _TITLE = "calendar", "Calendar and downtime"


def _suits(fleet: Fleet) -> bool:
    return fleet.exposure > 0 and (has_downtime(fleet) or has_dates(fleet))


def _stages(investigation: Investigation, settings: CalendarSettings) -> Iterator[Section]:
    recorded, level = investigation.fleet, settings.level
    require_failures(recorded)
    if not recorded.exposure:
        raise InputError("No time was observed, so there are no rates. Give the end of the records.")
    fleet = merged(recorded, settings.same_time)
    record = CalendarRecord(fleet, settings.period, level)
    if fleet is recorded:
        record = record_of(investigation, settings.period, level)
    said: list[Finding | None] = []
    drawn, listed, change, undivided = [], [], None, False
    if settings.change.strip():
        timeline, mark = read_mark(fleet, settings.change)
        change = compare_sides(timeline, mark, level)
        said.append(change_finding(record, timeline, change))
        drawn += [change_chart(record, timeline, change, change.course)] if change.course else []
        listed.append(change_table(fleet, change))
        undivided = timeline.would_divide(np.array([mark]))
    if record.downtime:
        said.append(findings.availability_finding(record, record.downtime))
        listed += tables.availability_tables(record, record.downtime.whole)
    if record.timeline and record.periods:
        said.append(findings.periods_finding(record.timeline, record.periods))
        listed.append(tables.periods_table(record, record.periods))
        undivided |= record.timeline.would_divide(record.periods.edges)
    trends = amount_trends(investigation if fleet is recorded else Investigation(fleet), level)
    said += [replace(money.trend_finding(trend), source="") for trend in trends]
    spending = None
    if record.timeline and record.periods:
        spending = money.spending(record.timeline, record.periods, units.period_names(record.periods))
    if spending:
        said.append(spending[0])
        listed.append(spending[2])
    if record.season and record.age_or_date:
        said += [
            findings.season_finding(record.season, level),
            findings.age_or_date_finding(record.age_or_date, level),
        ]
        listed.append(tables.tests_table(record))
    notes = (*added_notes(fleet, recorded), *_notes(record), *[findings.WHOLE_INTERVALS] * undivided)
    if not said:
        advice = f"{findings.NO_DATES} {findings.NO_DOWNTIME} A change can still be marked by its age."
        said, notes = [Finding("The data has no dates and no downtime.", advice)], ()
    yield Section(
        _KEY,
        _TITLE if settings.mode is None else f"{_TITLE}: mode {settings.mode}",
        findings=tuple(filter(None, said)),
        charts=(*drawn, *_charts(record), *(spending[1:2] if spending else ())),
        tables=tuple(listed),
        notes=notes,
        methods=(*findings.methods(record, change is not None), *[money.METHOD] * bool(trends)),
        values={**tables.values(record, change), **money.trends_to_json(trends)},
    )


def _charts(record: CalendarRecord) -> Iterator[Chart]:
    if periods := record.periods:
        yield charts.failures_chart(record, periods)
        if periods.cost:
            yield charts.cost_chart(record, periods, periods.cost)
        if record.availability_by_period:
            yield charts.availability_chart(record, periods, record.availability_by_period)
    if record.availability_by_system:
        yield charts.systems_chart(record, record.availability_by_system)
    if record.season and record.season.by_month:
        yield charts.season_chart(record.season, record.season.by_month, record.level)


def _notes(record: CalendarRecord) -> Iterator[Note]:
    fleet = record.fleet
    if record.periods is None:
        yield Note("no-dates", findings.NO_DATES)
    elif record.periods.cost and (missing := int(fleet.failures_by_row[np.isnan(fleet.columns[COST])].sum())):
        text = f"No cost is recorded for {wording.counted(missing, 'failure')}, so the true cost is higher."
        yield Note("missing-cost", text, "cost")
    if record.downtime is None and fleet.is_counted:
        yield Note("no-downtime", "Availability and MTTR take a row for each failure, with its downtime.")
    elif record.downtime is None:
        unusable = (note.text for note in fleet.notes if note.code == "downtime-unit")
        yield Note("no-downtime", next(unusable, findings.NO_DOWNTIME))
    else:
        yield from findings.downtime_notes(fleet, record.downtime)


ANALYSIS = Analysis(_KEY, _TITLE, CalendarSettings, _stages, suits=_suits)
