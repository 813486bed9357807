import math
from dataclasses import replace

import pytest

from core.analyses.registry import analysis
from core.project.dataset import Dataset
from core.project.project import Project
from core.report.account import row_ranges
from core.report.composing import compose
from core.report.settings import ReportSettings, read_logo, suggested_sections
from core.runtime.errors import InputError
from core.sections.blocks import Finding, Question, Section
from core.selection.selection import Selection
from tests.reports import pumps, report_of
from tests.samples import fleet_of_rows

OVERVIEW = ReportSettings(sections=("overview",))
STORED = Section("overview", "Overview", (Finding("Stored.", question=Question.TREND),))


def with_stored_overview():
    return pumps().with_result("overview", STORED, analysis("overview").settings())


def narrowed(project):
    return replace(
        project, data=Dataset(replace(project.data.revision, filter=Selection(systems=("A", "B"))))
    )


def test_each_question_is_answered_or_says_why_not():
    answers = report_of(STORED, Section("models", "Models")).answers
    assert [answer.question for answer in answers] == list(Question)
    assert [answer.sources for answer in answers] == [("overview",), (), (), (), (), ()]
    assert [answer.findings[0].headline for answer in answers] == [
        "Stored.",
        "This could not be answered.",
        "The data cannot say.",
        "Not answered in this report.",
        "Not answered in this report.",
        "Not answered in this report.",
    ]
    assert "cost of an overhaul" in answers[4].findings[0].detail


def test_the_section_meant_for_a_question_leads_its_answer():
    def answering(key):
        return Section(key, key, (Finding("Aside."), Finding(key, question=Question.DRIVERS)))

    answer = report_of(answering("models"), answering("covariates")).answers[2]
    assert [finding.headline for finding in answer.findings] == ["covariates", "models"]


def test_a_current_result_is_reused_and_a_stale_one_is_not():
    project = with_stored_overview()
    assert compose(project, OVERVIEW).sections == (STORED,)
    for changed in (project.with_settings("overview", {"level": 0.9}), narrowed(project)):
        assert compose(changed, OVERVIEW).sections[0].charts


def test_the_summarys_evidence_is_never_a_stored_result_which_an_earlier_release_may_have_made():
    sections = {
        section.key: section for section in compose(with_stored_overview(), ReportSettings()).sections
    }
    assert sections["overview"].charts


def test_a_section_that_refuses_becomes_a_sentence_and_the_rest_go_on():
    project = pumps().with_settings("overview", {"group": "site"})
    report = compose(project, ReportSettings(sections=("covariates", "overview")))
    assert [section.key for section in report.sections] == ["overview", "covariates"]
    assert "no column “site”" in report.sections[0].findings[0].detail
    assert "no column “site”" in report.answers[0].findings[0].detail
    assert report.answers[0].sources == ()


def test_suggested_sections_follow_the_data_and_the_users_work():
    assert suggested_sections(pumps()) == ("summary", "overview", "models", "growth", "forecast")
    sited = fleet_of_rows([("A", 1, "failure"), ("A", 2, "end")], columns={"site": ["x", "x"]})
    project = Project.of(sited)
    for key in ("overhaul", "study"):
        project = project.with_result(key, STORED, OVERVIEW)
    assert suggested_sections(project) == (
        "summary",
        "overview",
        "models",
        "covariates",
        "forecast",
        "overhaul",
    )


@pytest.mark.parametrize(("pm_cost", "suggested"), [(40.0, True), (0.0, False), (math.nan, False)])
def test_recorded_costs_bring_in_the_overhaul_interval(pm_cost, suggested):
    rows = [("A", 1, "failure"), ("A", 2, "pm"), ("A", 3, "end")]
    fleet = fleet_of_rows(rows, columns={"cost": [90.0, pm_cost, math.nan]})
    assert ("overhaul" in suggested_sections(Project.of(fleet))) == suggested


@pytest.mark.parametrize(("name", "title"), [("north_pit.XLSX", "north pit"), ("Line 2.1", "Line 2.1")])
def test_the_usual_title_does_not_read_like_a_file_name(name, title):
    fleet = replace(pumps().fleet, provenance=replace(pumps().fleet.provenance, name=name))
    assert ReportSettings().title_for(Project.of(fleet)) == f"Reliability report: {title}"


def test_the_first_page_admits_a_filter():
    assert report_of().scope == "Based on 15 failures of 4 assets, observed for 1,300 days in all."
    assert "Only part of the data is analysed: asset A or B." in report_of(project=narrowed(pumps())).scope


def test_the_end_holds_what_reproduces_the_report():
    recipe = {"roles": {"Unit": "system", "Hours": "time"}, "sheet": None, "header_row": 0, "step": 0.25}
    end = report_of(STORED, project=pumps(recipe=recipe)).reproduction
    facts = dict(end.table("data").rows)
    assert (facts["Source"], facts["SHA-256 of the source"]) == ("pumps.csv", "ab12" * 16)
    assert (facts["Rows read"], facts["Rows left out"]) == ("24", "4")
    assert facts["Software"].startswith("Rocof 1.")
    assert end.table("left-out").rows == (("Cancelled order", 4, "3–5, 9"),)
    assert end.table("settings").rows == (
        ("Reading the file", "roles = (Unit = system; Hours = time); header_row = 0; step = 0.25"),
        ("Overview", "seed = 42"),
    )


def test_a_long_list_of_rows_is_counted():
    assert row_ranges(range(2, 2002, 2)).endswith("48, 50 and 975 more")


@pytest.mark.parametrize(("content", "cause"), [(None, "be read"), (0, "empty"), (6 * 2**20, "over 5 MB")])
def test_an_unusable_logo_is_refused(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "logo.png").write_bytes(bytes(content))
    with pytest.raises(InputError, match=cause):
        read_logo(tmp_path / "logo.png")
