"""`rocof study`: bias, coverage and power by repeated simulation, and the papers' studies."""

import argparse
from collections import deque
from datetime import date
from pathlib import Path
from typing import get_args

from core.analyses.study import stages
from core.analyses.study.papers import PAPERS, USUAL_RUNS
from core.batch.arguments import comma_list, given, whole_number
from core.batch.output import print_result
from core.batch.scenario import add_scenario_arguments, scenario_input
from core.estimation.inference.options import Intervals
from core.estimation.investigation import Investigation
from core.estimation.models.registry import FAMILIES
from core.estimation.studies.settings import StudySettings
from core.report.composing import Chapter, Report
from core.report.settings import ReportSettings
from core.runtime.errors import InputError
from core.runtime.plain import from_plain
from core.runtime.version import VERSION
from core.sections.blocks import Section

_OWN = ("runs", "intervals", "replicates", "tests", "rivals")
_WITH_A_PAPER = ("paper", "runs", "seed", "json", "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the study").add_argument
    add("--paper", choices=PAPERS, help="run a published study again; takes only --runs, --seed and --pdf")
    add("--pdf", type=Path, metavar="PATH", help="also write the study there, with its plots")
    add("--runs", type=whole_number, metavar="N", help="how many fleets (default 200, or as in the paper)")
    kinds = ", ".join(get_args(Intervals))
    add("--intervals", type=_list, metavar="A,B", help=f"any of {kinds}, or none (default wald,profile)")
    add("--replicates", type=whole_number, metavar="N", help="the size of each bootstrap (default 199)")
    add("--rivals", type=_list, metavar="A,B", help="the models to rank beside the true one, all or none")
    add("--no-tests", dest="tests", action="store_const", const=False, help="skip the model-free tests")
    add_scenario_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.paper:
        _refuse_other_options(arguments)
        chosen = {"runs": USUAL_RUNS[arguments.paper], **given(arguments, "paper", "runs", "seed")}
        _show(None, StudySettings(source="paper", **chosen), arguments)
        return
    investigation, keywords = scenario_input(arguments)
    keywords |= given(arguments, *_OWN)
    if arguments.rivals == ("all",):
        keywords["rivals"] = tuple(FAMILIES)
    _show(investigation, from_plain(StudySettings, keywords), arguments)


def _show(
    investigation: Investigation | None, settings: StudySettings, arguments: argparse.Namespace
) -> None:
    if arguments.pdf and arguments.pdf.suffix.lower() != ".pdf":
        raise InputError(f"“{arguments.pdf}” should end in .pdf.")
    [section] = deque(stages(investigation, settings), maxlen=1)
    print_result(section, as_json=arguments.json)
    if arguments.pdf:
        source = f"The study “{settings.paper}”" if settings.source == "paper" else "The study"
        made = f"{source} was run by Rocof {VERSION} on {settings.runs:,} fleets, with seed {settings.seed}."
        report = Report(
            title="Simulation study",
            settings=ReportSettings(full=True),
            written=date.today(),
            scope="",
            remarks="",
            digest=None,
            answers=(),
            chapters=(Chapter(section, settings),),
            reproduction=Section("reproduction", "How this was made", methods=(made,)),
        )
        arguments.save_pdf(report, arguments.pdf)


def _list(text: str) -> tuple[str, ...]:
    return () if text == "none" else comma_list(text.lower())


def _refuse_other_options(arguments: argparse.Namespace) -> None:
    parser = argparse.ArgumentParser()
    add_arguments(parser)
    if given(arguments, *vars(parser.parse_args([])).keys() - _WITH_A_PAPER):
        raise InputError(
            "A paper's study is fixed by the paper. Beside --paper, give only --runs, --seed and --pdf."
        )
