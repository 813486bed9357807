"""Propose how to read a source: every choice that the user has left open, each with its reason."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from core.importing.assets import AssetList, propose_assets
from core.importing.fields import Fields
from core.importing.guessing import count_tables, long_layouts, long_tables, wide_tables
from core.importing.guessing.broken_cells import note_broken_cells
from core.importing.guessing.codes import Code, Status, propose_codes, propose_statuses
from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.guessing.sheets import choose_sheet
from core.importing.guessing.spellings import settle_date_order, settle_decimal
from core.importing.layouts.intervals import as_intervals, without_periods
from core.importing.layouts.unfolding import unfold
from core.importing.questions import Question
from core.importing.recipe import PERIOD_LAYOUTS, Layout, Recipe, Role
from core.importing.source import Source
from core.importing.spelling import vocabulary
from core.importing.spelling.texts import unmarked
from core.importing.table import Table
from core.runtime.notes import Note
from core.runtime.places import is_file
from core.runtime.progress import checkpoint

_SEPARATORS = {",": "Commas", ";": "Semicolons", "\t": "Tabs", "|": "Bars", " ": "Spaces"}
_NOTHING_GIVEN = Recipe()


@dataclass(frozen=True, eq=False)
class Proposal:
    source: Source
    table: Table
    recipe: Recipe
    """The user's choices and ours. What may differ in the next export, such as the header row, stays open."""
    reasons: Mapping[str, str]
    """By the recipe's field."""
    role_reasons: Mapping[str, str]
    codes: tuple[Code, ...]
    statuses: tuple[Status, ...]
    assets: AssetList | None
    questions: tuple[Question, ...]
    notes: tuple[Note, ...]
    fields: Fields
    """The table with a row for each event, whatever its layout."""
    exact: bool
    """Whether it has Rocof's own headers, so that nothing is tidied."""


def propose(source: Source, given: Recipe = _NOTHING_GIVEN) -> Proposal:
    """Raises `InputError` only if there is no table, or a choice does not fit it; doubts become questions."""
    draft = Draft(given)
    grid = source.grid(choose_sheet(source, draft), given.encoding, given.separator)
    table = source.table(grid, given.header_row)
    _explain_table(table, draft)
    counted = count_tables.count_layout(table, given)
    shape, exact = "" if counted else wide_tables.wide_shape(table, given), False
    if counted:
        casting = count_tables.cast_counts(table, counted, draft)
    elif shape:
        casting = wide_tables.cast_wide(table, shape, draft)
    else:
        casting, exact = long_tables.cast_long(table, draft)
    checkpoint()

    fields = Fields(
        table, dict(casting.roles), fill_down=not shape and long_tables.fills_down(casting, draft)
    )
    if shape and fields.has("time"):
        fields = unfold(fields, shape)
    decimal, decimal_is_certain = settle_decimal(fields, draft)
    order, order_is_certain = (
        (given.date_order, True)
        if given.date_order
        else settle_date_order(without_periods(fields, counted), draft)
    )
    fields = replace(fields, decimal=decimal, date_order=order)
    checkpoint()

    layout: Layout
    if counted:
        layout, fields = counted, as_intervals(fields, counted)
    elif shape:
        layout = wide_tables.choose_wide_layout(fields, table.headers, shape, draft)
    else:
        layout = long_layouts.choose_layout(casting, fields, draft, exact)
        long_tables.require_roles(casting, layout, draft)
        if fields.roles != casting.roles:
            fields = replace(fields, roles=dict(casting.roles))
    checkpoint()

    codes = () if shape or counted else propose_codes(fields, layout, draft)
    statuses = propose_statuses(fields, draft)
    assets = propose_assets(source, fields, order if order_is_certain else None, draft)
    note_broken_cells(table, casting.roles, draft)
    if assets:
        note_broken_cells(assets.table, assets.roles, draft)
    unsure = {question.about for question in draft.questions}
    recipe = replace(
        given,
        layout=layout,
        roles=_lasting(casting.roles, casting.reasons, table),
        codes={
            **given.codes,
            **{code.value: code.meaning for code in codes if code.meaning and code.reason != CHOSEN},
        },
        decimal=decimal if decimal_is_certain else None,
        date_order=order if order_is_certain else None,
        unit=given.unit or _unit(fields, layout, draft),
        assets=str(Path(given.assets).resolve()) if given.assets and is_file(given.assets) else given.assets,
        asset_roles=_lasting(assets.roles, assets.reasons, assets.table)
        if assets and "asset_roles" not in unsure
        else given.asset_roles,
    )
    return Proposal(
        source, table, recipe, draft.reasons, casting.reasons, codes, statuses, assets,
        tuple(draft.questions), tuple(draft.notes), fields, exact,
    )  # fmt: skip


def _lasting(roles: Mapping[str, Role], reasons: Mapping[str, str], table: Table) -> dict[str, Role]:
    """A column that is empty today may hold retirements in the next export, so its role stays open."""
    return {
        header: roles[header]
        for header, column in table.columns.items()
        if roles[header] != "ignore" or reasons[header] == CHOSEN or not column.blank.all()
    }


def _explain_table(table: Table, draft: Draft) -> None:
    given, grid = draft.given, table.grid
    found = (
        "It names the columns, and data follows it."
        if table.header_row
        else "The first row already holds data."
    )
    draft.reasons["header_row"] = found if given.header_row is None else CHOSEN
    if grid.separator and not given.separator:
        draft.reasons["separator"] = (
            f"{_SEPARATORS.get(grid.separator, 'These')} divide the lines most evenly."
        )
    if grid.encoding.startswith("utf") and not given.encoding:
        draft.reasons["encoding"] = "The bytes fit this encoding."
    elif grid.encoding and not given.encoding:
        draft.assume(
            "encoding",
            f"The file does not state its encoding. It was read as {grid.encoding}: check accented letters.",
        )


def _unit(fields: Fields, layout: Layout, draft: Draft) -> str | None:
    """Of ages. That of dates depends on the clock, so it stays open."""
    if layout in ("dates", *PERIOD_LAYOUTS) or not fields.has("time"):
        return None
    if fields.has("time-unit"):
        stated = fields.column("time-unit").mapped(unmarked).sample(1)
        return stated[0] if stated.codes.size else None
    unit = vocabulary.unit_in_header(fields.header("time")) or fields.numbers("time").unit
    if unit:
        draft.reasons["unit"] = f"“{fields.header('time')}” says so."
    return unit or None
