"""Tables with a column for each system, or a row for each."""

import re

import numpy as np

from core.importing.assignment import Assignment
from core.importing.draft import CHOSEN, Draft
from core.importing.fields import Fields
from core.importing.profile import profile_of
from core.importing.questions import Answer
from core.importing.recipe import LAYOUTS, SPARE_ROLES, Layout, Recipe, is_wide, roles_for
from core.importing.spelling import vocabulary
from core.importing.structure import Structure
from core.importing.table import SourceTable
from core.runtime import wording
from core.runtime.arrays import Floats
from core.runtime.notes import Note

_LONG_TOPICS = {
    "system",
    "identifier",
    "age",
    "time",
    "gap",
    "start",
    "stop",
    "date",
    "cost",
    "event",
    "meter",
}


def wide_shape(table: SourceTable, given: Recipe) -> str:
    """Whether each system has one of the "columns" or one of the "rows"; empty for a long table."""
    if given.layout:
        return given.layout.partition("-")[2] if is_wide(given.layout) else ""
    if set(given.roles.values()) - {*SPARE_ROLES, "end"}:
        return ""
    first, *others = table.headers
    numeric = [header for header in table.headers if profile_of(table.columns[header]).numbers]
    if _is_ragged(table):
        return "rows"
    if table.rows.size == 1 and not table.header_row and len(numeric) > 2:
        return "rows"
    lead = profile_of(table.columns[first])
    times = [header for header in numeric if header != first]
    if len(times) > 1 and lead.unique and _has_row_per_system(table, times):
        return "rows"
    labelled = lead.counts_rows or (not lead.numbers and lead.unique and not lead.dates)
    times = times if labelled else numeric
    if len(times) < 2 or any(
        profile_of(table.columns[name]).distinct
        for name in others
        if name not in times and not _is_remark(table, name)
    ):
        return ""
    if not labelled and not lead.numbers:
        return ""
    topics = [{} if len(name) < 2 else vocabulary.header_topics(name) for name in times]
    named = any(score > 1 and topic in _LONG_TOPICS for each in topics for topic, score in each.items())
    unlike = len({frozenset(each.keys() & {"age", "gap", "time", "cost"}) for each in topics}) > 1
    repeating = any(_repeats(table, name) for name in times)
    return "" if (named and not numbered_alike(table, times)) or unlike or repeating else "columns"


def _is_ragged(table: SourceTable) -> bool:
    """Bare numbers in rows of differing lengths, which as columns would be full of holes."""
    if (
        table.header_row
        or len(table.headers) < 3
        or not all(profile_of(it).numbers for it in table.columns.values())
    ):
        return False
    filled = np.array([~column.blank for column in table.columns.values()], dtype=int)
    return bool(np.all(np.diff(filled, axis=0) <= 0) and np.any(np.diff(filled, axis=1) > 0))


def assign_wide(table: SourceTable, shape: str, draft: Draft) -> Assignment:
    usable = roles_for("age-rows" if shape == "rows" else "age-columns")
    assignment = Assignment(
        table,
        {name: role for name, role in draft.given.roles.items() if role in usable},
        draft.given,
        is_wide=True,
    )
    first, lone = table.headers[0], table.rows.size == 1 and not table.header_row
    lead = assignment.profile(first)
    if first not in assignment.roles and not (lone and lead.numbers):
        if shape == "rows" and not assignment.has("system"):
            _assign_first_of_row(assignment, draft)
        elif shape == "columns" and lead.counts_rows and len(table.headers) > 2:
            assignment.give(first, "ignore", "It numbers the rows.")
        elif shape == "columns" and (not lead.numbers or lead.column.where(labels_ends).any()):
            assignment.give(first, "event", "It labels the rows.")
    numbered = numbered_alike(table, [name for name in assignment.free() if assignment.profile(name).numbers])
    if shape == "rows" and numbered:
        _assign_last_of_row(assignment, numbered, draft)
    for header in table.headers:
        cells = assignment.profile(header)
        if header in assignment.roles:
            continue
        if _is_remark(table, header):
            assignment.give(header, "ignore", "It holds remarks.")
        elif shape == "columns" and cells.distinct:
            assignment.give(header, "time", "It holds one asset's times.")
        elif (
            shape == "rows"
            and cells.distinct
            and (header in numbered or is_end_label(header) or (cells.numbers and not numbered))
        ):
            assignment.give(header, "time", "It holds one time for each asset.")
        elif shape == "rows" and cells.distinct:
            assignment.give(header, "covariate", "It may describe the assets.")
        else:
            assignment.give(header, "ignore", "It is empty.")
    if not assignment.has("time"):
        draft.ask("roles", "No column holds times.", "Name them, as in --role HEADER=time.")
    _note_holes(assignment, shape, draft)
    if shape == "columns" and not table.header_row and draft.given.header_row is None:
        draft.ask(
            "header_row",
            f"Row {table.rows[0]} holds only numbers, which may be the names of assets or their first times.",
            f"Say which with --header-row {table.rows[0]} or --header-row 0. If commas in it are decimal "
            "marks, give --separator ';'.",
            Answer("They are the names of the assets", {"header_row": int(table.rows[0])}),
            Answer("They are times", {"header_row": 0}),
        )
    return assignment


def _numbers(assignment: Assignment, header: str) -> Floats:
    return assignment.whole_fields().numbers_in(assignment.table.columns[header], ends=True).values


def _assign_first_of_row(assignment: Assignment, draft: Draft) -> None:
    """With no header, a first number that the row's ages rise from is one, unless it counts upward."""
    table, first = assignment.table, assignment.table.headers[0]
    if not table.header_row and assignment.profile(first).numbers and len(table.headers) > 1:
        lead, second = (_numbers(assignment, header) for header in table.headers[:2])
        if np.any(np.diff(lead) <= 0) and not np.any(second < lead):
            assignment.give(first, "time", "The row's ages rise from it.")
            draft.assume(
                "roles", "The first number of each row was read as an age, so the assets have no names."
            )
            return
        draft.assume("roles", "The first number of each row was read as the name of its asset.")
    assignment.give(first, "system", "It comes first in each row.")


def _assign_last_of_row(assignment: Assignment, numbered: list[str], draft: Draft) -> None:
    """A further number on every row, which none of the row's ages exceeds, may be its end."""
    if assignment.has("end") or any(map(is_end_label, assignment.table.headers)):
        return
    latest = np.fmax.reduce([_numbers(assignment, header) for header in numbered])
    for header in assignment.free():
        if header in numbered or not assignment.profile(header).numbers:
            continue
        ends = _numbers(assignment, header)
        if np.any(latest > ends) or np.isnan(ends).mean() > 0.2:
            continue
        if assignment.topics(header).keys() & {"last", "stop", "age", "time", "meter"}:
            assignment.give(header, "end", "No age in its row exceeds it.")
            draft.assume("roles", f"“{header}” was read as the end of each asset's records.")
            return
        if np.nanmedian(ends) < 10 * np.nanmax(latest, initial=0):
            draft.ask(
                "roles",
                f"No age in a row exceeds “{header}”, so it may be where that asset's records end.",
                f"Give --role '{header}=end' if it is, or --role '{header}=covariate'.",
                Answer("It is the end", {"roles": {header: "end"}}),
                Answer("It describes the asset", {"roles": {header: "covariate"}}),
            )
            return


def _note_holes(assignment: Assignment, shape: str, draft: Draft) -> None:
    """A time that is missing between two others is an event lost, and among gaps it shifts all later ones."""
    table, fields = assignment.table, assignment.whole_fields()
    headers = [header for header in fields.headers("time") if shape == "columns" or not is_end_label(header)]
    if not headers:
        return
    filled = np.array([~table.columns[header].where(vocabulary.is_missing) for header in headers])
    if fields.has("event"):
        filled &= ~fields.column("event").where(labels_ends)
    along = int(shape == "columns")
    holes = ~filled & np.flip(np.logical_or.accumulate(np.flip(filled, along), along), along)
    if fields.has("event"):
        holes &= ~fields.column("event").where(labels_ends)
    if holes.any():
        column, row = np.argwhere(holes)[0]
        text = (
            f"Times are missing before later ones in {wording.counted(int(holes.sum()), 'cell')}, first in "
            f"row {table.rows[row]} of “{headers[column]}”. They were passed over."
        )
        draft.notes.append(Note("missing-times", text))


def choose_wide_layout(unfolded: Fields, wide: Assignment, shape: str, draft: Draft) -> Layout:
    headers, is_bare = wide.table.headers, _is_ragged(wide.table) and not wide.has("system")
    layouts: tuple[Layout, Layout] = (
        ("age-rows", "gap-rows") if shape == "rows" else ("age-columns", "gap-columns")
    )
    ages, gaps = layouts
    if draft.given.layout:
        draft.reasons["layout"] = CHOSEN
        return draft.given.layout
    rows, change = Structure.of(unfolded).steps
    if is_bare and shape == "rows":
        draft.ask(
            "layout",
            "The rows hold bare numbers, and differ in length. Each may be one asset's ages, or its times "
            "between failures.",
            f"Say which with --layout {ages} or --layout {gaps}.",
            *(Answer(LAYOUTS[layout], {"layout": layout}) for layout in layouts),
        )
        return ages
    falls = np.count_nonzero(change < 0)
    if any("gap" in vocabulary.header_topics(header) for header in headers):
        draft.reasons["layout"] = "The headers speak of times between failures."
        return gaps
    if not falls:
        draft.assume("layout", f"Each of the {shape} was read as one asset, and its rising numbers as ages.")
        return ages
    if falls > max(1, 0.2 * change.size) and falls < change.size:
        draft.assume(
            "layout",
            f"Each of the {shape} was read as one asset, and its numbers, which rise and fall, as times "
            "between failures.",
        )
        return gaps
    row = int(rows[np.argmax(change < 0)])
    draft.ask(
        "layout",
        f"In row {unfolded.table.row_names[row]}, the time of asset {unfolded.systems[row]} falls to "
        f"{unfolded.column('time')[row]}. These may be ages out of order, or times between failures.",
        f"Say which with --layout {ages} or --layout {gaps}.",
        *(Answer(LAYOUTS[layout], {"layout": layout}) for layout in layouts),
    )
    return ages


def is_end_label(text: str) -> bool:
    return len(text) > 1 and vocabulary.code_meaning(text) in ("end", "retired")


def labels_ends(text: str) -> bool:
    """For the first cell of a row that holds each system's end."""
    return is_end_label(text) or "last" in vocabulary.header_topics(text)


def _is_remark(table: SourceTable, header: str) -> bool:
    return "remark" in vocabulary.header_topics(header) and not profile_of(table.columns[header]).numbers


def _repeats(table: SourceTable, header: str) -> bool:
    """As names and codes do, and times do not."""
    cells = profile_of(table.columns[header])
    filled = cells.column.codes[~cells.column.blank]
    runs = np.count_nonzero(np.diff(filled)) + 1
    return bool(
        (cells.flags and filled.size > 1)
        or runs <= 0.7 * filled.size
        or cells.distinct < min(6, filled.size / 2)
    )


def numbered_alike(table: SourceTable, headers: list[str]) -> list[str]:
    """The headers that differ only by a number, such as T1, T2 and T3, or that are missing."""
    stems = {name: re.sub(r"\d+(st|nd|rd|th)?|[\W_]", "", name) for name in headers if re.search(r"\d", name)}
    alike = [name for name, stem in stems.items() if list(stems.values()).count(stem) > 1]
    if unnamed := [name for name in headers if name in table.unnamed]:
        spanning = table.headers[max(0, table.headers.index(unnamed[0]) - 1)]
        return [name for name in headers if name in (*alike, *unnamed, spanning)]
    return alike


def _has_row_per_system(table: SourceTable, times: list[str]) -> bool:
    numbered = numbered_alike(table, times)
    first = table.headers[0]
    if len(numbered) < 2 or any(_repeats(table, name) for name in numbered[:3] if table.rows.size > 3):
        return False
    if max(vocabulary.header_topics(first).get("system", 0), 0) > 1:
        are_bounds = len(numbered) == 2 and {"start", "stop"} & vocabulary.header_topics(numbered[0]).keys()
        return not are_bounds or bool(table.columns[numbered[0]].blank.any())
    filled = np.array([~table.columns[name].blank for name in numbered], dtype=int)
    closes_right, closes_down = (bool(np.all(np.diff(filled, axis=axis) <= 0)) for axis in (0, 1))
    if closes_right != closes_down:
        return closes_right and not table.columns[first].where(labels_ends).any()
    return not table.header_row and not profile_of(table.columns[first]).numbers
