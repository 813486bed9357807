"""Where the kind of work is written, if no column of codes says it."""

from collections.abc import Mapping

import numpy as np

from core.importing.guessing.contents import MOST_CODES, Contents
from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.guessing.roles import Casting
from core.importing.questions import Answer
from core.importing.spelling import vocabulary
from core.runtime import wording
from core.runtime.notes import Note

_MOST_KINDS = 12
_SEARCHED = 20_000
_INITIALS = ({"p", "c"}, {"p", "u"}, {"p", "b"})
"""Planned or preventive, beside corrective, unplanned or breakdown."""


def cast_kinds_of_work(casting: Casting) -> None:
    """Codes in words that Rocof does not know are asked about, since not all work is a failure."""
    fields = casting.fields()

    def is_kind(topics: Mapping[str, float], cells: Contents) -> bool:
        return (
            cells.distinct <= _MOST_KINDS
            and not (cells.statuses or cells.fractions or topics.keys() & {"remark", "cost", "circumstance"})
            and ("status" not in topics or _has_known_kind(cells))
            and (_has_known_kind(cells) or cells.column.share(vocabulary.names_part) < 0.9)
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
        vocabulary.code_meaning(text) in ("failure", "pm") or vocabulary.names_state(text)
        for text in cells.column.texts
        if len(text) > 1
    )


def cast_hidden_kinds(casting: Casting, draft: Draft) -> None:
    """A column that names routine work among other things tells the kinds apart, whatever its header."""
    if casting.has("event") or casting.has("event-cost") or casting.has("pm-date"):
        return
    if casting.has("date") and casting.cast_by_header("event", _is_partly_filled, 1, "routine"):
        return
    lent = [
        name
        for name, role in casting.roles.items()
        if role in ("mode", "severity") and casting.reasons[name] != CHOSEN
    ]
    for header in sorted((*casting.free(), *lent), key=lambda name: casting.contents(name).distinct):
        cells = casting.contents(header)
        if cells.numbers or cells.dates or casting.topics(header).keys() & {"people", "circumstance"}:
            continue
        column = cells.column.take(slice(_SEARCHED))
        routine = column.where(vocabulary.names_routine)
        if casting.roles.get(header) == "mode":
            # A mode such as PM is understood as it stands.
            routine &= ~column.where(vocabulary.whole_word_meaning)
        repeats = cells.distinct <= min(MOST_CODES, 0.7 * cells.column.codes.size)
        is_initials = cells.distinct == 2 and set(map(str.casefold, column.texts)) in _INITIALS
        is_initials = is_initials and casting.fields().varies_within_systems(cells.column)
        if is_initials or (repeats and routine.mean() >= 0.02 and not routine.all()):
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
    if casting.has("date") and not (casting.has("order") or casting.has("start")):
        _question_quiet_rows(casting, draft)


def _is_partly_filled(cells: Contents) -> bool:
    return bool(cells.column.blank.any()) and cells.distinct < MOST_CODES and not cells.dates


def _question_quiet_rows(casting: Casting, draft: Draft) -> None:
    """In a log of days or states, the column for faults is 0 or empty wherever there was none."""
    if "failed" in casting.topics(casting.holder("date")):
        return
    open_to_doubt = [name for name in casting.table.headers if casting.reasons.get(name) != CHOSEN]
    is_described = any(
        casting.topics(name).keys() & {"description", "mode", "part"}
        and casting.table.columns[name].blank.mean() < 0.5
        for name in casting.table.headers
    )
    for header in open_to_doubt:
        cells = casting.contents(header)
        is_of_faults = casting.topics(header).keys() & {"failed", "health"}
        if not is_of_faults or cells.dates or not 0 < cells.distinct < MOST_CODES:
            continue
        quiet = cells.column.where(vocabulary.denies_fault)
        said = quiet & ~cells.column.blank if is_described or "failed" not in is_of_faults else quiet
        if said.mean() >= 0.5 and not quiet.all():
            draft.ask(
                "roles",
                f"“{header}” shows no fault in {int(quiet.sum()):,} of {quiet.size:,} rows, first in row "
                f"{casting.table.row_names[quiet.argmax()]}. These rows may be no failures.",
                f"Give --role '{header}=event' to leave them out, or --role '{header}=ignore' to count them.",
                Answer("Only the other rows are failures", {"roles": {header: "event"}}),
                Answer("Every row is a failure", {"roles": {header: "ignore"}}),
            )
            return
