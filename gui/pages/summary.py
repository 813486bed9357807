"""The Summary page: page one of the report, with a way from each statement to its evidence."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QPushButton, QWidget

from core.analyses.summary import ANALYSIS
from core.analyses.summary.settings import SummarySettings
from core.sections.blocks import UNKNOWN, Finding, Question, Section
from core.sections.digest import NOTHING_STANDS_OUT, Digest
from gui import theme
from gui.pages.analysis_page import AnalysisPage
from gui.pages.registry import page_for
from gui.results.cards import Card, ChartDeck, Notes
from gui.results.pieces import laid_out_once, selectable, stacked
from gui.results.section import ResultView
from gui.workspace import Workspace

_CHART_LINES = 17
_TOPIC_CHARACTERS = 13


class _Statements(Card):
    """A row for each finding. Rows that stay are kept, since building them all anew would make a pause."""

    def __init__(self, build: Callable[[str, Finding], list[QWidget]]) -> None:
        super().__init__()
        self._build, self._grid = build, QGridLayout()
        self._rows: list[tuple[tuple[str, Finding], list[QWidget]]] = []
        self._grid.setContentsMargins(4, 0, 0, 0)
        self._grid.setColumnStretch(1, 1)
        self.column.addLayout(self._grid)

    def fill(self, rows: list[tuple[str, Finding]]) -> None:
        old, said = self._rows, [row for row, _ in self._rows]
        if rows == said:
            return
        self._grid.setColumnMinimumWidth(0, _TOPIC_CHARACTERS * self.fontMetrics().averageCharWidth() + 12)
        self._rows = [old[said.index(row)] if row in said else (row, self._build(*row)) for row in rows]
        for row, widgets in old:
            for widget in widgets:
                self._grid.removeWidget(widget)
                if row not in rows:
                    widget.hide()
                    widget.deleteLater()
        with laid_out_once(self.column):
            for place, (_, widgets) in enumerate(self._rows):
                for column, widget in enumerate(widgets):
                    top = Qt.AlignmentFlag(0) if column == 1 else Qt.AlignmentFlag.AlignTop
                    self._grid.addWidget(widget, place, column, top)
                    widget.show()


class DigestView(ResultView):
    evidence_requested = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.first, self.rest, self.notes = _Statements(self._row), _Statements(self._row), Notes()
        self.decks = [ChartDeck(fills=True) for _ in range(2)]
        self._lead, self._lead_detail = theme.label(role="heading"), theme.label(role="muted")
        lead, charts = QWidget(), QWidget()
        stacked(lead, self._lead, self._lead_detail, spacing=2).setContentsMargins(2, 0, 2, 0)
        row = QHBoxLayout(charts)
        row.setContentsMargins(0, 0, 0, 0)
        for place, deck in enumerate(self.decks, 1):
            deck.prepare_soon(place)
            deck.setFixedHeight(_CHART_LINES * self.fontMetrics().height())
            row.addWidget(deck, 1)
        self.hold(lead, self.first, charts, self.rest, self.notes)

    def draw(self, section: Section) -> None:
        digest = Digest(section)
        self._lead.setText(digest.lead.headline)
        self._lead_detail.setText(digest.lead.detail)
        complete = len(digest.answers) == len(Question)
        actions = digest.actions or [Finding(NOTHING_STANDS_OUT if complete else "Looking…")]
        self.first.fill([("" if place else "Look at first", it) for place, it in enumerate(actions)])
        for place, deck in enumerate(self.decks):
            deck.show_blocks(section.charts[place : place + 1], ())
        self.rest.fill(digest.lines)
        self.notes.show_notes(section.notes)

    def _row(self, topic: str, finding: Finding) -> list[QWidget]:
        text = QWidget()
        lines = stacked(
            text, selectable(finding.headline, "strong" * (finding.verdict != UNKNOWN)), spacing=0
        )
        if finding.detail:
            lines.addWidget(selectable(finding.detail, "muted"))
        lines.addStretch()
        key = "overhaul" if finding.question is Question.OVERHAUL else finding.source
        return [theme.label(topic, "topic", wrap=False), text, *([self._link(key, finding)] if key else [])]

    def _link(self, key: str, finding: Finding) -> QPushButton:
        link = QPushButton(theme.icon("mdi6.arrow-right", "accent"), page_for(key).title, autoDefault=True)
        theme.set_role(link, "flat")
        link.setAccessibleDescription(f"The evidence for: {finding.headline}")
        link.clicked.connect(partial(self._ask, key))
        return link

    def _ask(self, key: str) -> None:
        self.evidence_requested.emit(key)


class SummaryPage(AnalysisPage[SummarySettings]):
    def __init__(self, workspace: Workspace) -> None:
        self.digest = DigestView()
        super().__init__(workspace, ANALYSIS, (), view=self.digest)
        self.pdf_button = QPushButton("Save PDF…")
        theme.set_role(self.pdf_button, "primary")
        self.add_to_heading(self.pdf_button)
        self.pdf_button.clicked.connect(workspace.pdf_requested)
        self.digest.evidence_requested.connect(workspace.page_requested)
        workspace.fleet_changed.connect(self._follow_fleet)
        self._follow_fleet()

    def _follow_fleet(self) -> None:
        self.pdf_button.setVisible(self.workspace.fleet is not None)
