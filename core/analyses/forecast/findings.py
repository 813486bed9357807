"""What a forecast says in words, and how far it can be trusted."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from core.analyses.forecast.tables import Urgency
from core.estimation.forecasting.backtest import KEPT_SHARE, Backtest
from core.estimation.forecasting.forecast import Forecast, Prediction
from core.estimation.forecasting.settings import typical_window
from core.estimation.prediction.usable import fit_notes
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import Finding, Question

_SKEWED = 1.25
_NAMED = 3


def fleet_finding(forecast: Forecast) -> Finding:
    fleet, total, settings = forecast.fleet, forecast.failures, forecast.settings
    ahead = f"in the next {fleet.duration(forecast.horizon)}"
    what = f"failures of mode {settings.mode}" if settings.mode else "failures"
    count = forecast.schedule.systems.size
    whose = f"of each of the {count:,} systems in service" if count > 1 else "of the one system in service"
    source = (
        f"“{forecast.fits[0][0].label}”"
        if len(forecast.fits) == 1
        else f"{len(forecast.fits)} models, averaged"
    )
    basis = f"This follows from {source} and the history {whose}."
    if math.isinf(total.median):
        return Finding(
            f"The number of {what} {ahead} cannot be forecast.",
            f"In most simulated futures they explode or are too many to count. {basis} Choose a shorter "
            "horizon or another model.",
            Question.FORECAST,
        )
    headline = f"Expect about {_amount(_typical(total))} {what} {ahead}"
    if count < fleet.system_count:
        headline += f" on the {count:,} of {fleet.system_count:,} systems still in service"
    detail = [f"With {wording.level(settings.level)} confidence there will be {_range(total)}."]
    if costs := forecast.costs:
        cost = costs.total.median if _is_skewed(total) else costs.total.expected
        headline += f", costing about {_money(cost)}"
        origin = "the recorded mean of " if costs.recorded else ""
        limits = _range(costs.total, _money)
        detail.append(f"At {origin}{wording.number(costs.each)} a failure, they will cost {limits}.")
    if _is_skewed(total):
        mean = f" to {_amount(total.expected)}" if math.isfinite(total.expected) else " without bound"
        detail.append(f"The first figure is the median: a few very bad futures raise the mean{mean}.")
    if math.isfinite(forecast.spares):
        detail.append(
            f"At one spare a failure, a stock of {forecast.spares:,.0f} is enough in "
            f"{wording.level(settings.service_level)} of futures."
        )
    if forecast.pm_interval:
        detail.append(f"Preventive work is taken to come every {fleet.duration(forecast.pm_interval)}.")
    return Finding(f"{headline}.", " ".join((*detail, basis)), Question.FORECAST)


def urgency_finding(forecast: Forecast, urgency: Urgency) -> Finding:
    fleet, chance, count = forecast.fleet, urgency.chance, urgency.chance.size
    within = f"chance of failing within {fleet.duration(forecast.mission)}"
    wait = (
        f"The median wait for its next failure is {fleet.duration(urgency.median[0])}."
        if math.isfinite(urgency.median[0])
        else "If the model holds that long, its next failure more likely than not never comes."
    )
    first, last = wording.percent(chance[0]), wording.percent(chance[-1])
    if count == 1:
        return Finding(f"The system's {within} is {first}.", wait)
    if np.isclose(urgency.median[0], urgency.median[-1], rtol=0.02) and first == last:
        return Finding(f"No system is more urgent than another: each one's {within} is {first}.", wait)
    others = wording.listed(
        f"{wording.system(name)} ({wording.percent(share)})"
        for name, share in zip(urgency.names[1:_NAMED], chance[1:_NAMED], strict=True)
    )
    lowest = f"; the lowest chance is {last}" * (count > _NAMED)
    return Finding(
        f"Most urgent is {wording.system(urgency.names[0])}: its {within} is {first}.",
        f"{wait} Then: {others}{lowest}.",
    )


def backtest_finding(backtest: Backtest) -> Finding:
    count, (own, *others) = backtest.happened.size, backtest.hindcasts
    detail = (
        f"Fitted on the first {wording.level(KEPT_SHARE)} of the records, it forecast {_range(own.failures)} "
        f"failures for the rest, and {count:,} happened."
    )
    if constant := next((item for item in others if item.fit.model == "hpp"), None):
        detail += f" A constant rate forecast {_range(constant.failures)}."
    if own.holds(count):
        return Finding("Tried on the past, the model's limits held.", detail)
    if backtest.second_opinion:
        fit, ahead = backtest.second_opinion
        detail += (
            f" The limits of “{fit.label}” held, and over the horizon it forecasts {_range(ahead)} failures."
        )
    side = "many" if count < own.failures.lower else "few"
    return Finding(
        f"Tried on the past, the model forecast too {side} failures, so treat its limits with caution.",
        detail,
        Question.FORECAST,
    )


def tempered(finding: Finding, forecast: Forecast, backtest: Backtest) -> Finding:
    """The finding on the fleet, whose headline must not promise more than the backtest bore out."""
    own = forecast.failures
    if backtest.hindcasts[0].holds(backtest.happened.size) or math.isinf(own.median):
        return finding
    other = _typical(backtest.second_opinion[1]) if backtest.second_opinion else own.median
    if own.lower <= other <= own.upper or math.isinf(other):
        return replace(finding, headline=f"{finding.headline} This model missed its backtest, though.")
    return replace(
        finding,
        headline=(
            f"The models disagree on the next {forecast.fleet.duration(forecast.horizon)}: about "
            f"{_amount(_typical(own))} failures by the chosen one, and {_amount(other)} by one that forecast "
            "the past better."
        ),
        detail=f"By the chosen model: {finding.headline} {finding.detail}",
    )


def backtest_notes(backtest: Backtest) -> Iterator[Note]:
    if backtest.given_up > 0.2 * (backtest.happened.size + 5):
        text = (
            f"The records of {wording.counted(backtest.given_up, 'system')} stop at a failure. Those "
            "failures were bound to fall in the last part and are not counted, which makes the backtest "
            "rough."
        )
        yield Note("ends-at-failure", text, "backtest")


def forecast_notes(forecast: Forecast) -> Iterator[Note]:
    fleet, settings, outlook = forecast.fleet, forecast.settings, forecast.outlook
    if forecast.passed_over:
        labels = wording.listed(f"“{fit.label}”" for fit in forecast.passed_over)
        hint = " Systems that differ can look like that: try frailty." * (
            not settings.frailty and fleet.system_count > 1
        )
        yield Note(
            "passed-over",
            f"The past is fitted well by {labels}, but there the failures explode or grow too many to count "
            f"within the horizon, so the forecast passes that over.{hint}",
        )
    if share := outlook.runaway_share:
        rest = " The mean leaves those out." * math.isfinite(forecast.failures.expected)
        yield Note(
            "explodes",
            f"In {wording.percent(share)} of the simulated futures the failures explode or grow too many to "
            f"count, so those were cut short.{rest} No real system goes on like that: trust the model over a "
            "shorter horizon only.",
        )
    if stopping := int(np.count_nonzero(forecast.next_failure.may_stop())):
        yield Note(
            "stops",
            f"Under this model the failure rate fades away, so that {wording.counted(stopping, 'system')} "
            "may never fail again. Do not count on that beyond the ages observed.",
            "systems",
        )
    if (times := forecast.horizon / typical_window(fleet)) > 1:
        yield Note(
            "extrapolation",
            f"The horizon is {wording.number(times, 2)} times as long as a typical system's records. The "
            "limits hold only if the model goes on holding, which the data cannot show.",
        )
    if retired := int(fleet.retired.sum()):
        yield Note(
            "retired", f"The forecast leaves out {wording.counted(retired, 'retired system')}.", "systems"
        )
    if forecast.timeline.lag > 0.1 * forecast.horizon:
        yield Note(
            "uneven-ends",
            f"The records of some systems stop up to {fleet.duration(forecast.timeline.lag)} before the "
            "latest. Each is forecast from its own end, and shown as if that were the latest date.",
        )
    if settings.covariates:
        yield Note("covariates-kept", "Each system is taken to keep its latest conditions.", "systems")
    if settings.pm_interval and not forecast.pm_interval:
        why = "this model ignores it" if fleet.pm_count else "the data has none to show what it does"
        yield Note("pm-ignored", f"The planned preventive work changes nothing here, as {why}.")
    elif (
        settings.pm_interval is None and not forecast.pm_interval and forecast.fits[0][0].pm_effect != "none"
    ):
        text = "Preventive work was too rare to have a usual interval, so the forecast assumes no more of it."
        yield Note("no-pm-planned", text)
    if forecast.costs and 0 < forecast.costs.recorded < fleet.failure_count:
        text = (
            f"A cost is recorded for {forecast.costs.recorded:,} of the {fleet.failure_count:,} failures. "
            "The others are taken to be like them."
        )
        yield Note("missing-cost", text, "cost")
    yield from fit_notes(forecast.fits[0][0])


def methods(forecast: Forecast) -> tuple[str, ...]:
    paragraphs = [
        f"The forecast rests on {forecast.outlook.runs:,} simulated futures. Each draws the parameters in "
        "proportion to their likelihood, and follows every system in service from the state that its own "
        "history leaves it in. So the limits are for the count itself, and allow both for chance and for "
        "what is not known of the parameters. They do not allow for a wrong model or memory.",
        "The chance of no failure within x is exp(−the intensity integrated over the next x) at the fitted "
        "values, averaged over any hidden repairs and frailty.",
    ]
    if forecast.costs and forecast.costs.recorded:
        paragraphs.append(
            "A future's cost is drawn from a gamma distribution with the variance of the recorded costs "
            "and a mean as uncertain as theirs. Preventive work is not costed."
        )
    return tuple(paragraphs)


def _is_skewed(total: Prediction) -> bool:
    return total.expected > _SKEWED * total.median + 2


def _typical(total: Prediction) -> float:
    return total.median if _is_skewed(total) else total.expected


def _amount(count: float) -> str:
    return wording.number(count, 2)


def _money(cost: float) -> str:
    return wording.number(float(f"{cost:.3g}"))


def _range(total: Prediction, written: Callable[[float], str] = wording.number) -> str:
    if math.isinf(total.lower):
        return "countless"
    if math.isinf(total.upper):
        return f"at least {written(total.lower)}"
    return " to ".join(dict.fromkeys((written(total.lower), written(total.upper))))
