"""The overhaul interval."""

from dataclasses import replace

from core.analyses import overhaul
from core.analyses.offers import suited
from core.analyses.overhaul.settings import OverhaulSettings, kind_names, planned_work, usual_cost
from core.history.fleet import Fleet
from gui.forms import LEVEL, SAME_TIME, SEED, Choice, Group, Item, More, OptionalNumber
from gui.pages.analysis_page import AnalysisPage
from gui.pages.model_fields import FURTHER_FIELDS, MAIN_FIELDS, automatic_model
from gui.pages.practice import DISCOUNT, as_recorded, time_unit, usual_interval
from gui.workspace import Workspace

_BY_KIND = "As recorded for the kind"


def _recorded_cost(fleet: Fleet, settings: OverhaulSettings) -> str:
    own = planned_work(fleet, settings) or fleet
    cost = usual_cost(own, own.maintained)
    return _BY_KIND if cost and kind_names(fleet) and own is fleet else as_recorded(cost, "Needed")


def _recorded_interval(fleet: Fleet, settings: OverhaulSettings) -> str:
    own = planned_work(fleet, settings)
    return usual_interval(own, settings) if own else _BY_KIND


FIELDS: tuple[Item, ...] = (
    Choice(
        "kind",
        "Work to plan",
        lambda fleet, _: [(None, "The kind that helps most"), *kind_names(fleet)],
        visible=lambda fleet, settings: bool(kind_names(fleet) or settings.kind),
    ),
    OptionalNumber(
        "pm_cost",
        "Cost of an overhaul",
        minimum=0,
        above=True,
        placeholder=_recorded_cost,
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
        "pm_interval",
        "Today's interval",
        minimum=0,
        above=True,
        unit=time_unit,
        placeholder=_recorded_interval,
    ),
    Group(
        "What it rests on",
        (
            automatic_model("The simplest that has the wear and the repairs that were found."),
            *MAIN_FIELDS[1:],
        ),
    ),
    More(
        (
            DISCOUNT,
            LEVEL,
            *FURTHER_FIELDS,
            SAME_TIME,
            SEED,
        )
    ),
)


class OverhaulPage(AnalysisPage[OverhaulSettings]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, overhaul.ANALYSIS, FIELDS)

    def adjusted(self, settings: OverhaulSettings) -> OverhaulSettings:
        """What was typed for one kind of work does not hold for the next."""
        before = self.settings
        if settings.kind != before.kind and (settings.pm_cost, settings.pm_interval) == (
            before.pm_cost,
            before.pm_interval,
        ):
            settings = replace(settings, pm_cost=None, pm_interval=None)
        return suited(self.workspace.fleet, settings) if self.workspace.fleet else settings
