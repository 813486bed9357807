"""The forecast's tables."""

from dataclasses import dataclass

import numpy as np

from core.estimation.forecasting.backtest import KEPT_SHARE, Backtest
from core.estimation.forecasting.forecast import Forecast
from core.estimation.forecasting.outlook import quantiles
from core.runtime import wording
from core.runtime.arrays import AnyArray, Floats, Integers, Texts
from core.runtime.progress import steps
from core.sections.blocks import Column, Style, Table
from core.sections.storing import finite_or_none
from core.sections.thinning import rows_of

_SYSTEMS_AT_ONCE = 500


@dataclass(frozen=True, eq=False)
class Urgency:
    """The systems in service, the likeliest to fail first."""

    order: Integers
    """Their positions in the schedule."""
    names: Texts
    age: Floats
    chance: Floats
    median: Floats
    mean: Floats
    expected: Floats
    lower: Floats
    upper: Floats

    def to_json(self) -> list[dict[str, object]]:
        figures = {
            "system": self.names,
            "age": self.age,
            "chance": self.chance,
            "median_time": self.median,
            "mean_time": self.mean,
            "expected": self.expected,
            "lower": self.lower,
            "upper": self.upper,
        }
        return [
            dict(zip(figures, map(finite_or_none, row), strict=True)) for row in rows_of(*figures.values())
        ]


def urgency_of(forecast: Forecast) -> Urgency:
    systems, outlook, tail = forecast.schedule.systems, forecast.outlook, (1 - forecast.settings.level) / 2
    chance, median = 1 - forecast.next_failure.reliability(forecast.mission), forecast.next_failure.medians()
    lower, upper = np.hstack(
        [
            quantiles(outlook.by_system[:, first : first + _SYSTEMS_AT_ONCE], (tail, 1 - tail))
            for first in steps(range(0, systems.size, _SYSTEMS_AT_ONCE), "Ranking the systems")
        ]
    )
    expected = np.where(np.isfinite(forecast.failures.expected), outlook.expected_by_system(), np.inf)
    order = np.lexsort((median.astype(np.float32), -chance.round(12)))
    figures: tuple[AnyArray, ...] = (
        np.array(forecast.fleet.names, dtype=object)[systems],
        forecast.fleet.end[systems],
        chance,
        median,
        forecast.next_failure.means(median),
        expected,
        lower,
        upper,
    )
    return Urgency(order, *(column[order] for column in figures))


def systems_table(forecast: Forecast, urgency: Urgency) -> Table:
    fleet = forecast.fleet
    columns = (
        Column("System", Style.TEXT),
        Column(fleet.axis_label()),
        Column(f"Fails within {fleet.duration(forecast.mission)}", Style.PERCENT),
        Column("Median wait"),
        Column("Mean wait"),
        Column("Expected failures"),
        *_limits(),
    )
    it = urgency
    return Table(
        "systems",
        "Systems, most urgent first",
        columns,
        rows_of(it.names, it.age, it.chance, it.median, it.mean, it.expected, it.lower, it.upper),
        "The chance and the waits concern the next failure, if no preventive work comes first; ∞ means that "
        f"it may never come. The failures, with {wording.level(forecast.settings.level)} limits, are those "
        f"of the next {fleet.duration(forecast.horizon)}.",
    )


def periods_table(forecast: Forecast) -> Table:
    outlook, total, tail = forecast.outlook, forecast.failures, (1 - forecast.settings.level) / 2
    expected = outlook.expected_by_period() if np.isfinite(total.expected) else outlook.by_period.mean(axis=0)
    columns = [Column(forecast.timeline.heading, Style.TEXT), Column("Expected failures"), *_limits()]
    figures = [expected, *quantiles(outlook.by_period, (tail, 1 - tail))]
    sums = [total.expected, total.lower, total.upper]
    if costs := forecast.costs:
        columns += [Column("Expected cost"), Column("Lower cost"), Column("Upper cost")]
        figures += [costs.each * expected, *quantiles(costs.by_period, (tail, 1 - tail))]
        sums += [costs.total.expected, costs.total.lower, costs.total.upper]
    return Table(
        "periods",
        "The fleet, period by period",
        tuple(columns),
        (("All", *sums), *rows_of(np.array(forecast.timeline.periods, dtype=object), *figures)),
        f"With {wording.level(forecast.settings.level)} limits for what will happen. The limits of the "
        "periods do not add up to those of the whole, since good and bad periods partly cancel.",
    )


def backtest_table(backtest: Backtest, level: float) -> Table:
    count = backtest.happened.size
    columns = (
        Column("Model", Style.TEXT),
        Column("Expected failures"),
        *_limits(),
        Column("Happened", Style.COUNT),
        Column("Within the limits", Style.TEXT),
    )
    rows = tuple(
        (
            it.fit.label,
            it.failures.expected,
            it.failures.lower,
            it.failures.upper,
            count,
            "yes" if it.holds(count) else "no",
        )
        for it in backtest.hindcasts
    )
    caption = (
        f"Each model was refitted on the first {wording.level(KEPT_SHARE)} of each system's records, and "
        f"forecast the rest with {wording.level(level)} limits. The models and their memories were chosen on "
        "all the records, which flatters them a little."
    )
    return Table("backtest", "Backtest", columns, rows, caption)


def weights_table(forecast: Forecast) -> Table:
    columns = Column("Model", Style.TEXT), Column("Weight", Style.PERCENT)
    return Table("weights", "Models averaged", columns, tuple((fit.label, it) for fit, it in forecast.fits))


def _limits() -> tuple[Column, Column]:
    return Column("Lower", Style.COUNT), Column("Upper", Style.COUNT)
