"""What has been concluded about a table so far."""

from dataclasses import dataclass, field

from core.importing.questions import Answer, Question
from core.importing.recipe import Recipe
from core.runtime.notes import Note


@dataclass
class Draft:
    given: Recipe
    reasons: dict[str, str] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    def ask(self, about: str, text: str, option: str, *answers: Answer) -> None:
        self.questions.append(Question(about, text, option, answers))

    def assume(self, about: str, text: str) -> None:
        """A reason that the user should see even without the wizard."""
        self.reasons[about] = text
        self.notes.append(Note(f"assumed-{about.replace('_', '-')}", text))


CHOSEN = "You chose this."
