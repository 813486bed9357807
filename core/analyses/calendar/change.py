"""Before and after a change: its finding, its chart and its table."""

import math

import numpy as np

from core.analyses.calendar import units
from core.estimation.calendar.change import Change, Course
from core.estimation.calendar.limits import Dispersion, bounded_total, quotient
from core.estimation.calendar.record import CalendarRecord
from core.estimation.calendar.timeline import YEAR, Timeline
from core.estimation.inference.result import Estimate
from core.estimation.nonparametric.scatter import Scatter
from core.history.fleet import Fleet
from core.runtime import wording
from core.sections.blocks import NEUTRAL, Chart, Column, Finding, Guide, Mark, Series, Style, Table

_KEY, _TITLE = "change", "Before and after"
_NOTABLE_DIFFERENCE, _LARGE_RATIO = 0.1, 2.0
# A side that is this near to whole years, as a share of its length, holds all seasons about evenly.
_NEARLY_WHOLE = 0.1


def change_finding(record: CalendarRecord, timeline: Timeline, change: Change) -> Finding:
    fleet, level, ratio = record.fleet, record.level, change.ratio
    after = f"after {units.mark_name(fleet, change.mark, timeline.dated)}"
    sentences = [rates_in_words(fleet, change)]
    if ratio is None or change.evidence.p_value is None:
        headline = f"The data cannot tell whether the failure rate changed {after}."
        return Finding(headline, f"{change.evidence.reason} {sentences[0]}")
    size, lower, upper = units.ratio_with_limits(ratio)
    sentences.append(
        f"The ratio of the rates is {size} ({wording.level(level)} limits {lower} to {upper}; "
        f"{wording.p_phrase(change.evidence.p_value)})."
    )
    if _differs_from_totals(change, ratio):
        sentences.append(
            f"It compares each of the {change.compared:,} assets seen on both sides with itself, since the "
            "totals also change as assets come and go."
            if change.compared > 1
            else "It rests on the one asset seen on both sides."
        )
    trend = change.earlier_trend
    earlier = "rising" if trend and trend.direction > 0 else "falling"
    if not change.evidence.rejects(level):
        headline = f"No change in the failure rate can be shown {after}."
        if not 1 / _LARGE_RATIO < ratio.estimate < _LARGE_RATIO:
            headline = f"The failure rate is {_size(ratio.estimate)} {after}, but chance is not ruled out."
        sentences.append("A change within those limits could have been missed.")
    else:
        headline = f"The failure rate is {_size(ratio.estimate)} {after}"
        if change.was_trending and change.continues_trend:
            headline += f", but it was already {earlier}."
        else:
            headline += ", but a gradual trend fits better than a step." if change.gradual else "."
        if change.is_doubtful:
            sentences.append("The trend may explain the difference, so do not credit it to the change yet.")
    if change.was_trending and not (change.evidence.rejects(level) and change.continues_trend):
        sentences.append(
            f"A trend was under way: the rate had been {earlier}, which this does not allow for."
        )
    if timeline.dated and _season_interferes(record, timeline, change.mark):
        sentences.append("The two sides hold different seasons, which may add to or hide a difference.")
    return Finding(headline, " ".join(sentences))


def rates_in_words(fleet: Fleet, change: Change) -> str:
    if not (change.before.exposure and change.after.exposure):
        return "All the observed time lies on one side."
    span, per = units.rate_basis(fleet)
    before, after = (wording.number(side.rate * span) for side in (change.before, change.after))
    whose = "An" if fleet.system_count > 1 else "The"
    counts = f"{change.before.failures:,} and {change.after.failures:,} in all"
    noun = "failure" if before == "1" else "failures"
    return f"{whose} asset had {before} {noun} {per} before, and {after} after ({counts})."


def _size(ratio: float) -> str:
    if ratio == 0 or math.isinf(ratio):
        return "higher" if ratio else "lower"
    if ratio >= 2:
        return f"{wording.number(ratio, 2)} times as high"
    return f"{wording.percent(abs(ratio - 1))} {'higher' if ratio > 1 else 'lower'}"


def _differs_from_totals(change: Change, ratio: Estimate) -> bool:
    overall = change.after.rate / change.before.rate if change.before.failures else math.inf
    return not math.isclose(ratio.estimate, overall, rel_tol=_NOTABLE_DIFFERENCE)


def _season_interferes(record: CalendarRecord, timeline: Timeline, mark: float) -> bool:
    years = np.diff([timeline.first, mark, timeline.last]) / YEAR
    uneven = bool(np.any(np.abs(years - np.rint(years)) > _NEARLY_WHOLE * years))
    return uneven and record.season is not None and record.season.evidence.rejects(record.level)


def change_chart(record: CalendarRecord, timeline: Timeline, change: Change, course: Course) -> Chart:
    fleet, (edges, opening, failures, exposure) = record.fleet, course
    span, per = units.rate_basis(fleet)
    dispersion = Dispersion(1.0, change.scatter or Scatter())
    rates, lower, upper = bounded_total(failures, failures, dispersion, record.level).per(exposure / span)
    lower, upper = np.append(lower, lower[-1]), np.append(upper, upper[-1])
    limits = f"{wording.level(record.level)} limits"
    sides = quotient(*(np.add.reduceat(values, [0, opening]) for values in (failures, exposure / span)))
    ends = edges[[0, opening, -1]]
    return Chart(
        _KEY,
        _TITLE,
        "Date" if timeline.dated else fleet.axis_label(),
        f"Failures {per}{' per asset' * (fleet.system_count > 1)}",
        (
            Series(Mark.STEP_BAND, limits, edges, lower=lower, upper=upper, colour=NEUTRAL),
            Series(Mark.POINTS, "Observed", (edges[:-1] + edges[1:]) / 2, rates, colour=NEUTRAL),
            Series(Mark.LINE, "Before", ends[:2], sides[[0, 0]], colour=0),
            Series(Mark.LINE, "After", ends[1:], sides[[1, 1]], colour=1),
        ),
        "The rate of the assets seen on both sides, allowing for which were in service. A change that "
        "worked is a step at the mark, not a slope through it. Mark when the change was made: a mark chosen "
        "by looking at the chart proves little.",
        guides=(Guide("Change", x=change.mark), Guide(y=0)),
        x_is_date=timeline.dated,
    )


def change_table(fleet: Fleet, change: Change) -> Table:
    span, per = units.rate_basis(fleet)
    return Table(
        _KEY,
        _TITLE,
        (
            Column("Side", Style.TEXT),
            Column("Failures", Style.COUNT),
            Column(fleet.axis_label("Observed")),
            Column(f"Failures {per} per asset"),
        ),
        tuple(
            (name, side.failures, side.exposure, side.rate * span)
            for name, side in (("Before", change.before), ("After", change.after))
        ),
        "Of all the assets, also those seen on one side only.",
    )
