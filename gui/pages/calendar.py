"""The Calendar page: failures, cost and availability by period, and before and after a change."""

from core.analyses.calendar import ANALYSIS
from core.analyses.calendar.settings import CalendarSettings
from core.sections.blocks import Section
from gui.forms import LEVEL, SAME_TIME, Choice, Item, More, Text
from gui.pages.analysis_page import AnalysisPage
from gui.pages.surveys import MODE, is_dated
from gui.workspace import Workspace

FIELDS: tuple[Item, ...] = (
    Choice(
        "period",
        "Period",
        [(None, "Automatic"), ("month", "Month"), ("quarter", "Quarter"), ("year", "Year")],
        visible=lambda fleet, _: is_dated(fleet),
    ),
    Text(
        "change",
        "Date or age of a change",
        placeholder=lambda fleet, _: "2024-12-31, or an age" if is_dated(fleet) else fleet.axis_label(),
        help="Did a modification or a new practice work? Compares the failure rates before and after.",
    ),
    MODE,
    More((LEVEL, SAME_TIME)),
)


class CalendarPage(AnalysisPage[CalendarSettings]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, ANALYSIS, FIELDS)
        self._change = ""

    def section_shown(self, section: Section) -> None:
        """A new mark brings its chart to the front."""
        marked, self._change = self._change, self.settings.change
        if marked != self._change and section.charts:
            self.results.choose_chart(section.charts[0].key)
