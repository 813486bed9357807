"""The tabs of the plan. Service has two views: the table, and the overhaul of whole systems."""

from dataclasses import fields
from typing import Any

from PySide6.QtWidgets import QPushButton, QStackedWidget, QTabWidget, QWidget

from core.analyses import overhaul, service, spares
from core.analyses.service.settings import SERVICE_COLUMNS, ServiceTerms
from core.analyses.spares.settings import SPARES_COLUMNS
from core.parts.naming import can_name
from gui import theme
from gui.forms.derived import fields_of
from gui.pages.overhaul import OverhaulPage
from gui.pages.plan.renewals import renewals_tab
from gui.pages.plan.tab import PlanTab
from gui.results import stacked
from gui.workspace import Workspace

_SET_ON_THE_SERVICE_TAB: dict[str, Any] = {
    each.name: {"field": False} for each in fields(ServiceTerms) if each.name != "all_replaced"
}


class PlanPage(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.service = PlanTab(
            workspace, service.ANALYSIS, fields_of(service.ANALYSIS.settings), SERVICE_COLUMNS
        )
        self.overhaul = OverhaulPage(workspace)
        self.spares = PlanTab(
            workspace,
            spares.ANALYSIS,
            fields_of(spares.ANALYSIS.settings, **_SET_ON_THE_SERVICE_TAB),
            SPARES_COLUMNS,
        )
        self.tabs, self._service_views = QTabWidget(documentMode=True), QStackedWidget()
        self._service_views.addWidget(self.service)
        self._service_views.addWidget(self.overhaul)
        self.tabs.addTab(self._service_views, "Service")
        self.tabs.addTab(self.spares, spares.TITLE)
        self.renewals = renewals_tab(workspace)
        self.tabs.addTab(self.renewals, "Renewals")
        stacked(self, self.tabs, spacing=0)
        self.to_overhaul = self._link("Overhaul of whole assets", overhaul.KEY)
        self.to_table = self._link("Part by part", service.KEY)
        self.service.add_to_heading(self.to_overhaul)
        self.overhaul.add_to_heading(self.to_table)
        workspace.opened.connect(self._open_on_what_suits)
        self._open_on_what_suits()

    def bring_forward(self, key: str) -> None:
        for view in (self.service, self.overhaul):
            if view.analysis.key == key:
                self._service_views.setCurrentWidget(view)
                self.tabs.setCurrentWidget(self._service_views)
        for tab in self.tabs.findChildren(PlanTab):
            if tab.analysis.key == key and tab is not self.service:
                self.tabs.setCurrentWidget(tab)

    def _open_on_what_suits(self) -> None:
        fleet = self._workspace.fleet
        self.bring_forward(service.KEY if fleet is None or can_name(fleet) else overhaul.KEY)

    def _link(self, text: str, key: str) -> QPushButton:
        button = QPushButton(text, autoDefault=False)
        theme.set_role(button, "flat")
        button.clicked.connect(lambda: self.bring_forward(key))
        return button
