"""A file of dated meter readings."""

from dataclasses import dataclass, replace

import numpy as np

from core.importing.assignment import HEADER, Assignment, Candidate, Clues
from core.importing.draft import Draft
from core.importing.fields import Fields
from core.importing.meanings.spellings import settle_date_order, settle_decimal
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
    assignment = Assignment(table, {})
    known = set(map(loosely, history.systems.texts)) - {""}

    def holds_names(it: Candidate, _: Assignment) -> Clues:
        return {
            "it holds the names in the history": 10 * len(known.intersection(map(loosely, it.column.texts)))
        }

    assignment.settle(
        {"system": holds_names, "date": lambda it, _: {HEADER: it.cells.dates * (1 + it.prior("date"))}}
    )
    assignment.settle({"meter": _readings})
    wanted: dict[Role, str] = {"date": "dates", "meter": "the readings"}
    wanted |= {"system": "the assets' names"} if history.has("system") else {}
    for role in [role for role in wanted if not assignment.has(role)][:1]:
        headers = wording.listed((f"“{name}”" for name in table.headers), most=12)
        raise InputError(
            f"In {source.name}, it is not clear which column holds {wanted[role]}. It has {headers}; a file "
            "of readings needs columns such as Asset, Date and Meter."
        )
    fields, own = Fields(table, dict(assignment.roles)), Draft(replace(draft.given, decimal=None))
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


def _readings(it: Candidate, table: Assignment) -> Clues:
    is_lone = sum(table.profile(name).numbers for name in table.free()) == 1
    named = 3 * it.prior("meter") + max(it.prior("time"), it.prior("age"))
    return {HEADER: named, "no other column holds numbers": 0.1 * is_lone} if it.cells.numbers else {}
