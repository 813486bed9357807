"""The columns beside the date of a work order: meters, service dates and kinds of work."""

import re
from dataclasses import replace

import numpy as np

from core.importing.fields import Fields
from core.importing.guessing import roles
from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.guessing.roles import Casting
from core.importing.recipe import Role
from core.importing.spelling import vocabulary
from core.runtime.arrays import Floats

_MOST_KINDS = 12


def cast_meter(casting: Casting, draft: Draft) -> None:
    """Beside dates, a number that grows with them is an age or a meter. Hours of labour are neither."""
    fields = casting.fields()
    if casting.cast_by_header("meter", lambda cells: cells.numbers) or casting.has("meter"):
        return
    timed = [
        name
        for name in casting.free()
        if casting.contents(name).numbers and casting.topics(name).keys() & {"age", "time", "gap"}
    ]
    date = casting.holder("date")
    if (
        casting.reasons[date] != CHOSEN
        and timed
        and not fields.varies_within_systems(fields.column("date"))
        and fields.systems.texts.size < fields.size
    ):
        casting.give(date, "ignore", "It does not change from one event to the next.")
        roles.cast_times(casting)
        return
    for header in timed:
        values = fields.numbers_in(casting.table.columns[header]).values
        if "gap" not in casting.topics(header) and _grows_with_dates(fields, values):
            is_age = "age" in casting.topics(header) or _has_end_words(casting)
            if (
                is_age
                and draft.given.layout is None
                and casting.reasons[date] != CHOSEN
                and not _wants_dates(draft)
            ):
                casting.give(header, "time", "It holds the age at each event.")
                casting.give(date, "ignore", f"The ages in “{header}” are used instead.")
            else:
                casting.give(header, "meter", "It grows with the date, as a meter does.")
            return


def cast_service_dates(casting: Casting) -> None:
    """A start or end date that each system has only one of opens or closes its records."""
    fields = casting.fields()
    if not casting.has("system") or not fields.varies_within_systems(fields.column("date")):
        return
    lent = [name for name in fields.headers("restored") if casting.reasons[name] != CHOSEN]
    for header in (*lent, *casting.free()):
        topics = casting.topics(header)
        if not casting.contents(header).dates or not _belongs_to_systems(fields, header):
            continue
        opens = re.search(r"\b(start|begin|from)", header, re.IGNORECASE) or "start" in topics
        role: Role = "started" if opens else "end"
        if (opens or topics.keys() & {"stop", "restored"}) and not casting.has(role):
            casting.give(header, role, "Its header says so, and each system has one date.")


def _belongs_to_systems(fields: Fields, header: str) -> bool:
    """Each system has one value, on all its rows or on none."""
    column, system = fields.table.columns[header], fields.systems.codes
    one_of_each = np.zeros(fields.systems.texts.size, np.intp)
    one_of_each[system] = column.codes
    repeated = np.bincount(system[~column.blank]).max(initial=0) > 1
    return bool(repeated and np.all(one_of_each[system] == column.codes))


def cast_kinds_of_work(casting: Casting) -> None:
    """Codes in words that Rocof does not know are asked about, since not all work is a failure."""
    fields = casting.fields()
    casting.cast(
        "event",
        lambda topics, cells: (
            topics.get("kind", 0)
            if cells.distinct <= _MOST_KINDS
            and not (cells.statuses or cells.fractions or topics.keys() & {"status", "remark", "cost"})
            and (topics.get("kind", 0) > 1 or not cells.numbers)
            and fields.varies_within_systems(cells.column)
            else 0
        ),
        "Its few values change from one order to the next, as kinds of work do.",
    )


def _wants_dates(draft: Draft) -> bool:
    return any((draft.given.assets, draft.given.since, draft.given.until, draft.given.clock))


def _has_end_words(casting: Casting) -> bool:
    if not casting.has("event"):
        return False
    return any(
        vocabulary.code_meaning(code) == "end"
        for code in casting.table.columns[casting.holder("event")].texts
    )


def _grows_with_dates(fields: Fields, values: Floats) -> bool:
    rises = []
    for order in ("dmy", "mdy"):
        seconds = replace(fields, date_order=order).seconds("date")
        rows = np.flatnonzero(~np.isnan(values + seconds))
        rows = rows[np.lexsort((values[rows], seconds[rows], fields.systems.codes[rows]))]
        change = np.diff(values[rows])[np.diff(fields.systems.codes[rows]) == 0]
        rises.append(change.size > 1 and np.mean(change >= 0) > 0.9 and np.mean(change > 0) > 0.5)
    return any(rises)
