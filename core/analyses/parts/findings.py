"""The parts in plain words."""

from collections.abc import Iterator

import numpy as np

from core.estimation.parts.survey import LEAST_FAILURES, Examined, Survey, Trend, Wear
from core.estimation.parts.totals import FAILURES
from core.history.asset_kinds import kinds_of
from core.history.fleet import COST, DOWNTIME, Fleet
from core.history.labels import called, money
from core.parts.lexicon import language_names
from core.parts.replacements import replacements
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import UNKNOWN, Finding, Question

UNNAMED = "(no part named)"

METHODS = (
    "A failure's part is its code, or else the listed component that its problem or its description "
    "speaks of. Whether the part was replaced is read from the order's action, or else from its words and "
    "its cost. Some orders are misplaced: check the orders of a part before acting on it.",
    f"Parts with at least {LEAST_FAILURES} failures are tested. Trend is Laplace's test of each asset "
    "against itself, with its variance raised by the bursts or by the longer swings, whichever is larger. "
    "Wear is a test of whether the gaps are more even than chance makes them, once repeat orders are set "
    "aside. Both allow for the number of parts by Holm's method. An asset's share of a part is compared "
    "with that of the others at the same age, or in a plant of the same kind, allowing for bursts and for "
    "the number of parts and assets.",
    "Each forecast is the one that the data gives when it is narrowed to that part.",
)

_MOST_NAMED, _MOST_TRENDS = 3, 3
_MUCH_UNNAMED, _NEARLY_ALL, _FEW_RECORDED = 0.25, 0.8, 0.8


def findings_of(survey: Survey, measure: str, level: float) -> Iterator[Finding]:
    if not survey.totals.is_named.any():
        why = _unknown_language() if survey.is_unread else "No order speaks of a thing that Rocof knows."
        advice = f"{why} Accept the words that are parts, or give each order a part code."
        yield Finding("No part could be named from these records.", advice, Question.PARTS, UNKNOWN)
        return
    worse = survey.with_trend(Trend.WORSE, level)
    yield from (trend_finding(survey, part) for part in worse[:_MOST_TRENDS])
    yield largest_finding(survey, measure)
    if wearing := [part.name for part in survey.examined if part.wear(level) is Wear.WEARS]:
        yield Finding(
            f"{wording.capital(wording.listed(wearing))} {'wears' if len(wearing) == 1 else 'wear'} out.",
            "The failures come at more even intervals than chance gives, so replacing on a schedule may "
            "pay. Narrow the data to the part to find the interval.",
        )
    yield from _surplus_finding(survey, level)
    yield from _other_trends(survey, level, worse)


def largest_finding(survey: Survey, measure: str) -> Finding:
    totals = survey.totals
    if len(totals.names) == 1:
        return _only_part(survey)
    if (unnamed := _unnamed_share(survey)) > _NEARLY_ALL:
        headline = (
            f"Only {wording.percent(1 - unnamed)} of the failures name a part, too few to say what breaks."
        )
        return Finding(headline, "", Question.PARTS, UNKNOWN)
    if not (totals.amounts[measure].whole[totals.is_named] > 0).any():
        measure = FAILURES
    top = _largest(survey, measure)
    top = top[: max(int(np.count_nonzero(totals.is_named)) // 2, 1)]
    share = wording.percent(float(totals.amounts[measure].share[top].sum()))
    names = wording.capital(wording.listed(totals.names[part] for part in top))
    details = [_one_order(survey, measure, top[0])]
    if measure == COST and (planned := totals.planned_cost) is not None:
        spent = (money(survey.fleet, float(it.sum())) for it in (totals.amounts[COST].total, planned))
        details.append("All cost is {} on breakdowns and {} on planned work.".format(*spent))
    for other, phrase in ((FAILURES, "Most failures"), (COST, "Most cost"), (DOWNTIME, "Most downtime")):
        if other != measure and other in totals.amounts:
            shares = totals.amounts[other].share
            if listed := [
                f"{totals.names[it]} ({wording.percent(shares[it])})" for it in _largest(survey, other)
            ]:
                details.append(f"{phrase}: {wording.listed(listed)}.")
    if unnamed > _MUCH_UNNAMED:
        details.append(f"{wording.percent(unnamed)} of the failures name no part.")
    verb = "accounts" if len(top) == 1 else "account"
    return Finding(
        f"{names} {verb} for {share} of all {measure}.",
        " ".join(filter(None, details)),
        Question.PARTS,
        "found",
    )


def trend_finding(survey: Survey, part: Examined) -> Finding:
    """Of a part whose trend is flagged."""
    is_worse, halves, totals = part.change.direction > 0, part.halves, survey.totals
    measure = totals.main_measure
    detail = f"The part is {wording.percent(totals.amounts[measure].share[part.position])} of all {measure}."
    # Where records differ in length, the long ones weigh more in the test than in these counts.
    if (halves.later > halves.earlier) == is_worse:
        earlier, later = _halves_in_words(survey.fleet)
        counts = f"{wording.counted(halves.later, 'failure')} in {later}"
        detail = f"{counts}, against {halves.earlier:,} in {earlier}. {detail}"
    return Finding(
        f"{wording.capital(part.name)} failures are becoming {'more' if is_worse else 'less'} frequent.",
        detail,
    )


def replacements_in_words(narrowed: Fleet) -> str:
    replaced = replacements(narrowed)
    if not replaced.can_be_told:
        return replaced.doubt if replaced.is_recorded else ""
    planned = np.count_nonzero(replaced.rows & narrowed.maintained)
    of_them = f", {planned:,} of them planned" if planned else ""
    return f"They hold {wording.counted(replaced.count, 'replacement')}{of_them}."


def notes_of(survey: Survey, candidates: list[tuple[str, int]]) -> Iterator[Note]:
    totals = survey.totals
    unnamed = _unnamed_share(survey)
    if _MUCH_UNNAMED < unnamed < 1:
        text = (
            f"{wording.percent(unnamed)} of the failures name no part, so a part's true count may be higher."
        )
        yield Note("parts-unnamed", text)
    if survey.is_unread:
        yield Note("parts-language", _unknown_language())
    if candidates and unnamed > _MUCH_UNNAMED:
        words = wording.listed((f"{word} ({count:,})" for word, count in candidates), most=len(candidates))
        yield Note("parts-candidates", f"Frequent words that you could accept as parts: {words}.")
    for name in (COST, DOWNTIME):
        known = totals.amounts[name].recorded.sum() / totals.failures.sum() if name in totals.amounts else 1
        if known < _FEW_RECORDED:
            text = f"The {name} is that of the {wording.percent(known)} of failures that have it recorded."
            yield Note(f"parts-{name}", text)


def _largest(survey: Survey, measure: str) -> list[int]:
    totals = survey.totals
    return [
        it for it in totals.ranking(measure)[:_MOST_NAMED].tolist() if totals.amounts[measure].whole[it] > 0
    ]


def _unnamed_share(survey: Survey) -> float:
    return float(survey.totals.amounts[FAILURES].share[~survey.totals.is_named].sum())


def _unknown_language() -> str:
    known = wording.listed(language_names(), last="or")
    return f"The descriptions do not seem to be in {known}, so no part is named from them."


def _only_part(survey: Survey) -> Finding:
    detail = "With no other part in the data, or in what it was narrowed to, there is nothing to rank."
    return Finding(
        f"Every failure here is of one part: {survey.totals.names[0]}.", detail, Question.PARTS, "found"
    )


def _halves_in_words(fleet: Fleet) -> tuple[str, str]:
    """As a length of time, if all the systems were watched for the same time up to now."""
    lengths = fleet.exposure_by_system
    if fleet.has_pauses or fleet.retired.any() or np.ptp(lengths) > 0.02 * lengths.max():
        return "the earlier half", "the later half of each asset's record"
    half, unit = float(lengths.mean()) / 2, fleet.unit
    if (days := half * (fleet.days_per_unit or 0)) > 60:
        half, unit = (days / 365.25, "years") if days > 700 else (round(days / 30.44), "months")
    return f"the {wording.number(half, 2)} before", f"the last {wording.number(half, 2)} {unit}"


def _one_order(survey: Survey, measure: str, part: int) -> str:
    if measure == FAILURES or survey.totals.failures[part] < 2:
        return ""
    largest = np.max(np.nan_to_num(survey.fleet.columns[measure][survey.totals.part == part]))
    total = survey.totals.amounts[measure].whole[part]
    if not total / 2 < largest <= total:
        return ""
    share = wording.percent(largest / total)
    return f"One order makes {share} of the {measure} of {survey.totals.names[part]}."


def _surplus_finding(survey: Survey, level: float) -> Iterator[Finding]:
    if not (surpluses := survey.surpluses(level)):
        return
    first, *others = surpluses
    fleet = survey.fleet
    system = called(fleet, fleet.names[first.system])
    expected = wording.number(first.expected, 2)
    usual = "the rate of its kind" if kinds_of(fleet).is_plant else "the fleet's rate at its ages"
    detail = f"It has {first.observed:,}, where {usual} would give {expected}."
    if others:
        listed = wording.listed(
            (f"{each.part} on {called(fleet, fleet.names[each.system])}" for each in others), most=3
        )
        detail += f" Also high: {listed}."
    yield Finding(f"{wording.capital(system)} has more than its share of {first.part} failures.", detail)


def _other_trends(survey: Survey, level: float, worse: list[Examined]) -> Iterator[Finding]:
    tested = [part for part in survey.examined if part.change.p_value is not None]
    if further := [part.name for part in worse[_MOST_TRENDS:]]:
        yield Finding(f"Also failing more often: {wording.listed(further)}.")
    if better := [part.name for part in survey.with_trend(Trend.BETTER, level)]:
        yield Finding(f"Failing less often: {wording.listed(better)}.")
    if unproven := [part.name for part in tested if part.unproven_trend(level) is Trend.WORSE]:
        yield Finding(
            f"Perhaps failing more often: {wording.listed(unproven, most=2 * _MOST_NAMED)}.",
            f"Looked at alone, {'it' if len(unproven) == 1 else 'each'} shows a rise. But a bad spell, or "
            f"chance among {wording.counted(len(tested), 'part')}, could give one as large.",
        )
    if tested and all(part.is_overruled for part in tested):
        detail = "The way in which the records were kept could explain a trend, or hide one: see the summary."
        yield Finding("The records cannot tell whether any part is failing more often.", detail)
    elif not tested:
        yield Finding(
            "No part has failures enough to show a trend.", f"That takes at least {LEAST_FAILURES}."
        )
    elif not worse:
        detail = f"That allows for bursts, and for having looked at {wording.counted(len(tested), 'part')}."
        rising = [
            part
            for part in tested
            if not part.is_overruled
            and part.name not in unproven
            and part.change.direction > 0
            and part.halves.later > 1.5 * part.halves.earlier
        ]
        if rising := [part for part in rising if (part.change.statistic or 0) > 1.645][:_MOST_NAMED]:
            counts = (f"{part.name} ({part.halves.earlier:,}, then {part.halves.later:,})" for part in rising)
            detail += " Up from the earlier half of the records to the later, but perhaps by chance: "
            detail += f"{wording.listed(counts)}."
        yield Finding("No part is clearly failing more often than it did.", detail)
