"""A part chosen and corrected in the real window, and next month's export."""

from core.parts.rules import PartRule
from core.project.opening import open_project
from tests.gui.window.conftest import column

EXPORT = (
    "system,time,event,description\nA,1,failure,hose\nA,2,failure,Pipe leak\nA,3,failure,horn\nA,9,end,\n"
)


def test_the_other_pages_follow_the_part_and_rules_survive_a_reload(new_window, settle, tmp_path):
    (source := tmp_path / "export.csv").write_text(EXPORT)
    window = new_window()
    window.workspace.open_project(open_project(source).with_settings("parts", {"forecast": False}))
    window.show_page("parts")
    settle(window).page("parts").by_part.add_rules((PartRule("hose", part="pipe"),))
    window.show_page("overview")
    assert settle(window).page("overview").section.values["failures"] == 2
    assert [chip.words for chip in window.filter_bar.chips] == ["part “hose”"]

    source.write_text(EXPORT + "A,5,failure,Cracked pipes\n")
    window.documents.reload()
    window.show_page("data")
    data = settle(window).page("data")
    assert column(data.events, "Age") == ["1", "2", "5", "9"]
    assert window.workspace.project.recipe["part_rules"][0]["into"] == "hose"
    window.filter_bar.chips[0].click()
    assert settle(window).workspace.fleet.failure_count == 4
