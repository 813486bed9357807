"""The charts of an import: the records by month on the card, and the preview's."""

from dataclasses import replace

import numpy as np

from core.analyses.overview.charts import MOST_SYSTEMS, event_chart
from core.history.fleet import DATE, Fleet
from core.history.provenance import Month, Provenance
from core.importing.applying import Imported
from core.importing.card.reading import Reading
from core.importing.layouts.windows import Windows
from core.importing.proposal import Proposal
from core.importing.spelling.dates import DAY, seconds_of
from core.report.account import months_charts
from core.runtime.arrays import Floats
from core.sections.blocks import NEUTRAL, Chart, Mark, Series


def records_chart(reading: Reading) -> Chart | None:
    """Rows per month, shaded where they are analysed. Without dates, the events by age."""
    if not (outcome := reading.outcome):
        return next(iter(rows_by_month(reading.proposal)), None)
    if not outcome.windows or not (months := outcome.fleet.provenance.months):
        return replace(event_chart(outcome.fleet), title="Events by age")
    named = np.array([month.name for month in months], dtype="datetime64[M]")
    edges = np.union1d(named, named + 1)
    rows, period = np.zeros(edges.size), outcome.windows.period
    rows[np.searchsorted(edges, named)] = [month.used + month.unused for month in months]
    starts = edges.astype("datetime64[s]").astype(float)

    def shade(label: str, spans: list[tuple[str, str]], colour: int) -> list[Series]:
        days = [_seconds(*span) for span in spans]
        heights = np.zeros(2), np.full(2, 1.05 * rows.max())
        return [
            Series(Mark.BAND, "" if place else label, x, None, *heights, colour)
            for place, x in enumerate(days)
        ]

    bounds = [period.first, *(day for hole in period.holes for day in hole), period.last]
    series = (
        *shade("Analysed", list(zip(bounds[::2], bounds[1::2], strict=True)), 0),
        *shade("Seems incomplete", [(it.first, it.last) for it in outcome.fleet.provenance.doubts], 4),
        Series(Mark.STEP, "Rows", starts, rows, colour=NEUTRAL),
    )
    caption = "A thin start or end, a gap or a sudden step often shows a change in what was recorded."
    return Chart("records", "Records per month", "", "", series, caption, x_is_date=True)


def _seconds(first: str, last: str) -> Floats:
    return seconds_of(np.array([first, np.datetime64(last) + 1], dtype="datetime64[s]"))


def preview_charts(imported: Imported) -> tuple[Chart, ...]:
    events = replace(event_chart(imported.fleet), title="Events by age")
    windows = [_windows_chart(imported.windows, imported.fleet)] if imported.windows else []
    return (events, *windows, *months_charts(imported.fleet.provenance))


def rows_by_month(proposal: Proposal) -> tuple[Chart, ...]:
    """Before any row is judged. It is the evidence for a question on when the records begin or end."""
    if not proposal.fields.has("date") or any(
        it.about in ("roles", "date_order") for it in proposal.questions
    ):
        return ()
    seconds = proposal.fields.seconds("date")
    months = seconds[~np.isnan(seconds)].astype("datetime64[s]").astype("datetime64[M]")
    counted = zip(*np.unique(months, return_counts=True), strict=True)
    return months_charts(Provenance(months=tuple(Month(str(name), int(rows), 0) for name, rows in counted)))


def _windows_chart(windows: Windows, fleet: Fleet) -> Chart:
    names = tuple(windows.names[:MOST_SYSTEMS])
    rows = np.arange(len(names), dtype=float)
    start, end, first, last = (
        seconds_of(dates[: rows.size])
        for dates in (windows.start, windows.end, windows.first_record, windows.last_record)
    )
    return Chart(
        "windows",
        "Windows by date",
        "",
        "Asset",
        (
            Series(Mark.SPANS, "Counted as observed", rows * np.nan, rows, start, end, 5),
            Series(Mark.TICKS, "First and last record", np.append(first, last), np.tile(rows, 2), colour=1),
            *_unobserved(fleet, names),
        ),
        f"The first {rows.size} of {len(windows.names):,} assets." if len(windows.names) > rows.size else "",
        x_is_date=True,
        y_categories=names,
    )


def _unobserved(fleet: Fleet, names: tuple[str, ...]) -> list[Series]:
    """Where ages keep pace with the calendar."""
    if not fleet.has_pauses or not fleet.days_per_unit or DATE in fleet.columns:
        return []
    place = {name: float(row) for row, name in enumerate(names)}
    rows = np.array([place.get(name, np.nan) for name in fleet.names])
    spans = fleet.unobserved.take(~np.isnan(rows[fleet.unobserved.system]))
    new = seconds_of(fleet.started)[spans.system]
    start, stop = (new + ages * fleet.days_per_unit * DAY for ages in (spans.start, spans.stop))
    return [Series(Mark.SPANS, "Records lost", start * np.nan, rows[spans.system], start, stop, 1)]
