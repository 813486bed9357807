"""A whole report: its first page, the sections behind it, and what reproduces it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from core.analyses.registry import COMMON, analysis, followed, keys
from core.estimation.investigation import Investigation
from core.project.project import Project, Result
from core.report.answers import ReportAnswer, answers_of
from core.report.reproduction import reproduction_section
from core.report.settings import ReportSettings
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.plain import from_plain, to_plain
from core.sections.blocks import Finding, Section
from core.sections.digest import SUMMARY, Digest


@dataclass(frozen=True, eq=False)
class Chapter:
    section: Section
    settings: Any
    """The dataclass that the section was run with."""
    refusal: str = ""
    """Why the analysis could not be run, in which case the section holds just that sentence."""
    is_whole: bool = True
    """False if it holds only the evidence for the summary."""


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    settings: ReportSettings
    written: date
    scope: str
    """What data the report covers, beyond what the summary says."""
    remarks: str
    digest: Digest | None
    """The summary, if the report has one."""
    answers: tuple[ReportAnswer, ...]
    chapters: tuple[Chapter, ...]
    reproduction: Section

    @property
    def sections(self) -> tuple[Section, ...]:
        return tuple(chapter.section for chapter in self.chapters)


def compose(project: Project, settings: ReportSettings, investigation: Investigation | None = None) -> Report:
    investigation = investigation or project.data.investigation
    made: dict[str, Chapter] = {}
    while missing := [key for key in contents(project, settings, made.get(SUMMARY)) if key not in made]:
        made[missing[0]] = chapter(project, investigation, missing[0], whole=not settings.is_short)
    return assemble(project, settings, list(made.values()))


def contents(project: Project, settings: ReportSettings, summary: Chapter | None) -> tuple[str, ...]:
    """The keys of the chapters. Those of a short report follow from its summary."""
    if not settings.is_short:
        return settings.chosen_sections(project)
    cited = {finding.source for finding in summary.section.findings} if summary else set()
    return tuple(key for key in keys() if key == SUMMARY or key in cited)


def chapter(project: Project, investigation: Investigation, key: str, *, whole: bool = True) -> Chapter:
    """The project's own result if that is current, else a fresh one.

    Evidence for the summary is about what the summary is about, whatever the analysis' page was last set to.
    It is always fresh, since a result that an earlier release stored could contradict the summary.
    """
    chosen = analysis(key)
    settings = chosen.settings()
    try:
        own = settings = from_plain(chosen.settings, project.settings_of(key))
        if not whole and key != SUMMARY:
            settings = _as_for_the_summary(project, key)
            if chosen.evidence:
                return Chapter(chosen.evidence(investigation, settings), settings, is_whole=False)
        elif project.is_current(key):
            return Chapter(_with_its_caution(project.results[key]), settings)
        return Chapter(chosen.run(investigation, settings), settings, is_whole=settings == own)
    except InputError as error:
        excuse = Finding("This analysis could not be made.", str(error))
        return Chapter(Section(key, chosen.title, (excuse,)), settings, str(error))


def assemble(project: Project, settings: ReportSettings, chapters: Sequence[Chapter]) -> Report:
    made = [(item.section, to_plain(item.settings)) for item in chapters if not item.refusal]
    digest = next((Digest(section) for section, _ in made if section.key == SUMMARY), None)
    refusals = {item.section.key: item.refusal for item in chapters}
    return Report(
        title=settings.title_for(project),
        settings=settings,
        written=date.today(),
        scope=" ".join(_scope(project, with_counts=digest is None)),
        remarks=project.remarks.strip(),
        digest=digest,
        answers=answers_of([item.section for item in chapters], refusals, project.fleet),
        chapters=tuple(chapters),
        reproduction=reproduction_section(project, made),
    )


def _with_its_caution(stored: Result) -> Section:
    if not stored.caution:
        return stored.section
    return replace(stored.section, notes=(Note("other-release", stored.caution), *stored.section.notes))


def _as_for_the_summary(project: Project, key: str) -> Any:
    kind, summary = analysis(key).settings, project.settings_of(SUMMARY)
    shared = {name: name for name in COMMON if hasattr(kind, name)}
    shared |= {there: name for name, owner, there in followed(SUMMARY) if owner == key}
    return from_plain(kind, {there: summary[name] for there, name in shared.items() if name in summary})


def _scope(project: Project, *, with_counts: bool) -> Iterator[str]:
    fleet, revision = project.fleet, project.data.revision
    events = [wording.counted(fleet.failure_count, "failure")]
    if fleet.pm_count:
        events.append(wording.counted(fleet.pm_count, "preventive job"))
    if with_counts:
        yield (
            f"Based on {wording.listed(events)} of {wording.counted(fleet.system_count, 'asset')}, "
            f"observed for {fleet.duration(fleet.exposure)} in all."
        )
    if revision.filter.is_active:
        yield f"Only part of the data is analysed: {revision.filter.describe(fleet.unit)}."
    if revision.edits:
        yield "The data was edited after import."
    if fleet.provenance.credit:
        yield fleet.provenance.credit
