"""The frame: pages, undo of settings, what is remembered, recovery, errors, help, starting and closing."""

import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
)

from core.analyses.registry import analysis, keys
from core.project.file import load
from core.runtime.progress import checkpoint
from gui import jobs, preferences, theme
from gui.pages.registry import page_for, pages
from gui.window import faults, help
from tests.core.project.samples import Settings, pumps, section

ROOT = Path(__file__).parents[3]


def test_every_page_opens_without_data_and_fits_a_small_screen(window):
    for page in pages():
        window.sidebar.setCurrentRow(pages().index(page))
        assert window.page(page.key).isVisible()
    least = window.minimumSizeHint()
    assert (least.width() <= 1280, least.height() <= 660) == (True, True)
    assert {page_for(key) for key in keys()} <= set(pages())


def test_every_control_has_a_name_for_a_screen_reader(window, data):
    manual = window.show_help()
    fields = (QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit)
    controls = [control for kind in (*fields, QAbstractButton) for control in window.findChildren(kind)]
    unnamed = [
        control
        for control in controls
        if control.focusPolicy() & Qt.FocusPolicy.TabFocus
        and control.isVisible()
        and control.window() in (window, manual)
        and not isinstance(control.parent(), fields)
        and not (control.accessibleName() or (isinstance(control, QAbstractButton) and control.text()))
    ]
    assert (len(controls) > 30, unnamed) == (True, [])


def test_a_result_is_current_only_for_its_own_data_and_settings(window, data, user):
    workspace = window.workspace
    workspace.set_result("study", section(), Settings())
    assert workspace.is_current("study")
    user.type_cell(data.events, 0, "Cost", "1")
    assert (workspace.is_current("study"), workspace.result("study") is None) == (False, False)
    workspace.undo_stack.undo()
    assert workspace.is_current("study")
    workspace.set_result("study", section(), Settings(seed=1))
    assert not workspace.is_current("study")


def test_a_run_of_changes_to_one_setting_is_undone_at_once_on_its_page(window, data, user):
    page = window.page("overview")
    page.change(seed=5)
    for level in (0.8, 0.9):
        page.change(level=level)
    user.press(window, Qt.Key.Key_Z)
    assert (page.settings.level, page.settings.seed, window.current.key) == (0.95, 5, "trends")


def test_size_and_theme_are_remembered(new_window, user):
    first = new_window()
    first.showNormal()
    first.resize(780, 555)
    user.choose(first, "Dark")
    first.close()
    assert (theme.colours(), preferences.theme_mode()) == (theme.DARK, "dark")
    assert new_window().height() == 555


def test_closing_during_a_fit_stops_it(window, qtbot, monkeypatch):
    began = threading.Event()

    def endless(*_):
        began.set()
        while True:
            checkpoint()

    monkeypatch.setitem(vars(analysis("summary")), "stages", endless)
    window.workspace.open_fleet(pumps())
    qtbot.waitUntil(began.is_set)
    assert window.close()
    qtbot.waitUntil(lambda: not any(thread.name == "rocof-job" for thread in threading.enumerate()))


def copies():
    return sorted(path.suffix for path in (preferences.own_folder() / "recovery").glob("*"))


@pytest.fixture
def crashed(new_window, settle, project_path):
    """What a Rocof leaves when it dies with unsaved remarks: its copy, with nobody holding the lock."""
    window = new_window()
    window.documents.open(project_path)
    window.workspace.set_remarks("unsaved")
    window.autosave.save_now()
    settle(window)
    assert not new_window().autosave.offer_recovery()  # Not while its owner is alive.
    folder = preferences.own_folder() / "recovery"
    for path in [path for path in folder.iterdir() if path.suffix != ".lock"]:
        shutil.copy(path, path.with_stem("dead"))
    window.autosave.discard()
    return project_path


def test_work_is_recovered_after_a_crash(crashed, window, user, settle):
    user.answers += ["Later", "Recover"]
    assert not window.autosave.offer_recovery()
    assert window.autosave.offer_recovery()
    assert "your changes to “pumps.rocof”" in user.read[-1]
    assert (window.workspace.project.remarks, window.isWindowModified()) == ("unsaved", True)
    assert (load(crashed).remarks, copies()) == ("", [".home", ".lock", ".rocof", ".seen"])
    # A result that arrived during the save would be a further change, and keep the copy.
    user.choose(settle(window), "Save")
    assert (load(crashed).remarks, copies()) == ("unsaved", [])


def test_a_discarded_recovery_is_gone(crashed, window, user):
    user.answers.append("Discard")
    assert (window.autosave.offer_recovery(), copies()) == (False, [])


def test_autosave_follows_a_change_by_itself_and_ends_with_a_clean_close(
    window, data, user, qtbot, monkeypatch
):
    monkeypatch.setattr("gui.window.recovery._DELAY_MILLISECONDS", 0)
    window.workspace.set_remarks("unsaved")
    qtbot.waitUntil(lambda: copies() == [".lock", ".rocof"])
    user.answers.append("Don’t save")
    assert (window.close(), copies()) == (True, [])


def test_an_unexpected_error_is_logged_and_explained_and_the_work_stays(window, data, user, qtbot):
    before, runner = window.workspace.project, jobs.JobRunner(window)
    user.answers.append("OK")
    with faults.FaultReporter(window).listening():
        runner.start(lambda: 1 / 0)
        qtbot.waitUntil(lambda: not user.answers)
    assert "Your work is still open" in user.read[0]
    assert "ZeroDivisionError" in faults.log_path().read_text(encoding="utf-8")
    assert window.workspace.project is before


def test_help_opens_on_the_page_searches_and_stays_offline(window, data, user, qtbot):
    user.press(window, Qt.Key.Key_F1, Qt.KeyboardModifier.NoModifier)
    manual = window.findChild(help.HelpWindow)
    assert manual.browser.toPlainText().startswith("Checking and correcting the data")
    manual.browser.anchorClicked.emit(QUrl("https://example.invalid/page.md"))
    assert manual.browser.source().fileName() == "data.md"
    manual.browser.anchorClicked.emit(QUrl("projects.md#the-file-format"))
    assert manual.topics.currentItem().text() == "Projects"
    assert manual.browser.verticalScrollBar().value() > 0
    manual.browser.backward()
    assert manual.topics.currentItem().text() == "Checking and correcting the data"
    qtbot.keyClicks(manual.search, "ctrl+pgup")
    assert manual.browser.source().fileName() == "window.md"
    assert manual.browser.textCursor().selectedText() == "Ctrl+PgUp"


@pytest.mark.parametrize("page", pages(), ids=lambda page: page.key)
def test_each_page_has_its_help(page):
    assert page.topic in help.manual_pages()


LAUNCH = """
import sys
from PySide6.QtCore import QSettings, QStandardPaths
from gui import application

QSettings.setDefaultFormat(QSettings.Format.IniFormat)
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
QStandardPaths.writableLocation = lambda _: sys.argv[1]

def begin(window, path):
    slow = {"scipy", "pandas", "pyqtgraph", "PySide6.QtNetwork"}
    print(window.isVisible(), path, sorted(slow & set(sys.modules)))
    window.close()

application.MainWindow.begin = begin
sys.exit(application.run_window("a.csv"))
"""


def launch(folder, platform):
    environment = {**os.environ, "QT_QPA_PLATFORM": platform}
    command = [sys.executable, "-c", LAUNCH, str(folder)]
    # With no console, Qt on Windows puts a fatal message in a box, and waits for a click.
    console = getattr(subprocess, "CREATE_NEW_CONSOLE", 0)
    return subprocess.run(
        command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=120, creationflags=console
    )


def test_the_window_appears_before_the_slow_libraries_load(tmp_path):
    ended = launch(tmp_path, "offscreen")
    assert (ended.returncode, ended.stdout.strip()) == (0, "True a.csv []"), ended.stderr


def test_a_display_that_cannot_be_used_gets_a_message_and_no_abort(tmp_path):
    ended = launch(tmp_path, "absent")
    assert (ended.returncode, "the window cannot open" in ended.stderr) == (2, True)
