"""What has been concluded about a table so far."""

from dataclasses import dataclass, field

from core.importing.questions import Answer, ImportQuestion
from core.importing.recipe import Recipe, Role
from core.runtime.notes import Note

CHOSEN = "You chose this."


@dataclass
class Draft:
    given: Recipe
    reasons: dict[str, str] = field(default_factory=dict)
    questions: list[ImportQuestion] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    is_final: bool = False
    """Whether the user has named the system, the time and the kind, and so is asked about no other column."""

    def ask(self, about: str, text: str, option: str, *answers: Answer, role: Role | None = None) -> None:
        self.questions.append(ImportQuestion(about, text, option, answers, role))

    def doubt(self, role: Role, text: str, option: str, taken: Answer, *others: Answer) -> None:
        """A question about a further column. Once the user's word is final, `taken` is only noted."""
        if self.is_final:
            self.notes.append(
                Note(f"assumed-{role}", f"{text} It was read so: {taken.label.lower()}. {option}")
            )
        else:
            self.ask("roles", text, option, *others, taken, role=role)

    def assume(self, about: str, text: str) -> None:
        """A reason that the user should see even without the wizard."""
        self.reasons[about] = text
        self.notes.append(Note(f"assumed-{about.replace('_', '-')}", text))
