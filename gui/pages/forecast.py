"""The Forecast page: the failures to come."""

from dataclasses import replace

from core.analyses import forecast
from core.analyses.forecast.settings import ForecastSettings, default_horizon, default_mission
from core.analyses.overhaul.settings import usual_cost
from core.runtime import wording
from gui.forms import LEVEL, SAME_TIME, SEED, Choice, Flag, Group, Item, More, OptionalNumber
from gui.pages.analysis_page import AnalysisPage
from gui.pages.model_fields import FURTHER_FIELDS, MAIN_FIELDS
from gui.pages.practice import as_recorded, time_unit, usual_interval
from gui.workspace import Workspace

FORECAST_FIELDS: tuple[Item, ...] = (
    OptionalNumber(
        "horizon",
        "Look ahead by",
        minimum=0,
        above=True,
        unit=time_unit,
        placeholder=lambda fleet, _: wording.number(default_horizon(fleet)),
    ),
    OptionalNumber(
        "mission",
        "Each system's chance of failing within",
        minimum=0,
        above=True,
        unit=time_unit,
        placeholder=lambda fleet, it: wording.number(
            default_mission(fleet, it.horizon or default_horizon(fleet))
        ),
    ),
    OptionalNumber(
        "failure_cost",
        "Cost of a failure",
        minimum=0,
        above=True,
        placeholder=lambda fleet, _: as_recorded(usual_cost(fleet, fleet.failed), "Not known"),
    ),
    Choice(
        "service_level",
        "Spares should last in",
        [(share, f"{wording.level(share)} of futures") for share in (0.5, 0.8, 0.9, 0.95, 0.99)],
    ),
    OptionalNumber(
        "pm_interval",
        "Preventive work every",
        minimum=0,
        unit=time_unit,
        placeholder=usual_interval,
        help="0 for no more of it.",
        visible=lambda fleet, it: fleet.pm_count > 0 or it.pm_interval is not None,
    ),
    Group(
        "What it rests on",
        (
            *MAIN_FIELDS,
            Flag(
                "average",
                "Average the ranked models",
                help="Safer when several fit about equally well.",
                visible=lambda _, it: it.model is None,
            ),
        ),
    ),
    More((Flag("backtest", "Try the forecast on the past"), LEVEL, *FURTHER_FIELDS, SAME_TIME, SEED)),
)


class ForecastPage(AnalysisPage[ForecastSettings]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, forecast.ANALYSIS, FORECAST_FIELDS)

    def adjusted(self, settings: ForecastSettings) -> ForecastSettings:
        return settings if settings.model is None else replace(settings, average=False)
