"""A short answer to each question, with no model's name, parameter or p-value.

Where the verdict is unknown, the headline says what is not known, and the detail what would tell. The page
folds those into one line, so each detail stands by itself.
"""

from dataclasses import replace

import numpy as np

from core.analyses.among_kinds import furthest_above, largest_kinds
from core.analyses.calendar import units
from core.analyses.calendar.findings import is_narrowed
from core.analyses.life.findings import is_one_part
from core.analyses.models.kinds import which_kinds_help
from core.analyses.overview import repeats, rivals
from core.analyses.overview.findings import shrinking_finding
from core.analyses.parts.findings import largest_finding
from core.estimation.assessment.diagnosis import Diagnosis
from core.estimation.assessment.drivers import Driver, Drivers
from core.estimation.calendar.marks import MONTH_NAMES, moment
from core.estimation.calendar.record import CalendarRecord
from core.estimation.calendar.timeline import YEAR, ages_are_known
from core.estimation.nonparametric.battery import FEW_FAILURES, Battery
from core.estimation.overhaul.kinds import kinds_of_work
from core.estimation.overhaul.plan import Plan
from core.estimation.parts.survey import Survey, Trend, Wear
from core.estimation.plant.register import Tally
from core.estimation.prediction.practice import recorded_costs
from core.history.asset_kinds import kinds_of
from core.history.fleet import Fleet
from core.history.labels import money
from core.history.repair_units import repair_unit
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import UNKNOWN, Finding, Question

_DOUBTS = ("routine-work", "lone-rows", "silent-months", "thin-edge")
_MOST_DRIVERS, _MOST_DOUBTS, _MOST_RIVAL_KINDS = 3, 2, 3
_WIDE, _LEANING = 2.0, 0.85
_ALWAYS_AVAILABLE = 0.9995


def lead(fleet: Fleet, record: CalendarRecord, tally: Tally | None = None) -> Finding:
    """A plant has a `tally`. It has no average system, so its largest kinds are given instead."""
    several = fleet.system_count > 1
    if timeline := record.timeline:
        months = (
            f"{MONTH_NAMES[it.month - 1]} {it.year}"
            for it in map(moment, (timeline.first, timeline.last_moment))
        )
        span = " to ".join(dict.fromkeys(months))
    elif fleet.time_unit:
        span = f"observed for about {_about(fleet, fleet.exposure)}{' in all' * several}"
    else:
        # A sum of times in no unit tells the reader nothing.
        span = f"observed up to an age of {wording.number(float(fleet.end.max()))}"
    figures = [wording.counted(fleet.failure_count, "failure")]
    if (cost := float(recorded_costs(fleet, fleet.failures_by_row > 0).sum())) > 0:
        what = "lost output" if fleet.attributes.cost_is_lost_output else "costs"
        figures.append(f"{money(fleet, cost)} in {what}")
    # Some of the stops say nothing of the time that a system was available.
    if (
        record.downtime
        and not is_narrowed(fleet)
        and (share := float(record.downtime.whole.share.estimate[0])) < _ALWAYS_AVAILABLE
    ):
        figures.append(f"{'at most ' * bool(record.downtime.unknown)}{units.availability(share)} available")
    systems = wording.counted(fleet.system_count, "asset") if several else "One asset"
    gap = _about(fleet, fleet.exposure / fleet.failure_count)
    mtbf = f"On average {'an asset' if several else 'it'} fails every {gap}."
    if not fleet.time_unit:
        between = wording.rough(fleet.exposure / fleet.failure_count)
        mtbf = f"The mean time between failures is {between}."
    largest = Finding("")
    if tally and (kinds := kinds_of(fleet)).count > 1:
        systems += f" of {wording.counted(sum(map(bool, kinds.names)), 'kind')}"
        largest = largest_kinds(fleet, kinds, tally, tally.measures[0])
        mtbf = ""
    if any(doubt.kind == "open-orders" for doubt in fleet.provenance.doubts):
        mtbf = "These seem to be the open orders only, so every count on this page is too low."
    mtbf = " ".join(filter(None, (mtbf, largest.headline, largest.detail)))
    mtbf += " The data does not name its unit of time." * (not fleet.time_unit)
    return Finding(
        f"{systems}, {span}: {', '.join(figures)}.",
        mtbf if fleet.exposure else "",
        source="assets" * bool(largest.headline),
    )


def doubts_about_the_data(fleet: Fleet) -> tuple[Note, ...]:
    """Those notes of the import on which every answer hangs."""
    return tuple(note for code in _DOUBTS for note in fleet.notes if note.code == code)[:_MOST_DOUBTS]


def trend(fleet: Fleet, battery: Battery, record: CalendarRecord) -> Finding:
    """Speaks of age only where ages are known."""
    if battery.trial.overruled_by:
        headline, detail = rivals.CANNOT_TELL, [rivals.why_overruled(fleet, battery)]
    elif battery.trend == UNKNOWN:
        headline = rivals.CANNOT_TELL
        detail = ["That takes about ten failures, on assets that were watched on after them."]
        if across := _across_systems(fleet, battery):
            detail.insert(0, f"Older assets fail {across} than young ones, but may differ in more than age.")
    else:
        headline, *detail = _changing(fleet, battery, record) if battery.direction else _level(fleet, battery)
    if (
        (season := record.season)
        and season.wave is not None
        and season.evidence.rejects(battery.stricter_level)
    ):
        detail.append(
            f"Failures follow the season, with most around {MONTH_NAMES[int(season.wave.argmax())]}."
        )
    common = battery.excess.common_rate
    compared = common.p_value is not None and fleet.failure_count >= FEW_FAILURES
    if compared and not battery.excess.standing_out(battery.level).size:
        differ = common.rejects(battery.level)
        said = "The assets differ, but none can be singled out." if differ else "No asset stands out."
        if battery.excess.kinds:
            said = f"No asset stands out from its kind. {furthest_above(fleet, battery.excess)}".strip()
        detail.append(said)
    return Finding(headline, " ".join(detail), Question.TREND, battery.trend, "overview")


def _changing(fleet: Fleet, battery: Battery, record: CalendarRecord) -> list[str]:
    several, ratio, rises = fleet.system_count > 1, battery.verdict.rate_ratio, battery.direction > 0
    headline = rivals.by_date(fleet, battery)
    if aged := ages_are_known(fleet):
        headline = f"The {'fleet' if several else 'asset'} is getting {battery.trend}."
    if battery.rests_on_gaps:
        return [headline, shrinking_finding(fleet, battery).detail, *rivals.caveats(fleet, battery)]
    assert ratio is not None and ratio.lower is not None and ratio.upper is not None
    size = _times(ratio.estimate)
    if not 0.1 < ratio.estimate < 10:
        size = f"at least {_times(ratio.lower)}" if rises else f"at most {_times(ratio.upper)}"
    whose = "an asset's" if several else "its" if aged else "the"
    said = [headline, f"Over {_about(fleet, battery.verdict.span)}, {whose} rate became {size} what it was."]
    if (used := battery.verdict.failure_count) < fleet.failure_count / 2:
        said.append(f"That figure rests on the {used:,} failures after which an asset was still watched.")
    if not aged and record.timeline and record.timeline.last - record.timeline.first < 1.5 * YEAR:
        said.append("The records are too short to tell that from a season.")
    return said + rivals.caveats(fleet, battery)


def _level(fleet: Fleet, battery: Battery) -> list[str]:
    ratio = battery.verdict.rate_ratio
    assert ratio is not None and ratio.upper is not None
    claim = (
        "failures come faster with age" if ages_are_known(fleet) else "failures are becoming more frequent"
    )
    if across := _across_systems(fleet, battery):
        return [
            "No sign that an asset's own rate changes with age.",
            f"Older assets do fail {across} than young ones, whether from age or from something else.",
        ]
    if battery.verdict.evidence.rejects(_LEANING) and ratio.estimate > 1:
        return [f"No clear sign that {claim}.", "They lean that way, but chance could still explain it."]
    missed = f"A rise to {_times(ratio.upper)} the rate could have gone unnoticed, though."
    return [f"No sign that {claim}.", *[missed] * (ratio.upper >= _WIDE)]


def _across_systems(fleet: Fleet, battery: Battery) -> str:
    return {1: "more", -1: "less", 0: ""}[battery.across_systems * ages_are_known(fleet)]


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


def repairs(recorded: Fleet, diagnosis: Diagnosis) -> Finding:
    fleet, verdict, work = diagnosis.fleet, diagnosis.verdict, _preventive_work(diagnosis)
    if diagnosis.repairs_help:
        # How much depends on the model, so the figure is left to the page that names it.
        rises = diagnosis.battery.trend == "worse"
        held = "but not enough to stop the rise" if rises else "which keeps it in check"
        headline, detail = "Repairs help.", f"Each takes back part of the wear, {held}. {work}"
    elif diagnosis.work_helps:
        headline = "Preventive work helps."
        detail = f"{_kinds(diagnosis) or 'Failures are rarer after it.'} Repairs show no such effect."
    elif diagnosis.repairs == "no-help":
        if repeated := repeats.notable_repeats(recorded, diagnosis.battery):
            said = repeats.repeats_finding(recorded, repeated)
            return replace(said, question=Question.REPAIRS, verdict=diagnosis.repairs, source="overview")
        headline, detail = "No sign that a repair puts off the next failure.", work
    else:
        why = f"That takes more failures{' on each asset' * (fleet.system_count > 1)}."
        if fleet.is_counted:
            return Finding(
                "Not known: whether repairs help.",
                "That takes the time of each failure.",
                Question.REPAIRS,
                UNKNOWN,
            )
        if diagnosis.is_too_coarse:
            why = "That takes finer dates or times."
        elif fleet.has_pauses:
            why = "That takes more failures in unbroken records."
        elif verdict and verdict.merged_coarse:
            why = "That takes finer times, or failures of one time kept apart."
        return Finding("Not known: whether repairs help.", why, Question.REPAIRS, UNKNOWN, "models")
    if verdict and verdict.sampled:
        detail = (
            f"{detail.strip()} Repairs were tested on a sample of {verdict.sampled.system_count:,} assets."
        )
    return Finding(headline, detail.strip(), Question.REPAIRS, diagnosis.repairs, "models")


def conditions(fleet: Fleet, drivers: Drivers) -> Finding:
    if drivers.found:
        # A kind of system can be picked out and replaced, where a size often only means more of it.
        found = sorted(drivers.found[:_MOST_DRIVERS], key=lambda it: not isinstance(it.worse, str))
        first, *others = map(_driver, found)
        detail = " ".join((*others, "Something that goes with it may be the real cause."))
        if drivers.columns == (fleet.attributes.class_header,):
            rest = wording.listed(
                (it for it in drivers.tried if it not in drivers.columns), most=4, last="or"
            )
            detail = f"Within a kind, there is no clear effect of {rest}." * bool(rest)
            # Two makes can be compared, but nobody needs telling that a crusher fails more than a valve.
            if len(kinds_of(fleet).names) > _MOST_RIVAL_KINDS:
                first = "The kinds of asset fail at different rates."
        return Finding(first, detail, Question.DRIVERS, "found", "covariates")
    if drivers.tried:
        within = " within a kind" * kinds_of(fleet).is_plant
        headline = f"No clear effect of {wording.listed(drivers.tried, most=4, last='or')}{within}."
        return Finding(headline, "", Question.DRIVERS, "none", "covariates")
    what = "Add a column that was known before each failure, such as site, make or hours of use."
    if fleet.covariate_names and not drivers.notes:
        what = "That takes more failures."
    return Finding("Not known: what drives failures.", what, Question.DRIVERS, UNKNOWN)


def overhaul(
    diagnosis: Diagnosis,
    plan: Plan | None,
    survey: Survey | None,
    *,
    has_costs: bool,
    a_kind_rises: bool = False,
) -> Finding:
    fleet, level = diagnosis.fleet, diagnosis.battery.level
    aged = ages_are_known(fleet)
    by_date_only = not (aged or diagnosis.repairs_help or diagnosis.work_helps)
    if plan and plan.verdict == "pays":
        near = plan.curve.near_least() if plan.curve else plan.limits
        detail = f"Anything from {_about(fleet, near[0])} to {_about(fleet, near[1])} costs about the same."
        for saving, against in (
            (plan.saving(plan.rate_at(plan.today)), "today's interval"),
            (plan.saving(plan.without) if plan.without_settles else None, "running to failure"),
        ):
            if saving and saving >= 0.01:
                detail = f"That saves {wording.percent(saving)} against {against}. {detail}"
                break
        advice = f"do “{plan.kind}”" if plan.kind else "overhaul"
        advice = f"If the assets were new when the records began, {advice}" if by_date_only else advice
        headline = f"{wording.capital(advice)} about every {_about(fleet, plan.interval)}."
        return Finding(headline, detail, Question.OVERHAUL, "pays", "overhaul")
    if plan and plan.verdict == "does-not-pay":
        detail = "The rate does not rise enough with age to repay their cost."
        work = f"“{plan.kind}” jobs" if plan.kind else "Scheduled overhauls"
        return Finding(f"{work} would not pay.", detail, Question.OVERHAUL, plan.verdict, "overhaul")
    if diagnosis.wear_is_ruled_out:
        detail = "There is no rise with age for them to set back."
        if not aged:
            detail = (
                f"Over {_about(fleet, diagnosis.battery.verdict.span)}, no rise shows for them to set back."
            )
        if survey and any(
            it.trend(level) is Trend.WORSE or it.wear(level) is Wear.WEARS for it in survey.examined
        ):
            detail += " Renewing the parts that wear might pay."
        detail += " Look at the kinds that rise on their own, though." * a_kind_rises
        headline = "Scheduled overhauls of the whole asset would not pay."
        if not aged:
            headline = "Nothing in these records calls for more overhauls of whole assets."
        if is_one_part(fleet):
            headline = "Scheduled overhauls would not pay for this part alone."
        return Finding(headline, detail, Question.OVERHAUL, "does-not-pay", "overview")
    if fleet.is_counted:
        why = "That takes the time of each failure."
    elif by_date_only:
        why = "Add in-service dates or meter readings."
    elif not diagnosis.wears:
        why = "No wear shows, but it is not ruled out."
    elif not has_costs:
        why = "There is wear to take back. Give the cost of an overhaul and of a failure."
    elif plan and plan.outlasts:
        why = "There is wear to take back, but that would pay only on assets kept longer than any so far."
    else:
        why = "There is wear to take back, but the records are too short to show that it repays the cost."
    asked = "how often to overhaul" if diagnosis.wears and not by_date_only else "whether overhauls would pay"
    return Finding(
        f"Not known: {asked}.", why, Question.OVERHAUL, UNKNOWN, "overhaul" * bool(plan or diagnosis.wears)
    )


def _preventive_work(diagnosis: Diagnosis) -> str:
    if diagnosis.work_helps:
        return f"Preventive work helps too. {_kinds(diagnosis)}"
    return (
        "No effect of preventive work shows, which does not prove it useless."
        if diagnosis.fleet.pm_count
        else ""
    )


def _kinds(diagnosis: Diagnosis) -> str:
    return which_kinds_help(
        diagnosis.fleet, kinds_of_work(diagnosis.fleet, diagnosis.battery, diagnosis.verdict)
    )


def _driver(driver: Driver) -> str:
    """How much more depends on what is held equal, so the figure is left to the page that can say."""
    column, worse, better = driver.column, driver.worse, driver.better
    if isinstance(worse, str) or isinstance(better, str):
        return f"Where {column} is “{worse}”, failures are more frequent than where it is “{better}”."
    return f"Where {column} is {'higher' if worse > better else 'lower'}, failures are more frequent."


def _times(ratio: float) -> str:
    if ratio < 1:
        return f"{wording.percent(max(ratio, 0.01))} of"
    digits = 3 if ratio < 1.095 else 2
    return "over 100 times" if ratio > 100 else f"{wording.number(float(np.round(ratio, 3)), digits)} times"


def _about(fleet: Fleet, time: float) -> str:
    """Long spans of days read better in years, and short ones in hours."""
    if fleet.time_unit == "days" and time >= 1.5 * 365.25:
        return f"{wording.rough(time / 365.25)} years"
    factor, unit = repair_unit(fleet, time) if time < 1 else (1.0, fleet.unit)
    written = wording.rough(time * factor)
    return f"{written} {unit.removesuffix('s') if written == '1' else unit}"
