"""The Forecast page: the failures to come."""

from dataclasses import replace

from core.analyses import forecast
from core.analyses.forecast.settings import (
    PERIODS,
    ForecastSettings,
    default_horizon,
    default_mission,
    has_dates,
    recorded_cost,
)
from core.runtime import wording
from gui.forms import LEVEL, SAME_TIME, SEED, Choice, Flag, Item, More, OptionalNumber
from gui.forms.fields import Field
from gui.pages.analysis_page import AnalysisPage
from gui.pages.model_fields import FURTHER_FIELDS, MAIN_FIELDS, automatic_model
from gui.pages.practice import as_recorded, time_unit, usual_interval
from gui.workspace import Workspace

_BLEND = "A few methods, weighed by how well each predicted your records."
_FIELDS = {field.name: field for field in MAIN_FIELDS if isinstance(field, Field)} | {
    "model": automatic_model(_BLEND)
}
# The blend always allows for systems that differ.
_FIELDS["frailty"] = replace(_FIELDS["frailty"], visible=lambda _, it: bool(it.model or it.average))
_IN_FRONT = ("mode", "model", "memory")

FORECAST_FIELDS: tuple[Item, ...] = (
    OptionalNumber(
        "horizon",
        "Look ahead by",
        minimum=0,
        above=True,
        unit=time_unit,
        placeholder=lambda fleet, _: wording.number(default_horizon(fleet)),
    ),
    Choice(
        "period",
        "Split by",
        [(None, "Whatever suits"), *((period, period.capitalize()) for period in PERIODS)],
        visible=lambda fleet, it: has_dates(fleet) or it.period is not None,
    ),
    OptionalNumber(
        "failure_cost",
        "Cost of a failure",
        minimum=0,
        above=True,
        placeholder=lambda fleet, it: as_recorded(recorded_cost(fleet, it), "Not known"),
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
    *(_FIELDS[name] for name in _IN_FRONT),
    More(
        (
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
            LEVEL,
            *(field for name, field in _FIELDS.items() if name not in _IN_FRONT),
            Flag(
                "average",
                "Average the ranked models instead",
                visible=lambda _, it: it.model is None,
            ),
            Flag(
                "keep_silent",
                "Keep silent systems in service",
                help="Also forecast the systems that the import retired because their records stop.",
            ),
            Flag("backtest", "Try the forecast on the past"),
            *FURTHER_FIELDS,
            SAME_TIME,
            SEED,
        )
    ),
)


class ForecastPage(AnalysisPage[ForecastSettings]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, forecast.ANALYSIS, FORECAST_FIELDS)

    def adjusted(self, settings: ForecastSettings) -> ForecastSettings:
        return settings if settings.model is None else replace(settings, average=False)
