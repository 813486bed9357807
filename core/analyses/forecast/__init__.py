"""How many failures, at what cost, lie ahead, and which systems are most urgent?"""

from collections.abc import Iterator
from dataclasses import replace

from core.analyses.analysis import Analysis, always
from core.analyses.forecast import charts, findings, notes, tables
from core.analyses.forecast.budget import budget_of, with_budget
from core.estimation.forecasting.backtest import Backtest
from core.estimation.forecasting.forecast import Forecast, make_forecast
from core.estimation.forecasting.modelled import Modelled
from core.estimation.forecasting.settings import ForecastSettings
from core.estimation.investigation import Investigation
from core.runtime.notes import Note
from core.sections.blocks import Section
from core.sections.storing import finite_or_none, stored

_KEY, _TITLE = "forecast", "Forecast"
_BLEND = "blend"


def _stages(investigation: Investigation, settings: ForecastSettings) -> Iterator[Section]:
    forecast = make_forecast(investigation, replace(settings, backtest=False))
    yield (section := _section(forecast))
    if budget := budget_of(investigation, forecast):
        yield (section := with_budget(section, forecast, budget))
    forecast = make_forecast(investigation, settings)
    if (backtest := forecast.backtest) is None:
        return
    if backtest.rounds:
        yield _with_backtest(section, forecast, backtest)
    else:
        note = Note("no-backtest", f"The forecast could not be tried on the past. {backtest.refusal}")
        yield replace(section, notes=(*section.notes, note))


def _section(forecast: Forecast) -> Section:
    settings, mixture, blended = forecast.settings, forecast.futures.mixture, forecast.basis.blended
    urgency = None if forecast.basis.service.all_retired else tables.urgency_of(forecast)
    families = (item.problem.family for item, _ in mixture if isinstance(item, Modelled))
    return Section(
        _KEY,
        _TITLE,
        findings=(
            findings.fleet_finding(forecast),
            *([findings.urgency_finding(forecast, urgency)] if urgency else []),
        ),
        charts=(
            charts.history_chart(forecast, settings.level),
            *charts.fan_charts(forecast),
            *([charts.reliability_chart(forecast, urgency.order)] if urgency else []),
        ),
        tables=(
            tables.periods_table(forecast),
            *([tables.systems_table(forecast, urgency)] if urgency else []),
            *([tables.weights_table(forecast)] if blended or len(mixture) > 1 else []),
        ),
        notes=tuple(notes.forecast_notes(forecast)),
        methods=notes.methods(forecast),
        references=tuple(dict.fromkeys(work for family in families for work in family.references)),
        values={
            "model": _BLEND if blended else mixture[0][0].key if len(mixture) == 1 else None,
            "models": [{"model": it.key, "label": it.label, "weight": weight} for it, weight in mixture],
            "covariates": list(forecast.basis.covariates),
            "horizon": forecast.horizon,
            "mission": forecast.mission,
            "level": settings.level,
            "pm_interval": forecast.futures.pm_interval,
            "runs": forecast.outlook.runs,
            "in_service": int((~forecast.fleet.retired).sum()),
            "fleet": stored(forecast.failures),
            "cost": stored(forecast.costs.total) if forecast.costs else None,
            "spares": finite_or_none(forecast.spares),
            "service_level": settings.service_level,
            "periods": tables.periods_to_json(forecast),
            "systems": urgency.to_json() if urgency else [],
        },
    )


def _with_backtest(section: Section, forecast: Forecast, backtest: Backtest) -> Section:
    fleet, *others = section.findings
    (history, *other_charts), level = section.charts, forecast.settings.level
    return replace(
        section,
        findings=(
            findings.tempered(fleet, backtest, level),
            findings.backtest_finding(forecast, backtest),
            *others,
        ),
        charts=(history, charts.backtest_chart(forecast, backtest), *other_charts),
        tables=(*section.tables, tables.backtest_table(forecast, backtest)),
        values={**section.values, "backtest": _backtest_to_json(forecast, backtest)},
    )


def _backtest_to_json(forecast: Forecast, backtest: Backtest) -> dict[str, object]:
    """`happened` and `models` are those of the latest round."""
    level, latest, leader = forecast.settings.level, backtest.rounds[-1], forecast.basis.candidates[0][0]
    key, label = (_BLEND, "Blend") if forecast.basis.blended else (leader.key, leader.label)
    models = [{"model": key, "label": label, **stored(latest.forecast.prediction(level))}]
    if key != "hpp":
        models.append({"model": "hpp", "label": "Constant rate", **stored(latest.constant.prediction(level))})
    return {
        "happened": latest.happened,
        "models": models,
        "held": backtest.held(level),
        "top_tenth": backtest.caught,
        "rounds": [
            {
                "start": item.start,
                "stop": item.stop,
                "systems": item.systems,
                "happened": item.happened,
                "forecast": stored(item.forecast.prediction(level)),
                "constant": stored(item.constant.prediction(level)),
            }
            for item in backtest.rounds
        ],
    }


ANALYSIS = Analysis(_KEY, _TITLE, ForecastSettings, _stages, suits=always)
