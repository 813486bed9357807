"""The Review page in the real window."""

from pypdf import PdfReader
from PySide6.QtCore import Qt

from core.project.file import load, save
from core.project.project import Project
from tests.core.analyses.test_review import flare, orders, read


def test_a_line_opens_its_orders_and_its_remark_is_saved_and_printed(window, user, settle, qtbot, tmp_path):
    window.workspace.opened.disconnect()
    window.workspace.open_project(Project.of(read(orders(more=flare("2024-02")), "2024-02-29")))
    window.show_page("review")
    page = settle(window).page("review")
    (row,) = [it for it in page.agenda.rows.values() if it.line.text.startswith("P-3: 10 failures")]
    row.orders_button.click()
    assert len(row.orders.view.table.rows) == 10

    row.remark_button.click()
    qtbot.keyClicks(row.remark, "<b>Realigned</b>")
    qtbot.keyClick(row.remark, Qt.Key.Key_Return)
    assert settle(window).page("review").agenda.rows[row.line.key] is row
    save(window.workspace.project, tmp_path / "plant.rocof")
    assert load(tmp_path / "plant.rocof").settings["review"]["remarks"] == [
        [row.line.key, "<b>Realigned</b>"]
    ]

    user.files.append(tmp_path / "review.pdf")
    page.pdf_button.click()
    (printed,) = PdfReader(tmp_path / "review.pdf").pages
    assert "<b>Realigned</b>" in printed.extract_text()

    window.workspace.undo_stack.undo()
    assert settle(window).page("review").agenda.rows[row.line.key].remark.text() == ""
