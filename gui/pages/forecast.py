"""The Forecast page: the failures to come."""

from dataclasses import replace

from core.analyses import forecast
from core.analyses.forecast.settings import (
    ForecastSettings,
    default_horizon,
    default_mission,
    recorded_cost,
)
from core.analyses.offers import MODEL_SETTINGS
from core.analyses.surveys import is_dated
from core.runtime import wording
from gui.forms import LEVEL, SAME_TIME, SEED, Item, More
from gui.forms.derived import fields_of
from gui.forms.fields import Field
from gui.pages.analysis_page import AnalysisPage
from gui.pages.model_fields import FURTHER_FIELDS, MAIN_FIELDS, automatic_model
from gui.pages.practice import as_recorded, usual_interval
from gui.workspace import Workspace

_BLEND = "A few methods, weighed by how well each predicted your records."
_FIELDS = {field.name: field for field in MAIN_FIELDS if isinstance(field, Field)} | {
    "model": automatic_model(_BLEND)
}
# The blend always allows for systems that differ.
_FIELDS["frailty"] = replace(_FIELDS["frailty"], visible=lambda _, it: bool(it.model or it.average))
_IN_FRONT = ("model", "memory")

*_OWN, _MORE = fields_of(
    ForecastSettings,
    besides=MODEL_SETTINGS,
    horizon={"placeholder": lambda fleet, _: wording.number(default_horizon(fleet))},
    period={"visible": lambda fleet, it: is_dated(fleet) or it.period is not None},
    failure_cost={"placeholder": lambda fleet, it: as_recorded(recorded_cost(fleet, it), "Not known")},
    service_level={
        "options": [(it, f"{wording.level(it)} of futures") for it in (0.5, 0.8, 0.9, 0.95, 0.99)]
    },
    pm_interval={
        "placeholder": usual_interval,
        "visible": lambda fleet, it: fleet.pm_count > 0 or it.pm_interval is not None,
    },
    mission={
        "placeholder": lambda fleet, it: wording.number(
            default_mission(fleet, it.horizon or default_horizon(fleet))
        )
    },
    average={"visible": lambda _, it: it.model is None},
)
assert isinstance(_MORE, More)
FORECAST_FIELDS: tuple[Item, ...] = (
    *_OWN,
    *(_FIELDS[name] for name in _IN_FRONT),
    More(
        (
            *_MORE.items,
            LEVEL,
            *(field for name, field in _FIELDS.items() if name not in _IN_FRONT),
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
