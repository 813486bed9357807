"""The line above every page that says which assets and orders are meant, and changes that."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QInputDialog, QMenu, QPushButton, QWidget

from core.project.dataset import Dataset
from core.project.views import VIEWS, Views
from core.selection.selection import Selection
from gui import theme
from gui.dialogs.messages import refusals_shown
from gui.workspace import Workspace

_CHIP_PADDING, _NARROWEST_CHIP, _WIDEST_CHIP = 44, 30, 420


class FilterBar(QFrame):
    """Tinted while it narrows the data, so that nobody takes a part of the fleet for the whole."""

    def __init__(self, workspace: Workspace, page: Callable[[], str]):
        """`page` gives the key of the one on show, to which an undo returns."""
        super().__init__()
        self._workspace, self._page = workspace, page
        self.setStyleSheet("FilterBar { border-radius: 0; }")
        self.chips: list[_Chip] = []
        self.add_button, self.views_button = QPushButton("Filter…"), QPushButton("Views")
        self.end_button = QPushButton("End the filter")
        self.everything = theme.label("All the data", "muted", wrap=False)
        self.add_button.setAccessibleName("Add a condition to the filter")
        self.views = QMenu(self)
        self.views_button.setMenu(self.views)
        self._chip_row, row = QHBoxLayout(), QHBoxLayout(self)
        row.setContentsMargins(10, 2, 10, 2)
        row.addWidget(self.add_button)
        row.addWidget(self.everything)
        row.addLayout(self._chip_row)
        row.addStretch(1)
        for widget in (self.views_button, self.end_button):
            row.addWidget(widget)
        for button in (self.add_button, self.views_button, self.end_button):
            theme.set_role(button, "flat")
        self.views_button.setStyleSheet("QPushButton { padding-right: 18px; }")
        self.add_button.clicked.connect(self.add_condition)
        self.end_button.clicked.connect(lambda: self.try_to_select(Selection()))
        self.views.aboutToShow.connect(self.list_views)
        workspace.fleet_changed.connect(self._refresh)
        workspace.settings_changed.connect(lambda key: self._refresh() if key == VIEWS else None)

    @property
    def selection(self) -> Selection:
        return self._data.revision.filter

    def select(self, selection: Selection) -> None:
        """Raises `InputError`, and changes nothing, if it would leave nothing."""
        if selection != self.selection:
            revision = replace(self._data.revision, filter=selection)
            self._workspace.revise("change of filter", revision, page=self._page())

    def try_to_select(self, selection: Selection) -> None:
        self.add_button.setFocus()  # The button that was pressed is about to go.
        with refusals_shown(self, "The filter was not changed"):
            self.select(selection)

    def add_condition(self) -> None:
        from gui.window.condition_dialog import ConditionDialog  # Late, to spare each start.

        dialog = ConditionDialog(self, self._data, self.select)
        dialog.move(self.mapToGlobal(self.rect().bottomLeft()))
        dialog.exec()
        dialog.deleteLater()

    def list_views(self) -> None:
        self.views.clear()
        current = self._views.name_of(self.selection)
        for name, selection in self._views.views:
            action = self.views.addAction(theme.caption(name), partial(self.try_to_select, selection))
            action.setCheckable(True)
            action.setChecked(name == current)
        self.views.addSeparator()
        self.views.addAction("Save this filter as a view…", self._save_view).setEnabled(
            self.selection.is_active
        )
        if current:
            self.views.addAction(
                theme.caption(f"Delete the view “{current}”"),
                lambda: self._keep(self._views.without(current)),
            )

    @property
    def _data(self) -> Dataset:
        assert self._workspace.project is not None
        return self._workspace.project.data

    @property
    def _views(self) -> Views:
        return self._workspace.settings(VIEWS, Views)

    def _save_view(self) -> None:
        name, is_given = QInputDialog.getText(self, "Save a view", "Keep this filter in the project as")
        if is_given and name.strip():
            self._keep(self._views.with_view(name.strip(), self.selection))

    def _keep(self, views: Views) -> None:
        self._workspace.set_settings(VIEWS, views)

    def _refresh(self) -> None:
        for chip in self.chips:
            self._chip_row.removeWidget(chip)
            chip.hide()
            chip.deleteLater()
        self.chips = []
        if self._workspace.project is None:
            return
        selection, fleet = self.selection, self._data.fleet
        for text, rest in selection.choices(fleet.unit):
            self.chips.append(chip := _Chip(self, text))
            chip.clicked.connect(lambda _=False, rest=rest: self.try_to_select(rest))
            self._chip_row.addWidget(chip)
            chip.show()
        self.everything.setVisible(not selection.is_active)
        name = self._views.name_of(selection)
        name = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, 140)
        self.views_button.setText(theme.caption(f"View: {name}") if name else "Views")
        self.views_button.setVisible(selection.is_active or bool(self._views.views))
        self.end_button.setVisible(selection.is_active)
        self.add_button.setIcon(theme.icon("mdi6.filter-plus-outline", "accent"))
        theme.set_role(self, "warning" if selection.is_active else "info")


class _Chip(QPushButton):
    """One choice, which a click removes. It gives up letters rather than widen the window."""

    def __init__(self, parent: QWidget, words: str):
        super().__init__(parent)
        self.words = words = " ".join(words.split())
        self.setIcon(theme.icon("mdi6.close"))
        self.setToolTip(theme.tooltip(f"{words}\nClick to remove this condition."))
        self.setAccessibleName(f"Remove the condition: {words}")
        self.setMinimumWidth(_NARROWEST_CHIP)
        self.setStyleSheet("QPushButton { padding: 2px 8px; }")

    def sizeHint(self) -> QSize:
        width = self.fontMetrics().horizontalAdvance(self.words) + _CHIP_PADDING
        return QSize(min(width, _WIDEST_CHIP), super().sizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        room = self.width() - _CHIP_PADDING + 2
        self.setText(
            theme.caption(self.fontMetrics().elidedText(self.words, Qt.TextElideMode.ElideMiddle, room))
        )
