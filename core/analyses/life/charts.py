"""The Weibull probability plot, and the cost of replacing at each age."""

import math

import numpy as np

from core.estimation.growth.life import Replacement, WeibullLife
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.arrays import finite_or_nan
from core.sections.blocks import NEUTRAL, Chart, Guide, Mark, Series
from core.sections.thinning import thinned

_DEAREST_SHOWN = 2
"""Times the cost of running to failure."""


def probability_chart(fleet: Fleet, life: WeibullLife) -> Chart:
    ages, ranks = life.lives.plotting_positions()
    shown = thinned(np.log(ages)) if ages.size else slice(None)
    lowest, highest = (ranks[0], ranks[-1]) if ranks.size else (0.015, 0.9)
    least, most = -np.log1p(-np.array([min(lowest, 0.1) / 1.5, max(min(highest, 0.9999), 0.5)]))
    shares = -np.expm1(-np.geomspace(least, 1.2 * most, 25))
    fitted = [life.age_by_which(share) for share in shares]
    line, lower, upper = finite_or_nan(
        np.array([(it.estimate, it.lower, it.upper) for it in fitted], float).T
    )
    series = [
        Series(
            Mark.LINE, "Shortest life allowed" if life.limits == "bound" else "Weibull", line, 100 * shares
        )
    ]
    caption = "The share of parts that would have failed by each age."
    if ages.size:
        series.insert(0, Series(Mark.POINTS, "Failures", ages[shown], 100 * ranks[shown], colour=NEUTRAL))
        caption = (
            "Points along the line suit a Weibull life. A bend suggests two ways of failing, such as early "
            "faults and wear. Parts that had not failed are not drawn, but count in the ranks."
        )
    if life.limits not in ("bound", "typed"):
        limits, heights = np.r_[lower, np.nan, upper], 100 * np.r_[shares, np.nan, shares]
        series.append(
            Series(Mark.LINE, f"{wording.level(life.law.level)} limits", limits, heights, dashed=True)
        )
    return Chart(
        "probability",
        "Weibull probability plot",
        fleet.axis_label("Age of the part"),
        "Failed (%)",
        tuple(series),
        caption,
        guides=(Guide("B10", y=10),),
        log_x=True,
        weibull_y=True,
    )


def cost_chart(
    fleet: Fleet, life: WeibullLife, plan: Replacement, pm_cost: float, failure_cost: float
) -> Chart:
    best = plan.age.estimate
    longest = min(life.age_by_which(0.99).estimate, 4 * best)
    ages = np.linspace(0, min(longest, 100 * life.law.record.end), 301)[1:]
    rates = life.cost_rates(ages, pm_cost, failure_cost, plan.discount_rate)
    shown = rates <= _DEAREST_SHOWN * max(plan.cost_rate_to_failure, rates[-1])
    return Chart(
        "cost",
        "Cost of replacing",
        fleet.axis_label("Replacement age"),
        f"Cost per {fleet.unit.removesuffix('s')}",
        (Series(Mark.LINE, "Replacing at this age", ages[shown], rates[shown]),),
        "The long-run cost of replacing each part at this age, or when it fails if that comes first."
        + " It is discounted, and shown as a level payment." * bool(plan.discount_rate),
        guides=(
            Guide("Running to failure", y=plan.cost_rate_to_failure),
            *([Guide("Least cost", x=best)] if math.isfinite(best) else []),
        ),
    )
