"""What the file leaves open. The wizard asks; the command line refuses and names the option."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from core.importing.recipe import Role
from core.runtime.errors import InputError


@dataclass(frozen=True)
class Answer:
    label: str
    changes: Mapping[str, Any]
    gives: str = ""
    """Such as "22 systems, 1,190 failures", once `candidates.with_outcomes` has tried it."""


@dataclass(frozen=True)
class Question:
    about: str
    """The field of the recipe that settles it."""
    text: str
    option: str
    """What only the command line needs to say: how to settle it there."""
    answers: tuple[Answer, ...] = ()
    """Empty where the answer is not one of a few, as for the meanings of codes."""
    role: Role | None = None
    """The role whose column is in doubt, where `about` is "roles"."""


class Unsettled(InputError):
    """Reading stopped at a question."""

    def __init__(self, question: Question):
        tried = "".join(f"\n- {answer.label}: {answer.gives}." for answer in question.answers if answer.gives)
        super().__init__(f"{question.text} {question.option}{tried}")
        self.question = question
