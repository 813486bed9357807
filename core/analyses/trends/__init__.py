"""Is it getting worse, and did a change work? The overview and the calendar as one section."""

from collections.abc import Iterator
from dataclasses import replace

from core.analyses import calendar, overview
from core.analyses.analysis import Analysis
from core.analyses.calendar.settings import CalendarSettings
from core.analyses.overview.settings import OverviewSettings
from core.analyses.trends.settings import TrendsSettings
from core.estimation.investigation import Investigation
from core.history.fleet import Fleet
from core.sections.blocks import Section, Table

KEY, TITLE = "trends", "Trends"
_CALENDAR = "calendar-"


def has_calendar(fleet: Fleet, settings: CalendarSettings) -> bool:
    return is_asked(settings) or bool(calendar.ANALYSIS.suits(fleet))


def is_asked(settings: CalendarSettings) -> bool:
    return bool(settings.period or settings.change.strip())


def calendar_key(table: Table) -> str:
    """The two have tables of the same key."""
    return f"{_CALENDAR}{table.key}"


def is_of_the_calendar(table: Table) -> bool:
    return table.key.startswith(_CALENDAR)


def joined(by_age: Section, by_date: Section | None, settings: CalendarSettings) -> Section:
    """The MCF comes first. The calendar says what to add to the data only if it was asked for."""
    if by_date is None:
        return replace(by_age, key=KEY, title=TITLE)
    unwanted = {"missing-cost"} & {note.code for note in by_age.notes}
    unwanted |= set() if is_asked(settings) else {"no-dates", "no-downtime"}
    tables = [replace(it, key=calendar_key(it)) for it in by_date.tables]
    drawn = {chart.key for chart in by_date.charts}
    renamed = {it.key: calendar_key(it) for it in by_date.tables if it.key not in drawn}
    notes = (
        replace(it, about=renamed.get(it.about, it.about)) for it in by_date.notes if it.code not in unwanted
    )
    curves = next((place for place, chart in enumerate(by_age.charts) if chart.key == "events"), 1)
    return Section(
        KEY,
        TITLE,
        findings=by_age.findings + by_date.findings,
        charts=(*by_age.charts[:curves], *by_date.charts, *by_age.charts[curves:]),
        tables=(*by_age.tables[:1], *tables, *by_age.tables[1:]),
        notes=tuple(dict.fromkeys((*by_age.notes, *notes))),
        methods=(*by_age.methods, *by_date.methods),
        references=(*by_age.references, *by_date.references),
        values={**by_age.values, **by_date.values},
    )


def _stages(investigation: Investigation, settings: TrendsSettings) -> Iterator[Section]:
    by_age, by_date = overview.ANALYSIS.run(investigation, settings.of(OverviewSettings)), None
    if has_calendar(investigation.fleet, settings):
        by_date = calendar.ANALYSIS.run(investigation, settings.of(CalendarSettings))
    yield joined(by_age, by_date, settings)


ANALYSIS = Analysis(KEY, TITLE, TrendsSettings, _stages, narrows_itself=True)
