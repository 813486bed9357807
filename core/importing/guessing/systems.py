"""Which column names the systems, where no header says so."""

import re
from dataclasses import replace

import numpy as np

from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.guessing.roles import LABEL, Casting
from core.importing.guessing.structure import Structure
from core.importing.questions import Answer
from core.importing.spelling import vocabulary
from core.runtime import wording


def cast_labels(casting: Casting, draft: Draft) -> None:
    """The heading, sheet or file that a row stands under may name its system, or its kind of work."""
    for header in [name for name in casting.table.labels if casting.reasons.get(name) == LABEL]:
        column = casting.table.columns[header]
        labels = [text for text in column.texts.tolist() if text]
        if any(map(vocabulary.kind_named, labels)):
            if not casting.has("event") and "pm" in map(vocabulary.kind_named, labels):
                casting.give(header, "event", "It names kinds of work.")
            continue
        if all(vocabulary.has_period(label) for label in labels) and not _look_like_tags(labels):
            continue
        inner = [name for name in casting.unexplained() if could_name_systems(casting, name)]
        if casting.has("system") or any(
            not casting.topics(name) and column.follows(casting.table.columns[name]) for name in inner
        ):
            if header != "File" and casting.has("system") and column.follows(casting.fields().systems):
                casting.give(header, "covariate", "It is the same on all of a system's rows.")
            continue
        casting.give(header, "system", "No column names the systems.")
        named = wording.listed((f"“{label}”" for label in labels), most=3)
        if header != "File" or _look_like_tags(labels):
            draft.assume("roles", f"No column names the systems, so {named} were taken for their names.")
            continue
        draft.ask(
            "roles",
            f"No column names the systems. The files {named} may hold a system each, or all the same one.",
            "Give --role File=system for the first, or --role File=ignore.",
            Answer("A system each", {"roles": {header: "system"}}),
            Answer("All the same one", {"roles": {header: "ignore"}}),
        )


def _look_like_tags(labels: list[str]) -> bool:
    return all(re.fullmatch(r"(?!FY|Q\d|H\d)[A-Z]{1,4}[-_]?\d+[A-Z]?", label) for label in labels)


def cast_system_by_contents(casting: Casting, draft: Draft) -> None:
    if _cast_by_ends(casting, draft):
        return
    possible = [header for header in casting.unexplained() if could_name_systems(casting, header)]
    is_sparse = casting.has("date") and any(
        casting.contents(name).distinct > max(20, 0.8 * casting.table.rows.size) for name in possible
    )
    if (len(possible) == 1 and not is_sparse) or (
        possible and possible[0] == casting.table.headers[0] and not casting.has("date")
    ):
        casting.give(possible[0], "system", "Its values repeat, as the names of systems do.")
        draft.assume("roles", f"“{possible[0]}” was taken to name the systems, since its values repeat.")
    elif possible:
        names = wording.listed((f"“{name}”" for name in possible), last="or")
        draft.ask(
            "roles",
            f"It is not clear which column names the system: {names}."
            if possible[1:]
            else f"It is not clear whether {names} names the systems, since few of its values repeat.",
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


def could_name_systems(casting: Casting, header: str) -> bool:
    cells, topics = casting.contents(header), casting.topics(header)
    if cells.dates or cells.fractions or cells.times_of_day or vocabulary.unit_in_header(header) == "years":
        return False
    if cells.unique and cells.column.codes.size > 1 and not cells.column.blank.any():
        return False
    if topics.keys() & {"time", "gap", "age", "meter", "status", "class"} or topics.get("kind", 0) > 1:
        return False
    if topics.keys() & {"people", "circumstance"}:
        return False
    return not cells.flags or header == casting.table.headers[0]
