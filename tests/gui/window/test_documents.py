"""Opening, saving and reloading, through the menus of the real window."""

import errno
import os
import threading

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent, QFileOpenEvent
from PySide6.QtWidgets import QApplication, QDialog

from core.analyses.registry import analysis
from core.examples import EXAMPLES
from core.project import archive, file
from core.runtime.progress import checkpoint
from gui import application, preferences
from gui.dialogs import waiting
from gui.pages.report_targets import Targets
from gui.window.start import StartButton
from gui.window.typing_dialog import TypingDialog
from tests.core.project.samples import contents, history, pumps
from tests.gui.window.conftest import column

EXPORT = "system,time,event\nA,10,failure\nA,25,failure\nA,40,end\nB,30,failure\nB,50,end\n"


def test_load_edit_undo_save_and_reopen_with_results(
    new_window, user, settle, importing, tmp_path, monkeypatch
):
    (source := tmp_path / "export.csv").write_text(EXPORT)
    window = new_window()
    user.files += [source, tmp_path / "work"]
    user.press(window, Qt.Key.Key_O)
    assert (window.current.key, window.isWindowModified()) == ("summary", True)

    user.press(window, Qt.Key.Key_2)
    table = window.page("data").events
    user.type_cell(table, 0, "Age", "12")
    user.type_cell(table, 1, "Age", "33")
    user.press(window, Qt.Key.Key_Z)
    assert column(table, "Age") == ["12", "25", "40", "30", "50"]
    window.show_page("overview")
    window.page("overview").change(level=0.9)
    window.workspace.set_remarks("For the meeting")
    settle(window).show_page("summary")
    settle(window)
    user.press(window, Qt.Key.Key_S)
    assert (window.windowTitle(), window.isWindowModified()) == ("work[*] – Rocof", False)
    saved = window.workspace.result("overview")
    assert window.close()

    source.unlink()
    monkeypatch.setitem(vars(analysis("overview")), "stages", lambda *_: pytest.fail("It was refitted."))
    reopened = new_window()
    (recent,) = [it for it in reopened.findChildren(StartButton) if it.accessibleName() == "work.rocof"]
    recent.click()
    reopened.show_page("overview")
    page = settle(reopened).page("overview")
    assert history(reopened.workspace.fleet)[:2] == [("A", 12, "failure"), ("A", 25, "failure")]
    assert (page.settings.level, reopened.workspace.project.remarks) == (0.9, "For the meeting")
    assert page.section.findings == saved.findings
    assert contents(page.section.charts) == contents(saved.charts)
    assert not reopened.isWindowModified()


def test_reload_reads_a_newer_export_in_one_step_and_keeps_the_work(
    window, user, settle, importing, tmp_path
):
    (source := tmp_path / "export.csv").write_text(EXPORT)
    window.documents.open(source)
    settle(window).page("overview").change(level=0.9)
    window.show_page("data")
    user.type_cell(window.page("data").events, 1, "Age", "26")
    source.write_text(EXPORT.replace("A,40,end", "A,5,failure\nA,90,end"))
    user.press(window, Qt.Key.Key_F5, Qt.KeyboardModifier.NoModifier)
    assert window.workspace.fleet.time.tolist() == [5, 10, 26, 90, 30, 50]
    assert window.page("overview").settings.level == 0.9
    assert "4 failures on 2 assets, against 3 on 2 before" in window.statusBar().currentMessage()
    user.press(window, Qt.Key.Key_Z)
    assert window.workspace.fleet.time.tolist() == [10, 26, 40, 30, 50]

    before = window.workspace.project.data
    (broken := tmp_path / "broken.csv").write_text(EXPORT.replace("25", "soon"))
    user.files.append(broken)
    user.answers.append("Cancel")
    user.choose(window, "Reload from a newer export…")
    assert "soon" in user.read[-1]
    assert window.workspace.project.data is before


def test_a_table_can_be_pasted(window, user, importing):
    QApplication.clipboard().setText(" ")
    user.answers.append("OK")
    user.press(window, Qt.Key.Key_V)
    assert "no table on the clipboard" in user.read[-1]
    QApplication.clipboard().setText(EXPORT.replace(",", "\t"))
    user.press(window, Qt.Key.Key_V)
    assert window.workspace.fleet.failures_by_system.tolist() == [2, 1]


def drop(window, *urls):
    content = QMimeData()
    content.setUrls(urls)
    moves = Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
    event = QDropEvent(
        QPointF(), moves, content, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier
    )
    if window.documents.accepts(content):
        window.dropEvent(event)
        assert event.dropAction() == Qt.DropAction.CopyAction  # A move would delete the user's file.
    return event.isAccepted()


def test_a_dropped_file_opens_and_a_web_address_does_not(window, user, qtbot, project_path):
    url = QUrl.fromLocalFile(project_path)
    assert not drop(window, QUrl("https://example.invalid/data.csv"))
    user.answers.append("OK")
    drop(window, url, url)
    qtbot.waitUntil(lambda: not user.answers)
    assert ("cannot be joined" in user.read[-1], window.workspace.project) == (True, None)
    drop(window, url)
    qtbot.waitUntil(lambda: window.workspace.path == project_path)


def test_an_example_opens_from_the_start_page_and_closes_without_a_question(window, settle):
    (trucks,) = [it for it in EXAMPLES if it.key == "trucks"]
    (entry,) = [it for it in window.findChildren(StartButton) if it.accessibleName() == trucks.title]
    entry.click()
    assert settle(window).page("summary").section.findings
    assert window.close()


def test_a_history_can_be_typed_from_nothing(window, user, qtbot):
    seen = []

    def fill():
        dialog = window.findChild(TypingDialog)
        try:
            user.activate(dialog)
            for key in "Fan\t10\n25\nx":
                special = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}
                qtbot.keyClick(QApplication.focusWidget(), special.get(key, key))
            dialog.create_button.click()
            seen.append(dialog.status.text())
            dialog.grid.setFocus()
            for key in ("4", "0", Qt.Key.Key_Tab, "e"):
                qtbot.keyClick(QApplication.focusWidget(), key)
            dialog.create_button.click()
        finally:
            if dialog.isVisible():
                dialog.reject()

    QTimer.singleShot(0, fill)
    user.choose(window, "New history…")
    assert seen[0].startswith("Row 3: “x” is not a number")
    assert history(window.workspace.fleet) == [
        ("Fan", 10, "failure"),
        ("Fan", 25, "failure"),
        ("Fan", 40, "end"),
    ]
    assert (window.workspace.fleet.time_unit, window.isWindowModified()) == ("hours", True)


@pytest.mark.parametrize(
    ("name", "words"), [("cut.rocof", "cut short"), ("gone.csv", "no file"), ("", "folder")]
)
def test_bad_input_leaves_the_open_work_untouched(window, data, user, project_path, name, words):
    user.type_cell(data.events, 0, "Age (days)", "12")
    before = window.workspace.project
    project_path.with_name("cut.rocof").write_bytes(project_path.read_bytes()[:500])
    user.answers.append("OK")
    window.documents.open(project_path.parent / name)
    assert words in user.read[-1]
    assert (window.workspace.project, window.workspace.undo_stack.count()) == (before, 1)


def test_unsaved_work_is_asked_about(window, user, project_path):
    window.documents.open(project_path)
    window.workspace.set_remarks("one")
    user.answers += ["Cancel", "Cancel", "Save", "Don’t save"]
    assert not window.close()
    assert not window.workspace.open_fleet(pumps())
    assert window.workspace.project.remarks == "one"
    window.documents.open(project_path)  # Saving first must not bring back the older contents.
    assert window.workspace.project.remarks == file.load(project_path).remarks == "one"
    window.workspace.set_remarks("two")
    user.choose(window, "Close project")
    assert (window.workspace.project, window.current.key) == (None, "start")
    assert file.load(project_path).remarks == "one"


def test_a_full_disk_loses_nothing_and_offers_another_place(window, user, project_path, monkeypatch):
    window.documents.open(project_path)
    window.workspace.set_remarks("new")
    before, write = project_path.read_bytes(), archive.Writer.write

    def full_here(writer, path, document):
        if "pumps" in path.name:
            raise OSError(errno.ENOSPC, "No space left on device")
        write(writer, path, document)

    monkeypatch.setattr(archive.Writer, "write", full_here)
    user.answers += ["Save", "Cancel"]
    assert not window.close()
    assert "disk is full" in user.read[-1]
    assert window.isWindowModified()
    user.answers.append("Save elsewhere…")
    user.files.append(other := project_path.with_name("other.rocof"))
    user.choose(window, "Save")
    assert (project_path.read_bytes(), file.load(other).remarks) == (before, "new")
    assert preferences.recent_files() == [other, project_path]


def test_a_name_that_gains_its_suffix_does_not_replace_a_file_unasked(window, data, user, project_path):
    project_path.write_text("precious")
    user.files.append(project_path.with_suffix(""))
    user.answers.append("Cancel")
    user.choose(window, "Save as…")
    assert project_path.read_text() == "precious"


def test_a_slow_opening_runs_in_the_background_and_can_be_cancelled(window, data, project_path, monkeypatch):
    threads = []

    def endless(_):
        threads.append(threading.current_thread())
        while True:
            checkpoint()

    def cancel():
        if isinstance(dialog := QApplication.activeModalWidget(), QDialog) and threads:
            dialog.reject()

    monkeypatch.setattr(file, "load", endless)
    monkeypatch.setattr(waiting, "_QUIET_MILLISECONDS", 0)
    before, timer = window.workspace.project, QTimer(interval=5, timeout=cancel)
    timer.start()
    window.documents.open(project_path)
    timer.stop()
    assert threads[0] is not threading.main_thread()
    assert window.workspace.project is before


def test_a_script_is_exported_from_the_file_menu(window, data, user, qtbot, tmp_path):
    user.files.append(script := tmp_path / "analysis.py")
    user.choose(window, "Export as Python script…")
    qtbot.waitUntil(script.exists, timeout=20_000)
    assert "core.analyse" in script.read_text(encoding="utf-8")


def test_work_goes_on_when_the_source_is_on_a_drive_that_has_gone(
    window, user, importing, tmp_path, monkeypatch
):
    (source := tmp_path / "share" / "export.csv").parent.mkdir()
    source.write_text(EXPORT)
    window.workspace.opened.disconnect()
    window.documents.open(source)
    stat = os.stat

    def unreachable(path, **options):
        if str(path).startswith(str(source.parent)):
            raise PermissionError(errno.EACCES, "Access is denied")
        return stat(path, **options)

    monkeypatch.setattr(os, "stat", unreachable)
    user.files += [tmp_path / "report.pdf", tmp_path / "work.rocof", ""]
    assert Targets(window, window.workspace).file("Save", "PDF", ".pdf") == tmp_path / "report.pdf"
    assert window.documents.save()
    window.documents.reload()
    user.answers.append("OK")
    window.documents.open(source)
    assert "its folder cannot be reached" in user.read[-1]


def test_macos_does_not_open_an_argument_a_second_time(window, qtbot, monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr(window.documents, "open", lambda path: opened.append(path.name))
    finder = application._FinderFiles(window, [str(tmp_path / "main.py"), str(tmp_path / "a.csv")])
    for name in ("main.py", "a.csv", "b.csv", "a.csv"):
        finder.eventFilter(window, QFileOpenEvent(str(tmp_path / name)))
    qtbot.waitUntil(lambda: opened == ["b.csv", "a.csv"])


def test_files_that_are_dropped_together_are_joined_and_reloaded(window, user, importing, tmp_path):
    contents = {
        "2023.csv": "Asset,Date\nA,2023-12-21\nA,2023-12-31\n",
        "2024.csv": "Asset,Date\nA,2024-01-20\nA,2024-01-30\n",
        "preventive.csv": "Asset,Date\nA,2024-01-15\nA,2024-01-25\n",
    }
    for name, text in contents.items():
        (tmp_path / name).write_text(text)
    window.workspace.opened.disconnect()
    window.documents.receive([tmp_path / name for name in contents], "")
    fleet = window.workspace.fleet
    assert (fleet.time[fleet.failed].tolist(), fleet.time[fleet.maintained].tolist()) == (
        [0, 10, 30, 40],
        [25, 35],
    )
    (tmp_path / "2024.csv").write_text(contents["2024.csv"] + "A,2024-02-19\n")
    user.answers.append("Update")
    window.documents.reload()
    fleet = window.workspace.fleet
    assert (fleet.time[fleet.failed].tolist(), fleet.pm_count) == ([0, 10, 30, 40, 60], 2)
