"""A part's life in plain words, with what it assumes."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import gammainc, gammaincc

from core.analyses.effects import within
from core.analyses.life.settings import LifeSettings
from core.estimation.growth.life import Replacement, WeibullLife
from core.estimation.growth.renewal import PartLife
from core.history.fleet import DESCRIPTION, MODE, PART, Fleet
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import Finding

_FEWEST_FOR_A_SHAPE = 5
_LEAST_SAVING = 0.01
_STRONG_DOUBT = 0.99
_ESTIMATES = {
    "profile": "Estimates are by maximum likelihood, and their limits are from the profile likelihood.",
    "wald": "Estimates are by maximum likelihood, and their limits are Wald's, on the log scale.",
    "exact": "The shape is given. The scale is by maximum likelihood, with the limits of a Poisson count.",
    "bound": "The shape is given. The scale is the least under which no failure is plausible (Weibayes).",
    "typed": "The shape and the scale are given, so nothing is estimated.",
}
_CHOOSING_A_PART = "on the Parts page (--part)"
_CHOOSING_A_MODE = "in the filter bar (--mode)"


def is_one_part(fleet: Fleet) -> bool:
    """Whether every failure names the same part."""
    return PART in fleet.columns and len(names := _named(fleet, PART)) == 1 and "" not in names


def is_too_thin(life: WeibullLife) -> bool:
    """Whether advice would rest on a shape that was fitted to a handful of failures."""
    return not life.shape_is_known and life.law.record.count < _FEWEST_FOR_A_SHAPE


def life_findings(
    fleet: Fleet, life: PartLife, plan: Replacement | None, settings: LifeSettings
) -> Iterator[Finding]:
    weibull = life.weibull
    if life.doubt:
        yield Finding(
            "The records do not show how long the part lasts.",
            f"{life.doubt} The figures below are of the time between failures, repaired or replaced. If each "
            "failure did get a new part, say so (--all-replaced).",
        )
        return
    if life.shortening:
        shorter = life.shortening.estimate > 1
        yield Finding(
            "These lives are not alike, so one Weibull describes them poorly.",
            f"Later lives on an asset are clearly {'shorter' if shorter else 'longer'} than earlier ones. "
            + ("A failure does not leave it as good as new, or some assets are worse than others. " * shorter)
            + "The figures below are an average. The Models page ranks models that allow for this.",
        )
    test = weibull.fit_test
    strays = test.rejects(_STRONG_DOUBT)
    if strays and test.p_value is not None and not life.shortening:
        yield Finding(
            "The lives stray from a Weibull, so the figures below are only a rough guide.",
            f"Chi-square, {wording.p_phrase(test.p_value)}. A bend in the probability plot often means that "
            "several ways of failing are mixed: take one mode at a time.",
        )
    if weibull.limits == "typed" and (doubt := _against_typed(weibull)):
        yield doubt
    elif (
        weibull.law.record.count >= _FEWEST_FOR_A_SHAPE
        and life.own_shape
        and life.own_shape.excludes(weibull.law.beta)
    ):
        yield Finding(
            "The lives do not agree with the shape that was given, so the figures below are doubtful.",
            f"On their own they give {wording.number(life.own_shape.estimate)}{within(life.own_shape)}, "
            f"with {wording.level(_STRONG_DOUBT)} limits.",
        )
    yield (
        _bound_finding(fleet, weibull)
        if weibull.limits == "bound"
        else _life_finding(fleet, weibull, settings)
    )
    advice = _replacement_finding(fleet, weibull, plan)
    rough = " As one Weibull fits poorly, take this as rough." * bool(life.shortening or strays)
    discounted = (
        f" Costs are discounted at {wording.level(settings.discount)}." if plan and settings.discount else ""
    )
    yield Finding(advice.headline, advice.detail + discounted + rough)


def _against_typed(weibull: WeibullLife) -> Finding | None:
    law = weibull.law
    seen, due = law.record.count, law.at_end * law.record.watched.total(law.beta)
    tail = min(gammaincc(seen + 1, due), gammainc(seen, due) if seen else 1.0)
    if 2 * tail >= 1 - _STRONG_DOUBT:
        return None
    return Finding(
        "The records do not agree with the life that was given, so the figures below are doubtful.",
        f"It would have led to about {wording.rough(due)} failures, and the records hold {seen:,}.",
    )


def _bound_finding(fleet: Fleet, weibull: WeibullLife) -> Finding:
    b10, median = (fleet.duration(weibull.age_by_which(share).estimate) for share in (0.1, 0.5))
    return Finding(
        f"No part has failed, so nine in ten last at least {b10}, and half at least {median}.",
        f"That holds with {wording.level(weibull.law.level)} confidence, if the shape is "
        f"{wording.number(weibull.law.beta)}. How much longer they last, the records cannot say.",
    )


def _life_finding(fleet: Fleet, weibull: WeibullLife, settings: LifeSettings) -> Finding:
    b10, median, mean = weibull.age_by_which(0.1), weibull.age_by_which(0.5), weibull.mean
    beyond = median.estimate > weibull.law.record.end and weibull.limits != "typed"
    subject = "One part in ten" if settings.mode is None else f"Mode {settings.mode}: one part in ten"
    return Finding(
        f"{subject} fails by {fleet.duration(b10.estimate)}, and half by {fleet.duration(median.estimate)}.",
        f"B10 is {wording.number(b10.estimate)}{within(b10)}, "
        f"the median life {wording.number(median.estimate)}"
        f"{within(median)} and the mean life {wording.number(mean.estimate)}{within(mean)}. "
        + "No part was watched to the median age, so it and the mean rest on the Weibull alone. " * beyond
        + "This supposes that each failure is mended with a new part.",
    )


def _replacement_finding(fleet: Fleet, life: WeibullLife, plan: Replacement | None) -> Finding:
    shape = life.shape
    told = f"The shape is {wording.number(shape.estimate)}{within(shape)}"
    if is_too_thin(life):
        failures = wording.counted(life.law.record.count, "failure")
        return Finding(
            "There are too few failures to tell whether replacing by age would pay.",
            f"A few lives can be alike by chance, so {failures} cannot show wear. If the shape is known from "
            "like parts, give it under “Known values” (--fix shape=B).",
        )
    if life.shape_is_known:
        told = f"The shape is given as {wording.number(shape.estimate)}"
        if shape.estimate == 1:
            detail = f"{told}: an old part is as good as a new one."
            return Finding("The part does not wear, so replacing it by age would not pay.", detail)
    elif not shape.excludes(1):
        detail = f"{told}. At 1 an old part is as good as a new one, and the data cannot rule that out."
        if plan and math.isfinite(plan.age.estimate):
            detail += (
                f" If the shape is as estimated, replacing at {fleet.duration(plan.age.estimate)} would save "
                f"{wording.percent(plan.saving)}."
            )
        return Finding("No clear wear, so replacing by age is not shown to pay.", detail)
    if shape.estimate < 1:
        detail = (
            f"{told}: a new part is likelier to fail than an old one. Look at fitting, "
            "quality or repeat repairs."
        )
        return Finding("Failures come early in life, so replacing by age would not pay.", detail)
    if plan is None:
        detail = (
            f"{told}. Give the costs of a planned replacement and of a failure for the age of least cost."
        )
        return Finding("The part wears out, so replacing it by age may pay.", detail)
    if plan.saving < _LEAST_SAVING:
        detail = (
            f"{told}, but at these costs no replacement age saves as much as "
            f"{wording.percent(_LEAST_SAVING)}."
        )
        return Finding("The part wears out, but it is as cheap to run it to failure.", detail)
    if life.limits == "bound":
        return Finding(
            f"Replace the part no earlier than at age {fleet.duration(plan.age.estimate)}.",
            f"That is the best age for the shortest life that the records allow. It will rise for as long as "
            f"no part fails. {told}.",
        )
    unseen = plan.age.estimate > life.law.record.end and life.limits != "typed"
    beyond = " No part has been watched to that age." * unseen
    return Finding(
        f"Replace the part at age {fleet.duration(plan.age.estimate)}{within(plan.age)}.",
        f"That costs {wording.percent(plan.saving)} less than running to failure, and "
        f"{wording.percent(plan.share_failing)} of parts would still fail first. {told}.{beyond}",
    )


def life_notes(fleet: Fleet, life: PartLife, settings: LifeSettings) -> Iterator[Note]:
    for column, kind, how in ((PART, "part", _CHOOSING_A_PART), (MODE, "mode", _CHOOSING_A_MODE)):
        if column in fleet.columns and (count := len(_named(fleet, column) - {""})) > 1:
            text = f"These failures are of {count:,} {kind}s, whose lives are mixed here. Choose one {how}."
            yield Note("mixed-lives", text)
            break
    else:
        if DESCRIPTION in fleet.columns and not is_one_part(fleet) and not settings.mode:
            text = (
                "These are all the failures, whatever broke. For the life of one part, "
                f"choose it {_CHOOSING_A_PART}."
            )
            yield Note("mixed-lives", text)
    if (settings.pm_cost is None) != (settings.failure_cost is None):
        missing = "a planned replacement" if settings.pm_cost is None else "a failure"
        yield Note("one-cost", f"Give the cost of {missing} too: the replacement age needs both.")
    if fleet.pm_count:
        effect = "replace the part" if life.pm_effect == "renewal" else "leave the part as it was"
        reason = "fits the data better" if fleet.failure_count else "gives the shorter life"
        why = f", which {reason}. Say otherwise if you know (--pm-effect)" * (
            not (settings.pm_effect or life.is_told)
        )
        yield Note("pm-effect", f"Preventive work is taken to {effect}{why}.")
    yield from (note for note in life.notes if not note.about and note.code != "unobserved-time")
    if fleet.has_pauses:
        lost = wording.counted(fleet.failure_count - life.weibull.law.record.count, "failure")
        text = f"After unobserved time a part's age is unknown until it is replaced, which leaves out {lost}."
        yield Note("unobserved-time", text)
    if life.seen_from_new:
        median = fleet.duration(life.seen_from_new.age_by_which(0.5).estimate)
        assumed = wording.counted(int(np.count_nonzero(life.weibull.lives.start)), "life", "lives")
        text = f"Without the {assumed} that began before the records, the median is {median}."
        yield Note("assumed-ages", text)


def methods(life: WeibullLife, plan: Replacement | None) -> tuple[str, ...]:
    fit = (
        "A life runs from one failure or replacement to the next, and fails by age t with the chance "
        "F = 1 − exp(−(t/scale)^shape). "
        "A life cut short by a planned replacement or by the end of the records is "
        f"a suspension. {_ESTIMATES[life.limits]} "
        "The plot's points are median ranks, adjusted for suspensions by Johnson's method."
    )
    cost = (
        "Replacing at age a costs (planned cost × (1 − F(a)) + failure cost × F(a)) for each life, "
        "whose mean "
        "length is the integral of 1 − F up to a. The replacement age makes their ratio least."
    )
    if plan and plan.discount_rate:
        cost += " Each cost, and each moment of service, is discounted by exp(−rate × age)."
    return (fit, cost) if plan else (fit,)


def _named(fleet: Fleet, column: str) -> set[str]:
    return set(fleet.labels(column)[fleet.failed])
