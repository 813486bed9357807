"""A short answer to each question, with no model's name, parameter or p-value.

Where the verdict is unknown, the headline says what is not known, and the detail what would tell.
"""

import math
from dataclasses import replace

import numpy as np

from core.analyses.calendar import units
from core.analyses.calendar.findings import is_narrowed
from core.analyses.life.findings import is_one_part
from core.analyses.parts.findings import largest_finding
from core.estimation.assessment.drivers import Driver, Drivers
from core.estimation.assessment.story import Story
from core.estimation.calendar.marks import MONTH_NAMES, moment
from core.estimation.calendar.record import Record
from core.estimation.nonparametric.battery import Battery
from core.estimation.overhaul.plan import Plan
from core.estimation.parts.survey import Survey, Trend, Wear
from core.estimation.prediction.practice import recorded_costs
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import UNKNOWN, Finding, Question

_DOUBTS = ("routine-work", "lone-rows", "silent-months", "thin-edge", "absent-systems", "duplicates")
_MOST_DRIVERS, _MOST_DOUBTS, _MOST_SILENT = 3, 2, 3
_WIDE, _LEANING = 2.0, 0.85
_NO_CLEAR_TREND = "No clear sign that failures come faster with age."
_TREND_UNKNOWN = "Not known: whether failures are coming faster."


def lead(fleet: Fleet, record: Record) -> Finding:
    several = fleet.system_count > 1
    if timeline := record.timeline:
        months = (
            f"{MONTH_NAMES[it.month - 1]} {it.year}"
            for it in map(moment, (timeline.first, timeline.last_moment))
        )
        span = " to ".join(dict.fromkeys(months))
    else:
        span = f"observed for about {_about(fleet, fleet.exposure)}{' in all' * several}"
    figures = [wording.counted(fleet.failure_count, "failure")]
    if (cost := float(recorded_costs(fleet, fleet.failures_by_row > 0).sum())) > 0:
        figures.append(f"{wording.rough(cost)} in repairs")
    # Some of the stops say nothing of the time that a system was available.
    if (
        record.downtime
        and not is_narrowed(fleet)
        and math.isfinite(share := float(record.downtime.whole.share.estimate[0]))
    ):
        figures.append(f"{'at most ' * bool(record.downtime.unknown)}{units.availability(share)} available")
    systems = wording.counted(fleet.system_count, "system") if several else "One system"
    gap = _about(fleet, fleet.exposure / fleet.failure_count)
    mtbf = f"On average {'a system' if several else 'it'} fails every {gap}."
    mtbf += " The data does not name its unit of time." * (not fleet.time_unit)
    return Finding(f"{systems}, {span}: {', '.join(figures)}.", mtbf if fleet.exposure else "")


def doubts_about_the_data(fleet: Fleet) -> tuple[Note, ...]:
    """Those notes of the import on which every answer hangs."""
    return tuple(note for code in _DOUBTS for note in fleet.notes if note.code == code)[:_MOST_DOUBTS]


def trend(fleet: Fleet, battery: Battery, record: Record) -> Finding:
    several, ratio = fleet.system_count > 1, battery.verdict.rate_ratio
    subject, whose = ("The fleet", "a system's") if several else ("The system", "its")
    across = {1: "more", -1: "less", 0: ""}[battery.across_systems]
    if battery.trend == UNKNOWN or ratio is None or ratio.lower is None or ratio.upper is None:
        why = "That takes about ten failures, on systems that were watched on after them."
        if across:
            why = f"Older systems fail {across} than young ones, but may differ in more than age. {why}"
        return Finding(_TREND_UNKNOWN, why, Question.TREND, UNKNOWN, "overview")
    over = f"Over {_about(fleet, battery.verdict.span)}"
    if battery.trend == "steady":
        headline = "No sign that failures come faster with age."
        detail = [f"A rise to {_times(ratio.upper)} the rate could have gone unnoticed, though."]
        detail = detail if ratio.upper >= _WIDE else []
        if battery.verdict.evidence.rejects(_LEANING) and ratio.estimate > 1:
            headline = _NO_CLEAR_TREND
            detail = ["They lean that way, but chance could still explain it."]
        if across:
            headline = "No sign that a system's own rate changes with age."
            detail = [
                f"Older systems do fail {across} than young ones, whether from age or from something else."
            ]
    else:
        headline = f"{subject} is getting {battery.trend}."
        cautious = ratio.lower if battery.trend == "worse" else ratio.upper
        detail = [f"{over}, {whose} failure rate becomes {_times(ratio.estimate)} what it was."]
        if not 0.1 < ratio.estimate < 10:
            bound = "at least" if battery.trend == "worse" else "at most"
            detail = [f"{over}, {whose} failure rate becomes {bound} {_times(cautious)} what it was."]
    if (
        (season := record.season)
        and season.wave is not None
        and season.evidence.rejects(battery.stricter_level)
    ):
        detail.append(
            f"Failures follow the season, with most around {MONTH_NAMES[int(season.wave.argmax())]}."
        )
    common = battery.excess.common_rate
    if several and common.p_value is not None and not battery.excess.standing_out(battery.level).size:
        differ = common.rejects(battery.level)
        detail.append(
            "The systems differ, but none can be singled out." if differ else "No system stands out."
        )
    return Finding(headline, " ".join(detail), Question.TREND, battery.trend, "overview")


def without_silences(said: Finding, silent: tuple[str, ...], in_service: Battery) -> Finding:
    """A trend is claimed only if it also holds once silent systems retire, as the forecast has it."""
    if said.verdict in (in_service.trend, UNKNOWN):
        return said
    counted, otherwise = (
        {"worse": "the rate rises", "better": "the rate falls"}.get(it, "no trend is shown")
        for it in (said.verdict, in_service.trend)
    )
    names = wording.listed(map(wording.system, silent), most=_MOST_SILENT)
    why = f"If the long silence of {names} was service, {counted}. If work had ended, {otherwise}."
    if said.verdict == "steady":
        return replace(said, headline=_NO_CLEAR_TREND, detail=why)
    return replace(said, headline=_TREND_UNKNOWN, detail=why, verdict=UNKNOWN)


def parts(fleet: Fleet, survey: Survey | None) -> Finding:
    if survey is None or not survey.totals.is_named.any():
        what = "Add a column with a description or a part code for each failure."
        what = "That takes a row for each failure, with its description." if fleet.is_counted else what
        return Finding("Not known: what breaks.", what, Question.PARTS, UNKNOWN)
    if len(names := survey.totals.names) == 1:
        return Finding(
            f"All these failures are of one part: {names[0]}.", "", Question.PARTS, "found", "parts"
        )
    return replace(largest_finding(survey, survey.totals.main_measure), source="parts")


def repairs(story: Story) -> Finding:
    fleet, verdict, work = story.fleet, story.verdict, _preventive_work(story)
    if verdict and verdict.witness and story.repairs_help:
        share = wording.percent(round(verdict.witness.derived["repair_efficiency"].estimate * 20) / 20)
        held = (
            "but not enough to stop the rise" if story.battery.trend == "worse" else "which keeps it in check"
        )
        which = "the wear" if verdict.witness.model == "kijima2" else "the wear since the repair before"
        headline, detail = "Repairs help.", f"Each takes back about {share} of {which}, {held}. {work}"
    elif story.work_helps:
        headline, detail = (
            "Preventive work helps.",
            "Failures are rarer after it. Repairs show no such effect.",
        )
    elif story.repairs == "no-help":
        headline = "Repairs leave a system about as it was."
        if story.battery.bursts:
            headline = "A repair does not make the next failure less likely."
        hint = "One way of fitting the data hints at wear, but the systems' own records do not bear it out."
        detail = f"{hint if verdict and verdict.hints_at_wear else ''} {work}"
    else:
        why = f"That takes more failures{' on each system' * (fleet.system_count > 1)}."
        if fleet.is_counted:
            return Finding(
                "Not known: whether repairs help.",
                "That takes the time of each failure.",
                Question.REPAIRS,
                UNKNOWN,
            )
        if fleet.has_pauses:
            why = "That takes more failures in unbroken records."
        elif verdict and verdict.merged_coarse:
            why = "That takes finer times, or failures of one time kept apart."
        return Finding("Not known: whether repairs help.", why, Question.REPAIRS, UNKNOWN, "models")
    return Finding(headline, detail.strip(), Question.REPAIRS, story.repairs, "models")


def conditions(fleet: Fleet, drivers: Drivers) -> Finding:
    if drivers.found:
        # A kind of system can be picked out and replaced, where a size often only means more of it.
        found = sorted(drivers.found[:_MOST_DRIVERS], key=lambda it: not isinstance(it.worse, str))
        first, *others = map(_driver, found)
        detail = " ".join((*others, "Something that goes with it may be the real cause."))
        return Finding(first, detail, Question.DRIVERS, "found", "covariates")
    if drivers.tried:
        headline = f"No clear effect of {wording.listed(drivers.tried, most=4, last='or')}."
        return Finding(headline, "", Question.DRIVERS, "none", "covariates")
    what = "Add a column that was known before each failure, such as site, make or hours of use."
    if fleet.covariate_names and not any(note.code == "describes-failures" for note in drivers.notes):
        what = " ".join(note.text for note in drivers.notes[:1]) or "That takes more failures."
    return Finding("Not known: what drives failures.", what, Question.DRIVERS, UNKNOWN)


def overhaul(
    story: Story, plan: Plan | None, survey: Survey | None, *, has_costs: bool, may_rise: bool
) -> Finding:
    """`may_rise` is whether the rate rises once the silences are left out."""
    fleet, level = story.fleet, story.battery.level
    if plan and plan.verdict == "pays":
        near = plan.curve.near_least() if plan.curve else plan.limits
        detail = f"Anything from {wording.rough(near[0])} to {_about(fleet, near[1])} costs about the same."
        for saving, against in (
            (plan.saving(plan.rate_at(plan.today)), "today's interval"),
            (plan.saving(plan.without) if plan.without_settles else None, "running to failure"),
        ):
            if saving and saving >= 0.01:
                detail = f"That saves {wording.percent(saving)} against {against}. {detail}"
                break
        headline = f"Overhaul about every {_about(fleet, plan.interval)}."
        return Finding(headline, detail, Question.OVERHAUL, "pays", "overhaul")
    if plan and plan.verdict == "does-not-pay":
        detail = "The rate does not rise enough with age to repay their cost."
        return Finding(
            "Scheduled overhauls would not pay.", detail, Question.OVERHAUL, plan.verdict, "overhaul"
        )
    if story.wear_is_ruled_out and not may_rise:
        detail = "There is no rise with age for them to set back."
        if survey and any(
            it.trend(level) is Trend.WORSE or it.wear(level) is Wear.WEARS for it in survey.examined
        ):
            detail += " Renewing the parts that wear might pay."
        headline = "Scheduled overhauls of the whole system would not pay."
        if is_one_part(fleet):
            headline = "Scheduled overhauls would not pay for this part alone."
        return Finding(headline, detail, Question.OVERHAUL, "does-not-pay", "overview")
    if fleet.is_counted:
        why = "That takes the time of each failure."
    elif not story.wears:
        why = "No wear is shown for them to take back, but it is not ruled out."
    elif not has_costs:
        why = "There is wear to take back. Give the cost of an overhaul and of a failure."
    else:
        why = "There is wear to take back, but the records are too short to show that it repays the cost."
    asked = "Not known: how often to overhaul." if story.wears else "Not known: whether overhauls would pay."
    return Finding(asked, why, Question.OVERHAUL, UNKNOWN, "overhaul" if plan else "")


def _preventive_work(story: Story) -> str:
    if story.work_helps:
        return "Preventive work helps too."
    return "No effect of the preventive work can be seen." if story.fleet.pm_count else ""


def _driver(driver: Driver) -> str:
    worse, better = (
        f"“{it}”" if isinstance(it, str) else wording.number(it) for it in (driver.worse, driver.better)
    )
    times = _times(driver.ratio)
    return f"Where {driver.column} is {worse}, failures are {times} as frequent as where it is {better}."


def _times(ratio: float) -> str:
    if ratio < 1:
        return f"{wording.percent(max(ratio, 0.01))} of"
    digits = 3 if ratio < 1.095 else 2
    return "over 100 times" if ratio > 100 else f"{wording.number(float(np.round(ratio, 3)), digits)} times"


def _about(fleet: Fleet, time: float) -> str:
    """Long spans of days read better in years."""
    if fleet.time_unit == "days" and time >= 730:
        return f"{wording.rough(time / 365.25)} years"
    written = wording.rough(time)
    return f"{written} {fleet.unit.removesuffix('s') if written == '1' else fleet.unit}"
