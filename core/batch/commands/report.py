"""`rocof report`: the summary and its evidence, as a PDF, spreadsheets or a script."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from textwrap import fill
from typing import get_args

from core.batch.arguments import add_common_arguments, given
from core.batch.output import print_json
from core.batch.reading import add_reading_arguments, read_project
from core.batch.report_settings import (
    add_settings_arguments,
    goes_beyond_the_summary,
    section_list,
    with_analysis_settings,
)
from core.project.project import Project
from core.report.composing import Report, compose
from core.report.csv_files import write_csv_files
from core.report.script import write_script
from core.report.settings import Paper, ReportSettings, read_logo
from core.report.workbook import write_workbook
from core.runtime.errors import InputError
from core.runtime.places import resolved
from core.runtime.plain import from_plain
from core.runtime.requirements import require_within_reach

_FILE_OUTPUTS = ("pdf", "xlsx", "script")
_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    outputs = parser.add_argument_group("what to write (one or more)")
    outputs.add_argument("--pdf", type=Path, metavar="PATH", help="the report")
    outputs.add_argument("--csv", type=Path, metavar="FOLDER", help="a file for each table and plot")
    outputs.add_argument("--xlsx", type=Path, metavar="PATH", help="the same tables as one workbook")
    outputs.add_argument("--script", type=Path, metavar="PATH", help="Python that gives the same numbers")
    looks = parser.add_argument_group("the report")
    looks.add_argument(
        "--sections", type=section_list, metavar="A,B", help="which analyses (default: those that suit)"
    )
    looks.add_argument(
        "--full", action="store_const", const=True, help="print every section whole (default: five pages)"
    )
    looks.add_argument("--title", help="default: made from the file's name")
    looks.add_argument("--author")
    looks.add_argument("--remarks", metavar="TEXT", help="your own words, under the summary")
    looks.add_argument("--logo", type=Path, metavar="IMAGE", help="a PNG, JPEG or SVG file")
    looks.add_argument("--paper", type=str.lower, choices=get_args(Paper), help="default a4")
    add_settings_arguments(parser)
    add_reading_arguments(parser)
    add_common_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    _check_outputs(arguments)
    project = read_project(arguments)
    require_within_reach(arguments.horizon, float(project.fleet.end.max()), project.fleet.duration)
    settings = _report_settings(project, arguments)
    project, sections = with_analysis_settings(project, settings, arguments)
    project = replace(project, **given(arguments, "remarks"))
    investigation, short = project.data.investigation, None
    if arguments.pdf and settings.is_short and not goes_beyond_the_summary(arguments):
        short = compose(project, settings, investigation)
    only_short = short and not given(arguments, "csv", "xlsx", "script")
    report = (
        short
        if short and only_short
        else compose(
            project, replace(settings, sections=sections or settings.chosen_sections(project)), investigation
        )
    )
    for chapter in report.chapters:
        if chapter.refusal:
            print(f"Note: “{chapter.section.title}” was not analysed. {chapter.refusal}", file=sys.stderr)
    written = _write(report, short or report, project, arguments)
    if arguments.json:
        print_json(
            {
                "answers": [answer.to_json() for answer in report.answers],
                "files": [str(path) for path in written],
            }
        )
        return
    for answer in report.answers:
        print(answer.asked)
        print(fill(answer.findings[0].headline, _WIDTH, initial_indent="  ", subsequent_indent="  "))
    print(f"\nWrote {', '.join(map(str, given(arguments, *_FILE_OUTPUTS, 'csv').values()))}")


def _check_outputs(arguments: argparse.Namespace) -> None:
    """Before the analyses, which may take a while."""
    if not given(arguments, *_FILE_OUTPUTS, "csv"):
        raise InputError("Say what to write: --pdf PATH, --csv FOLDER, --xlsx PATH or --script PATH.")
    inputs = given(arguments, "file", "assets", "recipe", "logo").values()
    taken = {resolved(str(path)) for path in inputs}
    for option, path in given(arguments, *_FILE_OUTPUTS, "csv").items():
        target = resolved(str(path))
        if target in taken:
            raise InputError(f"--{option} would overwrite “{path}”, which this command also uses.")
        taken.add(target)


def _report_settings(project: Project, arguments: argparse.Namespace) -> ReportSettings:
    chosen = given(arguments, "title", "author", "paper", "sections", "full")
    if arguments.logo:
        chosen["logo"] = read_logo(arguments.logo)
    return from_plain(ReportSettings, {**project.settings.get("report", {}), **chosen})


def _write(report: Report, printed: Report, project: Project, arguments: argparse.Namespace) -> list[Path]:
    # The folder comes first, since the other files may be meant to go in it.
    written = write_csv_files(report, arguments.csv) if arguments.csv else []
    if arguments.pdf:
        if warning := arguments.save_pdf(printed, arguments.pdf):
            print(f"Note: {warning}", file=sys.stderr)
        written.append(arguments.pdf)
    if arguments.xlsx:
        write_workbook(report, arguments.xlsx)
        written.append(arguments.xlsx)
    if arguments.script:
        keys = [section.key for section in report.sections]
        written += [arguments.script, write_script(project, keys, arguments.script)]
    return written
