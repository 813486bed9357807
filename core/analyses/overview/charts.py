"""Charts that need no model: the events, the MCF, and the Duane and total-time-on-test plots."""

from collections.abc import Iterator, Mapping

import numpy as np

from core.analyses.observed import mcf_series
from core.analyses.overview.records import count_chart
from core.estimation.nonparametric.difference import Difference
from core.estimation.nonparametric.groups import Groups, Modes
from core.estimation.nonparametric.mcf import (
    MeanCumulative,
    mcf,
)
from core.estimation.nonparametric.risk import running_total, scaled_time_on_test
from core.history.fleet import Fleet
from core.history.labels import labels_of
from core.history.same_time import SameTime, for_counting
from core.runtime import wording
from core.runtime.arrays import Flags, Floats
from core.sections.blocks import (
    NEUTRAL,
    Chart,
    Guide,
    Mark,
    Series,
)
from core.sections.thinning import thinned

MOST_SYSTEMS = 200
_MOST_TICKS = 50_000
_MOST_BANDS = 3
_UNOBSERVED_COLOUR = 4


def event_chart(fleet: Fleet) -> Chart:
    """A line for each system over its window, with a tick at each event."""
    caption = ""
    if fleet.system_count > MOST_SYSTEMS:
        caption += (
            f" Of {fleet.system_count:,} assets, the {MOST_SYSTEMS} with the most failures are shown; "
            "filter the data to see others."
        )
        keep = np.zeros(fleet.system_count, bool)
        keep[np.argsort(-fleet.failures_by_system, kind="stable")[:MOST_SYSTEMS]] = True
        fleet = fleet.with_systems(keep)
    if fleet.is_counted:
        return count_chart(fleet, caption)
    caption = (
        "Each line is one asset while it was observed. Ticks that crowd towards the right mean that "
        f"failures come faster with age.{caption}"
    )
    system, start, stop = fleet.windows
    series = [
        Series(Mark.SPANS, "Under observation", start * np.nan, system.astype(float), start, stop, NEUTRAL)
    ]
    if fleet.has_pauses:
        system, start, stop = fleet.unobserved
        ages, rows = np.column_stack((start, stop, stop * np.nan)).ravel(), system.repeat(3).astype(float)
        series.append(Series(Mark.LINE, "Not observed", ages, rows, colour=_UNOBSERVED_COLOUR, dashed=True))
    for colour, (label, happened) in enumerate(
        (("Failure", fleet.failed), ("Preventive work", fleet.maintained))
    ):
        if happened.any():
            series.append(Series(Mark.TICKS, label, *_ticks(fleet, happened), colour=colour))
    return Chart(
        "events",
        "Events of each asset",
        fleet.axis_label(),
        "Asset",
        tuple(series),
        caption,
        y_categories=labels_of(fleet),
    )


def mcf_key(cost: bool) -> str:
    return "cost-mcf" if cost else "mcf"


def per_system(cost: bool) -> str:
    return "Cost per asset" if cost else "Failures per asset"


def duane_chart(fleet: Fleet, same_time: SameTime = "spread") -> Chart:
    """Cumulative MTBF, which is age / MCF, on log scales: a power law is a line of slope 1 - shape."""
    curve = mcf(fleet, same_time=same_time)
    shown = thinned(np.log(curve.time))
    start, stop = curve.unwatched
    unwatched = running_total(stop - start)[np.searchsorted(stop, curve.time[shown], side="right")]
    mtbf = (curve.time[shown] - curve.start - unwatched) / curve.mcf[shown]
    caption = (
        "The mean time between failures up to each age. Points that fall mean that failures come faster; "
        "points along a straight line suit the power law (Crow-AMSAA). The first few always scatter widely."
    )
    if curve.start > 0:
        caption += f" Records begin at age {fleet.duration(curve.start)}, which bends that line."
    overall = for_counting(fleet, same_time)
    return Chart(
        "duane",
        "Duane plot",
        fleet.axis_label(),
        fleet.axis_label("Cumulative MTBF"),
        (Series(Mark.POINTS, "Observed", curve.time[shown], mtbf),),
        caption,
        guides=(Guide("Overall MTBF", y=overall.exposure / overall.failure_count),),
        log_x=True,
        log_y=True,
    )


def ttt_chart(fleet: Fleet, same_time: SameTime = "spread") -> Chart:
    """The scaled total time on test at each failure, against the share of failures so far."""
    on_test = np.insert(scaled_time_on_test(for_counting(fleet, same_time)), 0, 0.0)
    share = np.linspace(0, 1, on_test.size)
    shown = thinned(on_test)
    diagonal = np.array([0.0, 1.0])
    return Chart(
        "ttt",
        "Total time on test",
        "Share of failures, in order of age",
        "Share of observed time",
        (
            Series(Mark.LINE, "Constant rate", diagonal, diagonal, colour=NEUTRAL, dashed=True),
            Series(Mark.LINE, "Observed", share[shown], on_test[shown]),
        ),
        "A curve above the diagonal means that failures come faster with age, and one below it that they "
        "come more slowly. An S that starts below and ends above is a bathtub.",
    )


def _ticks(fleet: Fleet, happened: Flags) -> tuple[Floats, Floats]:
    time, row = fleet.time[happened], fleet.system[happened].astype(float)
    if time.size <= _MOST_TICKS:
        return time, row
    # Of ticks so close that they would be drawn as one, the first is kept.
    cell = np.floor(time / max(time.max(), 1e-300) * (_MOST_TICKS / fleet.system_count))
    keep = np.insert((np.diff(cell) != 0) | (np.diff(row) != 0), 0, True)
    return time[keep], row[keep]


def _curves(
    fleet: Fleet, key: str, title: str, curves: Mapping[str, MeanCumulative], count: int, cost: bool
) -> Chart:
    caption = "The steeper a curve, the higher its rate at that age."
    if len({curve.start for curve in curves.values()}) > 1:
        caption += " Each starts from zero where its records begin, so compare slopes, not heights."
    if len(curves) < count:
        caption += f" {len(curves)} of the {count:,} are drawn; the table has them all."
    series = tuple(
        part
        for colour, (label, curve) in enumerate(curves.items())
        for part in mcf_series(curve, label, colour, band=len(curves) <= _MOST_BANDS)
    )
    if len(curves) <= _MOST_BANDS:
        caption += f" Shading shows {wording.level(next(iter(curves.values())).level)} limits."
    return Chart(key, title, fleet.axis_label(), per_system(cost), series, caption)


def _difference_chart(fleet: Fleet, difference: Difference, label: str, level: float, cost: bool) -> Chart:
    shown = thinned(difference.time)
    time, lower, upper = difference.time[shown], difference.lower[shown], difference.upper[shown]
    return Chart(
        "difference",
        "Difference of two groups",
        fleet.axis_label(),
        f"Difference in {'cost' if cost else 'failures'} per asset",
        (
            Series(Mark.STEP_BAND, f"{wording.level(level)} limits", time, lower=lower, upper=upper),
            Series(Mark.STEP, label, time, difference.difference[shown]),
        ),
        "Only ages at which both groups were observed count. The limits hold for each age alone, so the band "
        "may leave zero somewhere by chance; the finding weighs all ages together.",
        guides=(Guide("No difference", y=0.0),),
    )


def mcf_chart(fleet: Fleet, cost: bool, curve: MeanCumulative) -> Chart:
    what = "cost of failures" if cost else "number of failures"
    return Chart(
        mcf_key(cost),
        "Mean cumulative cost" if cost else "Mean cumulative failures",
        fleet.axis_label(),
        per_system(cost),
        mcf_series(curve),
        f"The average {what} of one asset up to each age (the MCF). A straight line is a steady rate; "
        "a curve that bends upwards is a rising one.",
    )


def group_charts(fleet: Fleet, groups: Groups, level: float, cost: bool) -> Iterator[Chart]:
    yield _curves(fleet, "mcf-by-group", f"By {groups.column}", groups.curves, len(groups.shares), cost)
    if groups.difference.time.size:
        yield _difference_chart(fleet, groups.difference, " minus ".join(groups.pair), level, cost)


def mode_chart(fleet: Fleet, modes: Modes, cost: bool) -> Chart:
    return _curves(fleet, "mcf-by-mode", "By failure mode", modes.curves, len(modes.labels), cost)
