"""The overhaul interval."""

from core.analyses import overhaul
from core.analyses.overhaul.settings import OverhaulSettings, usual_cost
from gui.forms import LEVEL, SAME_TIME, SEED, Group, Item, More, OptionalNumber
from gui.pages.analysis_page import AnalysisPage
from gui.pages.model_fields import FURTHER_FIELDS, MAIN_FIELDS, automatic_model
from gui.pages.practice import as_recorded, time_unit, usual_interval
from gui.workspace import Workspace

FIELDS: tuple[Item, ...] = (
    OptionalNumber(
        "pm_cost",
        "Cost of an overhaul",
        minimum=0,
        above=True,
        placeholder=lambda fleet, _: as_recorded(usual_cost(fleet, fleet.maintained), "Needed"),
    ),
    OptionalNumber(
        "failure_cost",
        "Cost of a failure",
        minimum=0,
        above=True,
        placeholder=lambda fleet, _: as_recorded(usual_cost(fleet, fleet.failed), "Needed"),
        help="With lost production. Only the ratio of the two costs sets the interval.",
    ),
    OptionalNumber(
        "pm_interval", "Today's interval", minimum=0, above=True, unit=time_unit, placeholder=usual_interval
    ),
    Group(
        "What it rests on",
        (
            automatic_model("The simplest that has the wear and the repairs that were found."),
            *MAIN_FIELDS[1:],
        ),
    ),
    More((LEVEL, *FURTHER_FIELDS, SAME_TIME, SEED)),
)


class OverhaulPage(AnalysisPage[OverhaulSettings]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, overhaul.ANALYSIS, FIELDS)
