"""The forecast's charts."""

import numpy as np

from core.analyses.forecast import phrases
from core.analyses.forecast.tables import period_of
from core.estimation.calendar.timeline import YEAR
from core.estimation.forecasting.backtest import Backtest
from core.estimation.forecasting.forecast import Forecast
from core.estimation.forecasting.outlook import Prediction, quantiles, running_quantiles
from core.history.fleet import COST
from core.history.labels import label_of, money_heading
from core.history.watching import tally
from core.runtime import wording
from core.runtime.arrays import Floats, Integers, finite_or_nan
from core.sections.blocks import NEUTRAL, Chart, Guide, Mark, Series
from core.sections.thinning import thinned

_HORIZONS_BACK = 2
_INNER_LEVEL = 0.5
_MOST_STEPS, _FAILURES_A_STEP = 48, 5
MOST_CURVES = 6


def history_chart(forecast: Forecast, level: float) -> Chart:
    """Failures per period, of the systems that are forecast, and the fan that continues them."""
    timeline, outlook, tail = forecast.timeline, forecast.outlook, (1 - level) / 2
    width, each = phrases.round_step(forecast, forecast.horizon / _steps_ahead(forecast))
    count = int(np.clip(round(forecast.horizon / width), 1, len(timeline.periods)))
    # The periods of the calendar are joined into steps of about that width, and scaled to it.
    cuts = np.unique(np.abs(timeline.edges - np.linspace(0, 1, count + 1)[:, None]).argmin(axis=1))
    steps = np.add.reduceat(outlook.by_period, cuts[:-1], axis=1) / np.diff(timeline.edges[cuts])
    steps *= width / forecast.horizon
    shares = (0.5, tail, 1 - tail, (1 - _INNER_LEVEL) / 2, (1 + _INNER_LEVEL) / 2)
    median, lower, upper, low, high = np.pad(
        finite_or_nan(quantiles(steps, shares)), ((0, 0), (0, 1)), "edge"
    )
    ahead, (clock, seen) = timeline.future[cuts], _failures_by_step(forecast, width)
    whose = "one asset like these" if forecast.basis.service.all_retired else "the assets now in service"
    return Chart(
        "history",
        "Failures so far, and to come",
        _axis(forecast),
        f"Failures per {each}",
        (
            Series(Mark.STEP, "So far", timeline.position(clock), np.append(seen, seen[-1]), colour=NEUTRAL),
            Series(Mark.STEP_BAND, f"{wording.level(level)} limits", ahead, lower=lower, upper=upper),
            *[Series(Mark.STEP_BAND, "", ahead, lower=low, upper=high)] * (level > _INNER_LEVEL),
            Series(Mark.STEP, "Forecast", ahead, median),
        ),
        f"For {whose}. {_fan_caption(level)}",
        guides=(Guide(x=float(ahead[0])),),
        x_is_date=timeline.dated,
    )


def _steps_ahead(forecast: Forecast) -> int:
    """As many as leave some failures to each step, and room on the chart for much of the history."""
    past, horizon = forecast.basis.past, forecast.horizon
    shortest = max(past.interval / 1.05, min(past.length, 6 * horizon) / _MOST_STEPS)
    most = min(forecast.failures.median / _FAILURES_A_STEP, len(forecast.timeline.periods))
    months = round(horizon * forecast.basis.service.pace / YEAR * 12) or 12
    counts = (count for count in (12, 6, 4, 3, 2) if months % count == 0 and (count, months) != (6, 12))
    return next((count for count in counts if count <= most and horizon / count >= shortest), 1)


def _failures_by_step(forecast: Forecast, width: float) -> tuple[Floats, Floats]:
    """The steps' edges on the clock, and their failures. Time that was not watched is made up for."""
    past, service = forecast.basis.past, forecast.basis.service
    fleet, systems = past.fleet, service.systems
    length = float(np.max((past.age_now - fleet.entry)[systems]))
    clock = np.arange(-np.clip(length // width, 1, _MOST_STEPS), 1) * width
    ages = past.age_now[:, None] + clock
    # Failures that close the records were bound to come last, and would look like a sudden rise.
    if (
        np.count_nonzero(closing := fleet.failed & (fleet.time == fleet.end[fleet.system])) > 1
        and not forecast.timeline.dated
    ):
        fleet = fleet.with_rows(~closing)
    exposure, failures = (cells[systems].sum(axis=0) for cells in tally(fleet, ages))
    there = np.diff(np.maximum(ages, fleet.entry[:, None]))[systems].sum(axis=0)
    watched = exposure > 0.2 * there
    scale = width if service.all_retired else there
    return clock, np.where(watched, failures * scale / np.where(watched, exposure, 1), np.nan)


def fan_charts(forecast: Forecast) -> list[Chart]:
    fleet, by_period = forecast.fleet, forecast.outlook.by_period
    counts = fleet.failures_by_row.astype(float)
    charts = [_fan(forecast, "failures", "Running total", "Failures", counts, by_period, forecast.failures)]
    if costs := forecast.costs:
        each = costs.each * counts
        if costs.recorded:
            each = np.where(np.isfinite(fleet.columns[COST]), fleet.columns[COST], each)
        charts.append(
            _fan(forecast, "cost", "Cost to come", money_heading(fleet), each, costs.by_period, costs.total)
        )
    return charts


def _fan(
    forecast: Forecast, key: str, title: str, what: str, amounts: Floats, by_period: Floats, total: Prediction
) -> Chart:
    timeline, level, fleet = forecast.timeline, forecast.settings.level, forecast.fleet
    service, ahead, now = forecast.basis.service, timeline.future, timeline.future[0]
    # Without dates, each system's records are drawn as stopping now.
    origin = fleet.end + service.lag * timeline.dated
    past = timeline.position(fleet.time - origin[fleet.system])
    opening = timeline.position((fleet.entry - origin)[service.systems]).min()
    begin = max(opening, now - _HORIZONS_BACK * (ahead[-1] - now))
    shown = (fleet.failures_by_row > 0) & np.isin(fleet.system, service.systems) & (past >= begin)
    order = np.argsort(past[shown], kind="stable")
    when = np.concatenate(([begin], past[shown][order], [now]))
    so_far = np.cumsum(np.concatenate(([0], amounts[shown][order], [0])))
    so_far /= service.systems.size if service.all_retired else 1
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
        _axis(forecast),
        f"{what}, running total",
        tuple(series),
        f"The recent history, and how it may go on. {_fan_caption(level)}",
        guides=(Guide("End of the records", x=float(now)),),
        x_is_date=timeline.dated,
    )


def _axis(forecast: Forecast) -> str:
    return "" if forecast.timeline.dated else forecast.fleet.axis_label("Time from the end of the records")


def _fan_caption(level: float) -> str:
    inner = ", and half within its darker part" * (level > _INNER_LEVEL)
    return f"{wording.level(level)} of the simulated futures lie within the fan{inner}."


def reliability_chart(forecast: Forecast, urgent: Integers) -> Chart:
    """`urgent` orders the systems in service. Of many, the chart has the most urgent and the least."""
    chosen = urgent if urgent.size <= MOST_CURVES else np.append(urgent[: MOST_CURVES - 1], urgent[-1])
    systems = forecast.basis.service.systems[chosen]
    next_failure, waits = forecast.next_failure(systems), np.linspace(0, 3 * forecast.mission, 121)
    curves = np.array([next_failure.reliability(wait) for wait in waits]).T
    which = f" Shown are the {MOST_CURVES - 1} most urgent assets and the least urgent."
    return Chart(
        "reliability",
        "Reliability from now",
        forecast.fleet.axis_label("Time ahead"),
        "Chance of no failure (%)",
        tuple(
            Series(
                Mark.LINE,
                wording.system(label_of(forecast.fleet, forecast.fleet.names[system])),
                waits,
                100 * curve,
                colour=index,
            )
            for index, (system, curve) in enumerate(zip(systems, curves, strict=True))
        ),
        "The chance that an asset runs this long without failing, given its own history."
        + which * (urgent.size > MOST_CURVES),
        guides=(Guide("Mission", x=forecast.mission),),
    )


def backtest_chart(forecast: Forecast, backtest: Backtest) -> Chart:
    level, rounds = forecast.settings.level, backtest.rounds
    rows = np.arange(len(rounds), dtype=float)

    def spans(label: str, predictions: list[Prediction], shift: float, colour: int) -> Series:
        median, lower, upper = finite_or_nan(
            np.array([(it.median, it.lower, it.upper) for it in predictions])
        ).T
        return Series(Mark.SPANS, label, median, rows + shift, lower, upper, colour=colour)

    happened = np.array([item.happened for item in rounds], float)
    return Chart(
        "backtest",
        "Past forecasts",
        "Failures",
        "",
        (
            spans("Forecast", [item.forecast.prediction(level) for item in rounds], -0.16, 0),
            spans("Constant rate", [item.constant.prediction(level) for item in rounds], 0.16, 1),
            Series(Mark.POINTS, "What happened", happened, rows, colour=NEUTRAL),
        ),
        f"Each line is the {wording.level(level)} limits of a forecast made at the start of the period, from "
        "the records until then. What happened should lie within it.",
        y_categories=tuple(period_of(forecast, item) for item in rounds),
    )
