"""What each answer to a question would give, so that whole readings can be compared."""

from dataclasses import replace

from core.importing.applying import apply
from core.importing.card.reading import Reading
from core.importing.proposal import propose
from core.importing.questions import ImportQuestion, Unsettled
from core.importing.recipe import Recipe
from core.importing.source import Source
from core.runtime import wording
from core.runtime.errors import InputError

_MOST_ROWS_TRIED = 50_000
"""For all of a stop's questions together."""


def weighed(reading: Reading) -> tuple[ImportQuestion, ...]:
    """The open questions, with what each answer gives, as far as that takes only a moment."""
    source, affordable = reading.proposal.source, _MOST_ROWS_TRIED // reading.proposal.table.rows.size
    return tuple(
        with_outcomes(question, source, reading.given) if place < affordable else question
        for place, question in enumerate(reading.questions)
    )


def with_outcomes(question: ImportQuestion, source: Source, given: Recipe) -> ImportQuestion:
    """Reads the source once for each answer."""
    answers = [
        replace(answer, gives=_outcome(source, given.changed(**answer.changes)))
        for answer in question.answers
    ]
    return replace(question, answers=tuple(answers))


def _outcome(source: Source, recipe: Recipe) -> str:
    try:
        proposal = propose(source, recipe)
        if proposal.questions and proposal.fields.has("system"):
            systems = proposal.fields.systems
            count = systems.texts.size - int(systems.blank.any())
            return f"{wording.counted(count, 'asset')}, and a further question"
        fleet = apply(proposal).fleet
    except Unsettled:
        return "a further question"
    except InputError:
        return "no possible history"
    jobs = f", {wording.counted(fleet.pm_count, 'preventive job')}" if fleet.pm_count else ""
    return (
        f"{wording.counted(fleet.system_count, 'asset')}, {wording.counted(fleet.failure_count, 'failure')}"
        f"{jobs} in {fleet.duration(fleet.exposure)} of service"
    )
