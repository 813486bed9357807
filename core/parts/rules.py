"""The user's corrections to the parts, as plain data that a project and a recipe keep."""

from collections.abc import Iterable
from dataclasses import dataclass

from core.parts.actions import ACTIONS
from core.runtime.errors import InputError
from core.runtime.plain import Plain, from_plain, plain_value


@dataclass(frozen=True)
class PartRule:
    """Orders that meet every condition given go to the part `into`. Rules apply in turn.

    A `part` alone renames it, or merges it if `into` exists. With a `word` it splits the part.
    A `description` reassigns the orders that have it. The unnamed rest is the part "".
    A rule with an `action` gives the orders that, and leaves them in their parts.
    """

    into: str
    part: str | None = None
    word: str = ""
    description: str = ""
    action: str = ""

    def __post_init__(self) -> None:
        if self.part is None and not self.word.strip() and not self.description.strip():
            raise InputError("A rule for parts needs a part, a word or a description to apply to.")
        if self.action and self.action not in ACTIONS:
            raise InputError(f"A rule's action is “{self.action}”, but must be {' or '.join(ACTIONS)}.")

    @classmethod
    def accepting(cls, word: str) -> "PartRule":
        """The orders that name no part and have this word become a part of that name."""
        if not word.strip():
            raise InputError("Give the word that is to be a part.")
        return cls(word.strip(), part="", word=word.strip())

    def describe(self) -> str:
        into = f"“{self.into}”" if self.into else "the unnamed rest"
        part = f"“{self.part}”" if self.part else "the unnamed rest"
        if self.action:
            which = f"“{self.description}”" if self.description else "orders"
            which += f" of {part}" * (self.part is not None) + f" with “{self.word}”" * bool(self.word)
            return f"Count {which} as {self.action}s"
        if self.description:
            return f"Move “{self.description}” to {into}"
        if self.word:
            return f"Move orders with “{self.word}” {'' if self.part is None else f'from {part} '}to {into}"
        return f"Move all of {part} to {into}"


def rules_from_plain(records: Iterable[Plain]) -> tuple[PartRule, ...]:
    return tuple(from_plain(PartRule, record) for record in records)


def rules_in(recipe: Plain | None) -> tuple[PartRule, ...]:
    return rules_from_plain((recipe or {}).get("part_rules", ()))


def with_rules(recipe: Plain | None, rules: tuple[PartRule, ...]) -> Plain | None:
    return recipe and {**recipe, "part_rules": plain_value(rules)}


def same_text(text: str) -> str:
    """Case and spacing make no difference to a name or a description."""
    return " ".join(text.casefold().split())


def relied_on(rules: Iterable[PartRule]) -> list[str]:
    """The parts that rules start from, other than those that earlier rules make."""
    made, needed = {""}, []
    for rule in rules:
        if rule.part and same_text(rule.part) not in made:
            needed.append(rule.part)
        made.add(same_text(rule.into))
    return needed
