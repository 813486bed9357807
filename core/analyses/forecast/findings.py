"""What a forecast says in words, and how far it can be trusted."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import bdtr

from core.analyses.forecast import phrases
from core.analyses.forecast.tables import Urgency, takes_spares
from core.estimation.forecasting.backtest import Backtest
from core.estimation.forecasting.forecast import Forecast
from core.estimation.forecasting.modelled import Modelled
from core.estimation.forecasting.outlook import Prediction
from core.history.labels import called, label_of, money
from core.runtime import wording
from core.sections.blocks import UNKNOWN, Finding, Question

PLAIN_LEVEL = 0.8
_GIVEN = "given"
_NAMED, _MANY = 3, 10
_ALIKE = 0.1
_BAD_LUCK = 0.1
_FEW_FAILURES = 10


def plain_finding(forecast: Forecast) -> Finding:
    """For a report's first page, with no model's name."""
    total, service = forecast.outlook.prediction(PLAIN_LEVEL), forecast.basis.service
    ahead = f"Next {phrases.duration(forecast, forecast.horizon)}"
    if math.isinf(total.upper):
        return Finding(
            f"{ahead}: the failures cannot be forecast.", "", Question.FORECAST, UNKNOWN, "forecast"
        )
    count = phrases.amount(phrases.typical(total))
    headline = f"{ahead}: about {count} failure{'s' * (count != '1')}{_on_whom(forecast)}"
    headline += f" (probably {phrases.between(total, phrases.amount)}){_costing(forecast, total)}."
    detail = ["Every asset looks retired."] * service.all_retired
    detail += _doubts(forecast)
    if service.silent and not service.all_retired:
        detail.append(f"Taken as retired after a long silence: {_silent(forecast)}.")
    elif quiet := service.quiet:
        detail.append(
            f"Failures have long ceased on {wording.counted(len(quiet), 'asset')}, which lowers it."
        )
    detail.append("The range should hold 8 times in 10.")
    if (backtest := forecast.backtest) and backtest.rounds:
        caution = " Treat it with caution." * _falls_short(backtest, PLAIN_LEVEL)
        detail.append(f"{_tried(forecast, backtest)}, such a range {_held(backtest, PLAIN_LEVEL)}.{caution}")
    elif backtest:
        detail.append("There are too few failures to try this forecast on the past.")
    return Finding(headline, " ".join(detail), Question.FORECAST, _GIVEN, "forecast")


def fleet_finding(forecast: Forecast) -> Finding:
    fleet, total, settings = forecast.fleet, forecast.failures, forecast.settings
    ahead = f"in the next {phrases.duration(forecast, forecast.horizon)}"
    mode = f" of mode {settings.mode}" if settings.mode else ""
    if math.isinf(total.median):
        return Finding(
            f"The number of failures{mode} {ahead} cannot be forecast.",
            f"In most simulated futures they explode or are too many to count. {_source(forecast)} Choose a "
            "shorter horizon or another model.",
            Question.FORECAST,
            UNKNOWN,
        )
    count = phrases.amount(phrases.typical(total))
    headline = f"Expect about {count} failure{'s' * (count != '1')}{mode} {ahead}{_on_whom(forecast)}"
    if forecast.basis.service.all_retired:
        headline = f"Every asset looks retired. {headline}"
    detail = [f"With {wording.level(settings.level)} confidence there will be {phrases.between(total)}."]
    detail += _doubts(forecast)
    if costs := forecast.costs:
        each = f"{money(forecast.fleet, costs.each, rough=False)} a failure"
        if not math.isclose(costs.each, costs.overall, rel_tol=_ALIKE):
            overall = money(forecast.fleet, costs.overall, rough=False)
            each = f"the recent mean of {each} ({overall} over all the records)"
        elif costs.recorded:
            each = f"the recorded mean of {each}"
        between = phrases.between(costs.total, partial(money, forecast.fleet))
        detail.append(f"At {each}, they will cost {between}.")
    if phrases.is_skewed(total):
        mean = f" to {phrases.amount(total.expected)}" if math.isfinite(total.expected) else " without bound"
        detail.append(f"The first figure is the median: a few very bad futures raise the mean{mean}.")
    if math.isfinite(forecast.spares) and takes_spares(fleet):
        detail.append(
            f"At one spare a failure, a stock of {forecast.spares:,.0f} is enough in "
            f"{wording.level(settings.service_level)} of futures."
        )
    leader, interval = forecast.futures.mixture[0][0], forecast.futures.pm_interval
    if interval and isinstance(leader, Modelled) and leader.problem.kinds:
        detail.append("Each kind of preventive work is taken to come at its usual interval.")
    elif interval:
        detail.append(f"Preventive work is taken to come every {fleet.duration(interval)}.")
    if forecast.timeline.dated:
        detail.append(f"The forecast starts on {phrases.date(forecast, 0)}, where the records stop.")
    detail.append(_source(forecast))
    return Finding(f"{headline}{_costing(forecast, total)}.", " ".join(detail), Question.FORECAST, _GIVEN)


def urgency_finding(forecast: Forecast, urgency: Urgency) -> Finding:
    fleet, chance, count = forecast.fleet, urgency.chance, urgency.chance.size
    within = f"chance of failing within {phrases.duration(forecast, forecast.mission)}"
    wait = (
        f"The median wait for its next failure is {fleet.duration(urgency.median[0])}."
        if math.isfinite(urgency.median[0])
        else "If the model holds that long, its next failure more likely than not never comes."
    )
    first, last = wording.percent(chance[0]), wording.percent(chance[-1])
    if count == 1:
        return Finding(f"The asset's {within} is {first}.", wait)
    if all(np.isclose(figures[0], figures[-1], _ALIKE) for figures in (urgency.median, chance)):
        chances = " to ".join(dict.fromkeys((last, first)))
        return Finding(f"No asset is much more urgent than another: each one's {within} is {chances}.")
    others = wording.listed(
        f"{wording.system(label_of(forecast.fleet, name))} ({wording.percent(share)})"
        for name, share in zip(urgency.names[1:_NAMED], chance[1:_NAMED], strict=True)
    )
    lowest = f"; the lowest chance is {last}" * (count > _NAMED)
    return Finding(
        f"Most likely to fail next is {called(forecast.fleet, urgency.names[0])}: its {within} is {first}.",
        f"{wait} Then: {others}{lowest}.",
    )


def backtest_finding(forecast: Forecast, backtest: Backtest) -> Finding:
    level, rounds = forecast.settings.level, backtest.rounds
    happened = np.array([item.happened for item in rounds])
    own = np.array([item.forecast.quantile(0.5) for item in rounds])
    constant = np.array([item.constant.quantile(0.5) for item in rounds])
    headline = f"{_tried(forecast, backtest)}, the {wording.level(level)} limits {_held(backtest, level)}"
    detail = []
    if _falls_short(backtest, level):
        side = "many" if own.sum() > happened.sum() else "few"
        headline += f": it forecast too {side} failures, so treat it with caution."
        if not forecast.basis.blended:
            detail.append("The default forecast allows for drift and bursts, and may do better.")
    elif happened.sum() < _FEW_FAILURES:
        headline += f", but {wording.counted(int(happened.sum()), 'failure')} cannot show much."
    else:
        headline += ": go by the limits rather than the single figure."
    if happened.any() and np.isfinite(own).all():
        errors = (wording.percent(np.abs(it - happened).sum() / happened.sum()) for it in (own, constant))
        detail.insert(0, "Its median was off by {} on average, and a constant rate's by {}.".format(*errors))
    if (caught := backtest.caught) is not None and min(item.systems for item in rounds) >= _MANY:
        detail.append(
            f"The {wording.percent(backtest.top_share)} of assets that it put first had "
            f"{wording.percent(caught)} of the failures."
        )
    return Finding(headline, " ".join(detail))


def tempered(finding: Finding, backtest: Backtest, level: float) -> Finding:
    """The finding on the fleet, whose headline must not promise more than the backtest bore out."""
    if finding.verdict == UNKNOWN or not _falls_short(backtest, level):
        return finding
    return replace(finding, headline=f"{finding.headline} This forecast missed its backtest, though.")


def _falls_short(backtest: Backtest, level: float) -> bool:
    """Whether the limits held too seldom for bad luck, or missed the latest round by over their width."""
    latest = backtest.rounds[-1]
    limits = latest.forecast.prediction(level)
    miss = max(limits.lower - latest.happened, latest.happened - limits.upper)
    seldom = bdtr(backtest.held(level), len(backtest.rounds), level) < _BAD_LUCK
    return bool(seldom or miss > limits.upper - limits.lower + 1)


def _tried(forecast: Forecast, backtest: Backtest) -> str:
    rounds = backtest.rounds
    length = phrases.duration(forecast, rounds[0].stop - rounds[0].start, rough=True)
    return f"Tried on {wording.counted(len(rounds), 'past period')} of {length}"


def _held(backtest: Backtest, level: float) -> str:
    held, count = backtest.held(level), len(backtest.rounds)
    if count == 1:
        return "held" if held else "did not hold"
    if held in (0, count):
        return "held each time" if held else "never held"
    return f"held {wording.counted(held, 'time')} in {count}"


def _on_whom(forecast: Forecast) -> str:
    fleet, service = forecast.fleet, forecast.basis.service
    if service.all_retired:
        return " on one asset like them" if fleet.system_count > 1 else " on an asset like it"
    count = service.systems.size
    return f" on the {count:,} of {fleet.system_count:,} assets still in service" * (
        count < fleet.system_count
    )


def _costing(forecast: Forecast, total: Prediction) -> str:
    if not (costs := forecast.costs):
        return ""
    return f", costing about {money(forecast.fleet, costs.each * phrases.typical(total))}"


def _doubts(forecast: Forecast) -> list[str]:
    """About the latest records, on which a forecast leans most."""
    doubts = (it for it in forecast.fleet.provenance.doubts if it.kind in ("open-orders", "thin-end"))
    return [f"It may be far off, because {it.reason}." for it in doubts][:1]


def _silent(forecast: Forecast) -> str:
    return wording.listed(map(partial(called, forecast.fleet), forecast.basis.service.silent), most=_NAMED)


def _source(forecast: Forecast) -> str:
    mixture, basis = forecast.futures.mixture, forecast.basis
    if not basis.blended:
        source = f"“{mixture[0][0].label}”" if len(mixture) == 1 else f"{len(mixture)} models, averaged"
        return f"This follows from {source} and each asset's history."
    used = ["each asset's history", *(f"“{name}”" for name in basis.covariates)]
    used += ["the season"] * any(getattr(item, "season", None) is not None for item, _ in basis.candidates)
    return f"It rests on {wording.listed(used)}, by the methods that predicted these records best."
