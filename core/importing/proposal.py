"""Propose how to read a source: every choice that the user has left open, each with its reason."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

from core.importing.assets import AssetList, propose_assets
from core.importing.assignment import Assignment, header_named
from core.importing.draft import CHOSEN, Draft
from core.importing.fields import Fields
from core.importing.jobs.dates import with_one_date, with_swaps_mended
from core.importing.jobs.owners import with_owners
from core.importing.jobs.repeats import with_lines_filled
from core.importing.joining import history_table, preventive_parts, with_preventive_files
from core.importing.layouts.intervals import as_intervals, without_periods
from core.importing.layouts.unfolding import unfold
from core.importing.meanings.broken_cells import note_broken_cells
from core.importing.meanings.codes import Code, propose_codes
from core.importing.meanings.spellings import settle_date_order, settle_decimal
from core.importing.meanings.statuses import Status, propose_statuses
from core.importing.meters import Meters, propose_meters
from core.importing.questions import ImportQuestion
from core.importing.recipe import COUNT_LAYOUTS, PERIOD_LAYOUTS, Layout, Recipe, Role
from core.importing.scoring import amounts, doubts, kinds, readings
from core.importing.shapes import count_tables, long_layouts, wide_dates, wide_tables
from core.importing.source import Source
from core.importing.spelling import vocabulary
from core.importing.spelling.texts import unmarked
from core.importing.table import SourceTable
from core.importing.tidying import with_years_in_months
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.places import is_file, resolved
from core.runtime.progress import checkpoint

_SEPARATORS = {",": "Commas", ";": "Semicolons", "\t": "Tabs", "|": "Bars", " ": "Spaces"}
_NOTHING_GIVEN = Recipe()


@dataclass(frozen=True, eq=False)
class Proposal:
    source: Source
    table: SourceTable
    recipe: Recipe
    """The user's choices and ours. What may differ in the next export, such as the header row, stays open."""
    reasons: Mapping[str, str]
    """By the recipe's field."""
    role_reasons: Mapping[str, str]
    codes: tuple[Code, ...]
    statuses: tuple[Status, ...]
    assets: AssetList | None
    questions: tuple[ImportQuestion, ...]
    notes: tuple[Note, ...]
    fields: Fields
    """The table with a row for each event, whatever its layout."""
    exact: bool
    """Whether it has Rocof's own headers, so that nothing is tidied."""
    is_final: bool
    """Whether the user has named the system, the time and the kind."""
    meters: Meters | None
    ranked: Callable[[Role], list[str]]
    """The headers that could have a role, best first, whatever role they have now."""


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
    if given.pm_files and (counted or shape):
        raise InputError("A file of preventive work can join only a table with a row for each event.")
    if given.pm_files:
        # Their own columns may have roles in the recipe.
        theirs = [part.table for part in preventive_parts(source, Draft(given))]
        own = {
            name: role
            for name, role in given.roles.items()
            if header_named(table, name) or not any(header_named(each, name) for each in theirs)
        }
        draft.given = replace(given, roles=own)
    assignment, rivals = _assigned(table, counted or of_dates, shape, draft)
    draft.given = given
    rank = partial(readings.ranked, assignment, rivals)
    is_long, exact = not (counted or shape), assignment.is_exact
    has_reasons = is_long and kinds.has_only_reasons(assignment)
    if given.pm_files:
        assignment = with_preventive_files(source, assignment, draft)
    table = assignment.table
    checkpoint()

    fields = Fields(table, dict(assignment.roles), fill_down=not shape and doubts.fills_down(assignment))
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
        layout = of_dates or wide_tables.choose_wide_layout(fields, assignment, shape, draft)
    else:
        layout = long_layouts.choose_layout(assignment, fields, draft)
        doubts.require_roles(assignment, layout, draft)
        if fields.roles != assignment.roles:
            fields = replace(fields, roles=dict(assignment.roles))
    if fields.has("date") and not counted:
        fields = with_swaps_mended(fields, draft)
    checkpoint()

    assets = propose_assets(source, fields, order if order_is_certain else None, draft)
    if is_long and not exact:
        fields, assets = with_owners(fields, assets, draft)
    meters = propose_meters(source, fields, order if order_is_certain else None, draft)
    codes = propose_codes(fields, layout, draft, are_reasons=has_reasons) if is_long else ()
    if counted and fields.has("event"):
        codes = propose_codes(fields, "dates", draft)
    statuses = propose_statuses(fields, draft)
    downtime_unit, cost_kind = (
        amounts.settle_downtime_unit(fields, draft),
        amounts.settle_cost_kind(fields, draft),
    )
    draft.notes += table.notes
    for part in table.parts:
        draft.notes += [replace(note, text=f"In {part.name}: {note.text}") for note in part.table.grid.notes]
    note_broken_cells(
        replace(table, grid=replace(table.grid, notes=())) if table.parts else table, assignment.roles, draft
    )
    if assets:
        note_broken_cells(assets.table, assets.roles, draft)
    unsure = {question.about for question in draft.questions}
    recipe = replace(
        _with_full_paths(given),
        layout=layout,
        roles=_lasting(assignment.roles, assignment.reasons, table),
        old_roles=(),
        codes={
            **given.codes,
            **{code.value: code.meaning for code in codes if code.meaning and code.reason != CHOSEN},
        },
        decimal=decimal if decimal_is_certain else None,
        date_order=order if order_is_certain else None,
        unit=given.unit or _unit(fields, layout, draft),
        downtime_unit=downtime_unit,
        cost_kind=cost_kind,
        clock=given.clock or ("meter" if meters else None),
        asset_roles=_lasting(assets.roles, assets.reasons, assets.table)
        if assets and "asset_roles" not in unsure
        else given.asset_roles,
    )
    return Proposal(
        source, table, recipe, draft.reasons, assignment.reasons, codes, statuses, assets,
        tuple(draft.questions), tuple(draft.notes), fields, exact, draft.is_final, meters, rank,
    )  # fmt: skip


def _assigned(
    table: SourceTable, layout: Layout | None, shape: str, draft: Draft
) -> tuple[Assignment, list[readings.RoleChoice]]:
    """In a wide table, or one of counts, a column's place gives its role. In any other, the evidence does."""
    if layout in COUNT_LAYOUTS:
        return count_tables.assign_counts(table, layout, draft), []
    if layout:
        return wide_dates.assign_wide_dates(table, layout, draft), []
    if shape:
        return wide_tables.assign_wide(table, shape, draft), []
    assignment, rivals = readings.read_long(with_years_in_months(table), draft)
    doubts.raise_doubts(assignment, rivals, draft)
    return assignment, rivals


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


def _lasting(roles: Mapping[str, Role], reasons: Mapping[str, str], table: SourceTable) -> dict[str, Role]:
    """A column that is empty today may hold retirements in the next export, so its role stays open."""
    return {
        header: roles[header]
        for header, column in table.columns.items()
        if roles[header] != "ignore" or reasons[header] == CHOSEN or not column.blank.all()
    }


def _explain_table(table: SourceTable, draft: Draft) -> None:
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
