"""Caveats that travel with a result."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Note:
    """A caveat, with what to do about it.

    `code` is stable, for programs. `about` names what it concerns: a parameter in a fit, or
    the key of a table or chart in a section. It is empty when the note concerns the whole.
    """

    code: str
    text: str
    about: str = ""

    def to_json(self) -> dict[str, str]:
        return {"code": self.code, "text": self.text}
