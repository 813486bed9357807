"""Propose how to read a source: every choice that the user has left open, each with its reason."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from core.importing.assets import AssetList, propose_assets
from core.importing.fields import Fields
from core.importing.guessing import count_tables, long_layouts, long_tables, wide_dates, wide_tables
from core.importing.guessing.broken_cells import note_broken_cells
from core.importing.guessing.codes import Code, propose_codes
from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.guessing.spellings import settle_date_order, settle_decimal
from core.importing.guessing.statuses import Status, propose_statuses
from core.importing.jobs.dates import with_one_date, with_swaps_mended
from core.importing.jobs.owners import with_owners
from core.importing.jobs.repeats import with_lines_filled
from core.importing.joining import cast_with_preventive_files, history_table
from core.importing.layouts.intervals import as_intervals, without_periods
from core.importing.layouts.unfolding import unfold
from core.importing.meters import Meters, propose_meters
from core.importing.questions import Question
from core.importing.recipe import PERIOD_LAYOUTS, Layout, Recipe, Role
from core.importing.source import Source
from core.importing.spelling import vocabulary
from core.importing.spelling.texts import unmarked
from core.importing.table import Table
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.places import is_file, resolved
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
    meters: Meters | None = None

    def ranked(self, role: Role) -> list[str]:
        """The headers that could have a role, best first, whatever role they have now."""
        return sorted(self.table.headers, key=lambda header: self.recipe.roles.get(header) != role)


def propose(source: Source, given: Recipe = _NOTHING_GIVEN) -> Proposal:
    """Raises `InputError` only if there is no table, or a choice does not fit it; doubts become questions."""
    draft = Draft(given)
    table = history_table(source, draft)
    _explain_table(table, draft)
    counted = count_tables.count_layout(table, given)
    of_dates = None if counted else wide_dates.wide_dates_layout(table, given)
    shape = (
        "" if counted else of_dates.partition("-")[2] if of_dates else wide_tables.wide_shape(table, given)
    )
    exact = False
    if given.pm_files and (counted or shape):
        raise InputError("A file of preventive work can join only a table with a row for each event.")
    if counted:
        casting = count_tables.cast_counts(table, counted, draft)
    elif of_dates:
        casting = wide_dates.cast_wide_dates(table, of_dates, draft)
    elif shape:
        casting = wide_tables.cast_wide(table, shape, draft)
    elif given.pm_files:
        casting = cast_with_preventive_files(source, table, draft)
    else:
        casting, exact = long_tables.cast_long(table, draft)
    table, is_long = casting.table, not (counted or shape)
    checkpoint()

    fields = Fields(
        table, dict(casting.roles), fill_down=not shape and long_tables.fills_down(casting, draft)
    )
    if shape and (fields.has("time") or fields.has("date")):
        fields = unfold(fields, shape)
    elif is_long and fields.has("date") and not fields.has("start"):
        fields = with_one_date(fields if exact else with_lines_filled(fields), draft)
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
        layout = of_dates or wide_tables.choose_wide_layout(fields, table.headers, shape, draft)
    else:
        layout = long_layouts.choose_layout(casting, fields, draft, exact)
        long_tables.require_roles(casting, layout, draft)
        if fields.roles != casting.roles:
            fields = replace(fields, roles=dict(casting.roles))
    if fields.has("date") and not counted:
        fields = with_swaps_mended(fields, draft)
    checkpoint()

    assets = propose_assets(source, fields, order if order_is_certain else None, draft)
    if is_long and not exact:
        fields, assets = with_owners(fields, assets, draft)
    meters = propose_meters(source, fields, order if order_is_certain else None, draft)
    codes = propose_codes(fields, layout, draft) if is_long else ()
    if counted and fields.has("event"):
        codes = propose_codes(fields, "dates", draft)
    statuses = propose_statuses(fields, draft)
    draft.notes += table.notes
    for part in table.parts:
        draft.notes += [replace(note, text=f"In {part.name}: {note.text}") for note in part.table.grid.notes]
    note_broken_cells(
        replace(table, grid=replace(table.grid, notes=())) if table.parts else table, casting.roles, draft
    )
    if assets:
        note_broken_cells(assets.table, assets.roles, draft)
    unsure = {question.about for question in draft.questions}
    recipe = replace(
        _with_full_paths(given),
        layout=layout,
        roles=_lasting(casting.roles, casting.reasons, table),
        old_roles=(),
        codes={
            **given.codes,
            **{code.value: code.meaning for code in codes if code.meaning and code.reason != CHOSEN},
        },
        decimal=decimal if decimal_is_certain else None,
        date_order=order if order_is_certain else None,
        unit=given.unit or _unit(fields, layout, draft),
        clock=given.clock or ("meter" if meters else None),
        asset_roles=_lasting(assets.roles, assets.reasons, assets.table)
        if assets and "asset_roles" not in unsure
        else given.asset_roles,
    )
    return Proposal(
        source, table, recipe, draft.reasons, casting.reasons, codes, statuses, assets,
        tuple(draft.questions), tuple(draft.notes), fields, exact, meters,
    )  # fmt: skip


def _with_full_paths(recipe: Recipe) -> Recipe:
    def full(path: str) -> str:
        return str(resolved(path)) if is_file(path) else path

    return replace(
        recipe,
        assets=recipe.assets and full(recipe.assets),
        meters=recipe.meters and full(recipe.meters),
        also=tuple(map(full, recipe.also)),
        pm_files=tuple(map(full, recipe.pm_files)),
    )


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
