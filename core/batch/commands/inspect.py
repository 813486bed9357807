"""`rocof inspect`: how a file is read, and what is still open."""

import argparse

from core.batch.arguments import given
from core.batch.output import print_json
from core.batch.reading import add_reading_arguments
from core.importing.applying import apply
from core.importing.proposal import Proposal, propose
from core.importing.questions import Unsettled
from core.importing.recipe import Recipe, load_recipe
from core.importing.source import load_source
from core.project import opening
from core.runtime.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON document instead of the card")


def run(arguments: argparse.Namespace) -> None:
    options = given(arguments, *opening.OPTIONS)
    options |= {name: dict(options[name]) for name in ("roles", "asset_roles") if name in options}
    base = load_recipe(arguments.recipe) if arguments.recipe else Recipe()
    proposal = propose(load_source(arguments.file), opening._with_options(base, options))
    questions = proposal.questions
    try:
        apply(proposal)
    except Unsettled as unsettled:
        questions = questions or (unsettled.question,)
    except InputError:
        pass
    if arguments.json:
        print_json({"columns": _columns(proposal), "questions": [{"text": it.text} for it in questions]})
        return
    for column in _columns(proposal):
        print(f"{column['header']}: {column['role']}")
    for question in questions:
        print(f"{question.text} {question.option}")


def _columns(proposal: Proposal) -> list[dict[str, str]]:
    roles = {**proposal.recipe.roles, **dict.fromkeys(proposal.table.date_parts, "date")}
    return [{"header": header, "role": roles.get(header, "ignore")} for header in proposal.table.headers]
