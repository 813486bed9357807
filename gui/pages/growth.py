"""The page of the Crow-AMSAA sheet and of a part's Weibull life."""

from PySide6.QtWidgets import QTabWidget, QWidget

from core.analyses import growth, life
from gui.forms.derived import fields_of
from gui.pages.analysis_page import AnalysisPage
from gui.results import stacked
from gui.workspace import Workspace


class GrowthPage(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.sheet = AnalysisPage(workspace, growth.ANALYSIS, fields_of(growth.ANALYSIS.settings))
        self.life = AnalysisPage(workspace, life.ANALYSIS, fields_of(life.ANALYSIS.settings))
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.sheet, growth.TITLE)
        self.tabs.addTab(self.life, life.TITLE)
        stacked(self, self.tabs, spacing=0)
        workspace.page_requested.connect(self.bring_forward)

    def bring_forward(self, key: str) -> None:
        if key in (growth.KEY, life.KEY):
            self.tabs.setCurrentWidget(self.life if key == life.KEY else self.sheet)
