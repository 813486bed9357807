"""A forecast's cautions, and its account of how it was made."""

import math
from collections.abc import Iterator

from core.analyses.forecast import phrases
from core.estimation.calendar.timeline import age_stands_still
from core.estimation.forecasting.forecast import Forecast
from core.estimation.forecasting.precedent import conditions_vary
from core.estimation.forecasting.settings import typical_window
from core.history.labels import called
from core.runtime import wording
from core.runtime.notes import Note

_FEW_FAILURES = 5


def forecast_notes(forecast: Forecast) -> Iterator[Note]:
    fleet, settings, outlook = forecast.fleet, forecast.settings, forecast.outlook
    futures, service, blended = forecast.futures, forecast.basis.service, forecast.basis.blended
    yield from _service_notes(forecast)
    if futures.passed_over:
        labels = wording.listed(f"“{item.label}”" for item in futures.passed_over)
        hint = " Assets that differ can look like that: try frailty." * (
            not (settings.frailty or blended) and fleet.system_count > 1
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
            f"count, so those were cut short.{rest} No real asset goes on like that: trust the model over a "
            "shorter horizon only.",
        )
    if not blended and (stopping := int(forecast.next_failure(service.systems).may_stop().sum())):
        yield Note(
            "stops",
            f"Under this model the failure rate fades away, so that {wording.counted(stopping, 'asset')} "
            "may never fail again. Do not count on that beyond the ages observed.",
        )
    if (times := forecast.horizon / typical_window(fleet)) > 1:
        yield Note(
            "extrapolation",
            f"The horizon is {wording.number(times, 2)} times as long as a typical asset's records. The "
            "limits hold only if things go on as they have, which the data cannot show.",
        )
    if conditions_vary(forecast.basis):
        yield Note("covariates-kept", "Each asset is taken to keep its latest conditions.")
    if settings.pm_interval and not futures.pm_interval:
        why = "the records show no effect of it" if blended else "this model ignores it"
        why = why if fleet.pm_count else "the data has none to show what it does"
        yield Note("pm-ignored", f"The planned preventive work changes nothing here, as {why}.")
    elif settings.pm_interval is None and not futures.pm_interval and futures.mixture[0][0].heeds_pm:
        text = "Preventive work was too rare to have a usual interval, so the forecast assumes no more of it."
        yield Note("no-pm-planned", text)
    if forecast.costs and 0 < forecast.costs.recorded < fleet.failure_count:
        text = (
            f"A cost is recorded for {forecast.costs.recorded:,} of the {fleet.failure_count:,} failures. "
            "The others are taken to be like them."
        )
        yield Note("missing-cost", text, "cost")
    if blended and fleet.failure_count < _FEW_FAILURES:
        text = f"With only {wording.counted(fleet.failure_count, 'failure')} to go by, this is a rough guide."
        yield Note("few-failures", text)
    yield from forecast.basis.notes


def _service_notes(forecast: Forecast) -> Iterator[Note]:
    fleet, service = forecast.fleet, forecast.basis.service
    if service.silent:
        yield Note(
            "stray-records",
            f"Taken as retired after a long silence: "
            f"{wording.listed(called(fleet, it) for it in service.silent)}. "
            "If that is wrong, choose to keep silent assets in service.",
        )
    for doubt in fleet.provenance.doubts:
        yield Note("doubtful-records", f"The forecast may be off, because {doubt.reason}.")
    if service.all_retired:
        names = wording.listed((called(fleet, fleet.names[it]) for it in service.systems), most=8, last="or")
        yield Note(
            "all-retired",
            f"No asset is left in service, so the forecast is for one that carries on as {names} would "
            "have. For several, multiply the expected figures by their number.",
        )
        return
    if retired := int(fleet.retired.sum()):
        yield Note(
            "retired", f"The forecast leaves out {wording.counted(retired, 'retired asset')}.", "systems"
        )
    if quiet := service.quiet:
        yield Note(
            "gone-quiet",
            f"Failures have long ceased on {wording.listed(called(fleet, it) for it in quiet)}. "
            "The forecast takes that for a cure. If the records stopped instead, give their end.",
        )
    if not forecast.timeline.dated:
        return
    if (lag := float(service.lag[service.systems].max())) > 0.1 * forecast.horizon:
        yield Note(
            "uneven-ends",
            f"The records of some assets stop up to {phrases.duration(forecast, lag)} before the latest. "
            "Each is forecast from its own end, and shown as if that were the latest date.",
        )
    if age_stands_still(fleet):
        text = (
            f"Each asset is taken to run {fleet.duration(forecast.horizon)}, which at the fleet's average "
            f"use lasts until {phrases.date(forecast, forecast.horizon)}."
        )
        yield Note("average-use", text)


def methods(forecast: Forecast) -> tuple[str, ...]:
    runs = f"The forecast rests on {forecast.outlook.runs:,} simulated futures"
    if forecast.basis.blended:
        paragraphs = [
            f"{runs}, shared among a few forecasters by the chance that each gave to every part of the "
            "history, knowing only the parts before. Two multiply a fleet rate that may drift by a factor "
            "for each asset, which is shrunk to 1 and may fade; they allow for bursts, conditions and a "
            "season, and one of them for a power of age. The others are Kijima's models of wear between "
            "repairs, with frailty. The limits are for the count itself. They cannot allow for a change "
            "unlike any in the records."
        ]
    else:
        paragraphs = [
            f"{runs}. Each draws the parameters in proportion to their likelihood, and follows every asset "
            "from the state that its own history leaves it in. So the limits are for the count itself, and "
            "allow both for chance and for what is not known of the parameters. They do not allow for a "
            "wrong model or memory. The chance of no failure within x is exp(−the intensity integrated over "
            "the next x) at the fitted values, averaged over any hidden repairs and frailty."
        ]
    if forecast.costs and forecast.costs.recorded:
        paragraphs.append(
            "Each failure's cost is drawn from a resample of the recorded costs, in which the recent ones "
            "count for more as far as that predicted the costs better. Preventive work is not costed."
        )
    return tuple(paragraphs)
