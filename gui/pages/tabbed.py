"""A page that holds several analyses, one to a tab."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QTabWidget, QWidget

from gui.pages.analysis_page import AnalysisPage
from gui.results import stacked
from gui.workspace import Workspace


class TabbedPage(QWidget):
    def __init__(self, workspace: Workspace, tabs: Mapping[str, AnalysisPage[Any]]) -> None:
        super().__init__()
        self._by_key = {tab.analysis.key: tab for tab in tabs.values()}
        self.tabs = QTabWidget(documentMode=True)
        for title, tab in tabs.items():
            self.tabs.addTab(tab, title)
        stacked(self, self.tabs, spacing=0)
        workspace.page_requested.connect(self._bring_forward)

    def _bring_forward(self, key: str) -> None:
        if key in self._by_key:
            self.tabs.setCurrentWidget(self._by_key[key])
