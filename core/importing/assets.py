"""The asset list: when each asset entered and left service, what it is like, and those that never failed."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.importing.assignment import HEADER, Assignment, Candidate, Clues
from core.importing.draft import Draft
from core.importing.fields import Fields
from core.importing.meanings.spellings import settle_date_order, settle_decimal
from core.importing.questions import Answer
from core.importing.recipe import ASSET_ROLES, DateOrder, Role
from core.importing.scoring import details
from core.importing.shapes import sheets
from core.importing.source import Source
from core.importing.spelling.dates import read_dates
from core.importing.spelling.texts import loosely, unmarked
from core.importing.spelling.vocabulary import is_known_header
from core.importing.table import SourceColumn, SourceTable
from core.runtime import wording
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.errors import InputError


@dataclass(frozen=True, eq=False)
class AssetList:
    name: str
    fields: Fields
    reasons: Mapping[str, str]
    """For each column's role."""
    sheets: tuple[str, ...] = ()
    """Those of the workbook that it came from."""

    @property
    def table(self) -> SourceTable:
        return self.fields.table

    @property
    def roles(self) -> Mapping[str, Role]:
        return self.fields.roles

    @cached_property
    def rows(self) -> Integers:
        """The one row of each asset."""
        names = self.fields.systems
        _, first = np.unique(names.codes, return_index=True)
        for header, role in self.roles.items():
            column = self.table.columns[header]
            differs = (column.codes != column.codes[first[names.codes]]) & ~names.blank
            if role not in ("system", "label", "attribute", "ignore") and differs.any():
                row = int(differs.argmax())
                raise InputError(
                    f"The asset list has {names[row]} twice, in rows "
                    f"{self.table.rows[first[names.codes[row]]]} "
                    f"and {self.table.rows[row]}, with different values in “{header}”. Keep one of them, "
                    "or give each a name of its own here and in the history."
                )
        return np.sort(first[~names.blank[first]])

    @cached_property
    def names(self) -> list[str]:
        return list(self.fields.systems.cells[self.rows])

    def values(self, role: Role) -> Floats:
        """For each asset, its meter or a date in seconds; NaN where there is none."""
        if not self.fields.has(role):
            return np.full(self.rows.size, np.nan)
        column = self.fields.column(role)
        if role == "meter":
            values, unreadable = self.fields.numbers(role).values, self.fields.numbers(role).unreadable
        else:
            values = self.fields.seconds(role)
            unreadable = read_dates(column, self.fields.date_order or "dmy").unreadable
        if unreadable[self.rows].any():
            row = self.rows[unreadable[self.rows].argmax()]
            raise InputError(
                f"In row {self.table.rows[row]} of the asset list, “{column[row]}” in "
                f"“{self.fields.header(role)}” "
                f"is not a {'number' if role == 'meter' else 'date'}. Correct the cell, or empty it."
            )
        return values[self.rows]

    def holds(self, names: SourceColumn) -> Flags:
        return np.array(self._places(names))[names.codes] >= 0

    def _places(self, systems: SourceColumn) -> list[int]:
        exact = {name: position for position, name in enumerate(self.names)}
        shared = Counter(map(loosely, self.names))
        loose = {key: position for name, position in exact.items() if shared[key := loosely(name)] == 1}
        return [exact.get(name, loose.get(loosely(name), -1)) if name else -1 for name in systems.texts]

    def positions(self, systems: SourceColumn) -> Integers:
        """Each distinct name's place in the list, or -1. Case and leading zeros may differ."""
        found = self._places(systems)
        if max(found) < 0:
            raise InputError(
                "No asset of the history is in the asset list. The history has "
                f"{wording.listed(filter(None, systems.texts), most=3)}; "
                f"the list has {wording.listed(self.names, most=3)}."
            )
        return np.array(found, dtype=np.intp)


def propose_assets(
    source: Source, history: Fields, order: DateOrder | None, draft: Draft
) -> AssetList | None:
    """`order` is that of the history's dates, if it is known."""
    given = draft.given
    if given.assets:
        source = source.beside(given.assets)
        sheet = given.asset_sheet or next(iter(sheets.asset_sheets(source)), "")
    elif given.asset_sheet:
        if len(source.sheets) < 2:
            raise InputError(f"{source.name} has no second sheet to serve as the asset list.")
        sheet = given.asset_sheet
    else:
        read = [part.sheet for part in history.table.parts] or [history.table.grid.sheet]
        wanted = given.asset_sheet is None and history.has("date") and len(source.sheets) > 1
        found = sheets.asset_sheets(source, but=read) if wanted else []
        if len(found) != 1:
            return None
        sheet = found[0]
        draft.assume("asset_sheet", f"The sheet “{sheet}” was used as the asset list.")
    try:
        table = source.table(source.grid(sheet))
        if (
            table.header_row
            and set(table.headers) & set(history.systems.texts)
            and not any(map(is_known_header, table.headers))
        ):
            table = source.table(table.grid, 0)
        assignment = _assigned(table, history, draft)
    except InputError as error:
        raise InputError(f"In the asset list: {error}") from error
    fields = Fields(table, {header: assignment.roles[header] for header in table.headers})
    own = Draft(replace(given, decimal=None))
    fields = replace(
        fields, date_order=settle_date_order(fields, own, order)[0], decimal=settle_decimal(fields, own)[0]
    )
    draft.questions += [
        replace(asked, text=f"In the asset list: {asked.text}")
        for asked in own.questions
        if asked.about == "date_order"
    ]
    return AssetList(source.name, fields, assignment.reasons, source.sheets)


def _assigned(table: SourceTable, history: Fields, draft: Draft) -> Assignment:
    if wrong := set(draft.given.asset_roles.values()).difference(ASSET_ROLES):
        raise InputError(
            f"A column cannot be “{wrong.pop()}”, only {wording.listed(ASSET_ROLES, last='or')}."
        )
    assignment = Assignment(table, draft.given.asset_roles)
    named = [history.systems, *(history.table.columns[header] for header in history.headers("location"))]
    known, places = (
        {loosely(name) for column in each for name in column.texts} - {""} for each in (named[:1], named[1:])
    )

    def holds_names(it: Candidate, _: Assignment) -> Clues:
        listed = {loosely(unmarked(text)) for text in it.cells.column.texts}
        return {
            "it holds the names in the history": len(known & listed) + 0.5 * bool(places & listed),
            HEADER: it.prior("system")
            + it.says("asset") / 2
            + (it.cells.unique and it.says("identifier")) / 4,
        }

    def holds_sites(it: Candidate, _: Assignment) -> Clues:
        sites = set(history.column("site").texts.tolist()) if history.has("site") else set()
        return {"it holds the sites in the history": len(sites.intersection(it.cells.column.texts.tolist()))}

    assignment.settle({"system": holds_names})
    if not assignment.has("system"):
        raise InputError(
            f"No column holds the assets' names, such as {wording.listed(sorted(known), most=3)}. "
            "Name it with --asset-role HEADER=system."
        )
    assignment.settle(
        {
            "site": holds_sites, "retired": _retired, "started": _started, "meter": _meter,
            "class": details.asset_class, "label": details.label,
        }
    )  # fmt: skip
    dates = [header for header in assignment.free() if assignment.profile(header).dates]
    if not assignment.has("started") and len(dates) == 1 and "planned" not in assignment.topics(dates[0]):
        assignment.give(dates[0], "started", "It is the only column of dates.")
        draft.assume("asset_roles", f"“{dates[0]}” in the asset list was taken for the in-service date.")
    elif not assignment.has("started") and dates:
        draft.ask(
            "asset_roles",
            "It is not clear which column of the asset list is the in-service date: "
            f"{wording.listed((f'“{name}”' for name in dates), last='or')}.",
            "Name it with --asset-role HEADER=started, or give each --asset-role HEADER=attribute.",
            *(Answer(name, {"asset_roles": {name: "started"}}) for name in dates),
            Answer("None of them", {"asset_roles": dict.fromkeys(dates, "attribute")}),
        )
    for it in [it for it in assignment.candidates.values() if it.header not in assignment.roles]:
        if not it.cells.distinct:
            assignment.give(it.header, "ignore", "It is empty.")
        elif it.cells.dates or it.says("remark") or it.header in table.unnamed or details.is_key(it):
            assignment.give(it.header, "attribute", "It cannot form groups.")
        else:
            assignment.give(it.header, "covariate", "It describes the asset.")
    return assignment


def _started(it: Candidate, _: Assignment) -> Clues:
    return (
        {HEADER: it.prior("started") + it.prior("start") / 10}
        if it.cells.dates or it.cells.date_numbers
        else {}
    )


def _retired(it: Candidate, _: Assignment) -> Clues:
    if it.says("retired") and (it.cells.dates or it.cells.date_numbers):
        return {HEADER: it.prior("retired") + 0.1}
    return {HEADER: 0.2 * (it.cells.dates and (it.says("stop") or it.is_known_as("restored", "completed")))}


def _meter(it: Candidate, _: Assignment) -> Clues:
    return {HEADER: it.prior("meter") + it.is_known_as("time") + it.prior("stop")} if it.cells.numbers else {}
