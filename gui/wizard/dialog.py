"""The wizard's frame: the card, the steps behind it with their preview, and the buttons."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QIcon, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QButtonGroup,
    QDialog,
    QFileDialog,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QStackedWidget,
    QWidget,
)

from core.history.fleet import Fleet
from core.importing.questions import ImportQuestion
from core.importing.recipe import Recipe, load_recipe
from core.importing.sorting import kind_of
from core.importing.source import load_source, source_from_text
from core.importing.store import RecipeStore, save_recipe
from core.runtime import wording
from core.runtime.errors import InputError
from gui import focus, theme
from gui.file_kinds import RECIPES
from gui.jobs import JobRunner
from gui.preferences import own_folder
from gui.results import EmptyState, JobProgress, Notice, scrolling, stacked
from gui.results.cards import Card
from gui.wizard.card import ReadingCard
from gui.wizard.choices import with_changes
from gui.wizard.draft import Drafter, ImportDraft
from gui.wizard.other_files import file_changes, is_recipe
from gui.wizard.preview import ImportPreview, tally
from gui.wizard.sheets import DOUBTFUL
from gui.wizard.step import WizardStep
from gui.wizard.steps import CodesStep, ColumnsStep, TableStep
from gui.wizard.summary import SummaryStep
from gui.wizard.time_steps import AgesStep, AssetsStep, PeriodStep

_SIZE = QSize(1320, 800)
_PANEL_CHARACTERS = 60


class ImportWizard(QDialog):
    """Reads a file or pasted text. Once accepted, it has a `fleet`, and its `recipe` as plain data.

    It opens on the reading card. If it `may_skip` that, it accepts a file that reads as the last one with
    its headers did.
    `files` are to be read with it: by path, the field of the recipe that names each.
    """

    def __init__(
        self,
        parent: QWidget | None = None,
        *,
        path: Path | None = None,
        text: str = "",
        recipe: Mapping[str, Any] | None = None,
        files: Mapping[str, str] | None = None,
        may_skip: bool = False,
    ) -> None:
        super().__init__(parent)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)  # Later, it would restyle every widget.
        self.fleet: Fleet | None = None
        self.recipe: dict[str, Any] | None = None
        self.draft = ImportDraft(Recipe())
        self.was_skipped = False
        self._path, self._may_skip = path, may_skip
        self._name = path.name if path else "pasted data"
        self._given = None if recipe is None else Recipe.from_json(recipe)
        self._has_recipe = recipe is not None
        self._history: list[Recipe] = []
        self._has_opened = False
        load = partial(load_source, path) if path else partial(source_from_text, text)
        self._drafter = Drafter(load, RecipeStore(own_folder() / "recipes"), files or {})

        self.runner, self._weigher, self._sorter = JobRunner(self), JobRunner(self), JobRunner(self)
        self.table, self.columns, self.codes = TableStep(), ColumnsStep(), CodesStep()
        self.ages, self.assets, self.period, self.summary = (
            AgesStep(),
            AssetsStep(),
            PeriodStep(),
            SummaryStep(),
        )
        self._all: list[WizardStep] = [
            self.table,
            self.columns,
            self.codes,
            self.ages,
            self.assets,
            self.period,
            self.summary,
        ]
        self.card = ReadingCard()
        self.step: WizardStep | ReadingCard = self.card
        self.preview = ImportPreview()
        self.notice, self.problem = Notice(), Notice()
        self.waiting = EmptyState(f"Reading {self._name}…", icon="mdi6.file-table-outline")
        self._make_buttons()
        self._lay_out()

        for step in self._all:
            step.chose.connect(self.choose)
        self.card.chose.connect(self.choose)
        self.card.refused.connect(self._refuse)
        self.card.field_wanted.connect(self._go_to_field)
        self.card.list_wanted.connect(self._ask_for_assets)
        self.table.others.added.connect(self.add_files)
        self.summary.sheet_wanted.connect(self.preview.rows.choose)
        self.summary.field_wanted.connect(self._go_to_field)
        self.preview.rows.chose.connect(self.choose)
        self.runner.partial.connect(self._show_rows)
        self.runner.finished.connect(self._show_draft)
        self._sorter.finished.connect(self._use_files)
        self._weigher.finished.connect(self._show_outcomes)
        self.runner.busy_changed.connect(self._refresh_buttons)
        self.setWindowTitle(f"Import {self._name}")
        self.setAcceptDrops(True)
        self.resize(_SIZE.boundedTo(self.screen().availableSize() - QSize(40, 70)))
        self._redraft()

    @property
    def steps(self) -> list[WizardStep]:
        """Those that this file needs."""
        proposal = self.draft.proposal
        return [step for step in self._all if proposal and step.applies_to(proposal)]

    def choose(self, changes: Mapping[str, Any]) -> None:
        try:
            roles = self.draft.proposal.recipe.roles if self.draft.proposal else {}
            self._adopt(with_changes(self._given or Recipe(), changes, roles))
        except InputError as error:
            self._refuse(str(error))

    def undo(self) -> None:
        if self._history:
            self._given = self._history.pop()
            self._redraft()

    def start_afresh(self) -> None:
        self.notice.say("")
        self._adopt(Recipe())

    def go_to(self, step: WizardStep | ReadingCard) -> None:
        self.step = step
        self._show_step()
        if isinstance(step, WizardStep):
            self._pages.setCurrentIndex(self._all.index(step))
            self.preview.rows.choose(DOUBTFUL if self.draft.problem and self.draft.doubts else step.sheet)
            self.preview.charts.choose(step.chart)
        self._refresh_buttons()

    def add_files(self, paths: Sequence[Path]) -> None:
        self._sorter.start(lambda: {str(path): kind_of(path) for path in paths if path != self._path})

    def load_recipe(self, path: Path) -> None:
        try:
            self._adopt(load_recipe(path))
            self.notice.say(f"Read with the recipe {path.name}.")
        except InputError as error:
            self.problem.say(str(error), "error")

    def save_recipe(self, path: Path) -> None:
        if self.draft.proposal:
            try:
                save_recipe(self.draft.proposal.recipe, path)
                self.notice.say(f"The recipe is saved as {path.name}.")
            except InputError as error:
                self.problem.say(str(error), "error")

    def accept(self) -> None:
        draft = self.draft
        if draft.imported and draft.proposal and not self.runner.busy:
            self.fleet, self.recipe = draft.imported.fleet, draft.proposal.recipe.to_json()
            self._drafter.remember(draft)
            super().accept()

    def done(self, result: int) -> None:
        for runner in (self.runner, self._weigher, self._sorter):
            runner.cancel()
        super().done(result)

    def focusNextPrevChild(self, forwards: bool) -> bool:
        return focus.move(self, forwards) or super().focusNextPrevChild(forwards)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a field confirms that field, and does not turn the page as well."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (is_enter and isinstance(self.focusWidget(), QLineEdit | QAbstractSpinBox)):
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(bool(urls and self.draft.source) and all(url.isLocalFile() for url in urls))

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls()]
        if is_recipe(paths[0]):
            self.load_recipe(paths[0])
        elif len(paths) == 1 and self.step is self.assets:
            self.assets.use_file(paths[0])
        else:
            self.add_files(paths)

    def _make_buttons(self) -> None:
        def button(text: str, act: Callable[[], object], role: str = "") -> QPushButton:
            made = QPushButton(text, autoDefault=False)
            theme.set_role(made, role)
            made.clicked.connect(act)
            return made

        self._tabs = QButtonGroup(self)
        for position, step in enumerate(self._all):
            tab = button("", partial(self.go_to, step), "chip")
            tab.setCheckable(True)
            self._tabs.addButton(tab, position)
        self.card_button = button(self.card.name, partial(self.go_to, self.card), "chip")
        self.card_button.setCheckable(True)
        self._tabs.addButton(self.card_button, len(self._all))
        self._in_detail, self.tally = (
            theme.label("In detail:", "small", wrap=False),
            theme.label("", "strong", wrap=False),
        )
        self.afresh_button = button("Start afresh", self.start_afresh, "flat")
        self.afresh_button.setToolTip("Forget your choices, and read the file as if it were new.")
        self.load_button = button("&Load a recipe…", self._ask_to_load, "flat")
        self.save_button = button("&Save the recipe…", self._ask_to_save, "flat")
        self.save_button.setToolTip(
            "A recipe holds these choices, for another export or for the command line."
        )
        self.undo_button = button("&Undo", self.undo, "flat")
        self.undo_button.setShortcut(QKeySequence.StandardKey.Undo)
        self.cancel_button = button("Cancel", self.reject)
        self.back_button = button("&Back", partial(self._turn, -1))
        self.next_button = button("&Next", partial(self._turn, 1))
        self.import_button = button("&Import", self.accept)

    def _lay_out(self) -> None:
        self._pages = QStackedWidget()
        panel = Card()
        panel.column.setContentsMargins(1, 1, 1, 1)
        panel.column.addWidget(self._pages)
        panel.setFixedWidth(max(400, _PANEL_CHARACTERS * self.fontMetrics().averageCharWidth()))
        work = QWidget()
        sides = QHBoxLayout(work)
        sides.setContentsMargins(0, 0, 0, 0)
        sides.setSpacing(8)
        sides.addWidget(panel)
        self._body = QStackedWidget()
        self._body.addWidget(self.waiting)
        self._body.addWidget(work)
        self._body.addWidget(self.card)

        progress = JobProgress(self.runner, "Reading")
        progress.cancel_button.hide()
        top, foot = QHBoxLayout(), QHBoxLayout()
        top.addWidget(self.card_button)
        top.addSpacing(20)
        for widget in (self._in_detail, *self._tabs.buttons()[:-1]):
            top.addWidget(widget)
        top.addStretch()
        top.addWidget(progress)
        top.addWidget(self.tally)
        for button in (self.load_button, self.save_button, self.undo_button, self.afresh_button):
            foot.addWidget(button)
        foot.addStretch()
        for button in (self.cancel_button, self.back_button, self.next_button, self.import_button):
            foot.addWidget(button)
        column = stacked(self, self.notice, self.problem, margin=12)
        column.insertLayout(0, top)
        column.addWidget(self._body, 1)
        column.addLayout(foot)
        # The large parts go in last, as a widget's whole tree is restyled each time it is moved.
        sides.addWidget(self.preview, 1)
        for step in self._all:
            holder = QWidget()
            self._pages.addWidget(scrolling(holder))
            stacked(holder, step)

    def _adopt(self, given: Recipe) -> None:
        if given != self._given:
            self._history.append(self._given or Recipe())
            self._given = given
        self._redraft()

    def _redraft(self) -> None:
        self._weigher.cancel()
        drafts = partial(self._drafter.drafts, self._given, self.draft.proposal)
        self.runner.start(drafts, after_drawing=not self._has_opened)

    def _show_rows(self, draft: ImportDraft) -> None:
        if self.step is not self.card:
            self.preview.rows.show_draft(draft)

    def _show_draft(self, draft: ImportDraft) -> None:
        self.draft, self._given = draft, draft.given
        if self._may_skip and draft.differences == () and draft.imported:
            self.was_skipped = True
            self.accept()
            return
        self._introduce(draft)
        self.problem.say(draft.problem if draft.proposal else "", "error")
        if draft.proposal is None:
            cause = draft.problem or " ".join(question.text for question in draft.questions)
            self.waiting.say(f"Rocof cannot read {self._name}", cause)
            self._body.setCurrentWidget(self.waiting)
            return
        if any(question.answers for question in draft.questions):
            self._weigher.start(partial(self._drafter.outcomes, draft), after_drawing=True)
        if self.step in self.steps:
            self._show_step()
            return
        focused = self.focusWidget() if self._has_opened else None
        self._has_opened = True
        self.go_to(self.card)
        # While the file was read only Cancel could hold the focus, and an answer's button is gone once used.
        if focused is None or not focused.isVisible():
            (self.card.first_open or self.import_button).setFocus()

    def _introduce(self, draft: ImportDraft) -> None:
        if draft.differences:
            self.notice.say(
                "You have imported a file with these columns before, and your choices from then are used. "
                f"But this one has {wording.listed(draft.differences)}.",
                "warning",
            )
        elif draft.recalled and draft.given != Recipe():
            self.notice.say(
                "You have imported a file with these columns before, so your choices from then are used."
            )
        elif draft.problem and not self._has_opened and self._has_recipe:
            self.notice.say("The choices made for the earlier file do not fit this one.")

    def _refuse(self, cause: str) -> None:
        self.problem.say(cause, "error")

    def _use_files(self, kinds: Mapping[str, str]) -> None:
        self.choose(file_changes(self._given or Recipe(), kinds))
        if set(kinds.values()) != {"assets"}:
            self.go_to(self.table)
        elif self.step is not self.card:
            self.go_to(self.assets if self.assets in self.steps else self.table)

    def _ask_for_assets(self) -> None:
        self.assets.browse(self._path)

    def _show_outcomes(self, questions: tuple[ImportQuestion, ...]) -> None:
        self.draft = replace(self.draft, questions=questions)
        if self.step is self.card:
            self.card.show_questions(self.draft)
        else:
            self._show_step()

    def _step_for(self, field: str) -> WizardStep:
        return next((step for step in self.steps if field in step.settles), self.summary)

    def _questions_for(self, step: WizardStep) -> list[ImportQuestion]:
        return [question for question in self.draft.questions if self._step_for(question.about) is step]

    def _show_step(self) -> None:
        """Only what is in sight is kept up to date."""
        draft, step = self.draft, self.step
        if isinstance(step, ReadingCard):
            self._body.setCurrentWidget(step)
            step.show_draft(draft)
        elif draft.proposal:
            self._body.setCurrentIndex(1)
            self.preview.rows.show_draft(draft)
            self.preview.show_outcome(draft)
            questions = draft.questions if step is self.summary else self._questions_for(step)
            step.show_draft(draft, draft.proposal, questions)

    def _refresh_buttons(self) -> None:
        steps, draft, on_card = self.steps, self.draft, self.step is self.card
        for step, tab in zip(self._all, self._tabs.buttons(), strict=False):
            tab.setVisible(step in steps)
            if step in steps:
                asks = bool(self._questions_for(step)) and not on_card
                tab.setText(f"{steps.index(step) + 1}  {step.name}")
                tab.setIcon(theme.icon("mdi6.help-circle-outline", "warning") if asks else QIcon())
                tab.setAccessibleDescription("Has a question" if asks else "")
                tab.setChecked(step is self.step)
        self.card_button.setChecked(on_card)
        for widget in (self.card_button, self._in_detail):
            widget.setVisible(bool(steps))
        waiting = sum(bool(line.questions) for line in draft.lines)
        needed = f"{wording.counted(waiting, 'line needs', 'lines need')} you" * bool(waiting)
        self.tally.setText((tally(draft.imported.fleet) if draft.imported else needed) * on_card)
        is_last = on_card or self.step is self.summary
        for button in (self.back_button, self.next_button):
            button.setVisible(not on_card)
        self.next_button.setEnabled(not is_last)
        self.afresh_button.setEnabled(bool(draft.source) and draft.given != Recipe())
        self.import_button.setEnabled(draft.imported is not None and not self.runner.busy)
        self.save_button.setEnabled(self.import_button.isEnabled())
        self.load_button.setEnabled(draft.source is not None)
        self.undo_button.setEnabled(bool(self._history))
        for button, leads in ((self.next_button, not is_last), (self.import_button, is_last)):
            button.setDefault(leads)
            theme.set_role(button, "primary" if leads else "")

    def _turn(self, pages: int) -> None:
        order: list[WizardStep | ReadingCard] = [self.card, *self.steps]
        self.go_to(order[order.index(self.step) + pages])

    def _go_to_field(self, field: str) -> None:
        self.go_to(self._step_for(field))

    def _ask_to_load(self) -> None:
        folder = str(self._path.parent) if self._path else ""
        name, _ = QFileDialog.getOpenFileName(self, "Load a recipe", folder, RECIPES)
        if name:
            self.load_recipe(Path(name))

    def _ask_to_save(self) -> None:
        suggested = (self._path or Path("pasted")).with_suffix(".recipe.json")
        name, _ = QFileDialog.getSaveFileName(self, "Save the recipe", str(suggested), RECIPES)
        if name:
            self.save_recipe(Path(name))
