"""The wizard, driven as a user would. Right fleets come from the samples' expected.json, or by hand."""

import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMenu

from gui.wizard import ImportWizard
from tests.core.importing.test_samples import SAMPLES
from tests.samples import shared_path

PUMPS = {
    "007": ([200, 333, 520], [], 580),
    "P-101": ([120, 310, 455, 1290], [], 1400),
    "P-102": ([75, 410], [], 540),
    "P-103": ([], [], 600),
}
MAINTAINED_PUMPS = {**PUMPS, "007": ([200, 333, 520], [365], 580)}
ORDERS = "Asset,Date,Order type\nA,2024-01-20,PM01\nA,2024-02-20,PM02\nB,2024-03-20,PM01\nB,2024-03-25,PM09\n"
JOBS = """WONUM,ASSETNUM,STATUS,REPORTDATE
5001,A,COMP,2024-01-20
5001,A,COMP,2024-01-20
5002,B,COMP,2024-02-20
5003,A,CAN,2024-03-15
5004,A,COMP,2024-03-20
"""


@pytest.mark.parametrize(
    "sample",
    ["zero_is_failure.csv", "start_stop.csv", "really_html.xls"],
)
def test_a_clean_file_takes_one_click(opens, sample):
    user = opens(sample)
    assert user.wizard.step is user.wizard.card
    assert user.wizard.focusWidget() is user.wizard.import_button
    assert "4 assets and 9 failures" in user.reads()
    assert user.imports() == PUMPS


def test_a_column_per_system_can_be_given_a_common_end(opens):
    user = opens("column_per_system.csv")
    user.press("  Time")
    user.type("end_age", "1500")
    user.type("unit", "km")
    assert user.wizard.step is user.wizard.ages
    assert user.imports() == {name: (times, [], 1500) for name, (times, _, _) in PUMPS.items() if times}
    assert user.wizard.fleet.time_unit == "km"


@pytest.mark.parametrize("sample", ["title_and_two_sheets.xlsx", "sap_list.txt"])
def test_work_orders_with_an_asset_list(opens, sample):
    user = opens(sample)
    if sample == "sap_list.txt":
        user.name_codes(PM02="failure", PM03="pm")
    user.press("  Assets")
    user.drop(SAMPLES / "assets.csv")
    assert "assets.csv lists 4 assets." in user.reads()
    user.click(user.wizard.next_button)
    user.type("until", "2024-12-31")
    user.click(user.wizard.next_button)
    assert user.imports() == MAINTAINED_PUMPS


def test_the_excavators_need_only_their_codes_and_every_row_is_accounted_for(opens):
    user = opens(path=shared_path("data/excavator_work_orders.csv"))
    wizard = user.wizard
    user.press("Codes")
    assert (wizard.step, wizard.import_button.isEnabled()) == (wizard.codes, False)
    assert "5,216 rows" in user.reads()
    user.press("PM01: Failure")
    user.press("PM02: Preventive")
    user.click(wizard.codes.rest_button)
    assert wizard.import_button.isEnabled()
    user.press("Period")
    assert wizard.preview.charts.view.chart.key == "windows"
    plausible = wizard.draft.imported.fleet.exposure
    user.pick(user.field("windows"), "common")
    assert 1 - plausible / wizard.draft.imported.fleet.exposure == pytest.approx(0.46, abs=0.01)
    user.click(wizard.undo_button)
    user.click(wizard.next_button)
    assert "5 assets, 5,213 failures" in user.reads()
    assert "What became of the 5,485 rows | 5,365 | used" in user.reads()
    assert sum(sheet.numbers.size for sheet in wizard.draft.sheets if "left out" in sheet.title) == 120
    user.press("Show the rows left out")
    assert "left out" in wizard.preview.rows.sheet.title


@pytest.mark.parametrize(
    ("sample", "named"),
    [
        ("failure_after_end.csv", ["B2", "end"]),
        ("negative_age.csv", ["-4", "row 4"]),
        ("text_for_age.csv", ["see log", "row 4"]),
        ("day_or_month.csv", ["day", "month"]),
    ],
)
def test_a_faulty_file_cannot_be_imported_and_says_why(opens, sample, named):
    user = opens(sample)
    assert all(word in user.reads().lower() or word in user.reads() for word in named)
    assert "--" not in user.reads()
    user.wizard.accept()
    assert (user.wizard.import_button.isEnabled(), user.wizard.fleet) == (False, None)


def test_a_doubtful_cell_is_marked_and_its_row_can_be_left_out(opens):
    user = opens(text="system,time,event\nA,1,failure\nA,see log,failure\nA,5,failure\nA,9,end\n")
    user.press("Check")
    sheet = user.wizard.preview.rows.sheet
    cells = [sheet.cell(row, column) for row in range(sheet.numbers.size) for column in range(3)]
    assert [cell.text for cell in cells if cell.look == "doubtful"] == ["see log"]
    user.click(user.wizard.step.answer_buttons[0])
    assert user.imports() == {"A": ([1, 5], [], 9)}


def test_a_question_is_settled_by_its_button(opens):
    user = opens(text="asset,date,event\nA,01/02/2024,failure\nA,03/02/2024,failure\n")
    user.press("Period")
    assert len(user.wizard.step.answer_buttons) == 2
    user.press("Day first: 1 February 2024")
    assert user.imports()["A"][2] == 2


def test_each_answer_shows_what_it_would_give(opens):
    user = opens(text="asset,date,event\nA,01/02/2024,failure\nA,03/02/2024,failure\n")
    # From 1 to 3 February, or from 2 January to 2 March of a leap year.
    first, second = (button.outcome.text() for button in user.wizard.card.rows["time"].answer_buttons)
    assert ("1 asset, 2 failures in 2 days" in first, "in 60 days" in second) == (True, True)


def test_stray_records_are_drawn_and_can_be_kept(opens):
    user = opens("field/stray_early_records.csv")
    assert user.wizard.card.chart.chart.series[-1].y.sum() == 28
    assert user.gives("failures") == "25 failures"
    user.select("records", "windows", "Everything")
    assert user.gives("failures") == "28 failures"


def test_dated_spells_can_be_given_a_period(opens):
    user = opens("field/dated_spells.csv")
    assert [step.name for step in user.wizard.steps][-2:] == ["Period", "Check"]
    assert user.wizard.card.rows["records"].controls.keys() == {"since", "until"}


def test_codes_come_with_example_descriptions(opens):
    texts = ["Description", "Seal leaking badly", "Monthly service", "Motor burnt out", "Paint the guard"]
    user = opens(
        text="".join(f"{row},{text}\n" for row, text in zip(ORDERS.splitlines(), texts, strict=True))
    )
    user.press("Codes")
    assert user.wizard.codes.codes.row("PM02").examples.text() == "“Monthly service”"


def test_the_account_leads_to_its_rows(opens):
    user = opens(text=JOBS)
    user.press("Check")
    preview = user.wizard.preview
    for link, numbers in (("used", [2, 4, 6]), ("joined", [3]), ("left out", [5])):
        user.press(f"Show the rows {link}")
        assert preview.rows.sheet.numbers.tolist() == numbers
    steps = {series.label: series.y.tolist() for series in preview.charts.view.chart.series if series.label}
    # January, February, March, and the end of March.
    assert steps == {"Used": [1, 1, 1, 0], "With those joined or left out": [2, 1, 2, 0]}


def test_further_sheets_can_be_ticked_and_unticked(opens):
    user = opens("exports/sheet_per_year.xlsx")
    user.press("Table")
    both = user.wizard.draft.imported.fleet.failure_count
    user.field("more_sheets").item(0).setCheckState(Qt.CheckState.Unchecked)
    user.wait()
    first = user.wizard.draft.imported.fleet.failure_count
    user.field("more_sheets").item(0).setCheckState(Qt.CheckState.Checked)
    user.wait()
    assert (both, first, user.wizard.draft.imported.fleet.failure_count) == (9, 5, 9)


def test_a_dropped_file_is_joined_and_can_be_called_preventive_work(opens, tmp_path):
    (other := tmp_path / "more.csv").write_text("Asset,Date\nA,2024-01-25\nA,2024-01-27\n")
    user = opens(text="Asset,Date\nA,2024-01-20\nA,2024-01-30\n")
    user.press("Check")
    user.drop(other)
    assert user.wizard.draft.imported.fleet.failure_count == 4
    user.pick(user.wizard.table.others.files.row(str(other)).choice, "pm_files")
    assert user.imports() == {"A": ([0, 10], [5, 7], 10)}


@pytest.mark.parametrize(
    ("text", "step", "span", "exposures"),
    [
        ("system,time,event\nA,5,failure\nA,50,end\nB,50,end\n", "Time", ("B", "10", "30"), (100, 80)),
        (
            "Asset,Date\nA,2024-01-20\nB,2024-01-25\nB,2024-03-15\nA,2024-03-20\n",
            "Period",
            ("", "2024-02", "2024-02"),
            (120, 62),
        ),
    ],
)
def test_lost_records_are_taken_out_of_the_exposure(opens, text, step, span, exposures):
    user = opens(text=text)
    user.press(step)
    user.press("Records were lost")
    lost = user.wizard.step.lost_time
    for edit, typed in zip((lost.system, lost.start, lost.stop), span, strict=True):
        edit.setText(typed)
    user.click(lost.add_button)
    shortened = user.wizard.draft.imported.fleet.exposure
    user.press("Remove")
    assert (user.wizard.draft.imported.fleet.exposure, shortened) == exposures


def test_back_loses_nothing(opens):
    user = opens(text=ORDERS)
    user.name_codes(PM01="failure", PM02="pm", PM09="ignore")
    user.press("Period")
    user.type("until", "2024-12-31")
    before = user.wizard.draft.proposal.recipe
    while user.wizard.back_button.isVisible():
        user.click(user.wizard.back_button)
    user.press("Table")
    while user.wizard.next_button.isEnabled():
        user.click(user.wizard.next_button)
    assert user.wizard.draft.proposal.recipe == before
    user.click(user.wizard.back_button)
    assert user.field("until").text() == "2024-12-31"


def test_a_choice_that_fails_stays_in_sight_and_can_be_undone(opens):
    user = opens(text=ORDERS)
    user.name_codes(PM01="failure", PM02="pm", PM09="ignore")
    user.press("Period")
    user.type("until", "soon")
    assert "soon" in user.wizard.problem.text()
    assert (user.field("until").text(), user.wizard.import_button.isEnabled()) == ("soon", False)
    user.click(user.wizard.undo_button)
    assert (user.field("until").text(), user.wizard.import_button.isEnabled()) == ("", True)


def test_the_preview_chooses_the_header_row_and_a_role(opens):
    user = opens(text="system,time,event\nunit,first,second\nA,1,10\nA,2,20\n")
    table = user.wizard.preview.rows.table
    user.press("Table")
    table.verticalHeader().sectionClicked.emit(1)
    user.wait()
    user.click(user.wizard.next_button)
    user.pick(user.field("layout"), "ages")
    user.pick(user.wizard.columns.roles.row("unit").choice, "system")
    table.horizontalHeader().sectionClicked.emit(2)
    menu = next(menu for menu in user.wizard.findChildren(QMenu) if menu.isVisible())
    next(action for action in menu.actions() if action.text() == "Age or time").trigger()
    menu.close()
    user.wait()
    assert user.imports() == {"A": ([10, 20], [], 20)}


def test_next_months_export_takes_one_click_unless_the_user_starts_afresh(opens):
    user = opens(text=ORDERS)
    user.name_codes(PM01="failure", PM02="pm", PM09="ignore")
    user.press("Period")
    user.type("until", "2024-03-31")
    user.imports()
    newer = ORDERS + "A,2024-04-20,PM01\n"
    user = opens(text=newer)
    assert "before" in user.wizard.notice.text()
    assert len(user.imports()["A"][0]) == 2
    user = opens(text=newer)
    user.click(user.wizard.afresh_button)
    assert not user.wizard.import_button.isEnabled()


def test_a_saved_recipe_serves_the_wizard_and_the_command_line(opens, tmp_path, rocof):
    data, recipe = tmp_path / "orders.csv", tmp_path / "recipe.json"
    data.write_text(ORDERS)
    user = opens(path=data)
    user.name_codes(PM01="ignore", PM02="failure", PM09="failure")
    user.wizard.save_recipe(recipe)
    assert rocof("describe", data, "--recipe", recipe, "--json").json["failures"] == 2
    dropped = opens(path=data)
    dropped.drop(recipe)
    given = opens(path=data, recipe=json.loads(recipe.read_text()))
    assert dropped.imports() == given.imports() == user.imports()
    assert user.wizard.recipe["codes"]["PM02"] == "failure"


def test_a_recipe_for_another_file_is_explained_and_can_be_dropped(opens):
    user = opens(text="system,time,event\nA,5,end\n", recipe={"version": 1, "roles": {"Km": "time"}})
    assert ("no column “Km”" in user.reads(), user.wizard.import_button.isEnabled()) == (True, False)
    user.press("Start afresh")
    assert user.imports() == {"A": ([], [], 5)}


def test_an_unreadable_file_is_explained(opens, tmp_path):
    (tmp_path / "b.csv").touch()
    assert "empty" in opens(path=tmp_path / "b.csv").reads()
    assert "cannot be opened" in opens(path=tmp_path / "absent.csv").reads()


def test_closing_while_it_reads_leaves_nothing_behind(show):
    wizard = show(ImportWizard(text=ORDERS))
    wizard.reject()
    assert (wizard.runner.busy, wizard.fleet) == (False, None)


def test_every_step_fits_a_small_screen_and_shows_text_as_typed(opens):
    user = opens(text=ORDERS.replace("Asset", "Asset,<b>x</b>").replace(",2024", ",y,2024"))
    user.name_codes(PM01="failure", PM02="pm", PM09="ignore")
    for step in user.wizard.steps:
        user.press(step.name)
        assert step.minimumSizeHint().width() <= step.parentWidget().width()
    least = user.wizard.minimumSizeHint()
    assert least.width() <= 1100
    assert least.height() <= 640
    marked = [label for label in user.wizard.findChildren(QLabel) if "<b>" in label.text()]
    assert {label.textFormat() for label in marked} == {Qt.TextFormat.PlainText}
