"""`rocof study`: bias, coverage and power by repeated simulation, and the papers' studies."""

import argparse
from collections import deque
from typing import get_args

from core.analyses.study import stages
from core.analyses.study.papers import PAPERS
from core.batch.arguments import comma_list, given, whole_number
from core.batch.output import print_result
from core.batch.scenario import add_scenario_arguments, scenario_input
from core.estimation.inference.options import Intervals
from core.estimation.models.registry import FAMILIES
from core.estimation.studies.settings import StudySettings
from core.runtime.errors import InputError
from core.runtime.plain import from_plain
from core.runtime.requirements import require_count

_OWN = ("runs", "intervals", "replicates", "tests", "rivals")
_WITH_A_PAPER = ("paper", "runs", "seed", "json")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the study").add_argument
    add("--paper", choices=PAPERS, help="run a published study again; takes only --runs and --seed")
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
        require_count("The number of runs", arguments.runs, 2, 100_000)
        print_result(PAPERS[arguments.paper](**given(arguments, "runs", "seed")), as_json=arguments.json)
        return
    investigation, keywords = scenario_input(arguments)
    keywords |= given(arguments, *_OWN)
    if arguments.rivals == ("all",):
        keywords["rivals"] = tuple(FAMILIES)
    [section] = deque(stages(investigation, from_plain(StudySettings, keywords)), maxlen=1)
    print_result(section, as_json=arguments.json)


def _list(text: str) -> tuple[str, ...]:
    return () if text == "none" else comma_list(text.lower())


def _refuse_other_options(arguments: argparse.Namespace) -> None:
    parser = argparse.ArgumentParser()
    add_arguments(parser)
    if given(arguments, *vars(parser.parse_args([])).keys() - _WITH_A_PAPER):
        raise InputError(
            "A paper's study is fixed by the paper. Beside --paper, give only --runs and --seed."
        )
