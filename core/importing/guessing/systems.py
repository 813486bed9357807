"""Which column names the systems, where no header says so."""

from dataclasses import replace

import numpy as np

from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.guessing.roles import Casting
from core.importing.guessing.structure import Structure
from core.importing.questions import Answer
from core.runtime import wording


def cast_system_by_contents(casting: Casting, draft: Draft) -> None:
    if _cast_by_ends(casting, draft):
        return
    possible = [header for header in casting.unexplained() if _could_name_systems(casting, header)]
    if len(possible) == 1 or (
        possible and possible[0] == casting.table.headers[0] and not casting.has("date")
    ):
        casting.give(possible[0], "system", "Its values repeat, as the names of systems do.")
        draft.assume("roles", f"“{possible[0]}” was taken to name the systems, since its values repeat.")
    elif possible:
        names = wording.listed((f"“{name}”" for name in possible), last="or")
        draft.ask(
            "roles",
            f"It is not clear which column names the system: {names}.",
            "Name it, as in --role HEADER=system; if all rows belong to one system, give each "
            "--role HEADER=ignore.",
            *(Answer(header, {"roles": {header: "system"}}) for header in possible[:8]),
            Answer("All rows belong to one system", {"roles": dict.fromkeys(possible, "ignore")}),
        )
    elif casting.free():
        draft.assume("roles", "No column names the systems, so all rows were read as one system's.")


def _cast_by_ends(casting: Casting, draft: Draft) -> bool:
    """One system has one end, at its last time. Anything else needs a column that tells systems apart."""
    if not casting.has("event") or not casting.has("time"):
        return False
    fields = casting.fields()
    if fields.codes.texts.size < 2:
        return False
    in_order = "gap" in casting.topics(casting.holder("time")) or Structure.of(fields).is_sorted
    if (np.count_nonzero(fields.codes.counts > 1) > 1 or not in_order) and casting.cast(
        "system", lambda topics, _: topics.get("identifier", 0)
    ):
        return True
    ends = fields.coded_ends
    lent = [name for name in fields.headers("mode") if casting.reasons[name] != CHOSEN]
    for header in (*casting.unexplained(), *lent) if ends.sum() > 1 else ():
        cells = casting.contents(header)
        if not (cells.dates or cells.fractions or (cells.numbers and cells.unique)) and Structure.of(
            replace(fields, roles={**fields.roles, header: "system"})
        ).ends_all(ends):
            casting.give(header, "system", "Each of its values has one end, as a system has.")
            draft.assume("roles", f"“{header}” was taken to name the systems, since each value has one end.")
            return True
    return False


def _could_name_systems(casting: Casting, header: str) -> bool:
    cells, topics = casting.contents(header), casting.topics(header)
    if cells.dates or cells.fractions or cells.times_of_day:
        return False
    if cells.unique and cells.column.codes.size > 1 and not cells.column.blank.any():
        return False
    if topics.keys() & {"time", "gap", "age", "meter", "status"} or topics.get("kind", 0) > 1:
        return False
    return not cells.flags or header == casting.table.headers[0]
