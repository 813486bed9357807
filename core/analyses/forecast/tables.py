"""The forecast's tables."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from core.analyses.forecast import phrases
from core.estimation.forecasting.backtest import Backtest, Round
from core.estimation.forecasting.forecast import Forecast
from core.estimation.forecasting.outlook import quantiles
from core.history.fleet import DESCRIPTION, PART, Fleet
from core.history.labels import label_of, money_heading
from core.runtime import wording
from core.runtime.arrays import AnyArray, Floats, Integers, Texts
from core.runtime.progress import steps
from core.sections.blocks import Cell, Column, Style, Table
from core.sections.thinning import rows_of

_SYSTEMS_AT_ONCE = 500


@dataclass(frozen=True, eq=False)
class Urgency:
    """The systems in service, the likeliest to fail first."""

    order: Integers
    """Their positions among those in service."""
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
        return _to_json(figures)


def urgency_of(forecast: Forecast) -> Urgency:
    systems, outlook, tail = (
        forecast.basis.service.systems,
        forecast.outlook,
        (1 - forecast.settings.level) / 2,
    )
    next_failure = forecast.next_failure(systems)
    chance, median = 1 - next_failure.reliability(forecast.mission), next_failure.medians()
    lower, upper = np.hstack(
        [
            quantiles(outlook.by_system[:, first : first + _SYSTEMS_AT_ONCE], (tail, 1 - tail))
            for first in steps(range(0, systems.size, _SYSTEMS_AT_ONCE), "Ranking the assets")
        ]
    )
    expected = np.where(np.isfinite(forecast.failures.expected), outlook.expected_by_system, np.inf)
    order = np.lexsort((median.astype(np.float32), -chance.round(12)))
    figures: tuple[AnyArray, ...] = (
        np.array(forecast.fleet.names, dtype=object)[systems],
        forecast.fleet.end[systems],
        chance,
        median,
        next_failure.means(median),
        expected,
        lower,
        upper,
    )
    return Urgency(order, *(column[order] for column in figures))


def systems_table(forecast: Forecast, urgency: Urgency) -> Table:
    fleet = forecast.fleet
    columns = (
        Column("Asset", Style.TEXT),
        Column(fleet.axis_label()),
        Column(f"Fails within {phrases.duration(forecast, forecast.mission)}", Style.PERCENT),
        Column("Median wait"),
        Column("Mean wait"),
        Column("Expected failures"),
        *_limits(),
    )
    it, labels = urgency, np.array([label_of(fleet, name) for name in urgency.names.tolist()], dtype=object)
    return Table(
        "systems",
        "Assets, the likeliest to fail first",
        columns,
        rows_of(labels, it.age, it.chance, it.median, it.mean, it.expected, it.lower, it.upper),
        "The chance and the waits concern the next failure, if no preventive work comes first; ∞ means that "
        f"the wait has no bound. The failures, with {wording.level(forecast.settings.level)} limits, are "
        f"those of the next {phrases.duration(forecast, forecast.horizon)}.",
    )


def takes_spares(fleet: Fleet) -> bool:
    """Work orders hold repairs of all kinds, and few of those take a spare."""
    return not fleet.columns.keys() & {DESCRIPTION, PART}


def periods_table(forecast: Forecast) -> Table:
    total, costs, settings = forecast.failures, forecast.costs, forecast.settings
    columns = [Column(forecast.timeline.heading, Style.TEXT), Column("Expected failures"), *_limits()]
    sums, figures, about_spares = [total.expected, total.lower, total.upper], _by_period(forecast), ""
    if takes_spares(forecast.fleet):
        columns.append(Column("Spares by then", Style.COUNT))
        sums.append(forecast.spares)
        about_spares = (
            " The spares are the stock that lasts from now to the period's end in "
            f"{wording.level(settings.service_level)} of futures."
        )
    else:
        del figures["spares"]
    if costs:
        columns += [
            Column(money_heading(forecast.fleet, title), _money_style(costs.each))
            for title in ("Expected cost", "Lower cost", "Upper cost")
        ]
        sums += [costs.total.expected, costs.total.lower, costs.total.upper]
    return Table(
        "periods",
        "Period by period",
        tuple(columns),
        (("All", *sums), *rows_of(*figures.values())),
        f"With {wording.level(settings.level)} limits for what will happen. The limits of the periods do not "
        f"add up to those of the whole, since good and bad periods partly cancel.{about_spares}",
    )


def periods_to_json(forecast: Forecast) -> list[dict[str, object]]:
    return _to_json(_by_period(forecast))


def _by_period(forecast: Forecast) -> dict[str, AnyArray]:
    outlook, tail = forecast.outlook, (1 - forecast.settings.level) / 2
    bounded = np.isfinite(forecast.failures.expected)
    expected = outlook.expected_by_period if bounded else outlook.by_period.mean(axis=0)
    lower, upper = quantiles(outlook.by_period, (tail, 1 - tail))
    [spares] = quantiles(outlook.by_period.cumsum(axis=1), [forecast.settings.service_level])
    figures = {
        "period": np.array(forecast.timeline.periods, dtype=object),
        "expected": expected,
        "lower": lower,
        "upper": upper,
        "spares": np.minimum(np.append(spares[:-1], np.inf), forecast.spares),
    }
    if costs := forecast.costs:
        lower, upper = quantiles(costs.by_period, (tail, 1 - tail))
        figures |= {"cost": costs.each * expected, "cost_lower": lower, "cost_upper": upper}
    return figures


def backtest_table(forecast: Forecast, backtest: Backtest) -> Table:
    level, ranked = forecast.settings.level, any(item.systems > 1 for item in backtest.rounds)
    several = any(item.top > 1 for item in backtest.rounds)
    columns = (
        Column("Period", Style.TEXT),
        Column("Assets", Style.COUNT),
        Column("Happened", Style.COUNT),
        Column("Forecast", Style.COUNT),
        *_limits(),
        Column("Held", Style.TEXT),
        Column("Constant rate", Style.TEXT),
        *[Column("On the top tenth" if several else "On the top asset", Style.PERCENT)] * ranked,
    )

    def row(item: Round) -> tuple[Cell, ...]:
        own, constant = item.forecast.prediction(level), item.constant.prediction(level)
        return (
            period_of(forecast, item),
            item.systems,
            item.happened,
            own.median,
            own.lower,
            own.upper,
            "yes" if own.holds(item.happened) else "no",
            f"{wording.number(constant.median)} ({phrases.between(constant)})",
            *[item.caught / item.happened if item.happened and item.systems > 1 else None] * ranked,
        )

    basis = forecast.basis
    chosen = "conditions were" if basis.blended else "model and its memory were"
    flattered = bool(basis.covariates) if basis.blended else forecast.settings.model is None
    caption = (
        f"Each forecast is the median, with {wording.level(level)} limits, from the records before its "
        "period. It is for the assets then in service, for as long as each went on."
        + " The last column is the share of the failures that fell where it gave the highest rates." * ranked
        + f" The {chosen} chosen on all the records, which flatters it a little." * flattered
    )
    return Table("backtest", "Past forecasts", columns, tuple(map(row, reversed(backtest.rounds))), caption)


def period_of(forecast: Forecast, item: Round) -> str:
    if forecast.timeline.dated:
        return f"{phrases.date(forecast, item.start)} to {phrases.date(forecast, item.stop)}"
    if item.stop > -1e-9 * forecast.basis.past.length:
        return f"The last {forecast.fleet.duration(-item.start)}"
    return f"{wording.number(-item.start)} to {wording.number(-item.stop)} before the end"


def weights_table(forecast: Forecast) -> Table:
    futures = forecast.futures
    columns = Column("Method", Style.TEXT), Column("Weight", Style.PERCENT), Column("Expected failures")
    rows = tuple(
        (item.label, weight, expected)
        for (item, weight), expected in zip(futures.mixture, futures.expected, strict=True)
    )
    earned = "predicted each part of the history from the parts before"
    caption = f"Each has its weight by how well it {earned if forecast.basis.blended else 'fits, by AICc'}."
    return Table("weights", "What it rests on", columns, rows, caption)


def _to_json(figures: Mapping[str, AnyArray]) -> list[dict[str, object]]:
    plain = (
        it if it.dtype == object else np.where(np.isfinite(it), it.astype(object), np.array(None))
        for it in figures.values()
    )
    return [dict(zip(figures, row, strict=True)) for row in rows_of(*plain)]


def _money_style(each: float) -> Style:
    return Style.COUNT if each >= 100 else Style.NUMBER


def _limits() -> tuple[Column, Column]:
    return Column("Lower", Style.COUNT), Column("Upper", Style.COUNT)
