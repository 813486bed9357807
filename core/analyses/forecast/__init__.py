"""How many failures, at what cost, lie ahead, and which systems are most urgent?"""

from collections.abc import Iterator
from dataclasses import replace

from core.analyses.analysis import Analysis, always
from core.analyses.forecast import charts, findings, tables
from core.estimation.forecasting.backtest import Backtest, run_backtest
from core.estimation.forecasting.forecast import Forecast, make_forecast
from core.estimation.forecasting.settings import ForecastSettings
from core.estimation.investigation import Investigation
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.sections.blocks import Section
from core.sections.storing import finite_or_none, stored

_KEY, _TITLE = "forecast", "Forecast"


def _stages(investigation: Investigation, settings: ForecastSettings) -> Iterator[Section]:
    forecast = make_forecast(investigation, settings)
    section = _section(forecast)
    yield section
    if not settings.backtest:
        return
    try:
        backtest = run_backtest(investigation, forecast)
    except InputError as refusal:
        note = Note("no-backtest", f"The forecast could not be tried on the past. {refusal}")
        yield replace(section, notes=(*section.notes, note))
    else:
        yield _with_backtest(section, forecast, backtest)


def _section(forecast: Forecast) -> Section:
    urgency, settings, fits = tables.urgency_of(forecast), forecast.settings, forecast.fits
    return Section(
        _KEY,
        _TITLE,
        findings=(findings.fleet_finding(forecast), findings.urgency_finding(forecast, urgency)),
        charts=(*charts.fan_charts(forecast), charts.reliability_chart(forecast, urgency.order)),
        tables=(
            tables.systems_table(forecast, urgency),
            tables.periods_table(forecast),
            *([tables.weights_table(forecast)] if len(fits) > 1 else []),
        ),
        notes=tuple(findings.forecast_notes(forecast)),
        methods=findings.methods(forecast),
        references=tuple(dict.fromkeys(work for fit, _ in fits for work in fit.problem.family.references)),
        values={
            "model": fits[0][0].model if len(fits) == 1 else None,
            "models": [{"model": fit.model, "label": fit.label, "weight": weight} for fit, weight in fits],
            "horizon": forecast.horizon,
            "mission": forecast.mission,
            "level": settings.level,
            "pm_interval": forecast.pm_interval,
            "runs": forecast.outlook.runs,
            "fleet": stored(forecast.failures),
            "cost": stored(forecast.costs.total) if forecast.costs else None,
            "spares": finite_or_none(forecast.spares),
            "service_level": settings.service_level,
            "systems": urgency.to_json(),
        },
    )


def _with_backtest(section: Section, forecast: Forecast, backtest: Backtest) -> Section:
    level = forecast.settings.level
    hindcasts = [
        {"model": it.fit.model, "label": it.fit.label, **stored(it.failures)} for it in backtest.hindcasts
    ]
    (fleet, systems), verdict = section.findings, findings.backtest_finding(backtest)
    fleet = findings.tempered(fleet, forecast, backtest)
    return replace(
        section,
        findings=(fleet, verdict, systems) if verdict.question else (fleet, systems, verdict),
        charts=(*section.charts, charts.backtest_chart(backtest, level)),
        tables=(*section.tables, tables.backtest_table(backtest, level)),
        notes=(*section.notes, *findings.backtest_notes(backtest)),
        values={**section.values, "backtest": {"happened": backtest.happened.size, "models": hindcasts}},
    )


ANALYSIS = Analysis(_KEY, _TITLE, ForecastSettings, _stages, suits=always)
