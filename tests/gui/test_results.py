import itertools
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QTextDocument, QTextDocumentFragment
from PySide6.QtWidgets import QApplication, QLabel

from core.sections.blocks import Column, Finding, Style, Table
from gui import theme
from gui.results import TableView
from gui.results.copying import copy_cells
from gui.results.section import SectionView
from tests.gui.gallery import AWKWARD, CHARTS, SECTION, TABLE


@pytest.fixture
def view(show):
    view = show(SectionView(), (900, 500))
    view.show_section(SECTION)
    return view


def texts(widget):
    QApplication.processEvents()
    return [label.text() for label in widget.findChildren(QLabel) if label.isVisible()]


def first_column(table_view):
    model = table_view.model()
    return [model.index(row, 0).data() for row in range(model.rowCount())]


def test_notes_stand_beside_what_they_concern_and_none_is_lost(view):
    view.resize(900, 1000)
    assert texts(view.findings)[-2:] == ["There are few failures.", "The curve is thinned."]
    assert "One limit is infinite." not in texts(view)
    view.choose_chart("forest")
    assert "One limit is infinite." in texts(view.charts)


def test_no_label_reads_markup(view):
    assert {label.textFormat() for label in view.findChildren(QLabel)} == {Qt.TextFormat.PlainText}
    assert QTextDocumentFragment.fromHtml(theme.tooltip(AWKWARD[0])).toPlainText() == AWKWARD[0]


def test_many_findings_fold_away(view):
    view.show_section(replace(SECTION, findings=tuple(Finding(f"F{n}") for n in range(6)), notes=()))
    assert texts(view.findings) == ["F0"]
    view.resize(900, 1000)
    assert texts(view.findings) == ["F0", "F1"]


def test_where_room_is_short_the_notes_are_one_line_that_opens(view):
    fold = view.findings.notes.fold
    assert fold.button.text() == "2 notes: There are few failures."
    fold.button.click()
    assert texts(view.findings)[-2:] == ["There are few failures.", "The curve is thinned."]


def test_an_update_keeps_tab_sorting_and_scroll_position(view, qtbot):
    view.resize(900, 400)
    view.choose_chart("bars")
    view.tables.view.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    bar = view.scroller.verticalScrollBar()
    qtbot.waitUntil(lambda: bar.maximum() > 150)
    bar.setValue(150)
    view.show_section(replace(SECTION, charts=CHARTS[:1]))
    view.show_section(replace(SECTION, findings=SECTION.findings[::-1], tables=(replace(TABLE),)))
    qtbot.wait(20)
    assert (view.charts.view.chart.key, bar.value()) == ("bars", 150)
    assert first_column(view.tables.view) == [AWKWARD[2], AWKWARD[0], AWKWARD[1]]


def test_a_replaced_chart_lasts_until_it_is_restored(view):
    live = replace(CHARTS[0], caption="Moved")
    view.replace_chart(live)
    assert view.charts.view.chart is live
    view.restore_charts()
    assert view.charts.view.chart is CHARTS[0]


def test_an_activated_row_is_named_by_its_place_before_sorting(view, qtbot):
    table = view.tables.view
    table.sortByColumn(1, Qt.SortOrder.AscendingOrder)
    table.setCurrentIndex(table.model().index(0, 0))
    with qtbot.waitSignal(view.row_activated) as signal:
        table.activated.emit(table.currentIndex())
    assert signal.args == ["systems", 1]


def test_every_row_of_a_short_table_is_in_sight(view):
    table = view.tables.view
    for key in ("systems", "long"):
        view.choose_table(key)
        QApplication.processEvents()
        heights = [table.rowHeight(row) for row in range(len(table.table.rows))]
        assert min(heights) > table.fontMetrics().height()
        assert sum(heights) <= table.viewport().height()
        assert table.horizontalScrollBar().maximum() == 0


def test_names_sort_by_their_numbers_and_blanks_go_last(show):
    table = show(TableView())
    table.show_table(Table("t", "", (Column("Name", Style.TEXT),), (("P10",), (None,), ("p2",), ("P1",))))
    table.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    assert first_column(table) == ["P10", "p2", "P1", ""]


def test_a_table_copies_at_full_precision_without_formulas(view, monkeypatch):
    expected = (
        "System\tFailures above the fleet's rate\tp\n"
        "<b>Pump</b>\t0.6666666666666666\t0.0004\n'=1+1\t-1.5\t\n水泵 & fan\t10\t0.2\n"
    )
    for select in (view.tables.view.clearSelection, view.tables.view.selectAll):
        select()
        view.tables.view.copy()
        assert QApplication.clipboard().text().replace(",", ".") == expected


def test_copied_text_cannot_start_a_formula_or_a_cell():
    copy_cells([["+A1", " =A1", "@x", "-1+2", "-1.5", "a\t=1"]])
    assert QApplication.clipboard().text() == "'+A1\t' =A1\t'@x\t'-1+2\t-1.5\t\"a\t=1\"\n"


@pytest.mark.parametrize("shades", [theme.LIGHT, theme.DARK])
def test_text_has_the_contrast_that_wcag_asks(shades):
    def luminance(name):
        parts = QColor(getattr(shades, name)).getRgbF()[:3]
        linear = [part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    pairs = [
        (text, ground) for text in ("ink", "muted", "accent", "danger") for ground in ("window", "surface")
    ]
    pairs += [("on_accent", "action"), ("accent", "accent_soft"), ("ink", "warning_soft")]
    for pair in pairs:
        darker, lighter = sorted(map(luminance, pair))
        assert lighter / darker >= 4.5, pair


def test_a_table_also_copies_formatted_as_on_screen(view):
    view.tables.view.copy_table()
    pasted = QApplication.clipboard().mimeData().html()
    document = QTextDocument()
    document.setHtml(pasted)
    [table] = document.rootFrame().childFrames()
    model = view.tables.view.model()
    for row, column in itertools.product(range(3), range(3)):
        cell = table.cellAt(row + 1, column).firstCursorPosition().block().text()
        assert cell.replace("-", "−") == model.index(row, column).data()
    assert "mso-number-format:'\\@'\">=1+1</td>" in pasted
    assert 'x:num="0.6666666666666666"' in pasted and "mso-number-format:'0\\.0000'\">0.6667<" in pasted
