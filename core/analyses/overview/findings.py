"""The overview's conclusions, in plain words that claim no more than their tests."""

from dataclasses import replace

from core.analyses.among_kinds import who_stands_out
from core.analyses.overview import rivals
from core.analyses.overview.settings import OverviewSettings
from core.estimation.calendar.timeline import ages_are_known
from core.estimation.nonparametric.battery import FEW_FAILURES, Battery
from core.estimation.nonparametric.excess import Excess
from core.estimation.nonparametric.verdict import TrendVerdict
from core.history.fleet import Fleet
from core.history.labels import called, label_of
from core.runtime import wording
from core.sections.blocks import (
    Finding,
    Question,
)

_MOST_NAMED = 3
_TOO_FEW = "There are too few failures to tell whether the failure rate is changing."


def trend_finding(fleet: Fleet, battery: Battery, level: float) -> Finding:
    """Rests on the verdict's test alone. Other tests can add a caution, and need ten times the evidence."""
    verdict = battery.verdict
    evidence, several = verdict.evidence, fleet.system_count > 1
    aged = ages_are_known(fleet)
    across = _across_systems(battery) if aged else ""
    if battery.trial.overruled_by:
        taken = (
            f" {_size(fleet, verdict, level)} That takes the records as they stand."
            if verdict.rate_ratio
            else ""
        )
        return Finding(
            rivals.CANNOT_TELL, rivals.why_overruled(fleet, battery) + taken, Question.TREND, battery.trend
        )
    if evidence.p_value is None:
        headline = _TOO_FEW
        detail = _too_few(fleet, verdict)
        if across or fleet.failure_count >= FEW_FAILURES:
            headline = "The data cannot tell whether an asset's own failure rate is changing."
        return Finding(headline, f"{detail} {across}".strip(), Question.TREND, battery.trend)

    sentences = [_size(fleet, verdict, level)]
    subject = "The fleet" if several else "The asset"
    if battery.direction:
        headline = rivals.by_date(fleet, battery)
        if aged and battery.direction > 0:
            headline = f"{subject} is getting worse: failures come faster with age."
        elif aged:
            headline = f"{subject} is improving: failures slow down with age."
        if battery.rests_on_gaps:
            sentences = [shrinking_finding(fleet, battery).detail, "They are too few to measure the rise."]
        sentences += rivals.caveats(fleet, battery)
    elif across:
        older = "more" if battery.tests["laplace_ttt"].direction > 0 else "less"
        headline = f"No sign that an asset's own rate changes, but the fleet fails {older} at higher ages."
    elif battery.trend == "unknown":
        headline = _TOO_FEW
    elif battery.tests["anderson_darling"].rejects(battery.stricter_level):
        headline = "No overall rise or fall in the failure rate, but it may not be steady."
        sentences.append("Look for a bathtub or a hump in the total-time-on-test plot.")
    else:
        headline = f"No sign that the failure rate rises or falls {'with age' if aged else 'over time'}."
        sentences.append("There may still be wear that maintenance offsets.")
    if battery.bursts and not evidence.rejects(level):
        sentences.append("Failures come in bursts, which makes a trend harder to see.")
    if fleet.pm_count:
        sentences.append("This is the rate under the present preventive work.")
    return Finding(headline, " ".join([*sentences, across]).strip(), Question.TREND, battery.trend)


def shrinking_finding(fleet: Fleet, battery: Battery) -> Finding:
    assert battery.shrinking is not None
    gaps, name = battery.shrinking.gaps, called(fleet, fleet.names[battery.shrinking.system])
    lengths = wording.listed((wording.number(gap, 2) for gap in gaps), most=gaps.size)
    return Finding(
        f"The gaps between failures keep shrinking{f' on {name}' * (fleet.system_count > 1)}.",
        f"The last {gaps.size} gaps were {lengths} {fleet.unit}, an order that chance would seldom give.",
    )


def like_for_like(fleet: Fleet) -> str:
    return "over the same ages" if ages_are_known(fleet) else "in as long a record"


def systems_finding(fleet: Fleet, excess: Excess, level: float) -> Finding:
    """Names a system only if none would be that far out by chance, allowing for how many there are."""
    if excess.kinds:
        return replace(who_stands_out(fleet, excess, level), question=Question.TREND)
    common = excess.common_rate
    if common.p_value is None:
        detail = "No failure came at an age at which another asset was observed too."
        return Finding("The assets cannot be compared with each other.", detail, Question.TREND)
    standing_out = excess.standing_out(level)
    first = int(standing_out[0] if standing_out.size else excess.ranking[0])
    record = (
        f"{wording.counted(int(excess.observed[first]), 'failure')} where "
        f"{wording.number(excess.expected[first], 2)} would be expected {like_for_like(fleet)}"
    )
    if standing_out.size:
        names = wording.listed(
            (label_of(fleet, fleet.names[index]) for index in standing_out), most=_MOST_NAMED
        )
        headline = (
            f"{standing_out.size:,} assets fail more than chance explains: {names}."
            if standing_out.size > 1
            else f"Asset {names} fails more than chance explains."
        )
        detail = (
            f"Asset {label_of(fleet, fleet.names[first])} had {record}. "
            f"This allows for picking the worst of {fleet.system_count:,} assets."
        )
        return Finding(headline, detail, Question.TREND)
    if common.rejects(level):
        detail = (
            f"Their failure counts vary more than chance explains ({wording.p_phrase(common.p_value)}). "
            f"The one furthest above expectation had {record}, which could still be bad luck."
        )
        return Finding("The assets differ, but none can be singled out.", detail, Question.TREND)
    if fleet.failure_count < FEW_FAILURES:
        detail = f"With {wording.counted(fleet.failure_count, 'failure')}, their ranking is mostly chance."
        return Finding("There are too few failures to tell the assets apart.", detail, Question.TREND)
    detail = f"Their failure counts differ no more than chance explains ({wording.p_phrase(common.p_value)})."
    if excess.observed[first] > excess.expected[first] + 1e-9:
        detail += f" The one furthest above expectation had {record}."
    return Finding("No asset stands out.", detail, Question.TREND)


def _too_few(fleet: Fleet, verdict: TrendVerdict) -> str:
    failures = wording.counted(fleet.failure_count, "failure")
    detail = f"The data has {failures} in {fleet.duration(fleet.exposure)} of observation."
    if verdict.failure_count >= FEW_FAILURES:
        detail += " Most of them share a few recorded times."
    elif verdict.failure_count < fleet.failure_count:
        detail += " A failure at the very start or end of an asset's record says nothing about its trend."
    return detail


def _size(fleet: Fleet, verdict: TrendVerdict, level: float) -> str:
    assert verdict.rate_ratio is not None and verdict.evidence.p_value is not None
    ratio = verdict.rate_ratio
    whose = "an asset's" if fleet.system_count > 1 else "the"
    # Rounded, since the span is only a typical one.
    span = fleet.duration(float(f"{verdict.span:.3g}"))
    return (
        f"Over {span}, {whose} rate changes by an estimated factor of {_factor(ratio.estimate)} "
        f"({wording.level(level)} limits {_factor(ratio.lower)} to {_factor(ratio.upper)}; "
        f"{wording.p_phrase(verdict.evidence.p_value)})."
    )


def _factor(ratio: float | None) -> str:
    if ratio is None or ratio > 1e4:
        return "over 10,000"
    if ratio < 1e-4:
        return "under 0.0001"
    if not 0.1 <= ratio < 10:
        return wording.number(ratio, 2)
    # A limit close to 1 must show on which side it lies.
    return f"{ratio:.{3 if 0.0005 < abs(ratio - 1) < 0.005 else 2}f}"


def _across_systems(battery: Battery) -> str:
    """The pooled test also compares old systems with young ones, which may differ in more than age."""
    if not battery.across_systems:
        return ""
    rate = "higher" if battery.across_systems > 0 else "lower"
    return (
        f"Comparing assets with each other, the rate is {rate} "
        "at higher ages. That may be age, or the assets seen at those ages may differ from the rest."
    )


def methods(settings: OverviewSettings, several: bool) -> tuple[str, ...]:
    variance = "Lawless and Nadeau's robust variance" if several else "the Poisson variance"
    methods = [
        "The mean cumulative function (MCF) is the Nelson-Aalen estimate over the assets observed at each "
        f"age, with {variance} and log-transformed {wording.level(settings.level)} limits for each age.",
        "The finding on trend rests on one two-sided test, fixed in advance: Laplace's, with each asset "
        "against its own window, so that assets may differ. Failures at either end of a window are left "
        "out, and the variance is raised if failures come in bursts. The factor on the rate is that of a "
        "log-linear trend over the window of the typical failure, with score limits.",
        rivals.METHOD,
    ]
    if several:
        methods.append(
            "An asset's expected failures are the rise of the MCF over its window. It stands out if the "
            "binomial chance of its count, allowing for bursts and multiplied by the number of assets, is "
            f"under {wording.level(1 - settings.level)}."
        )
    return tuple(methods)
