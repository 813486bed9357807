"""The forecast's charts."""

import numpy as np

from core.estimation.forecasting.backtest import EDGES, KEPT_SHARE, Backtest
from core.estimation.forecasting.forecast import Forecast, Prediction, running_quantiles
from core.estimation.forecasting.next_failure import NextFailure
from core.history.fleet import COST
from core.runtime import wording
from core.runtime.arrays import Floats, Integers, finite_or_nan
from core.sections.blocks import NEUTRAL, Chart, Guide, Mark, Series
from core.sections.thinning import thinned

_HORIZONS_BACK = 2
_INNER_LEVEL = 0.5
MOST_CURVES = 6


def fan_charts(forecast: Forecast) -> list[Chart]:
    fleet, by_period = forecast.fleet, forecast.outlook.by_period
    ones = np.ones(fleet.time.size)
    charts = [_fan(forecast, "failures", "Failures to come", "Failures", ones, by_period, forecast.failures)]
    if costs := forecast.costs:
        each = np.nan_to_num(fleet.columns[COST], nan=costs.each) if costs.recorded else costs.each * ones
        charts.append(_fan(forecast, "cost", "Cost to come", "Cost", each, costs.by_period, costs.total))
    return charts


def _fan(
    forecast: Forecast, key: str, title: str, what: str, amounts: Floats, by_period: Floats, total: Prediction
) -> Chart:
    timeline, level = forecast.timeline, forecast.settings.level
    ahead, now = timeline.future, timeline.future[0]
    begin = max(np.nanmin(timeline.past), now - _HORIZONS_BACK * (ahead[-1] - now))
    shown = forecast.fleet.failed & (timeline.past >= begin) & (timeline.past <= now)
    order = np.argsort(timeline.past[shown], kind="stable")
    when = np.concatenate(([begin], timeline.past[shown][order], [now]))
    so_far = np.cumsum(np.concatenate(([0], amounts[shown][order], [0])))
    kept = thinned(when)
    series = [Series(Mark.STEP, "So far", when[kept], so_far[kept], colour=NEUTRAL)]
    median, lower, upper = finite_or_nan(so_far[-1] + running_quantiles(by_period, level, total))
    series.append(Series(Mark.BAND, f"{wording.level(level)} limits", ahead, lower=lower, upper=upper))
    if level > _INNER_LEVEL:
        _, lower, upper = finite_or_nan(so_far[-1] + running_quantiles(by_period, _INNER_LEVEL))
        series.append(Series(Mark.BAND, "", ahead, lower=lower, upper=upper))
    series.append(Series(Mark.LINE, "Median forecast", ahead, median))
    return Chart(
        key,
        title,
        "Date" if timeline.dated else forecast.fleet.axis_label("Time from the end of the records"),
        f"{what}, running total",
        tuple(series),
        f"The fleet's recent history, and how it may go on. {wording.level(level)} of the simulated futures "
        f"lie within the fan{', and half within its darker part' * (level > _INNER_LEVEL)}.",
        guides=(Guide("End of the records", x=float(now)),),
        x_is_date=timeline.dated,
    )


def reliability_chart(forecast: Forecast, urgent: Integers) -> Chart:
    """`urgent` orders the systems in service. Of many, the chart has the most urgent and the least."""
    chosen = urgent if urgent.size <= MOST_CURVES else np.append(urgent[: MOST_CURVES - 1], urgent[-1])
    systems = forecast.schedule.systems[chosen]
    next_failure, waits = NextFailure(forecast.fits, systems), np.linspace(0, 3 * forecast.mission, 121)
    curves = np.array([next_failure.reliability(wait) for wait in waits]).T
    which = f" Shown are the {MOST_CURVES - 1} most urgent systems and the least urgent."
    return Chart(
        "reliability",
        "Reliability from now",
        forecast.fleet.axis_label("Time ahead"),
        "Chance of no failure (%)",
        tuple(
            Series(Mark.LINE, wording.system(forecast.fleet.names[system]), waits, 100 * curve, colour=index)
            for index, (system, curve) in enumerate(zip(systems, curves, strict=True))
        ),
        "The chance that a system runs this long without failing, given its own history."
        + which * (urgent.size > MOST_CURVES),
        guides=(Guide("Mission", x=forecast.mission),),
    )


def backtest_chart(backtest: Backtest, level: float) -> Chart:
    def position(share: Floats) -> Floats:
        return 100 * (KEPT_SHARE + (1 - KEPT_SHARE) * share)

    when = np.concatenate(([0], backtest.happened, [1]))
    counts, kept = np.minimum(np.arange(when.size), backtest.happened.size).astype(float), thinned(when)
    _, lower, upper = finite_or_nan(backtest.hindcasts[0].course)
    series = (
        Series(Mark.BAND, f"{wording.level(level)} limits", position(EDGES), lower=lower, upper=upper),
        *(
            Series(
                Mark.LINE,
                it.fit.label,
                position(EDGES),
                finite_or_nan(it.course[0]),
                colour=index,
                dashed=index > 0,
            )
            for index, it in enumerate(backtest.hindcasts)
        ),
        Series(Mark.STEP, "What happened", position(when[kept]), counts[kept], colour=NEUTRAL),
    )
    return Chart(
        "backtest",
        "Backtest",
        "Share of each system's records (%)",
        "Failures, running total",
        series,
        "Median forecasts made without the last part of the records, against what happened in it. The "
        "limits are those of the first model.",
    )
