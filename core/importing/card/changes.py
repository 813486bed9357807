"""Whether a newer export differs from the last one in a way that its owner should see."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from core.importing.card.choices import rest_of
from core.importing.card.lines import lines_of
from core.importing.card.outcomes import short
from core.importing.card.reading import Reading
from core.importing.questions import EMPTY
from core.importing.recipe import SPARE_ROLES
from core.importing.spelling.texts import code_key
from core.runtime import wording

_MOST_ASSETS = 50
_OF_THE_FILE = ("sheet", "since", "until", "end_age")
"""The slots that are expected to differ."""


@dataclass(frozen=True)
class Seen:
    """What the user saw on the card, and accepted."""

    slots: dict[str, str] = field(default_factory=dict)
    """By the title of each line, what it was read from."""
    codes: tuple[str, ...] = ()
    statuses: tuple[str, ...] = ()
    assets: tuple[str, ...] = ()
    """The busiest."""
    columns: tuple[str, ...] = ()
    """Those that have a say in the history."""

    @classmethod
    def of(cls, reading: Reading, earlier: "Seen | None" = None) -> "Seen":
        """A code that is missing for a month is not new when it comes back."""
        proposal, earlier = reading.proposal, earlier or cls()
        systems = proposal.fields.systems
        return cls(
            {
                line.title: "|".join(slot.value for slot in line.slots if slot.key not in _OF_THE_FILE)
                for line in lines_of(reading)
            },
            tuple(sorted({*earlier.codes, *(code_key(code.value) for code in proposal.codes)})),
            tuple(sorted({*earlier.statuses, *(code_key(status.value) for status in proposal.statuses)})),
            tuple(systems.texts[np.argsort(-systems.counts)[:_MOST_ASSETS]].tolist()),
            tuple(header for header, role in proposal.recipe.roles.items() if role not in SPARE_ROLES),
        )


def differences(seen: Seen, reading: Reading) -> list[str]:
    """Phrases that read after "it has". Empty if the card can be skipped."""
    proposal = reading.proposal
    new_codes = _new("code", "codes", [code.value for code in proposal.codes], seen.codes)
    new_statuses = _new("status", "statuses", [status.value for status in proposal.statuses], seen.statuses)
    found = [phrase for phrase in (new_codes, new_statuses) if phrase]
    now = Seen.of(reading)
    if moved := [it for it, read in now.slots.items() if read != seen.slots.get(it, "")]:
        found.append(f"another reading of {wording.listed(f'“{title}”' for title in moved)}")
    elif used := [f"“{header}”" for header in now.columns if header not in seen.columns]:
        found.append(f"a use for {wording.listed(used)}")
    if set(seen.assets).isdisjoint(proposal.fields.systems.texts.tolist()):
        found.append("other assets")
    if reading.questions:
        found.append("a question for you" if len(reading.questions) == 1 else "questions for you")
    elif not reading.imported or not reading.imported.fleet.failure_count:
        found.append("no failure that can be read")
    return found


def codes_passed_over(reading: Reading) -> str:
    """The codes that an earlier import's recipe has never met, and leaves out as "all the rest"."""
    if rest_of(reading.given) != "ignore":
        return ""
    left_out = [code.value for code in reading.proposal.codes if code.meaning == "ignore"]
    return _new("code", "codes", left_out, map(code_key, reading.given.codes))


def _new(noun: str, plural: str, values: Iterable[str], keys: Iterable[str]) -> str:
    known = set(keys)
    new = [f"“{short(value) or EMPTY}”" for value in values if code_key(value) not in known]
    return f"the new {plural if new[1:] else noun} {wording.listed(new, 4)}" if new else ""
