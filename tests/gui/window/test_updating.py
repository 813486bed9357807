"""The monthly routine in the real window."""

from core.project.file import load, save
from tests.core.project.exports import export, orders, project_of

ORDERS = orders(count=150)


def opened(window, path):
    window.workspace.opened.disconnect()
    window.documents.open(path)
    return window


def test_an_update_is_shown_before_it_is_accepted_and_can_be_undone(window, user, tmp_path):
    source = export(ORDERS, tmp_path / "orders.csv", before="2023")
    save(project_of(source), path := tmp_path / "plant.rocof")
    before = opened(window, path).workspace.project
    export(ORDERS, source, since="2021")
    user.answers.append("Cancel")
    window.documents.reload()
    assert f"{((ORDERS.Date >= '2023') & (ORDERS.Type != 'Project')).sum()} new, 0 changed" in user.read[-1]
    assert window.workspace.project is before
    for answers, since in ((["Use this export alone", "Update"], "2021"), (["Update"], "2020")):
        window.workspace.undo_stack.undo()
        user.answers += answers
        window.documents.reload()
        expected = ((ORDERS.Date >= since) & (ORDERS.Type == "Breakdown")).sum()
        assert window.workspace.fleet.failure_count == expected
    assert window.documents.save() and not window.workspace.is_modified
    assert [it.data_end[:4] for it in load(path).forecasts] == ["2022", "2023"]


def test_a_second_window_does_not_save_over_the_first(new_window, user, project_path, tmp_path):
    first, second = opened(new_window(), project_path), opened(new_window(), project_path)
    for remarks in ("Draft", "First"):
        first.workspace.set_remarks(remarks)
        assert first.documents.save()
    second.workspace.set_remarks("Second")
    user.answers += ["Cancel", "Save as…"]
    user.files.append(tmp_path / "mine.rocof")
    assert not second.documents.save() and second.workspace.is_modified
    assert "has changed since you opened it" in user.read[-1]
    assert second.documents.save()
    assert (load(project_path).remarks, load(tmp_path / "mine.rocof").remarks) == ("First", "Second")


def test_looking_at_pages_modifies_nothing(window, settle, project_path):
    window.documents.open(project_path)
    for key in ("overview", "models", "forecast", "data", "report"):
        window.show_page(key)
        settle(window)
    assert {"overview", "forecast"} <= window.workspace.project.results.keys()
    assert not window.isWindowModified()
