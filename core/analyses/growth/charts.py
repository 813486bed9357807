"""The log-log plots of cumulative failures and of the MTBF."""

from collections.abc import Iterator

import numpy as np

from core.estimation.growth.sheet import GrowthSheet
from core.estimation.growth.slope_break import Break
from core.runtime import wording
from core.runtime.arrays import Floats, finite_or_nan
from core.sections.blocks import NEUTRAL, Chart, Guide, Mark, Series
from core.sections.thinning import thinned


def growth_charts(sheet: GrowthSheet, change: Break | None, target: float | None) -> tuple[Chart, Chart]:
    fleet, law = sheet.fleet, sheet.law
    ages, counts = sheet.observed()
    shown = thinned(np.log(ages))
    ages, counts = ages[shown], counts[shown]
    span = np.array([ages[0], *([change.at] if change else []), law.record.end])
    span.sort()
    lines = [
        ("Power law", law.mean_count(span)),
        *([("With the break", change.mean_count(span))] if change else []),
    ]
    guides = (Guide("Break", x=change.at),) if change else ()
    unwatched = " Ages at which no system was watched are filled in from the line." * sheet.has_unwatched_ages
    failures = Chart(
        "failures",
        "Cumulative failures",
        fleet.axis_label(),
        "Failures per system" if fleet.system_count > 1 else "Failures",
        (
            Series(Mark.POINTS, "Observed", ages, counts, colour=NEUTRAL),
            *(Series(Mark.LINE, name, span, line, colour=index) for index, (name, line) in enumerate(lines)),
        ),
        "The slope of the line is beta. Points that bend upwards mean that failures have begun to come "
        f"faster than it allows. The first few always scatter widely.{unwatched}",
        guides=guides,
        log_x=True,
        log_y=True,
    )
    mtbf = Chart(
        "duane",
        "MTBF (Duane)",
        fleet.axis_label(),
        fleet.axis_label("MTBF"),
        (
            Series(Mark.POINTS, "Cumulative, observed", ages, ages / counts, colour=NEUTRAL),
            *_mtbf_lines(sheet, change, span),
        ),
        "The cumulative MTBF is the average since age 0, so it lags. The instantaneous MTBF is what to "
        f"expect at each age. Rising lines mean fewer failures.{unwatched}",
        guides=(*guides, *([Guide("Target", y=target)] if target else [])),
        log_x=True,
        log_y=True,
    )
    return failures, mtbf


def _mtbf_lines(sheet: GrowthSheet, change: Break | None, span: Floats) -> Iterator[Series]:
    ages = span[[0, 1, 1, 2]] if change else span
    with np.errstate(divide="ignore", over="ignore"):
        cumulative = finite_or_nan(ages / (change or sheet.law).mean_count(ages))
    betas = np.repeat([change.beta_before, change.beta_after], 2) if change else sheet.law.beta
    colour = int(change is not None)
    yield Series(Mark.LINE, "Cumulative", ages, cumulative, colour=colour)
    yield Series(Mark.LINE, "Instantaneous", ages, cumulative / betas, colour=colour, dashed=True)
    if not change:
        limits = finite_or_nan(np.array([sheet.mtbf.lower, sheet.mtbf.upper], float))
        label = f"{wording.level(sheet.law.level)} limits at the end"
        yield Series(Mark.LINE, label, span[[-1, -1]], limits, colour=2)
