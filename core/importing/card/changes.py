"""Whether a newer export differs from the last one in a way that its owner should see."""

from dataclasses import dataclass, field

import numpy as np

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
    proposal, found = reading.proposal, []
    for noun, plural, known, values in (
        ("code", "codes", set(seen.codes), [code.value for code in proposal.codes]),
        ("status", "statuses", set(seen.statuses), [status.value for status in proposal.statuses]),
    ):
        if new := [f"“{short(value) or EMPTY}”" for value in values if code_key(value) not in known]:
            found.append(f"the new {plural if new[1:] else noun} {wording.listed(new, 4)}")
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
