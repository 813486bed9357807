"""When a row's work was, where its own cell is empty, a placeholder, or has been garbled."""

import re
from dataclasses import replace

import numpy as np

from core.importing.draft import Draft
from core.importing.fields import Fields
from core.importing.questions import Answer
from core.importing.recipe import Role
from core.importing.spelling.dates import DAY, is_date, swapped_cells, undated
from core.importing.table import SourceColumn, stacked
from core.runtime import wording
from core.runtime.arrays import Flags, Floats

_STAND_IN_DATES: tuple[Role, ...] = ("second-date", "restored", "completed")
_YEAR = 365.25 * DAY
_NEW_YEARS = (1901, 1904, 1950, 1960, 1970, 1980, 2000, 2001, 2050, 2051, 2099, 2100)
_STAND_INS = np.array([str(year) for year in _NEW_YEARS], "datetime64[D]").astype(float)
"""Programs write these days, or the day before, for "no date"."""


def with_one_date(fields: Fields, draft: Draft) -> Fields:
    """Dates of preventive work become rows of their own, and a second date stands in for a missing one."""
    if fields.has("pm-date"):
        own, other = fields.column("date"), fields.column("pm-date")
        serviced = np.flatnonzero(~undated(other))
        failed = np.flatnonzero(~undated(own) | undated(other))
        rows = np.append(failed, serviced)
        order = np.argsort(rows, kind="stable")
        draft.assume("roles", f"Dates in “{fields.header('pm-date')}” were read as preventive work.")
        dates = stacked([own.take(failed), other.take(serviced)]).take(order)
        fields = fields.take(rows[order]).with_column("date", dates)
        fields = replace(fields, preventive=fields.is_preventive | (order >= failed.size))
        # A row with both dates has paid once.
        events = np.bincount(rows)[rows[order]]
        fields = replace(fields, shares=events if fields.shares is None else events * fields.shares)
    spare: Role = next(filter(fields.has, _STAND_IN_DATES), "restored")
    if fields.has(spare) and (spare == "second-date" or fields.has("event")):
        lacking = undated(fields.column("date"))
        if lacking.any() and (lacking := lacking & ~undated(fields.column(spare))).any():
            draft.assume(
                "roles",
                f"“{fields.header('date')}” is empty in {wording.counted(int(lacking.sum()), 'row')}, so "
                f"“{fields.header(spare)}” was used there.",
            )
            other = fields.column(spare)
            fields = fields.with_column("date", fields.column("date").replaced(lacking, other))
            if spare != "second-date":
                fields = fields.with_column(
                    spare, other.replaced(lacking, SourceColumn.filled("", fields.size))
                )
    elif _is_dated_once(fields):
        column = fields.column("date")
        draft.assume(
            "dates",
            f"Each day is written only once in “{fields.header('date')}”, so the "
            f"{int(column.blank.sum()):,} rows with no date were given the one above.",
        )
        fields = fields.with_column("date", column.filled_down(column.blank))
    return fields


def _is_dated_once(fields: Fields) -> bool:
    """As in a diary: days in order, none twice, and many rows of the same sort as the rest with none."""
    column = fields.column("date")
    lacking = column.blank
    if column.texts.size - 1 != np.count_nonzero(~lacking) or lacking[0] or lacking.mean() < 0.15:
        return False
    if lacking.sum() < 4 or fields.has("status") or fields.has("pm-date") or not fields.has("system"):
        return False
    if sum(cells.share(is_date) >= 0.5 for cells in fields.table.columns.values()) > 1:
        return False
    for cells in (fields.systems, *([fields.codes] if fields.has("event") else [])):
        # A row that only lists a system, or a kind of work that never has a date, is something else.
        is_like = np.isin(cells.codes[lacking], cells.codes[~lacking]) & ~cells.blank[lacking]
        if is_like.mean() < 0.8:
            return False
    days = (replace(fields, date_order=order).seconds("date")[~lacking] // DAY for order in ("dmy", "mdy"))
    return any(np.all(np.diff(each) > 0) for each in days)


def with_swaps_mended(fields: Fields, draft: Draft) -> Fields:
    """A spreadsheet set for another country turns 03/04 into a date, swapped, and leaves 25/04 as text."""
    choice = draft.given.swapped_dates
    roles: tuple[Role, ...] = ("date", "restored", "start")
    for role in filter(fields.has, roles) if choice != "keep" else ():
        column, header = fields.column(role), fields.header(role)
        if not (swapped := swapped_cells(column)).any():
            continue
        text = (
            f"In “{header}”, only dates whose day is above 12 are left as text. A spreadsheet has probably "
            "swapped day and month in the others"
        )
        if choice is None and role == "date":
            draft.ask(
                "swapped_dates",
                f"{text}, such as {column.texts[swapped.argmax()]}.",
                "Give --swapped-dates mend to swap them back, or --swapped-dates keep.",
                Answer("Swap them back", {"swapped_dates": "mend"}),
                Answer("They are right", {"swapped_dates": "keep"}),
            )
        elif choice:
            draft.assume("swapped_dates", f"{text}, so they were swapped back.")
            fields = fields.with_column(role, column.replaced(swapped[column.codes], column.mapped(_swapped)))
    return fields


def _swapped(text: str) -> str:
    return re.sub(r"^(\d{4})-(\d\d)-(\d\d)", r"\1-\3-\2", text)


def placeholders(when: Floats) -> Flags:
    """The stand-ins, where they lie years from every real date."""
    day = when // DAY
    suspect = np.isin(day, np.append(_STAND_INS, _STAND_INS - 1)) | (
        (day >= _STAND_INS[-2]) & (day < _STAND_INS[-1])
    )
    if not suspect.any() or not (real := when[~suspect & ~np.isnan(when)]).size:
        return np.zeros(when.size, bool)
    far = max(3 * _YEAR, 3 * np.ptp(real) / real.size)
    found: Flags = suspect & ((when < real.min() - far) | (when > real.max() + far))
    return found
