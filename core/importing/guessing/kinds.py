"""Where the kind of work is written, if no column of codes says it."""

from collections.abc import Mapping

import numpy as np

from core.importing.guessing.contents import MOST_CODES, Contents
from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.guessing.roles import Casting
from core.importing.spelling import vocabulary
from core.runtime import wording
from core.runtime.notes import Note

_MOST_KINDS = 12
_SEARCHED = 20_000


def cast_kinds_of_work(casting: Casting) -> None:
    """Codes in words that Rocof does not know are asked about, since not all work is a failure."""
    fields = casting.fields()

    def is_kind(topics: Mapping[str, float], cells: Contents) -> bool:
        return (
            cells.distinct <= _MOST_KINDS
            and not (cells.statuses or cells.fractions or topics.keys() & {"status", "remark", "cost"})
            and (topics["kind"] > 1 or not cells.numbers)
            and fields.varies_within_systems(cells.column)
        )

    casting.cast(
        "event",
        lambda topics, cells: cells.flags * max(topics.get("intended", 0), topics.get("unintended", 0)),
        "Its yes and no tell planned work from failures.",
    )
    casting.cast(
        "event",
        lambda topics, cells: (
            topics["kind"] + 3 * _has_known_kind(cells) if "kind" in topics and is_kind(topics, cells) else 0
        ),
        "Its few values change from one order to the next, as kinds of work do.",
    )


def _has_known_kind(cells: Contents) -> bool:
    return any(
        vocabulary.code_meaning(text) in ("failure", "pm") for text in cells.column.texts if len(text) > 1
    )


def cast_hidden_kinds(casting: Casting, draft: Draft) -> None:
    """A column that names routine work among other things tells the kinds apart, whatever its header."""
    if casting.has("event") or casting.has("event-cost") or casting.has("pm-date"):
        return
    lent = [
        name for name, role in casting.roles.items() if role == "mode" and casting.reasons[name] != CHOSEN
    ]
    for header in (*casting.free(), *lent):
        cells = casting.contents(header)
        if cells.numbers or cells.dates or "people" in casting.topics(header):
            continue
        column = cells.column.take(slice(_SEARCHED))
        routine = column.where(vocabulary.names_routine)
        if header in lent:
            # A mode such as PM is understood as it stands.
            routine &= ~column.where(vocabulary.whole_word_meaning)
        repeats = cells.distinct <= min(MOST_CODES, 0.7 * cells.column.codes.size)
        if repeats and routine.mean() >= 0.02 and not routine.all():
            casting.give(header, "event", "It names routine work as well as failures.")
            return
        if (routine := routine | column.where(vocabulary.mentions_routine)).any() and header not in lent:
            row = int(np.argmax(routine))
            text = (
                f"“{header}” speaks of routine work in {wording.counted(int(routine.sum()), 'row')}, such as "
                f"“{column[row][:60]}” in row {casting.table.row_names[row]}, but they count as failures. "
                "To keep them apart, add a column with the kind of work."
            )
            draft.notes.append(Note("routine-work", text))
