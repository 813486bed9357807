"""A proposal carried as far as it goes: to a fleet, or to all that stands in its way."""

from dataclasses import dataclass, replace
from itertools import starmap
from typing import Any

from core.importing.applying import Imported, apply
from core.importing.proposal import Proposal, propose
from core.importing.questions import Answer, ImportQuestion, Unsettled
from core.importing.recipe import PERIOD_LAYOUTS, SPARE_ROLES, Layout, Recipe, is_dated
from core.runtime.errors import InputError

_MOST_ROWS_TRIED = 200_000
_MOST_TRIALS = 5
_FOUNDATIONS = ("roles", "layout", "sheet", "header_row", "date_order", "decimal")
"""While one of these is open, a later question may be no more than the sign of a wrong guess."""


@dataclass(frozen=True, eq=False)
class Reading:
    given: Recipe
    proposal: Proposal
    imported: Imported | None = None
    """Only once nothing is open."""
    questions: tuple[ImportQuestion, ...] = ()
    problem: InputError | None = None
    """Why the history is impossible."""
    trial: Imported | None = None
    """What the best guesses give while questions are open, with codes of no known meaning as failures."""

    @property
    def outcome(self) -> Imported | None:
        return self.imported or self.trial


def has_period(layout: Layout | None) -> bool:
    """Whether the records begin and end on dates."""
    return is_dated(layout) or layout in (*PERIOD_LAYOUTS, "spells")


def read_through(proposal: Proposal, given: Recipe) -> Reading:
    try:
        return Reading(given, proposal, apply(proposal))
    except Unsettled as unsettled:
        reading = Reading(given, proposal, questions=proposal.questions or unsettled.questions)
    except InputError as error:
        return Reading(given, proposal, problem=error)
    is_timed = proposal.fields.has("date") or proposal.fields.has("time")
    return _with_trial(reading) if is_timed and proposal.table.rows.size <= _MOST_ROWS_TRIED else reading


def _with_trial(reading: Reading) -> Reading:
    """Answer with the best guesses. That also brings out the questions that wait behind those known."""
    proposal, recipe, pending = reading.proposal, reading.given, reading.questions
    for _ in range(_MOST_TRIALS):
        answers = [_best_answer(it, proposal) for it in pending if it.about != "codes"]
        if None in answers:
            break
        try:
            for answer in filter(None, answers):
                recipe = recipe.changed(**answer.changes)
            proposal = propose(proposal.source, recipe) if answers else proposal
            return replace(reading, trial=apply(_with_codes_as_failures(proposal)))
        except Unsettled as unsettled:
            pending = unsettled.questions
        except InputError:
            break
        known = {question.about for question in reading.questions}
        if known.isdisjoint(_FOUNDATIONS):
            later = (question for question in pending if question.about not in known)
            reading = replace(reading, questions=(*reading.questions, *later))
    return reading


def _best_answer(question: ImportQuestion, proposal: Proposal) -> Answer | None:
    """The one that the proposal has taken for now, or else the first."""
    taken = proposal.recipe

    def holds(name: str, value: Any) -> bool:
        if name == "without":
            return set(value).isdisjoint(taken.roles.values())
        if name != "roles":
            return bool(value == getattr(taken, name))
        pairs = ({role, taken.roles.get(header, "ignore")} for header, role in value.items())
        return all(len(pair) == 1 or pair <= set(SPARE_ROLES) for pair in pairs)

    def is_taken(answer: Answer) -> bool:
        return all(starmap(holds, answer.changes.items()))

    return max(question.answers, key=is_taken, default=None)


def _with_codes_as_failures(proposal: Proposal) -> Proposal:
    return replace(
        proposal,
        codes=tuple(code if code.meaning else replace(code, meaning="failure") for code in proposal.codes),
        questions=tuple(question for question in proposal.questions if question.about != "codes"),
    )
