"""What the file leaves open. The wizard asks; the command line refuses and names the option."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from core.importing.recipe import Role
from core.runtime.errors import InputError

EMPTY = "(empty)"
"""What the empty cell is called, as a code or a status."""


@dataclass(frozen=True)
class Answer:
    label: str
    changes: Mapping[str, Any]
    gives: str = ""
    """Such as "22 systems, 1,190 failures", once `candidates.with_outcomes` has tried it."""


@dataclass(frozen=True)
class ImportQuestion:
    about: str
    """The field of the recipe that settles it."""
    text: str
    option: str
    """What only the command line needs to say: how to settle it there."""
    answers: tuple[Answer, ...] = ()
    """Empty where the answer is not one of a few, as for the meanings of codes."""
    role: Role | None = None
    """The role whose column is in doubt, where `about` is "roles"."""

    @property
    def in_full(self) -> str:
        """For the command line."""
        tried = "".join(f"\n- {answer.label}: {answer.gives}." for answer in self.answers if answer.gives)
        return f"{self.text} {self.option}{tried}"


class Unsettled(InputError):
    """Reading stopped at one question or more."""

    def __init__(self, question: ImportQuestion, *more: ImportQuestion):
        self.question, self.questions = question, (question, *more)
        numbered = (f"\n{number}. {each.in_full}" for number, each in enumerate(self.questions, 1))
        super().__init__(
            f"{len(self.questions)} questions are open.{''.join(numbered)}" if more else question.in_full
        )
