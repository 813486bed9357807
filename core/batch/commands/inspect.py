"""`rocof inspect`: the reading card, and what is still open."""

import argparse
from collections.abc import Sequence

from core.batch.output import print_json, print_notes
from core.batch.reading import add_reading_arguments, reading_options, save_recipe_as_asked
from core.importing.candidates import weighed
from core.importing.card.reading import Reading
from core.importing.card.text import card_json, card_text
from core.importing.questions import ImportQuestion, Unsettled
from core.project.file import is_project
from core.project.opening import reading_of
from core.runtime.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON document instead of the card")


def run(arguments: argparse.Namespace) -> None:
    if is_project(arguments.file):
        raise InputError(f"“{arguments.file}” is a project, whose data has been read. Name the data file.")
    try:
        reading = reading_of(arguments.file, **reading_options(arguments))
    except Unsettled as unsettled:
        _print(None, unsettled.questions, as_json=arguments.json)
        return
    if reading.problem:
        questions: Sequence[ImportQuestion] = [ImportQuestion("", str(reading.problem), "")]
    else:
        questions = reading.questions if arguments.json else weighed(reading)
    if arguments.save_recipe:
        if questions:
            raise InputError(
                f"The recipe was not saved, as the reading is not settled. {questions[0].in_full}"
            )
        save_recipe_as_asked(reading.proposal.recipe.to_json(), arguments)
    _print(reading, questions, as_json=arguments.json)
    print_notes(reading.imported.fleet.notes if reading.imported else reading.proposal.notes)


def _print(reading: Reading | None, questions: Sequence[ImportQuestion], *, as_json: bool) -> None:
    if as_json:
        asked = [{"text": question.text, "settled_by": question.option} for question in questions]
        print_json({**(card_json(reading) if reading else {"columns": []}), "questions": asked})
        return
    if reading:
        print(card_text(reading))
    for number, question in enumerate(questions, 1):
        print(f"\nQuestion {number}. {question.in_full}")
