"""The page of the Crow-AMSAA sheet and of a part's Weibull life."""

from PySide6.QtWidgets import QTabWidget, QWidget

from core.analyses import growth, life
from core.history.fleet import ACTION, DESCRIPTION
from gui.forms import LEVEL, SAME_TIME, SEED, Choice, Flag, Group, Item, More, OptionalNumber, Pairs
from gui.forms.derived import fields_of
from gui.pages.analysis_page import AnalysisPage
from gui.pages.practice import DISCOUNT, time_unit
from gui.results import stacked
from gui.workspace import Workspace

_LIFE_FIELDS: tuple[Item, ...] = (
    Choice(
        "pm_effect",
        "Preventive work",
        [(None, "As fits the data best"), ("renewal", "Replaces the part"), ("none", "Leaves it as it was")],
        visible=lambda fleet, _: fleet.pm_count > 0,
    ),
    Flag(
        "all_replaced",
        "Each failure got a new part",
        help="Otherwise only the orders that tell of a replacement count.",
        visible=lambda fleet, _: DESCRIPTION in fleet.columns or ACTION in fleet.columns,
    ),
    Group(
        "When to replace it",
        (
            OptionalNumber(
                "pm_cost", "Cost of a planned replacement", minimum=0, above=True, placeholder="None"
            ),
            OptionalNumber(
                "failure_cost",
                "Cost of a failure",
                minimum=0,
                above=True,
                placeholder="None",
                help="With the new part and lost production.",
            ),
        ),
    ),
    LEVEL,
    More(
        (
            Pairs(
                "fix",
                "Known values",
                [("shape", "Shape"), ("scale", "Scale")],
                placeholder="Estimate",
                help="With the shape known from like parts, few failures are needed, or none.",
            ),
            DISCOUNT,
            Choice("intervals", "Limits", [("profile", "Profile likelihood"), ("wald", "Wald")]),
            SAME_TIME,
            SEED,
        )
    ),
)


class GrowthPage(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.sheet = AnalysisPage(workspace, growth.ANALYSIS, fields_of(growth.ANALYSIS.settings))
        self.life = AnalysisPage(workspace, life.ANALYSIS, _LIFE_FIELDS)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.sheet, growth.TITLE)
        self.tabs.addTab(self.life, life.TITLE)
        stacked(self, self.tabs, spacing=0)
        workspace.page_requested.connect(self._bring_forward)

    def _bring_forward(self, key: str) -> None:
        if key in (growth.KEY, life.KEY):
            self.tabs.setCurrentWidget(self.life if key == life.KEY else self.sheet)
