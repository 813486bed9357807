"""Several sheets and files as one table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from core.importing.guessing.draft import Draft
from core.importing.guessing.long_tables import cast_long
from core.importing.guessing.roles import Casting, header_named
from core.importing.guessing.sheets import choose_sheets
from core.importing.recipe import ROLES, Recipe, Role
from core.importing.source import Source
from core.importing.table import Column, Part, Table, stacked
from core.runtime import wording
from core.runtime.arrays import Integers
from core.runtime.errors import InputError


def history_table(source: Source, draft: Draft) -> Table:
    """All the rows but those of the files of preventive work."""
    given = draft.given
    parts = _parts(source, draft, named=bool(given.also))
    for path in given.also:
        parts += _parts_of_file(source, path, draft)
    if len(parts) == 1:
        return parts[0].table
    first = parts[0].table
    renamings: list[Mapping[str, str]] = [{}]
    for part in parts[1:]:
        alike = {name.casefold() for name in part.table.headers} == {
            name.casefold() for name in first.headers
        }
        renamings.append(
            {} if alike else _aligned(_cast(first, given), _cast(part.table, given), part, draft)
        )
    table = _stack(parts, renamings)
    header = _unused_header(table, "File" if given.also else "Sheet")
    labels = Column.of(part.label for part in parts).take(table.origins)
    return replace(table, columns={**table.columns, header: labels}, labels=table.labels | {header})


def cast_with_preventive_files(source: Source, base: Table, draft: Draft) -> Casting:
    """Their columns follow the history's by role, so that they have no say in how that is read."""
    given = draft.given
    parts = list(base.parts) or [Part(source.name, source.name, source.name, source.sha256, base)]
    added = [
        replace(part, preventive=True)
        for path in given.pm_files
        for part in _parts_of_file(source, path, draft)
    ]
    theirs = [name for name in given.roles if any(header_named(part.table, name) for part in added)]
    own_roles = {
        name: role for name, role in given.roles.items() if name not in theirs or header_named(base, name)
    }
    casting = cast_long(base, replace(draft, given=replace(given, roles=own_roles)))[0]
    roles, reasons, renamings = dict(casting.roles), dict(casting.reasons), []
    for part in added:
        own = _cast(part.table, given)
        renamings.append(renaming := _aligned(casting, own, part, draft))
        for header, role in own.roles.items():
            if header not in renaming and not header_named(base, header) and header not in roles:
                adds = role == "added-cost" and "added-cost" not in casting.roles.values()
                usable = adds or (role in _BROUGHT and role not in roles.values())
                roles[header] = role if usable else "ignore"
                reasons[header] = f"It comes from {part.name}."
    whole = replace(parts[0], table=base)
    table = _stack([whole, *added], [{}, *renamings])
    origins = np.append(base.origins, table.origins[base.rows.size :] + len(parts) - 1)
    table = _with_parts(table, [*parts, *added], origins)
    joined = Casting(table, {})
    for header in table.headers:
        joined.give(header, roles.get(header, "ignore"), reasons.get(header, ""))
    return joined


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


def _parts(source: Source, draft: Draft, *, named: bool) -> list[Part]:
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
        parts.append(Part(name, label, source.name, source.sha256, table))
    return parts


def _parts_of_file(source: Source, path: str, draft: Draft) -> list[Part]:
    other, own = source.beside(path), Draft(Recipe())
    try:
        parts = _parts(other, own, named=True)
    except InputError as error:
        raise InputError(f"In {other.name}: {error}") from error
    if own.questions:
        raise InputError(f"In {other.name}: {own.questions[0].text} Save the one that you mean on its own.")
    draft.notes += [replace(note, text=f"In {other.name}: {note.text}") for note in own.notes]
    return parts


def _cast(table: Table, given: Recipe) -> Casting:
    roles = {header: role for header, role in given.roles.items() if header_named(table, header)}
    return cast_long(table, Draft(replace(given, roles=roles)))[0]


def _aligned(first: Casting, other: Casting, part: Part, draft: Draft) -> dict[str, str]:
    """The first table's header for each column of another that has the same role under another name."""
    renaming = {
        header: first.holder(role)
        for header, role in other.roles.items()
        if role not in ("ignore", "covariate")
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


def _stack(parts: Sequence[Part], renamings: Sequence[Mapping[str, str]]) -> Table:
    tables = [part.table for part in parts]
    headers: dict[str, str] = {}
    found: list[dict[str, Column]] = []
    for table, renaming in zip(tables, renamings, strict=True):
        found.append({})
        for header in sorted(table.headers, key=renaming.__contains__):
            name = renaming.get(header, header)
            found[-1][headers.setdefault(name.casefold(), name)] = table.columns[header]
    columns = {
        header: stacked(
            [
                own.get(header) or Column.filled("", table.rows.size)
                for own, table in zip(found, tables, strict=True)
            ]
        )
        for header in headers.values()
    }
    joined = replace(tables[0], columns=columns, rows=np.concatenate([table.rows for table in tables]))
    return _with_parts(joined, parts, np.repeat(np.arange(len(parts)), [table.rows.size for table in tables]))


def _with_parts(table: Table, parts: Sequence[Part], origins: Integers) -> Table:
    named: list[Part] = []
    for part in parts:
        twins = sum(other.name == part.name or other.name.startswith(f"{part.name} (") for other in named)
        named.append(replace(part, name=f"{part.name} ({twins + 1})") if twins else part)
    left_out = tuple(replace(rows, source=part.name) for part in named for rows in part.table.left_out)
    notes = tuple(dict.fromkeys(note for part in named for note in part.table.notes))
    return replace(table, parts=tuple(named), origin=origins, left_out=left_out, notes=notes)


def _unused_header(table: Table, wanted: str) -> str:
    return f"{wanted} name" if header_named(table, wanted) else wanted
