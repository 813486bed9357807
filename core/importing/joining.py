"""Several sheets and files as one table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from core.importing.assignment import Assignment, header_named
from core.importing.draft import Draft
from core.importing.layouts.downtime import in_seconds
from core.importing.layouts.records import DAYS_IN
from core.importing.profile import profile_of
from core.importing.recipe import ROLES, SPARE_ROLES, Recipe, Role
from core.importing.scoring.amounts import settle_downtime_unit
from core.importing.scoring.readings import read_long
from core.importing.shapes.sheets import choose_sheets
from core.importing.source import Source
from core.importing.spelling.dates import DAY
from core.importing.spelling.numbers import spelling_of
from core.importing.spelling.vocabulary import unit_in_header
from core.importing.table import SourceColumn, SourceTable, TablePart, stacked
from core.runtime import wording
from core.runtime.arrays import Floats, Integers
from core.runtime.errors import InputError


def history_table(source: Source, draft: Draft) -> SourceTable:
    """All the rows but those of the files of preventive work."""
    given = draft.given
    parts = _parts(source, draft, named=bool(given.also))
    for path in given.also:
        parts += _parts_of_file(source, path, draft)
    if len(parts) == 1:
        return parts[0].table
    first = parts[0].table
    renamings: list[Mapping[str, str]] = [{}]
    for at, part in enumerate(parts[1:], 1):
        if _are_alike(first, part.table):
            renamings.append({})
            continue
        usual, own = _read(first, given), _read(part.table, given)
        renamings.append(_aligned(usual, own, part, draft))
        parts[at] = replace(part, table=_in_terms_of(usual, own, renamings[-1]))
    table = _stack(parts, renamings)
    header = _unused_header(table, "File" if given.also else "Sheet")
    labels = SourceColumn.of(part.label for part in parts).take(table.origins)
    return replace(table, columns={**table.columns, header: labels}, labels=table.labels | {header})


def _are_alike(first: SourceTable, other: SourceTable) -> bool:
    """Whether they have the same headers, and spell their numbers in the same way."""
    columns = {header.casefold(): column for header, column in other.columns.items()}
    if columns.keys() != {header.casefold() for header in first.headers}:
        return False
    marks = (
        {spelling_of(column).proven, spelling_of(columns[header.casefold()]).proven} - {None}
        for header, column in first.columns.items()
        if profile_of(column).numbers
    )
    return first.grid.separator == other.grid.separator and all(len(each) < 2 for each in marks)


def _in_terms_of(first: Assignment, other: Assignment, renaming: Mapping[str, str]) -> SourceTable:
    """Another table with plain numbers: its whole cost, and its downtime in the first's unit."""
    fields, columns = other.whole_fields(), dict(other.table.columns)
    if fields.has("cost"):
        headers = [fields.header("cost"), *fields.headers("added-cost")]
        # A share that the first table adds too stays in its own column.
        shares = [name for name in headers[1:] if first.roles.get(renaming.get(name, name)) != "added-cost"]
        for header in headers:
            added = np.array(
                [fields.numbers_under(name).values for name in (header, *shares * (header == headers[0]))]
            )
            columns[header] = _stored(
                np.where(np.isnan(added).all(axis=0), np.nan, np.nansum(added, axis=0)), columns[header]
            )
    if (
        fields.has("downtime")
        and fields.has("date")
        and first.has("downtime")
        and not first.has("downtime-unit")
    ):
        header, usual = fields.header("downtime"), first.whole_fields()
        unit = (
            settle_downtime_unit(usual, Draft(first.given))
            or unit_in_header(usual.header("downtime"))
            or usual.numbers("downtime").unit
        )
        is_same = header_named(first.table, header) is not None
        own_unit = settle_downtime_unit(fields, Draft(Recipe())) or (
            unit if is_same and not unit_in_header(header) else None
        )
        lengths = in_seconds(fields, own_unit) / (DAYS_IN.get(unit, DAYS_IN["hours"]) * DAY)
        columns[header] = _stored(lengths, columns[header])
    for header in (
        fields.headers("time") + fields.headers("start") * fields.has("time") + fields.headers("meter")
    ):
        columns[header] = _stored(fields.numbers_in(columns[header]).values, columns[header])
    return replace(other.table, columns=columns)


def _stored(values: Floats, written: SourceColumn) -> SourceColumn:
    """As a workbook holds numbers, which no decimal mark can change. Other cells stay as written."""
    distinct, codes = np.unique(values, return_inverse=True)
    numbers = SourceColumn(
        np.array([f"{value:.12g}" for value in distinct.tolist()], dtype=object), codes, distinct
    )
    return numbers.replaced(np.isnan(values), written)


def with_preventive_files(source: Source, history: Assignment, draft: Draft) -> Assignment:
    """Their columns follow the history's by role, so that they have no say in how that is read."""
    given, base = draft.given, history.table
    parts = list(base.parts) or [TablePart(source.name, source.name, source.name, source.sha256, base)]
    added = preventive_parts(source, draft)
    roles, reasons, renamings = dict(history.roles), dict(history.reasons), []
    for at, part in enumerate(added):
        own = _read(part.table, given)
        renamings.append(renaming := _aligned(history, own, part, draft))
        added[at] = replace(part, table=_in_terms_of(history, own, renaming))
        for header, role in own.roles.items():
            if header not in renaming and not header_named(base, header) and header not in roles:
                roles[header] = role if role in _BROUGHT and role not in roles.values() else "attribute"
                reasons[header] = f"It comes from {part.name}."
    whole = replace(parts[0], table=base)
    table = _stack([whole, *added], [{}, *renamings])
    origins = np.append(base.origins, table.origins[base.rows.size :] + len(parts) - 1)
    joined = Assignment(_with_parts(table, [*parts, *added], origins), {}, given)
    for header in table.headers:
        joined.give(header, roles.get(header, "attribute"), reasons.get(header, ""))
    return joined


def preventive_parts(source: Source, draft: Draft) -> list[TablePart]:
    return [
        replace(part, preventive=True)
        for path in draft.given.pm_files
        for part in _parts_of_file(source, path, draft)
    ]


_BROUGHT: tuple[Role, ...] = (
    "cost",
    "description",
    "part",
    "order",
    "status",
    "cancelled",
    "meter",
    "downtime",
)


def _parts(source: Source, draft: Draft, *, named: bool) -> list[TablePart]:
    given, sheets = draft.given, choose_sheets(source, draft)
    parts = []
    for sheet in sheets:
        table = source.table(source.grid(sheet, given.encoding, given.separator), given.header_row)
        name, label = source.name, PurePath(source.name).stem
        if len(sheets) > 1:
            name, label = (
                (f"{source.name}, {table.grid.sheet}" if named else table.grid.sheet),
                table.grid.sheet,
            )
        parts.append(TablePart(name, label, source.name, source.sha256, table))
    return parts


def _parts_of_file(source: Source, path: str, draft: Draft) -> list[TablePart]:
    other, own = source.beside(path), Draft(Recipe())
    try:
        parts = _parts(other, own, named=True)
    except InputError as error:
        raise InputError(f"In {other.name}: {error}") from error
    if own.questions:
        raise InputError(f"In {other.name}: {own.questions[0].text} Save the one that you mean on its own.")
    draft.notes += [replace(note, text=f"In {other.name}: {note.text}") for note in own.notes]
    return parts


def _read(table: SourceTable, given: Recipe) -> Assignment:
    roles = {header: role for header, role in given.roles.items() if header_named(table, header)}
    return read_long(table, Draft(replace(given, roles=roles)))[0]


def _aligned(first: Assignment, other: Assignment, part: TablePart, draft: Draft) -> dict[str, str]:
    """The first table's header for each column of another that has the same role under another name."""
    renaming = {
        header: first.holder(role)
        for header, role in other.roles.items()
        if role not in (*SPARE_ROLES, "added-cost")
        and first.has(role)
        and not header_named(first.table, header)
        and not header_named(other.table, first.holder(role))
    }
    vital: tuple[Role, ...] = ("system", "date", "time")
    for role in filter(first.has, vital):
        wanted = first.holder(role)
        if header_named(other.table, wanted) or wanted in renaming.values():
            continue
        if not other.has(role):
            raise InputError(
                f"{part.name} has no column that could be “{wanted}” ({ROLES[role].lower()}). Give it that "
                f"header. It has {wording.listed((f'“{name}”' for name in other.table.headers), most=12)}."
            )
        renaming[other.holder(role)] = wanted
    if renaming:
        pairs = wording.listed((f"“{own}” as “{usual}”" for own, usual in renaming.items()), most=12)
        draft.assume("also", f"In {part.name}, columns were matched by their roles: {pairs}.")
    return renaming


def _stack(parts: Sequence[TablePart], renamings: Sequence[Mapping[str, str]]) -> SourceTable:
    tables = [part.table for part in parts]
    headers: dict[str, str] = {}
    found: list[dict[str, SourceColumn]] = []
    for table, renaming in zip(tables, renamings, strict=True):
        found.append({})
        for header in sorted(table.headers, key=renaming.__contains__):
            name = renaming.get(header, header)
            found[-1][headers.setdefault(name.casefold(), name)] = table.columns[header]
    columns = {
        header: stacked(
            [
                own.get(header) or SourceColumn.filled("", table.rows.size)
                for own, table in zip(found, tables, strict=True)
            ]
        )
        for header in headers.values()
    }
    joined = replace(tables[0], columns=columns, rows=np.concatenate([table.rows for table in tables]))
    return _with_parts(joined, parts, np.repeat(np.arange(len(parts)), [table.rows.size for table in tables]))


def _with_parts(table: SourceTable, parts: Sequence[TablePart], origins: Integers) -> SourceTable:
    named: list[TablePart] = []
    for part in parts:
        twins = sum(other.name == part.name or other.name.startswith(f"{part.name} (") for other in named)
        named.append(replace(part, name=f"{part.name} ({twins + 1})") if twins else part)
    left_out = tuple(replace(rows, source=part.name) for part in named for rows in part.table.left_out)
    notes = tuple(dict.fromkeys(note for part in named for note in part.table.notes))
    return replace(table, parts=tuple(named), origin=origins, left_out=left_out, notes=notes)


def _unused_header(table: SourceTable, wanted: str) -> str:
    return f"{wanted} name" if header_named(table, wanted) else wanted
