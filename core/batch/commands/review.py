"""`rocof review`: the last month or quarter, with the project's remarks and stored forecasts."""

import argparse
import sys
from pathlib import Path
from textwrap import fill

from core.analyses.review import ANALYSIS
from core.analyses.review.settings import ReviewSettings
from core.batch.arguments import add_common_arguments, given
from core.batch.derived import add_setting_arguments, given_settings
from core.batch.output import print_notes, print_result
from core.batch.reading import add_reading_arguments, read_project
from core.report.review import review_report
from core.report.settings import ReportSettings
from core.runtime.errors import InputError
from core.runtime.places import resolved
from core.runtime.plain import from_plain
from core.sections.agenda import REVIEW, Agenda

_WIDTH, _MOST_LINES = 100, 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_setting_arguments(parser, ReviewSettings)
    parser.add_argument("--pdf", type=Path, metavar="PATH", help="also write the review on one page")
    add_common_arguments(parser)
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    inputs = {resolved(str(path)) for path in given(arguments, "file", "assets", "recipe").values()}
    if arguments.pdf and resolved(str(arguments.pdf)) in inputs:
        raise InputError(f"--pdf would overwrite “{arguments.pdf}”, which this command also uses.")
    project = read_project(arguments)
    # The period that was last looked at in the window must not hold a scheduled job back.
    chosen = {**project.settings_of(REVIEW), "period": "month", "ending": ""}
    settings = from_plain(ReviewSettings, {**chosen, **given_settings(arguments, ReviewSettings)})
    section = ANALYSIS.run(project.data.investigation, settings)
    if arguments.pdf:
        looks = from_plain(ReportSettings, project.settings.get("report", {}))
        report = review_report(project, looks, section, settings)
        if warning := arguments.save_pdf(report, arguments.pdf, as_review=True):
            print(f"Note: {warning}", file=sys.stderr)
    if arguments.json:
        print_result(section, as_json=True)
    else:
        _print(Agenda(section))
        print_notes(section.notes)


def _print(agenda: Agenda) -> None:
    print(fill(f"{agenda.lead.headline} {agenda.lead.detail}", _WIDTH))
    for topic, lines, more in agenda.topics(_MOST_LINES):
        print(f"\n{topic}")
        for line in lines:
            print(fill(line.text, _WIDTH, initial_indent="  ", subsequent_indent="    "))
            if line.remark:
                print(fill(f"Remark: {line.remark}", _WIDTH, initial_indent="    ", subsequent_indent="    "))
        if more:
            print(f"  ... and {more:,} more")
