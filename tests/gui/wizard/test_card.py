"""The reading card, driven as a user would. Right values are counted by hand from the rows below."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel

from gui.wizard import ImportWizard
from gui.wizard.card.sampled import SAMPLES as SAMPLE_CELLS
from tests.core.importing.test_samples import SAMPLES

ORDERS = """Equipment,Line,Date,Order type,Downtime (h),Cost,Description
A,North,2024-01-20,PM01,2,100,Seal leaking
A,North,2024-02-20,PM02,1,10,Monthly service
B,North,2024-03-20,PM01,4,300,Motor burnt out
A,North,2024-03-25,,3,50,Belt torn
C,South,2024-03-30,PM02,1,10,Monthly service
"""
MANY = "Equipment,Date,Order type,Description\n" + "".join(
    f"A,2024-01-{day:02},{'ZK' if day % 3 else 'ZQ'}{day:02},{'Oil changed' if day < 3 else 'Stuck'}\n"
    for day in range(1, 31)
)


def counts(user):
    fleet = user.wizard.draft.imported.fleet
    return fleet.failure_count, fleet.pm_count


def test_a_doubtful_line_is_marked_and_one_tick_settles_it(opens):
    user = opens(text=ORDERS)
    assert (user.gives("failures"), user.wizard.import_button.isEnabled()) == ("Needs you", False)
    assert (user.gives("assets"), user.gives("downtime")) == ("3, such as A", "Up to 11 h, typically 2 h")
    user.tick("PM01")
    assert (user.gives("failures"), user.gives("cost")) == ("2 failures", "400, typically 200")
    user.tick("PM02", column=1)
    user.tick("")
    assert counts(user) == (3, 2)
    user.tick("PM01")
    assert counts(user) == (1, 2)
    assert user.imports()["A"][:2] == ([65], [31])


def test_a_line_is_corrected_from_a_list_with_sample_cells(opens):
    user = opens(text=ORDERS)
    user.tick("PM01")
    box = user.wizard.card.rows["assets"].controls["system"]
    assert box.itemData(box.findText("Line"), SAMPLE_CELLS).endswith("2 different: North · South")
    user.select("assets", "system", "Line")
    assert user.gives("assets") == "2, such as North"
    user.click(user.wizard.undo_button)
    assert (box.currentText(), user.gives("assets")) == ("Equipment", "3, such as A")


def test_many_codes_can_be_searched_and_marked_together(opens):
    user = opens(text=MANY)
    codes = user.wizard.card.codes
    codes.search.setText("zq")
    user.press("10 codes found: Failures")
    assert counts(user) == (10, 0)
    codes.search.setText("oil")
    user.press("2 codes found: Preventive")
    assert counts(user) == (10, 2)
    codes.search.clear()
    assert (codes.model.rowCount(), codes.buttons["ignore"].isChecked()) == (30, True)


def test_all_the_rest_and_every_row(opens):
    user = opens(text=MANY)
    user.tick("ZK01", column=1)
    user.press("All the rest: Failures")
    assert counts(user) == (29, 1)
    user.tick("ZK02")
    assert counts(user) == (28, 1)
    user.select("failures", "event", "Every row")
    assert (counts(user), user.wizard.card.codes.isVisible()) == ((30, 0), False)


def test_the_unit_of_downtime_and_overlapping_stops_are_chosen_on_the_card(opens):
    rows = "A,2024-01-20 08:00,2\nA,2024-01-20 09:00,2\nA,2024-02-20 08:00,5\n"
    user = opens(text=f"Machine,Date,Downtime (h)\n{rows}")
    assert (user.gives("failures"), user.gives("downtime")) == ("2 failures", "8 h, typically 4 h")
    user.select("failures", "stops", "kept apart")
    user.select("downtime", "downtime_unit", "days")
    assert (user.gives("failures"), user.gives("downtime")) == ("3 failures", "216 h, typically 48 h")


def test_the_card_works_by_keyboard(opens, qtbot):
    user = opens(text=ORDERS)
    table = user.wizard.card.codes.table
    assert user.wizard.focusWidget() is table
    for key in (Qt.Key.Key_Space, Qt.Key.Key_Down, Qt.Key.Key_Right, Qt.Key.Key_Space):
        qtbot.keyClick(table, key)
        user.wait()
    assert (counts(user), user.wizard.focusWidget()) == ((2, 2), table)
    box = user.wizard.card.rows["assets"].controls["system"]
    qtbot.keyClick(box, Qt.Key.Key_Down)
    assert (box.view().isVisible(), box.currentText()) == (True, "Equipment")
    box.hidePopup()
    qtbot.keyClick(table, Qt.Key.Key_Return)
    assert user.wizard.fleet.failure_count == 2


def test_the_period_and_a_common_end_are_typed_on_the_card(opens, qtbot):
    def typed(user, slot, text):
        qtbot.keyClicks(field := user.wizard.card.rows["records"].controls[slot], text)
        qtbot.keyClick(field, Qt.Key.Key_Tab)
        field.editingFinished.emit()
        user.wait()

    user = opens(text="Asset,Date\nA,2024-01-20\nA,2024-02-20\nA,2024-03-20\n")
    typed(user, "since", "2024-02-01")
    assert user.gives("records") == "3 rows: 2 used, 1 left out"
    chart = {series.label: series for series in user.wizard.card.chart.chart.series}
    assert chart["Analysed"].x.astype("datetime64[s]").astype(str)[0].startswith("2024-02-01")
    user = opens(text="Unit,Hours\nA,10\nA,25\n")
    typed(user, "end_age", "90")
    assert user.imports() == {"A": ([10, 25], [], 90)}


def test_a_question_with_no_line_gets_its_own(opens):
    user = opens(text="system,time,event\nA,1,failure\nA,see log,failure\nA,9,end\n")
    assert user.wizard.focusWidget() is user.wizard.card.rows["skip_unreadable"].answer_buttons[0]
    user.press("Leave such rows out")
    assert user.wizard.focusWidget() is user.wizard.import_button
    assert user.imports() == {"A": ([1], [], 9)}


def test_an_asset_list_dropped_on_the_card_joins_it(opens):
    user = opens("title_and_two_sheets.xlsx")
    user.drop(SAMPLES / "assets.csv")
    assert (user.wizard.step, user.gives("asset-list")) == (user.wizard.card, "4 rows in assets.csv")


@pytest.mark.parametrize(
    ("newer", "named"),
    [
        (ORDERS + "B,North,2024-04-20,PM01,1,5,Fuse\n", ""),
        (ORDERS + "B,North,2024-04-20,PM07,1,5,Fuse\n", "the new code “PM07”"),
        (ORDERS.replace("\nA,", "\nX,").replace("\nB,", "\nY,").replace("\nC,", "\nZ,"), "other assets"),
        (ORDERS + "B,North,soon,PM01,1,5,Fuse\n", "a question"),
    ],
    ids=range(4),
)
def test_a_remembered_file_skips_the_card_unless_it_has_changed(opens, newer, named):
    first = opens(text=ORDERS, may_skip=True)
    first.tick("PM01")
    first.imports()
    wizard = opens(text=newer, may_skip=True).wizard
    assert (wizard.was_skipped, wizard.isVisible()) == (not named, bool(named))
    assert named in wizard.notice.text() if named else wizard.fleet.failure_count == 3


def test_a_changed_import_is_what_is_remembered(opens):
    first = opens(text=ORDERS)
    first.tick("PM01")
    first.imports()
    again = opens(text=ORDERS, recipe=first.wizard.recipe)
    again.tick("PM02")
    again.imports()
    assert opens(text=ORDERS, may_skip=True).wizard.fleet.failure_count == 4


def test_the_card_fits_a_small_screen_and_shows_text_as_typed(show, settle):
    wizard = settle(show(ImportWizard(text=ORDERS.replace("\nA,", "\n<b>A</b>,")), (1320, 698)))
    QApplication.processEvents()
    last = wizard.card.rows["records"]
    assert last.visibleRegion().boundingRect().height() == last.height()
    marked = [label for label in wizard.card.findChildren(QLabel) if "<b>" in label.text()]
    assert {label.textFormat() for label in marked} == {Qt.TextFormat.PlainText}
