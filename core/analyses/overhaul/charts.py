"""The chart of an overhaul plan."""

import numpy as np

from core.analyses.overhaul.findings import going_without, rate_label
from core.estimation.overhaul.curve import NEAR_LEAST, CostCurve
from core.estimation.overhaul.plan import FAR, Plan
from core.runtime import wording
from core.sections.blocks import (
    NEUTRAL,
    Chart,
    Guide,
    Mark,
    Series,
)

_CHART_POINTS = 200


def cost_chart(plan: Plan, curve: CostCurve) -> Chart:
    oldest, known = float(plan.fleet.end.max()), curve.intervals
    longest = max(3 * plan.interval if plan.pays else FAR * oldest, 1.2 * (plan.today or 0))
    intervals = np.linspace(known[0], min(max(longest, 4 * known[0]), known[-1]), _CHART_POINTS)
    rates = curve.rate(intervals)
    # The cost soars towards an interval of zero, which would flatten the part that matters.
    shown = rates <= max(3 * rates.min(), 1.1 * (plan.rate_at(plan.today) or 0))
    intervals, rates = intervals[shown], rates[shown]
    series = [
        Series(Mark.LINE, "Total", intervals, rates),
        Series(Mark.LINE, "Overhauls", intervals, curve.of_overhauls(intervals), colour=1, dashed=True),
        Series(
            Mark.LINE, "Failures", intervals, rates - curve.of_overhauls(intervals), colour=2, dashed=True
        ),
    ]
    guides = [Guide("Today", x=plan.today)] * (plan.rate_at(plan.today) is not None)
    if plan.pays:
        near = rates <= (1 + NEAR_LEAST) * curve.rates.min()
        label = f"Within {wording.level(NEAR_LEAST)} of the least cost"
        best = np.array([plan.interval])
        series.insert(0, Series(Mark.BAND, label, intervals[near], lower=0 * rates[near], upper=rates[near]))
        series.append(Series(Mark.POINTS, "Best", best, curve.rate(best), colour=NEUTRAL))
    if plan.without is not None and plan.without < 1.3 * rates.max():
        guides.append(Guide(going_without(plan), y=plan.without))
    return Chart(
        "cost-curve",
        "Cost against interval",
        plan.fleet.axis_label("Interval between overhauls"),
        rate_label(plan.fleet),
        tuple(series),
        "For one asset. Short intervals spend on overhauls, and long ones on failures.",
        guides=tuple(guides),
    )
