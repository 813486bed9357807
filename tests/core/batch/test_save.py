from dataclasses import replace

import pytest

import core
from core.project.file import load, save
from tests.core.project.samples import contents, full_project, history

EXPORT = "system,time,event\nA,10,failure\nA,25,failure\nA,40,end\nB,30,failure\nB,50,end\n"


@pytest.fixture
def source(tmp_path):
    (path := tmp_path / "export.csv").write_text(EXPORT)
    return path


def test_a_saved_project_reads_like_its_source_once_that_is_gone(rocof, source):
    events, project = rocof("events", source).out, source.with_name("work.rocof")
    saved = rocof("save", source, "--to", project.with_suffix(""), "--json").json
    assert saved == {"path": str(project), "systems": 2, "failures": 3, "results": []}
    source.unlink()
    assert rocof("events", project).out == events
    assert load(project).recipe


def test_results_are_stored_with_the_options_that_gave_them(rocof, source):
    target = source.with_suffix(".rocof")
    outcome = rocof(
        "save", source, "--to", target, "--analyse", "overview", "--level", 0.8, "--remarks", "Hello"
    )
    assert "2 assets, 3 failures and the results of overview" in outcome.out
    project, expected = load(target), core.analyse(core.read(source), "overview", level=0.8)
    assert (project.is_current("overview"), project.remarks) == (True, "Hello")
    assert contents(project.results["overview"].section.charts) == contents(expected.charts)
    assert rocof("save", target, "--to", target, "--level", 0.9, "--json").json["results"] == []


def test_commands_get_the_data_after_edits_and_filter(rocof, tmp_path):
    save(full_project(), first := tmp_path / "first.rocof")
    assert rocof("save", first, "--to", tmp_path / "second.rocof").code == 0
    assert contents(replace(load(tmp_path / "second.rocof"), forecasts=())) == contents(load(first))
    assert history(core.read(first)) == history(full_project().fleet)


def test_the_data_file_is_never_replaced(rocof, source):
    outcome = rocof("save", source, "--to", source)
    assert (outcome.code, "is not a project" in outcome.err, source.read_text()) == (2, True, EXPORT)


def test_an_unknown_analysis_writes_nothing(rocof, source):
    outcome = rocof("save", source, "--to", source.with_suffix(".rocof"), "--analyse", "everything")
    assert (outcome.code, "no analysis “everything”" in outcome.err) == (2, True)
    assert list(source.parent.iterdir()) == [source]


def test_a_script_is_told_of_a_misspelt_setting(source):
    with pytest.raises(core.InputError, match=r"no setting “levle”.*level"):
        core.analyse(core.read(source), "overview", levle=0.9)
