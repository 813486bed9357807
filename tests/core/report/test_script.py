import runpy
from dataclasses import replace

from core.history.fleet import Event
from core.project.dataset import Dataset
from core.project.edits import AddEvent
from core.report.composing import compose
from core.report.script import write_script
from core.report.settings import ReportSettings
from core.selection.selection import Selection
from tests.core.project.samples import contents
from tests.reports import pumps


def test_the_script_gives_the_reports_numbers_after_edits_filters_and_a_move(tmp_path, capsys):
    project = pumps().with_settings("overview", {"level": 0.8, "seed": 7})
    changes = {"edits": (AddEvent("A", 10.0, Event.FAILURE),), "filter": Selection(systems=("A", "B", "D"))}
    project = replace(project, data=Dataset(replace(project.data.revision, **changes)))
    (tmp_path / "first").mkdir()
    write_script(project, ("overview", "covariates"), tmp_path / "first" / "it's 泵.py")
    (tmp_path / "first").rename(tmp_path / "second")

    script = runpy.run_path(str(tmp_path / "second" / "it's 泵.py"))

    expected = compose(project, ReportSettings(sections=("overview",))).sections[0]
    assert (script["fleet"].system_count, script["fleet"].failure_count) == (3, 16)
    assert contents(script["results"]["overview"].tables) == contents(expected.tables)
    assert "Lower 80%" in repr(expected.tables)
    printed = capsys.readouterr().out
    assert expected.findings[0].headline in printed
    assert "\ncovariates: " in printed
