"""What to look at first. Each item has survived the number of parts and systems that were looked at."""

from collections.abc import Iterator
from dataclasses import replace

from core.analyses.calendar.change import change_finding, rates_in_words
from core.analyses.parts.findings import trend_finding
from core.estimation.calendar.change import Change
from core.estimation.calendar.record import Record
from core.estimation.calendar.timeline import Timeline
from core.estimation.nonparametric.battery import Battery
from core.estimation.parts.patterns import halves
from core.estimation.parts.survey import Surplus, Survey, Trend, Wear
from core.estimation.parts.totals import dearest_jobs
from core.history.fleet import COST, Fleet
from core.runtime import wording
from core.sections.blocks import Finding

MOST = 5
_MOST_PARTS, _MOST_NAMED = 2, 3
_FEW_JOBS, _FEWEST_JOBS, _MUCH_COST = 0.01, 5, 0.3


def of_a_change(record: Record, timeline: Timeline, change: Change) -> Finding:
    headline = change_finding(record, timeline, change).headline
    return Finding(headline, rates_in_words(record.fleet, change), source="calendar")


def of_the_parts(survey: Survey | None, level: float) -> Iterator[Finding]:
    if survey is None:
        return
    for part in survey.with_trend(Trend.WORSE, level)[:_MOST_PARTS]:
        yield replace(trend_finding(survey, part), source="parts")
    if wearing := [part.name for part in survey.examined if part.wear(level) is Wear.WEARS][:_MOST_NAMED]:
        yield Finding(
            wording.capital(f"{wording.listed(wearing)} failures come at regular intervals."),
            "That is how a part wears out, so replacing it on a schedule may pay.",
            source="parts",
        )
    yield from _large_jobs(survey)


def of_the_fleet(fleet: Fleet, battery: Battery, survey: Survey | None) -> Iterator[Finding]:
    if battery.trend == "worse":
        yield _rising(fleet)
    standing_out = battery.excess.standing_out(battery.level).tolist()
    if standing_out:
        yield _systems(fleet, battery, standing_out, survey)
    surpluses = survey.surpluses(battery.level) if survey else []
    if other := next((it for it in surpluses if it.system not in standing_out[:1]), None):
        name = wording.system(fleet.names[other.system])
        headline = wording.capital(f"{name} has more than its share of {other.part} failures.")
        yield Finding(headline, f"It has had {_against_the_usual(other)}.", source="parts")
    if battery.bursts:
        spacing = battery.spacing
        yield Finding(
            "Failures come in bursts.",
            f"{spacing.short:,} came very soon after the one before, where chance would give about "
            f"{wording.rough(spacing.short_by_chance)}. Look for repairs that do not hold, and for one fault "
            "logged several times.",
            source="models",
        )


def _rising(fleet: Fleet) -> Finding:
    # A failure that ends a record was bound to be late in it.
    closing = fleet.failed & (fleet.time == fleet.end[fleet.system])
    counts = None if fleet.is_counted else halves(fleet.with_rows(~closing))
    detail = "Find out what is wearing."
    if counts and counts.later > counts.earlier:
        whose = "the record" if fleet.system_count == 1 else "the systems' records"
        halved = f"{counts.later:,} fell in the later half of {whose}, and {counts.earlier:,} in the earlier."
        aside = f" Another {closing.sum():,} ended a record." * bool(closing.sum() > 1)
        detail = f"{halved}{aside} {detail}"
    return Finding("Failures are coming faster with age.", detail, source="overview")


def _systems(fleet: Fleet, battery: Battery, standing_out: list[int], survey: Survey | None) -> Finding:
    (worst, *others), excess = standing_out, battery.excess
    observed, expected = int(excess.observed[worst]), float(excess.expected[worst])
    headline = (
        f"{wording.system(fleet.names[worst])} has had {wording.counted(observed, 'failure')}, where "
        f"systems average {wording.rough(expected)} over the same ages."
    )
    detail = []
    if survey and (own := [it for it in survey.surpluses(battery.level) if it.system == worst]):
        detail.append(f"The part that stands out most is “{own[0].part}”: {_against_the_usual(own[0])}.")
    if others:
        names = wording.listed((fleet.names[index] for index in others), most=2 * _MOST_NAMED)
        detail.append(f"System{'s' * (len(others) > 1)} {names} also stand{'s' * (len(others) == 1)} out.")
    return Finding(wording.capital(headline), " ".join(detail), source="overview")


def _against_the_usual(surplus: Surplus) -> str:
    return f"{surplus.observed:,} failures, where about {wording.rough(surplus.expected)} are usual"


def _large_jobs(survey: Survey) -> Iterator[Finding]:
    if COST not in survey.totals.amounts:
        return
    count, share, leading = dearest_jobs(survey.totals, _FEW_JOBS)
    if count < _FEWEST_JOBS or share < _MUCH_COST:
        return
    yield Finding(
        f"Just {count:,} large jobs, {wording.percent(_FEW_JOBS)} of the failures, are "
        f"{wording.percent(share)} of the cost.",
        f"The most went on {wording.listed(leading[:_MOST_NAMED])}." if leading else "",
        source="parts",
    )
