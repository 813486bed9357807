"""The calendar's conclusions, in plain words that claim no more than their tests."""

import math

import numpy as np

from core.analyses.calendar import units
from core.estimation.calendar.age_or_date import AgeOrDate, Slope
from core.estimation.calendar.downtime import Availability, Downtime
from core.estimation.calendar.marks import MONTH_NAMES, day_in_words
from core.estimation.calendar.periods import Periods, last_two_years
from core.estimation.calendar.record import CalendarRecord
from core.estimation.calendar.season import Season
from core.estimation.calendar.timeline import Timeline, age_stands_still
from core.history.fleet import DOWNTIME, Event, Fleet
from core.history.labels import called, money
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import Finding
from core.selection.narrowing import lacks_orders

NO_DATES = "For failures by month and a test for a season, add the date of each failure."
NO_DOWNTIME = "For availability and MTTR, add a column of downtime, or of the time each repair ended."
WHOLE_INTERVALS = Note(
    "whole-intervals",
    "An interval of counts is never divided. With its time in service, it goes whole to the period, or the "
    "side of a change, that holds its middle.",
)

_NOTABLE_SHARE = 0.02
_MANY_FAILURES, _SHARP_DROP = 30, 0.2


def periods_finding(timeline: Timeline, periods: Periods) -> Finding:
    """Only describes: whether the fleet is getting worse is for the test of trend to say."""
    fleet, sentences = timeline.fleet, []
    several = fleet.system_count > 1
    if years := last_two_years(timeline):
        (earlier, latest), (served_earlier, served) = years
        headline = f"{wording.counted(round(latest), 'failure')} in the last 12 months"
        if math.isclose(served, served_earlier, rel_tol=_NOTABLE_SHARE):
            headline += f", against {earlier:,.0f} in the 12 before."
        else:
            headline += (
                f": {wording.number(latest / served)} for each asset in service, against "
                f"{wording.number(earlier / served_earlier)} in the 12 before."
            )
        sentences.append(f"The records end on {day_in_words(timeline.last_moment)}.")
        if earlier >= _MANY_FAILURES and latest / served < _SHARP_DROP * earlier / served_earlier:
            sentences.append("After so sharp a drop, check that the records are complete and work went on.")
    else:
        headline = (
            f"{wording.counted(fleet.failure_count, 'failure')} from {day_in_words(timeline.first)} to "
            f"{day_in_words(timeline.last_moment)}."
        )
    if (served := float(periods.in_service.sum())) >= 1:
        count = wording.number(fleet.failure_count / served)
        usual = f"{count} failure{'s' * (count != '1')}"
        if periods.cost:
            usual += f", costing {money(fleet, periods.cost.estimate.sum() / served, rough=False)}"
        sentences.append(f"In an average {periods.period}, {'an' if several else 'the'} asset has {usual}.")
    return Finding(headline, " ".join(sentences))


def availability_finding(record: CalendarRecord, downtime: Downtime) -> Finding:
    fleet, whole = record.fleet, downtime.whole
    share, lower, upper = (float(values[0]) for values in whole.share)
    subject = "The fleet" if fleet.system_count > 1 else "The asset"
    ceiling = "at most " if downtime.unknown else ""
    headline = f"{subject} was available {ceiling}{units.availability(share)} of the time"
    if math.isfinite(lower):
        limits = " to ".join(units.availability(limit, share, upper - lower) for limit in (lower, upper))
        headline += f" ({wording.level(record.level)} limits {limits})"
    sentences = ["Only the stops in the selected data count."] * is_narrowed(fleet)
    if math.isfinite(mtbf := float(whole.mtbf.estimate[0])):
        sentences.append(f"An asset runs for {fleet.duration(mtbf)} between failures (MTBF).")
    if math.isfinite(mttr := float(whole.mttr[0])):
        median = float(whole.median_repair[0])
        half = f", and half take {units.repair_time(fleet, median)} or less" if math.isfinite(median) else ""
        sentences.append(f"Repairs take {units.repair_time(fleet, mttr)} on average (MTTR){half}.")
    daily = 1 / fleet.days_per_unit if fleet.days_per_unit and not age_stands_still(fleet) else 24
    if fleet.time_unit == "hours" and not math.isclose(daily, 24):
        sentences.append(f"These are hours of use, at {wording.number(daily)} a day, not hours on the clock.")
    if whole.down[0] > 0 and (planned := 1 - downtime.from_failures / whole.down[0]) > _NOTABLE_SHARE:
        sentences.append(f"Preventive work accounts for {wording.percent(planned)} of the downtime.")
    if record.availability_by_system:
        sentences.append(_lowest(fleet, record.availability_by_system))
    if not fleet.time_unit:
        sentences.append(
            "This takes downtime and age to be in one unit. If they are not, give the unit of age."
        )
    return Finding(f"{headline}.", " ".join(filter(None, sentences)))


def is_narrowed(fleet: Fleet) -> bool:
    """To some of its orders: by a filter, or by `for_mode`, which leaves the others as idle rows."""
    idle = fleet.columns[DOWNTIME][fleet.event == Event.CHANGE.value]
    return bool(np.any(idle > 0)) or lacks_orders(fleet)


def _lowest(fleet: Fleet, systems: Availability) -> str:
    """By its upper limit, so that a short record with one stop does not come first."""
    stopped = systems.share.estimate < 1
    if not stopped.any():
        return ""
    worst = int(np.argmin(np.where(stopped, np.nan_to_num(systems.share.upper, nan=2), 3)))
    share = float(systems.share.estimate[worst])
    lowest = "The lowest is" if share <= np.nanmin(systems.share.estimate) else "Among the lowest is"
    return f"{lowest} {called(fleet, fleet.names[worst])}, at {units.availability(share)}."


def downtime_notes(fleet: Fleet, downtime: Downtime) -> list[Note]:
    notes, whole = [], downtime.whole
    up, down = float(whole.up[0]), float(whole.down[0])
    if downtime.unknown or downtime.unknown_pm:
        counts = ((downtime.unknown, "failure"), (downtime.unknown_pm, "preventive job"))
        jobs = wording.listed(wording.counted(count, noun) for count, noun in counts if count)
        text = f"No downtime is recorded for {jobs}, so availability may be lower."
        if downtime.unknown and math.isfinite(whole.mttr[0]) and up > 0:
            more = downtime.unknown * float(whole.mttr[0])
            share = up / (up + down + more) if age_stands_still(fleet) else max(up - more, 0) / (up + down)
            text += f" If such a failure took the average time, it is about {units.availability(share)}."
        notes.append(Note("missing-downtime", text))
    if downtime.stops.overlap > _NOTABLE_SHARE * down:
        text = (
            f"Jobs on one asset overlap by {fleet.duration(downtime.stops.overlap)} in all, which counts "
            f"once in the {fleet.duration(down)} of downtime. MTTR takes each repair at its full length."
        )
        notes.append(Note("overlapping-stops", text, "availability-by-system"))
    if not fleet.days_per_unit and not age_stands_still(fleet):
        text = (
            "Age was taken to run on while an asset is down. If it is running time alone, availability is "
            f"{units.availability(fleet.exposure / (fleet.exposure + down + downtime.stops.overlap))}."
        )
        notes.append(Note("downtime-in-age", text))
    return notes


def season_finding(season: Season, level: float) -> Finding | None:
    if season.wave is None or season.evidence.p_value is None:
        return None
    chance = wording.p_phrase(season.evidence.p_value)
    if not season.evidence.rejects(level):
        detail = f"The months differ no more than bursts and drift explain ({chance})."
        return Finding("No sign of a season.", detail)
    high, low = int(season.wave.argmax()), int(season.wave.argmin())
    return Finding(
        f"Failures follow the season: most around {MONTH_NAMES[high]}, fewest around {MONTH_NAMES[low]}.",
        f"The rate swings from {wording.percent(1 - season.wave[low])} below its average to "
        f"{wording.percent(season.wave[high] - 1)} above ({chance}). The cause may be the weather, the "
        "workload or the timing of inspections.",
    )


def age_or_date_finding(found: AgeOrDate, level: float) -> Finding | None:
    if found.reason:
        return None
    age, date = (
        slope.evidence.direction if slope and slope.evidence.rejects(level) else 0
        for slope in (found.age, found.date)
    )
    with_age = f"Older assets fail {'more' if age > 0 else 'less'} than younger ones at the same date"
    with_date = f"assets of the same age fail {'more' if date > 0 else 'less'} in later years"
    caution = "Newer assets may also differ in design or duty."
    if age and date:
        headline = f"Both age and date matter. {with_age}, and {with_date}."
        if age != date:
            caution = (
                f"The same would be seen if newer assets were simply {'better' if age > 0 else 'worse'}."
            )
    elif age:
        headline = f"The rate goes with age. {with_age}."
    elif date:
        headline = f"The rate goes with the date: {with_date}."
        caution = "Look for a change in the site, the work or the reporting."
    else:
        headline, caution = "Comparing older assets with newer ones shows no effect of age or of date.", ""
    sizes = (_yearly(found.age, "year of age", level), _yearly(found.date, "calendar year", level))
    return Finding(headline, " ".join(filter(None, (*sizes, caution))))


def _yearly(slope: Slope | None, what: str, level: float) -> str:
    if slope is None:
        return f"The data cannot show the effect of a {what}."
    size, lower, upper = units.ratio_with_limits(slope.yearly)
    return f"Each {what} multiplies the rate by {size} ({wording.level(level)} limits {lower} to {upper})."


def methods(record: CalendarRecord, changed: bool) -> tuple[str, ...]:
    paragraphs = []
    if record.periods or record.downtime:
        paragraphs.append(
            "Limits on a total of failures, cost or downtime are gamma limits, which are the exact Poisson "
            "ones for a count. To allow for bursts, they are widened by the scatter between neighbouring "
            "periods."
        )
    if record.downtime:
        paragraphs.append(
            "Availability is the time up over the time up and down. Stops for failures and for preventive "
            "work both count, once where they overlap, and only up to the end of the records. MTBF is the "
            "time up for each failure."
        )
    if record.season and not record.season.evidence.reason:
        paragraphs.append(
            "The season is an F test of waves of 12 and 6 months in a quasi-Poisson regression of the "
            "monthly totals, which allows for each asset's rate, a slow drift and correlated months."
        )
    if record.age_or_date and not record.age_or_date.reason:
        paragraphs.append(
            "Age and date are told apart by Poisson regressions on the in-service date, first within blocks "
            "of date and then within blocks of age, with a variance from leaving out each asset."
        )
    if changed:
        paragraphs.append(
            "The ratio of the rates after and before compares each asset with itself, by conditional "
            "likelihood with score limits. The variance is raised by the scatter of the fleet's totals over "
            "12 blocks of time, and further if the assets' own ratios scatter more, with Student's t."
        )
    return tuple(paragraphs)
