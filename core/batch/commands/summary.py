"""`rocof summary`: page one of the report."""

import argparse
from textwrap import fill

from core.analyses.summary import ANALYSIS
from core.batch.arguments import add_common_arguments, given, positive_number
from core.batch.output import print_json
from core.batch.reading import add_reading_arguments, read_project
from core.estimation.calendar.marks import read_mark
from core.report.answers import answers_of
from core.runtime.plain import from_plain
from core.runtime.requirements import require_within_reach
from core.sections.blocks import Finding
from core.sections.digest import NOTHING_STANDS_OUT, SUMMARY, Digest

_OPTIONS = ("horizon", "pm_cost", "failure_cost", "change", "level", "seed", "same_time")
_WIDTH, _INDENT = 100, 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "the summary (default: the project's settings, or automatic)"
    ).add_argument
    add("--horizon", type=positive_number, metavar="H", help="how far to forecast")
    add("--pm-cost", type=positive_number, metavar="A", help="the cost of an overhaul")
    add("--failure-cost", type=positive_number, metavar="B", help="the cost of a failure")
    add("--change", metavar="DATE|AGE", help="when something was changed, to see whether it worked")
    add_common_arguments(parser)
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    project, options = read_project(arguments), given(arguments, *_OPTIONS)
    require_within_reach(arguments.horizon, float(project.fleet.end.max()), project.fleet.duration)
    if arguments.failure_cost:
        options["forecast_cost"] = arguments.failure_cost
    if (arguments.change or "").strip():
        read_mark(project.fleet, arguments.change)  # A slip of the pen is bad input, not a finding.
    section = ANALYSIS.run(
        project.data.investigation,
        from_plain(ANALYSIS.settings, {**project.settings_of(SUMMARY), **options}),
    )
    if arguments.json:
        answers = [answer.to_json() for answer in answers_of([section], {}, project.fleet)]
        print_json({**section.values, "answers": answers, "notes": [it.to_json() for it in section.notes]})
    else:
        _print(Digest(section))


def _print(digest: Digest) -> None:
    print(_paragraph(digest.lead), "\nLook at first", sep="\n")
    for number, action in enumerate(digest.actions, start=1):
        print(_paragraph(action, f"  {number}. "))
    print("" if digest.actions else f"  {NOTHING_STANDS_OUT}\n")
    for topic, answer in digest.lines:
        print(_paragraph(answer, topic.ljust(_INDENT)))


def _paragraph(finding: Finding, label: str = "") -> str:
    text = f"{finding.headline} {finding.detail}".strip()
    return fill(text, _WIDTH, initial_indent=label, subsequent_indent=" " * len(label))
