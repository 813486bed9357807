"""The Parts page's two tabs: the failures by part, and by any other column."""

from dataclasses import replace

from PySide6.QtWidgets import QTabWidget, QWidget

from core.analyses import pareto
from core.analyses.pareto.settings import ParetoSettings
from core.analyses.parts.settings import measures_of
from core.history.fleet import COST, DOWNTIME, ORDER, Fleet
from core.selection.facts import AGE, DAY, headers
from core.selection.offers import columns_on_offer
from core.selection.selection import Condition
from gui.dialogs.messages import refusals_shown
from gui.forms.derived import fields_of
from gui.pages.analysis_page import AnalysisPage
from gui.pages.parts.page import ByPartPage
from gui.results import stacked
from gui.workspace import Workspace


def _columns(fleet: Fleet, _: ParetoSettings) -> list[tuple[str, str]]:
    held = headers(fleet)
    offered = (it for it in columns_on_offer(fleet) if held.get(it) not in (AGE, DAY, COST, DOWNTIME, ORDER))
    return [("", "Automatic"), *((header, header) for header in offered)]


_FIELDS = fields_of(
    ParetoSettings,
    of={"options": _columns, "help": "Double-click a row to analyse only its orders."},
    by={
        "options": lambda fleet, _: [
            (None, "Automatic"),
            *((it, it.capitalize()) for it in measures_of(fleet)),
        ]
    },
)


class ParetoPage(AnalysisPage[ParetoSettings]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, pareto.ANALYSIS, _FIELDS)
        self.results.row_activated.connect(self._narrow)

    def _narrow(self, table: str, row: int) -> None:
        if self.section is None or self.workspace.project is None:
            return
        cell, revision = self.section.values["shown"][row], self.workspace.project.data.revision
        where = (*revision.filter.where, Condition(self.section.values["column"], "=", (cell,)))
        chosen = replace(revision.filter, where=tuple(dict.fromkeys(where)))
        with refusals_shown(self, "The data was not narrowed"):
            self.workspace.revise("change of filter", replace(revision, filter=chosen), page=pareto.KEY)


class PartsPage(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.by_part, self.by_column = ByPartPage(workspace), ParetoPage(workspace)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.by_part, "By part")
        self.tabs.addTab(self.by_column, "By any column")
        stacked(self, self.tabs, spacing=0)

    def bring_forward(self, key: str) -> None:
        self.tabs.setCurrentWidget(self.by_column if key == pareto.KEY else self.by_part)
