"""The menu bar and its shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from PySide6.QtCore import QObject, qVersion
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QMessageBox, QWidget

from core.examples import EXAMPLES
from core.runtime.version import VERSION
from gui import preferences, theme
from gui.dialogs import messages
from gui.dialogs.desktop import open_outside
from gui.pages.registry import Page, pages
from gui.window import faults
from gui.window.documents import Documents
from gui.workspace import Workspace

Key = QKeySequence.StandardKey


class Shell(Protocol):
    """What the menus need of the window."""

    workspace: Workspace
    documents: Documents
    current: Page

    def page(self, key: str) -> QWidget: ...
    def show_page(self, key: str) -> None: ...
    def show_help(self, topic: str = "") -> object: ...


class Menus(QObject):
    def __init__(self, window: QMainWindow, shell: Shell, sidebar: QWidget):
        super().__init__(window)
        self._window, self._shell, self._sidebar = window, shell, sidebar
        self._workspace, self._documents = shell.workspace, shell.documents
        self._need_project: list[QAction] = []
        self._need_recipe: list[QAction] = []
        bar = window.menuBar()
        self._fill_file(bar.addMenu("&File"))
        self._fill_edit(bar.addMenu("&Edit"))
        self._fill_view(bar.addMenu("&View"))
        self._fill_help(bar.addMenu("&Help"))
        self._documents.recent_changed.connect(self._list_recent)
        self._workspace.state_changed.connect(self._enable)
        self._list_recent()
        self._enable()

    def _fill_file(self, menu: QMenu) -> None:
        documents = self._documents
        _add(menu, "&New history…", documents.type_history, Key.New)
        _add(menu, "&Open…", documents.choose_and_open, Key.Open)
        self._recent = menu.addMenu("Open &recent")
        examples = menu.addMenu("Open e&xample")
        for example in EXAMPLES:
            _add(examples, theme.caption(example.title), partial(documents.open_example, example))
        menu.addSeparator()
        self._need_recipe += [
            _add(menu, "Re&load", documents.reload, "F5"),
            _add(menu, "Reload &from a newer export…", documents.choose_and_reload, "Shift+F5"),
            _add(menu, "Change the &import…", documents.adjust_import),
        ]
        menu.addSeparator()
        self._need_project += [
            _add(menu, "&Save", partial(self._committing, documents.save), Key.Save),
            _add(menu, "Save &as…", partial(self._committing, documents.save_as), "Ctrl+Shift+S"),
        ]
        menu.addSeparator()
        self._need_project += [
            _add(menu, "Export &PDF report…", partial(self.export, "save_pdf"), Key.Print),
            _add(menu, "Export Excel &workbook…", partial(self.export, "save_xlsx")),
            _add(menu, "Export CS&V tables…", partial(self.export, "save_csv")),
            _add(menu, "Export as P&ython script…", partial(self.export, "save_script")),
        ]
        menu.addSeparator()
        self._need_project.append(
            _add(menu, "&Close project", lambda: self._workspace.open_project(None), "Ctrl+W")
        )
        _add(menu, "&Quit", self._window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _fill_edit(self, menu: QMenu) -> None:
        stack = self._workspace.undo_stack
        undo, redo = stack.createUndoAction(self, "&Undo"), stack.createRedoAction(self, "&Redo")
        undo.setShortcuts(Key.Undo)
        redo.setShortcuts(list(dict.fromkeys([*QKeySequence.keyBindings(Key.Redo), QKeySequence("Ctrl+Y")])))
        menu.addActions([undo, redo])
        menu.addSeparator()
        # The key is shown but not taken, since each table, chart and field answers it by itself.
        keys = QKeySequence(Key.Copy).toString(QKeySequence.SequenceFormat.NativeText)
        _add(menu, f"&Copy\t{keys}", _copy)
        _add(menu, "&Paste as new data…", self._documents.paste, Key.Paste)

    def _fill_view(self, menu: QMenu) -> None:
        for number, page in enumerate(pages(), start=1):
            _add(menu, page.title, partial(self._shell.show_page, page.key), f"Ctrl+{number}" * (number < 10))
        menu.addSeparator()
        _add(menu, "&Next page", partial(self._turn, 1), "Ctrl+PgDown")
        _add(menu, "&Previous page", partial(self._turn, -1), "Ctrl+PgUp")
        _add(menu, "Go to the side&bar", self._sidebar.setFocus, "F6")
        menu.addSeparator()
        themes, choices = menu.addMenu("&Theme"), QActionGroup(self)
        for mode, text in preferences.THEMES.items():
            action = choices.addAction(_add(themes, text, partial(_choose_theme, mode)))
            action.setCheckable(True)
            action.setChecked(mode == theme.mode())

    def _fill_help(self, menu: QMenu) -> None:
        show = self._shell.show_help
        _add(menu, "&Help on this page", show, "F1")
        _add(menu, "&Contents", partial(show, "index"))
        _add(menu, "From &export to decision", partial(show, "guide"))
        _add(menu, "&Which model?", partial(show, "which-model"))
        _add(menu, "&Glossary", partial(show, "glossary"))
        menu.addSeparator()
        _add(menu, "Show the &log folder", partial(_show_log, self._window))
        _add(menu, "&About Rocof", self._about).setMenuRole(QAction.MenuRole.AboutRole)

    def _list_recent(self) -> None:
        for action in self._recent.actions():
            # Not `clear`, which would delete the very action that is being carried out.
            self._recent.removeAction(action)
            action.deleteLater()
        paths = preferences.recent_files()
        for path in paths:
            _add(self._recent, theme.caption(str(path)), partial(self._documents.open, path))
        self._recent.addSeparator()
        _add(self._recent, "&Clear this list", self._documents.forget_recent)
        self._recent.setEnabled(bool(paths))

    def _enable(self) -> None:
        project = self._workspace.project
        for action in self._need_project:
            action.setEnabled(project is not None)
        for action in self._need_recipe:
            action.setEnabled(project is not None and project.recipe is not None)

    def _turn(self, by: int) -> None:
        self._shell.show_page(pages()[(pages().index(self._shell.current) + by) % len(pages())].key)

    def export(self, method: str) -> None:
        self._shell.show_page("report")
        getattr(self._shell.page("report"), method)()

    def _committing(self, action: Callable[[], object]) -> None:
        """A field that is being typed in hands over its value when it loses the focus."""
        if field := QApplication.focusWidget():
            field.clearFocus()
            field.setFocus()
        action()

    def _about(self) -> None:
        detail = (
            "Analyses the failure histories of repairable systems. It works offline, and your data never "
            f"leaves this computer.\n\nBuilt with Qt {qVersion()} and PySide6 (under the LGPL), pyqtgraph, "
            "NumPy, SciPy and pandas."
        )
        box = messages.message_box(self._window, f"Rocof {VERSION}", detail, QMessageBox.Icon.NoIcon)
        box.setIconPixmap(QApplication.windowIcon().pixmap(64))
        box.exec()
        box.deleteLater()


def _add(menu: QMenu, text: str, do: Callable[[], object], keys: Key | str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: do())
    return action


def _copy() -> None:
    """Ask the widget that has the focus, or the nearest around it that can copy."""
    widget = QApplication.focusWidget()
    while widget:
        for action in widget.actions():
            if action.shortcut() == QKeySequence(Key.Copy):
                action.trigger()
                return
        if copy := getattr(widget, "copy", None):
            copy()
            return
        widget = widget.parentWidget()


def _choose_theme(mode: theme.Mode) -> None:
    theme.set_mode(mode)
    preferences.set_theme_mode(mode)


def _show_log(window: QWidget) -> None:
    open_outside(window, faults.log_path().parent)
