"""The overhaul interval."""

from dataclasses import replace

from core.analyses import overhaul
from core.analyses.offers import MODEL_SETTINGS, suited
from core.analyses.overhaul.settings import OverhaulSettings, kind_names, planned_work, usual_cost
from core.history.fleet import Fleet
from gui.forms import LEVEL, SAME_TIME, SEED, Group, Item, More
from gui.forms.derived import fields_of
from gui.pages.analysis_page import AnalysisPage
from gui.pages.model_fields import FURTHER_FIELDS, MAIN_FIELDS, automatic_model
from gui.pages.practice import as_recorded, usual_interval
from gui.workspace import Workspace

_BY_KIND = "As recorded for the kind"


def _recorded_cost(fleet: Fleet, settings: OverhaulSettings) -> str:
    own = planned_work(fleet, settings) or fleet
    cost = usual_cost(own, own.maintained)
    return _BY_KIND if cost and kind_names(fleet) and own is fleet else as_recorded(cost, "Needed")


def _recorded_interval(fleet: Fleet, settings: OverhaulSettings) -> str:
    own = planned_work(fleet, settings)
    return usual_interval(own, settings) if own else _BY_KIND


*_OWN, _MORE = fields_of(
    OverhaulSettings,
    besides=MODEL_SETTINGS,
    kind={
        "options": lambda fleet, _: [(None, "The kind that helps most"), *kind_names(fleet)],
        "visible": lambda fleet, settings: bool(kind_names(fleet) or settings.kind),
    },
    pm_cost={"placeholder": _recorded_cost},
    failure_cost={"placeholder": lambda fleet, _: as_recorded(usual_cost(fleet, fleet.failed), "Needed")},
    pm_interval={"placeholder": _recorded_interval},
)
assert isinstance(_MORE, More)
FIELDS: tuple[Item, ...] = (
    *_OWN,
    Group(
        "What it rests on",
        (
            automatic_model("The simplest that has the wear and the repairs that were found."),
            *MAIN_FIELDS[1:],
        ),
    ),
    More(
        (
            *_MORE.items,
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
