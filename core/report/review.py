"""A review as a report of its own, for the one-page PDF."""

from dataclasses import replace

from core.project.project import Project
from core.report.composing import Chapter, Report, assemble
from core.report.settings import ReportSettings
from core.sections.blocks import Section


def review_report(project: Project, looks: ReportSettings, section: Section, settings: object) -> Report:
    """It takes the author, the logo and the paper of the project's report."""
    report = assemble(project, looks, [Chapter(section, settings)])
    subject = report.title.removeprefix("Reliability report").removeprefix(": ")
    title = f"Review of {section.values['period']['name']}{': ' * bool(subject)}{subject}"
    chosen = project.data.revision.filter.describe(project.fleet.unit)
    return replace(report, title=title, scope=f"Only part of the data is reviewed: {chosen}." * bool(chosen))
