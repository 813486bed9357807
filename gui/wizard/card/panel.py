"""The card itself: its lines, and beside them the codes and the records by month."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from core.importing.card.lines import CardLine
from core.importing.card.outcomes import has_open_codes
from core.importing.questions import ImportQuestion
from core.importing.recipe import is_dated
from core.report.account import further_notes
from core.runtime import wording
from gui import theme
from gui.plots import ChartView
from gui.results import scrolling, stacked
from gui.results.cards import Card
from gui.results.pieces import laid_out_once
from gui.wizard.card.codes import CodeTicks
from gui.wizard.card.line import STRETCHES, LineRow
from gui.wizard.draft import ImportDraft

_CHART_HEIGHT = 200
_TICK_THEM = "Tick the codes of failures in the list, and those of preventive work."


class ReadingCard(QWidget):
    name = "At a glance"

    chose = Signal(object)
    """Changes to the recipe, by field."""
    refused = Signal(str)
    field_wanted = Signal(str)
    """The user wants the step that settles this field of the recipe."""
    list_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rows: dict[str, LineRow] = {}
        """By the key of their line."""
        self._lines: dict[str, CardLine] = {}
        self._title_width = round(1.15 * self.fontMetrics().horizontalAdvance("Time between"))
        self.codes, self.chart = CodeTicks(), ChartView()
        self.codes.chose.connect(self.chose)
        self._chart_card, self._chart_title = Card(), theme.label(role="strong")
        self._chart_card.column.setSpacing(0)
        self._chart_card.column.setContentsMargins(12, 10, 12, 4)
        self._chart_card.column.addWidget(self._chart_title)
        self._chart_card.column.addWidget(self.chart, 1)

        holder, lines, heading = QWidget(), Card(), QHBoxLayout()
        heading.setContentsMargins(12 + self._title_width + 14, 4, 12, 2)
        heading.setSpacing(14)
        for text, stretch in zip(("Read as", "Gives"), STRETCHES, strict=True):
            heading.addWidget(theme.label(text, "small"), stretch)
        self._column = stacked(holder, margin=4, spacing=0)
        self._column.addLayout(heading)
        self.notes = theme.label(role="small")
        self.notes.setContentsMargins(12, 10, 12, 6)
        self._column.addWidget(self.notes)
        self._column.addStretch(1)
        holder.setMinimumHeight(1)  # Otherwise it is as tall as its sentences would be at their narrowest.
        self._area = scrolling(holder)
        lines.column.setContentsMargins(1, 1, 1, 1)
        lines.column.addWidget(self._area)
        sides, side = QHBoxLayout(self), QVBoxLayout()
        sides.setContentsMargins(0, 0, 0, 0)
        sides.setSpacing(8)
        side.addWidget(self.codes, 1)
        side.addWidget(self._chart_card)
        sides.addWidget(lines, 17)
        sides.addLayout(side, 10)

    @property
    def first_open(self) -> QWidget | None:
        """Where the user is needed first."""
        for key, line in self._lines.items():
            row = self.rows[key]
            if any(question.about == "codes" for question in line.questions) and self.codes.isVisible():
                return self.codes.table
            if line.questions:
                return next(iter((*row.answer_buttons, *row.controls.values(), row.link)))
        return None

    def show_draft(self, draft: ImportDraft) -> None:
        if not (reading := draft.reading):
            return
        was_open = {key for key, line in self._lines.items() if line.questions}
        self._lines = {line.key: line for line in draft.lines}
        with laid_out_once(self._column):
            for key in self.rows.keys() - self._lines.keys():
                self.rows[key].hide()
                self.rows.pop(key).deleteLater()
            for place, line in enumerate(draft.lines, 1):
                row = self.rows.get(line.key) or self._new_row(line.key)
                if self._column.indexOf(row) != place:
                    self._column.insertWidget(place, row)
                row.show_line(line, draft.options[line.key], self._link(line))
                row.show()
            self.show_questions(draft)
            notes = further_notes(draft.imported.fleet) if draft.imported else []
            self.notes.setText("\n".join(f"•  {wording.without_options(note.text)}" for note in notes))
            self.notes.setVisible(bool(notes))
        self.codes.setVisible(bool(reading.proposal.codes))
        self.codes.show_reading(reading)
        self._chart_card.setVisible(bool(draft.records))
        self._chart_card.setMaximumHeight(_CHART_HEIGHT if reading.proposal.codes else 2**16)
        if draft.records:
            self._chart_title.setText(draft.records.title)
            self.chart.show_chart(draft.records)
        if new := [key for key, line in self._lines.items() if line.questions and key not in was_open]:
            self._area.ensureWidgetVisible(self.rows[new[0]], 0, 0)

    def show_questions(self, draft: ImportDraft) -> None:
        outcomes = {(it.text, answer.label): answer.gives for it in draft.questions for answer in it.answers}
        reading = draft.reading
        is_ticking = reading and has_open_codes(reading) and is_dated(reading.proposal.recipe.layout)

        def worded(question: ImportQuestion) -> ImportQuestion:
            """The list beside the lines shows the codes, so the question need not."""
            if not (is_ticking and question.about == "codes"):
                return question
            outcomes.update(
                {(_TICK_THEM, it.label): outcomes[question.text, it.label] for it in question.answers}
            )
            return replace(question, text=_TICK_THEM)

        for key, line in self._lines.items():
            self.rows[key].show_questions([worded(question) for question in line.questions], outcomes)

    def _new_row(self, key: str) -> LineRow:
        row = self.rows[key] = LineRow(self._title_width)
        row.chose.connect(self.chose)
        row.refused.connect(self.refused)
        row.link.clicked.connect(partial(self._follow_link, key))
        return row

    def _link(self, line: CardLine) -> str:
        if line.key == "asset-list" and not line.slots:
            return "Choose a file…"
        if line.key == "statuses":
            return "Choose…"
        return "In detail…" if any(not it.answers and it.about != "codes" for it in line.questions) else ""

    def _follow_link(self, key: str) -> None:
        if questions := self._lines[key].questions:
            self.field_wanted.emit(questions[0].about)
        elif key == "asset-list":
            self.list_wanted.emit()
        else:
            self.field_wanted.emit(key)
