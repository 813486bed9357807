"""A whole report: the five answers, the sections behind them, and what reproduces it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from core.analyses.registry import analysis
from core.estimation.investigation import Investigation
from core.project.project import Project
from core.report.reproduction import reproduction_section
from core.report.settings import ReportSettings
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.plain import from_plain, to_plain
from core.sections.blocks import Finding, Question, Section


@dataclass(frozen=True)
class _Asked:
    text: str
    section: str
    """The analysis that sets out to answer it. Others may add to that."""
    needs: str


_QUESTIONS = {
    Question.TREND: _Asked(
        "Is the fleet getting worse, and which units stand out?", "overview", "the overview of the fleet"
    ),
    Question.REPAIRS: _Asked(
        "Do our repairs and our preventive work help, and by how much?", "models", "a fit of repair models"
    ),
    Question.DRIVERS: _Asked("Which conditions drive failures?", "covariates", "the analysis of conditions"),
    Question.FORECAST: _Asked(
        "How many failures, at what cost, should we expect next period?", "forecast", "a forecast"
    ),
    Question.OVERHAUL: _Asked(
        "How often should we overhaul?",
        "overhaul",
        "its own section, with the cost of an overhaul and of a failure",
    ),
}
_CANNOT = "This could not be answered."


@dataclass(frozen=True, eq=False)
class Chapter:
    section: Section
    settings: Any
    """The dataclass that the section was run with."""
    refusal: str = ""
    """Why the analysis could not be run, in which case the section holds just that sentence."""


@dataclass(frozen=True)
class Answer:
    question: Question
    asked: str
    findings: tuple[Finding, ...]
    """Never empty: with no answer, one finding says why."""
    sources: tuple[str, ...] = ()
    """The keys of the sections that gave the findings; empty if the question is not answered."""


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    settings: ReportSettings
    written: date
    scope: str
    """What data the report covers, in a sentence or two."""
    remarks: str
    answers: tuple[Answer, ...]
    chapters: tuple[Chapter, ...]
    reproduction: Section

    @property
    def sections(self) -> tuple[Section, ...]:
        return tuple(chapter.section for chapter in self.chapters)


def compose(project: Project, settings: ReportSettings) -> Report:
    investigation, keys = Investigation(project.fleet), settings.chosen_sections(project)
    return assemble(project, settings, [chapter(project, investigation, key) for key in keys])


def chapter(project: Project, investigation: Investigation, key: str) -> Chapter:
    """The project's own result if that is current, else a fresh one."""
    chosen = analysis(key)
    settings = chosen.settings()
    try:
        settings = from_plain(chosen.settings, project.settings.get(key, {}))
        if project.is_current(key):
            return Chapter(project.results[key].section, settings)
        return Chapter(chosen.run(investigation, settings), settings)
    except InputError as error:
        excuse = Finding("This analysis could not be made.", str(error))
        return Chapter(Section(key, chosen.title, (excuse,)), settings, str(error))


def assemble(project: Project, settings: ReportSettings, chapters: Sequence[Chapter]) -> Report:
    made = [(item.section, to_plain(item.settings)) for item in chapters if not item.refusal]
    return Report(
        title=settings.title_for(project),
        settings=settings,
        written=date.today(),
        scope=" ".join(_scope(project)),
        remarks=project.remarks.strip(),
        answers=tuple(_answer(question, project, chapters) for question in Question),
        chapters=tuple(chapters),
        reproduction=reproduction_section(project, made),
    )


def _answer(question: Question, project: Project, chapters: Sequence[Chapter]) -> Answer:
    asked = _QUESTIONS[question]
    sections = sorted((item.section for item in chapters), key=lambda section: section.key != asked.section)
    found = [(part.key, item) for part in sections for item in part.findings if item.question == question]
    if found:
        sources = tuple(dict.fromkeys(key for key, _ in found))
        return Answer(question, asked.text, tuple(item for _, item in found), sources)
    own = next((item for item in chapters if item.section.key == asked.section), None)
    if question is Question.DRIVERS and not project.fleet.covariate_names:
        why = Finding("The data cannot say.", "It records no conditions, such as site, load or make.")
    elif own:
        why = Finding(
            _CANNOT, own.refusal or f"The section “{own.section.title}” reaches no conclusion on it."
        )
    else:
        why = Finding("Not answered in this report.", f"An answer needs {asked.needs}.")
    return Answer(question, asked.text, (replace(why, question=question),))


def _scope(project: Project) -> Iterator[str]:
    fleet, revision = project.fleet, project.data.revision
    events = [wording.counted(fleet.failure_count, "failure")]
    if fleet.pm_count:
        events.append(wording.counted(fleet.pm_count, "preventive job"))
    yield (
        f"Based on {wording.listed(events)} of {wording.counted(fleet.system_count, 'system')}, "
        f"observed for {fleet.duration(fleet.exposure)} in all."
    )
    if revision.filter.is_active:
        yield f"Only part of the data is analysed: {revision.filter.describe(fleet.unit)}."
    if revision.edits:
        yield "The data was edited after import."
    if fleet.provenance.credit:
        yield fleet.provenance.credit
