"""Whether a table with a row for each event holds dates, stretches, ages or gaps."""

import numpy as np

from core.importing.assignment import Assignment
from core.importing.draft import CHOSEN, Draft
from core.importing.fields import Fields
from core.importing.profile import MOST_CODES
from core.importing.questions import Answer
from core.importing.recipe import LAYOUTS, Layout
from core.importing.spelling import vocabulary
from core.importing.structure import Structure


def choose_layout(assignment: Assignment, fields: Fields, draft: Draft) -> Layout:
    if draft.given.layout:
        draft.reasons["layout"] = CHOSEN
        return draft.given.layout
    if assignment.has("date") and assignment.has("start") and not assignment.has("time"):
        draft.assume(
            "layout",
            f"Each row was read as a spell in service, from “{assignment.holder('start')}” to "
            f"“{assignment.holder('date')}”.",
        )
        return "spells"
    if assignment.has("date") and not assignment.has("time"):
        draft.reasons["layout"] = f"“{assignment.holder('date')}” holds dates."
        return "dates"
    if not assignment.has("time"):
        return "ages"
    header = assignment.holder("time")
    topics = assignment.topics(header)
    if assignment.has("start"):
        draft.reasons["layout"] = f"Each row runs from “{assignment.holder('start')}” to “{header}”."
        return "stretches"
    if "gap" in topics and "age" not in topics:
        draft.reasons["layout"] = f"The header “{header}” speaks of times between events."
        return "gaps"
    draft.reasons["layout"] = f"“{header}” holds the age at each event."
    structure = Structure.of(fields)
    if "age" in topics or structure.is_sorted or _ends_come_last(structure):
        return "ages"
    if vocabulary.unit_in_header(header) == "minutes" and assignment.reasons[header] != CHOSEN:
        draft.ask(
            "layout",
            f"The minutes in “{header}” rise and fall, as the lengths of repairs do. They may be neither "
            "ages nor times between failures, and no column holds dates.",
            "If they are, say which with --layout ages or --layout gaps. Otherwise name the column that "
            "holds the age or the date, as in --role HEADER=date.",
            *(Answer(LAYOUTS[layout], {"layout": layout}) for layout in ("gaps", "ages")),
        )
        return "ages"
    if not structure.is_grouped:
        return "ages"
    return _ages_or_gaps(
        assignment, structure, draft, assignment.is_exact or (header == "time" and assignment.has("system"))
    )


def _ends_come_last(structure: Structure) -> bool:
    """Whether one code falls on the largest time of every system, as ends do among ages."""
    fields = structure.fields
    if fields.has("event-cost"):
        return True
    if not fields.has("event"):
        return structure.ends_all(fields.marked_ends)
    few = fields.codes.texts if fields.codes.texts.size <= MOST_CODES else ()
    rows, change = structure.steps
    ends = [fields.codes.holds(code) for code in few if vocabulary.code_meaning(code) in ("end", "retired")]
    # One slip in a table of ages is a fault to name, not a sign of gaps.
    slip = (
        bool(ends)
        and np.count_nonzero(change < 0) == 1
        and bool(np.any(ends, axis=0)[rows[change < 0]].all())
    )
    return slip or any(structure.ends_all(fields.codes.holds(code)) for code in few)


def _only_gaps_are_possible(structure: Structure) -> bool:
    """Each system's end is written last, several are not its largest number, and failures rise and fall."""
    fields = structure.fields
    if not fields.has("event"):
        return False
    ends = fields.coded_ends if fields.coded_ends.any() else fields.codes.holds("0")
    rows, change = structure.steps
    among_failures = change[~ends[rows]] < 0
    return bool(
        Structure.of(fields, in_file_order=True).ends_all(ends)
        and np.count_nonzero(ends & ~structure.is_last) > max(1, ends.sum() / 3)
        and among_failures.sum() > max(1, 0.2 * among_failures.size)
    )


def _ages_or_gaps(assignment: Assignment, structure: Structure, draft: Draft, exact: bool) -> Layout:
    fields, header = structure.fields, assignment.holder("time")
    rows, change = structure.steps
    falls = np.count_nonzero(change < 0)
    row = int(rows[np.argmax(change < 0)])
    fall = f"In row {fields.table.row_names[row]}, “{header}” falls to {fields.column('time')[row]}"
    fall += f" for asset {fields.systems[row]}." if fields.has("system") else "."
    if np.any(structure.position < 0):
        return "ages"
    if _only_gaps_are_possible(structure):
        draft.assume(
            "layout",
            f"{fall} As ages, these would put ends before failures, so they were read as times between "
            "events.",
        )
        return "gaps"
    if exact:
        if not fields.has("event") or fields.codes.texts.size == 1:
            draft.assume(
                "layout", f"{fall} The times were read as ages and sorted, not as times between failures."
            )
        return "ages"
    if not fields.has("system") and header != "time" and falls > 0.2 * change.size:
        draft.assume(
            "layout",
            f"The numbers in “{header}” rise and fall, so they were read as times between failures, in "
            "order.",
        )
        return "gaps"
    draft.ask(
        "layout",
        f"{fall} These may be ages out of order, or the times between one event and the next.",
        "Say which with --layout ages or --layout gaps.",
        *(Answer(LAYOUTS[layout], {"layout": layout}) for layout in ("gaps", "ages")),
    )
    return "gaps" if falls > 0.2 * change.size else "ages"
