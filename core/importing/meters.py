"""A file of dated meter readings."""

from dataclasses import dataclass, replace

import numpy as np

from core.importing.fields import Fields
from core.importing.guessing import roles
from core.importing.guessing.draft import Draft
from core.importing.guessing.spellings import settle_date_order, settle_decimal
from core.importing.recipe import DateOrder, Role
from core.importing.source import Source
from core.importing.spelling.dates import read_dates
from core.importing.spelling.texts import loosely
from core.importing.spelling.vocabulary import unit_in_header
from core.runtime import wording
from core.runtime.errors import InputError


@dataclass(frozen=True, eq=False)
class Meters:
    name: str
    fields: Fields

    @property
    def unit(self) -> str:
        return unit_in_header(self.fields.header("meter")) or self.fields.numbers("meter").unit


def propose_meters(source: Source, history: Fields, order: DateOrder | None, draft: Draft) -> Meters | None:
    """`order` is that of the history's dates, if it is known."""
    if not draft.given.meters:
        return None
    source = source.beside(draft.given.meters)
    try:
        table = source.table(source.grid())
    except InputError as error:
        raise InputError(f"In {source.name}: {error}") from error
    casting = roles.Casting(table, {})
    known = set(map(loosely, history.systems.texts)) - {""}
    casting.cast(
        "system", lambda _, cells: len(known.intersection(map(loosely, cells.column.texts[:50_000])))
    )
    casting.cast("date", lambda topics, cells: cells.dates * (1 + topics.get("date", 0)))
    casting.cast_by_header("meter", lambda cells: cells.numbers)
    casting.cast(
        "meter", lambda topics, cells: cells.numbers * max(topics.get("time", 0), topics.get("age", 0))
    )
    if len(left := [name for name in casting.free() if casting.contents(name).numbers]) == 1:
        casting.cast("meter", lambda _, cells: cells is casting.contents(left[0]))
    wanted: dict[Role, str] = {"date": "dates", "meter": "the readings"}
    wanted |= {"system": "the systems' names"} if history.has("system") else {}
    for role in [role for role in wanted if not casting.has(role)][:1]:
        headers = wording.listed((f"“{name}”" for name in table.headers), most=12)
        raise InputError(
            f"In {source.name}, it is not clear which column holds {wanted[role]}. It has {headers}; a file "
            "of readings needs columns such as Asset, Date and Meter."
        )
    fields, own = Fields(table, dict(casting.roles)), Draft(replace(draft.given, decimal=None))
    fields = replace(
        fields, date_order=settle_date_order(fields, own, order)[0], decimal=settle_decimal(fields, own)[0]
    )
    if draft.given.decimal and any(asked.about == "decimal" for asked in own.questions):
        fields, own.questions = replace(fields, decimal=draft.given.decimal), []
    draft.questions += [replace(asked, text=f"In {source.name}: {asked.text}") for asked in own.questions]
    unreadable = {
        "meter": fields.numbers("meter").unreadable,
        "date": read_dates(fields.column("date"), fields.date_order or "dmy").unreadable,
    }
    for role in ("meter", "date"):
        if unreadable[role].any() and not draft.given.skip_unreadable:
            row = int(np.argmax(unreadable[role]))
            raise InputError(
                f"In row {table.rows[row]} of {source.name}, “{fields.column(role)[row]}” in "
                f"“{fields.header(role)}” cannot be read. Correct the cell, or empty it."
            )
    return Meters(source.name, fields)
