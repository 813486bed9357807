"""The sheet in plain words. Its limits hold only if the line fits, so the words depend on that."""

import math
from collections.abc import Iterator

import numpy as np

from core.analyses.effects import within
from core.analyses.growth.tables import TESTS
from core.estimation.growth.crow import REPLICATES
from core.estimation.growth.sheet import GrowthSheet
from core.estimation.growth.slope_break import LEAST_EACH_SIDE, Break
from core.estimation.inference.result import Estimate
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import Finding

_FEW_FAILURES = 10
_FAR_AHEAD = 3
"""An age more than this many times the oldest seen is called a long way off."""
_OUT_OF_SIGHT = 100


def growth_finding(sheet: GrowthSheet, overview: int | None) -> Finding:
    """`overview` is the direction of the trend that the Overview finds: 1, -1, or 0 for none."""
    fleet, beta, end = sheet.fleet, sheet.beta, sheet.law.record.end
    whose = f"of a system at age {fleet.duration(end)}" if fleet.system_count > 1 else "now"
    mtbf = f"{fleet.duration(sheet.mtbf.estimate)}{within(sheet.mtbf)}"
    figures = (
        f"Beta is {wording.number(beta.estimate)}{within(beta)}: below 1 failures slow down with age, and "
        f"above 1 they speed up. The cumulative MTBF, the average since age 0, is "
        f"{fleet.duration(sheet.cumulative_mtbf.estimate)}."
    )
    if own := sheet.own_beta:
        shown = "speed up" if own.estimate > 1 else "slow down"
        trend = f"failures {shown} with age" if own.excludes(1) else "there is no clear growth or wear"
        return Finding(
            f"One line does not fit all these systems. Comparing each with itself, {trend}.",
            f"Beta is then {wording.number(own.estimate)}{within(own)}. The line gives all systems one rate, "
            f"so its beta of {wording.number(beta.estimate)} and its MTBF {whose} of "
            f"{fleet.duration(sheet.mtbf.estimate)} are only a rough guide. The systems differ in rate, or "
            "their records end at failures.",
        )
    if not sheet.holds:
        cause = "One line does not fit this history" if sheet.misfits else "The failures come in bunches"
        return Finding(
            f"{cause}, so the figures on this sheet are only a rough guide.",
            f"The line puts the MTBF {whose} at {fleet.duration(sheet.mtbf.estimate)}. {_lately(sheet)}"
            f"Its beta is {wording.number(beta.estimate)}. Trends says whether there is a trend, and "
            "the Forecast what to expect.",
        )
    if not beta.excludes(1):
        few = sheet.law.record.count < _FEW_FAILURES
        trend = "Too few failures to tell whether the MTBF is changing" if few else "No clear growth or wear"
    else:
        trend = (
            "Reliability is growing" if beta.lower and beta.lower < 1 else "Reliability is falling with age"
        )
    if overview is not None and overview != (1 if beta.lower and beta.lower > 1 else -beta.excludes(1)):
        seen = {
            1: "finds that failures speed up",
            -1: "finds that failures slow down",
            0: "is not sure of a trend",
        }
        figures += (
            f" The trend test, which assumes no power law and compares each system only with itself, "
            f"{seen[overview]}."
        )
    return Finding(f"{trend}. The MTBF {whose} is {mtbf}.", figures)


def about_the_fit(sheet: GrowthSheet, change: Break | None, broken: Break | None) -> Iterator[Finding]:
    test, level = sheet.fit_test, sheet.law.level
    name = TESTS["cramer_von_mises" if sheet.conditional else "chi_square"][0]
    if test.p_value is None:
        yield Finding("There are too few failures to check the line.", f"{name}: {test.reason}")
    elif sheet.holds and not sheet.misfits and not broken:
        detail = f"{name}, {wording.p_phrase(test.p_value)}: the points stray no further than chance allows."
        yield Finding("A single power law fits.", detail)
    elif sheet.misfits and not broken:
        search = "If they bend at one age, search for a break in the slope. " * (change is None)
        yield Finding(
            "The points stray from the line.",
            f"{name}, {wording.p_phrase(test.p_value)}. {search}"
            "If several kinds of failure are mixed, take one part or mode at a time.",
        )
    common = sheet.tests["common_beta"]
    if common.p_value is not None and common.rejects(level) and not sheet.scatter:
        yield Finding(
            "The systems do not share one beta.",
            f"They age differently ({wording.p_phrase(common.p_value)}), so the fleet's beta is an average. "
            "See the table of beta by system.",
        )


def break_finding(sheet: GrowthSheet, change: Break) -> Finding:
    fleet, record = sheet.fleet, sheet.law.record
    at, later = fleet.duration(change.at), record.count - change.failures_before
    betas = f"from {wording.number(change.beta_before)} to {wording.number(change.beta_after)}"
    allowed = wording.listed(["the search"] * change.searched + ["bunching"] * bool(sheet.scatter))
    evidence = wording.p_phrase(change.p_value) + f", allowing for {allowed}" * bool(allowed)
    advice = "" if change.searched else " If you read this age off the plot, use the search instead."
    if change.p_value >= 1 - sheet.law.level:
        where = f"The likeliest break is at {at}, where" if change.searched else "There"
        return Finding(
            "No sign of a break in the slope." if change.searched else f"No sign of a break at {at}.",
            f"{where} beta would go {betas}. Chance alone often does as much ({evidence}).",
        )
    jump = "jumps up" if change.beta_after > change.beta_before else "drops"
    watched = int(np.count_nonzero(fleet.end > change.at))
    if 4 * watched < fleet.system_count:
        advice += f" Only {watched:,} of the {fleet.system_count:,} systems passed that age."
    advice += " The failures come in bunches, so these figures are rough." * bool(sheet.scatter)
    return Finding(
        f"The slope breaks at age {at}, where the failure rate {jump}.",
        f"Beta goes {betas} ({evidence}), with {wording.counted(change.failures_before, 'failure')} before "
        f"and {later:,} after. The second line puts the MTBF at age {fleet.duration(record.end)} at "
        f"{fleet.duration(change.mtbf(record.end))}; a single line says "
        f"{fleet.duration(sheet.mtbf.estimate)}. "
        f"Look for what changed then: the design, the duty, the upkeep or the record keeping.{advice}",
    )


def target_finding(sheet: GrowthSheet, broken: Break | None, target: float, age: Estimate) -> Finding:
    fleet, end = sheet.fleet, sheet.law.record.end
    now = broken.mtbf(end) if broken else sheet.mtbf.estimate
    growing = (broken.beta_after if broken else sheet.beta.estimate) < 1
    goal, met = f"The target MTBF of {fleet.duration(target)}", now >= target
    cautions = [] if broken or sheet.holds else ["The line does not hold well, so take this as rough."]
    if not broken and not sheet.mtbf.excludes(target):
        cautions.append(
            "The target lies within the limits of the present MTBF, so the data cannot say for sure."
        )
    if broken:
        cautions.append("This follows the line after the break, and has no limits.")
    elif age.lower is None:
        detail = "Beta cannot be told from 1, so no age can be given at which that would change."
        return Finding(f"{goal} is {'met' if met else 'not met'} at present.", " ".join([detail, *cautions]))
    if met == growing:
        state = "is met, and the MTBF is still growing" if met else "is not met, and the MTBF is falling"
        return Finding(f"{goal} {state}.", " ".join([f"The MTBF is now {fleet.duration(now)}.", *cautions]))
    if age.estimate > _FAR_AHEAD * end:
        cautions.insert(0, "That is far beyond the ages seen, and trends seldom last so long.")
    open_ended = age.upper is not None and age.upper > _OUT_OF_SIGHT * end
    limits = f" ({wording.number(age.lower)} at the earliest)" if open_ended else within(age)
    verb = "holds until" if met else "would be reached at"
    return Finding(
        f"{goal} {verb} age {fleet.duration(age.estimate)}{limits}.",
        " ".join(
            [f"That is {fleet.duration(age.estimate - end)} from the end, if the trend goes on.", *cautions]
        ),
    )


def growth_notes(sheet: GrowthSheet) -> Iterator[Note]:
    if sheet.own_beta:
        text = (
            "The maximum-likelihood beta gives all systems one lambda, "
            "while the unbiased beta "
            "lets each have its own. They disagree here: the systems differ in rate, "
            "or their records end at failures."
        )
        yield Note("systems-differ", text, "estimates")
    if sheet.scatter:
        ratio = sheet.scatter.factor
        text = (
            f"The counts vary {wording.number(ratio, 2)} times as much as failures that come one at a "
            f"time would. So the limits should be about {wording.number(math.sqrt(ratio), 2)} times as "
            "wide, and the tests of fit and of a common beta reject too readily."
        )
        yield Note("bursts", text, "estimates")
    if sheet.fleet.pm_count:
        text = "The line ignores preventive work: it describes the failures under the present upkeep."
        yield Note("pm-ignored", text, "estimates")


def methods(sheet: GrowthSheet, change: Break | None) -> tuple[str, ...]:
    paragraphs = [
        "The mean count of a system is lambda t^beta, fitted by maximum likelihood to the ages that were "
        "watched. At the oldest age T the cumulative MTBF is T^(1 − beta)/lambda, and the instantaneous MTBF "
        "is that over beta."
    ]
    if sheet.conditional:
        paragraphs.append(
            "With S the sum of ln(T/t) over the failures, each with its own system's T, "
            "and M their number less "
            "any that ends a record, the unbiased beta is (M − 1)/S, "
            "and 2 beta S is chi-square on 2M degrees of "
            f"freedom. The p-value of Cramér-von Mises comes from {REPLICATES:,} simulated histories."
        )
    if sheet.fleet.is_counted:
        paragraphs.append("Each interval's count is Poisson, with the mean lambda (stop^beta − start^beta).")
    if change:
        search = (
            f" The search keeps {LEAST_EACH_SIDE} failures or more on each side, "
            "and its p-value comes from searching "
            f"{REPLICATES:,} simulated histories that have no break."
        )
        paragraphs.append(
            f"At a break the mean count is continuous and the rate jumps.{search * change.searched}"
        )
    return tuple(paragraphs)


def _lately(sheet: GrowthSheet) -> str:
    bands = sheet.bands
    if bands.seen.size < 2:
        return ""
    return (
        f"After age {sheet.fleet.duration(bands.start[-1] * sheet.law.record.end)} it expects "
        f"{bands.expected[-1]:,.0f} failures, and there were {bands.seen[-1]:,.0f}. "
    )
