"""The Overview page: the events, the MCF, the verdict on trend, and the systems that stand out."""

from dataclasses import replace

from core.analyses.offers import has_costs
from core.analyses.overview import ANALYSIS
from core.analyses.overview.settings import OverviewSettings
from core.history.fleet import Fleet
from core.sections.blocks import Section
from gui.forms import LEVEL, SAME_TIME, SEED, Choice, Flag, Item, More
from gui.forms.fields import Options
from gui.pages.analysis_page import AnalysisPage
from gui.pages.surveys import MODE, groups_of
from gui.workspace import Workspace


def _group_options(fleet: Fleet, settings: OverviewSettings) -> Options:
    return [(None, "Automatic"), *groups_of(fleet).get(settings.group or "", ())]


def _has_a_choice_of_groups(fleet: Fleet, settings: OverviewSettings) -> bool:
    return len(groups_of(fleet).get(settings.group or "", ())) > 2


FIELDS: tuple[Item, ...] = (
    Choice(
        "group",
        "Compare groups by",
        lambda fleet, _: [(None, "No groups"), *groups_of(fleet)],
        visible=lambda fleet, settings: fleet.system_count > 1 or settings.group is not None,
        help="Draws a curve for each group, and tests whether two of them differ.",
        disabled=lambda fleet, settings: (
            ""
            if groups_of(fleet) or settings.group is not None
            else "This needs a column that sorts the systems into groups, such as site or make."
        ),
    ),
    Choice("first_group", "First group", _group_options, visible=_has_a_choice_of_groups),
    Choice("second_group", "Second group", _group_options, visible=_has_a_choice_of_groups),
    MODE,
    Flag(
        "cost",
        "Add up cost, not failures",
        help="For the curves and the comparison of groups.",
        visible=lambda fleet, settings: has_costs(fleet) or settings.cost,
    ),
    LEVEL,
    SAME_TIME,
    More((SEED,)),
)


class OverviewPage(AnalysisPage[OverviewSettings]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, ANALYSIS, FIELDS)
        self._first_chart = ""

    def section_shown(self, section: Section) -> None:
        """Asking for groups or for cost puts a new chart first, which is then the one to look at."""
        if section.tables and section.charts[0].key != self._first_chart:
            self._first_chart = section.charts[0].key
            self.results.choose_chart(self._first_chart)
            self.results.choose_table(section.tables[0].key)

    def adjusted(self, settings: OverviewSettings) -> OverviewSettings:
        before = self.settings
        if settings.group != before.group:
            return replace(settings, first_group=None, second_group=None)
        if settings.first_group is not None and settings.first_group == settings.second_group:
            # Picking the group that the other box holds swaps the two.
            return replace(settings, first_group=before.second_group, second_group=before.first_group)
        return settings
