"""The cost of each interval, for the rows that save most."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.analyses.service.findings import Reckoning
from core.analyses.service.tables import by_saving
from core.estimation.plan.advice import Advice
from core.sections.blocks import NEUTRAL, Chart, Guide, Mark, Series

_MOST_CHARTS = 3


def cost_charts(rows: Sequence[Advice], said: Reckoning) -> Iterator[Chart]:
    drawn = [(row, row.curve, row.interval) for row in by_saving(rows) if row.curve and row.interval]
    what = "Downtime" if said.is_downtime else "Cost"
    for place, (row, (ages, rates), best) in enumerate(drawn[:_MOST_CHARTS], start=1):
        today, rates = row.terms.today or 0, rates * (said.site.year or 1)
        height = max(2.5 * rates.min(), 1.1 * np.interp(today or best, ages, rates))
        shown = (rates <= height) & (ages <= max(4 * best, 1.2 * today))
        least = np.interp([best], ages, rates)
        yield Chart(
            f"cost-{place}",
            f"{what} of “{row.name}”",
            said.site.fleet.axis_label("Interval"),
            f"{what} {said.period}, for one asset",
            (
                Series(Mark.LINE, what, ages[shown], rates[shown]),
                Series(Mark.POINTS, "Best", np.array([best]), least, colour=NEUTRAL),
            ),
            "Short intervals spend on planned work, and long ones on failures.",
            guides=(Guide("Today", x=today),) if today else (),
        )
