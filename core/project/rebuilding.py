"""The rows of an export, written back from its history, for a project that did not keep them."""

import re

import numpy as np
import pandas as pd

from core.estimation.calendar.timeline import Timeline
from core.history.fleet import COST, DOWNTIME, ORDER, WORK_KIND, Event, Fleet, as_label, numbers_of
from core.importing.details import LABELS, TEXTS
from core.importing.fields import Fields
from core.importing.layouts.downtime import in_seconds
from core.importing.layouts.records import DAYS_IN
from core.importing.proposal import Proposal
from core.importing.recipe import Meaning, Role
from core.importing.spelling.dates import DAY, written
from core.importing.spelling.vocabulary import header_topics
from core.importing.table import Grid, SourceColumn, SourceTable, stacked
from core.runtime.arrays import AnyArray, Floats, Integers, Texts
from core.runtime.errors import InputError

_WHOLE_DATE = re.compile(r"\w+\W+\w+\W+\w+")
_HELD: dict[Role, str] = {"cost": COST, **LABELS, **TEXTS}


def rebuilt_rows(timeline: Timeline, newer: Proposal) -> SourceTable:
    """In the newer export's columns. What the history does not hold stays empty."""
    fleet, fields = timeline.fleet, newer.fields
    rows = np.flatnonzero(fleet.failed | fleet.maintained | (fleet.event == Event.COUNT.value))
    when = np.rint(timeline.position[rows])
    if fleet.is_counted:
        when = np.rint(fleet.started.astype(float)[fleet.system] + fleet.start * _seconds_in_unit(fleet))[
            rows
        ]
    columns = {}
    for header, role in newer.recipe.roles.items():
        held = _HELD.get(role, header)
        if role == "system":
            columns[header] = _column(_own_names(fleet, fields)[fleet.system[rows]])
        elif role == "date":
            columns[header] = _dates(when)
            if fleet.is_counted and newer.table.columns[header].share(_WHOLE_DATE.search) < 0.5:
                columns[header] = columns[header].mapped(lambda day: day[:7])
        elif role == "event":
            columns[header] = _column(_codes(fleet, rows, newer))
        elif role == "status" and (
            done := [it for it in newer.statuses if it.counts and not it.failures_only]
        ):
            columns[header] = SourceColumn.filled(done[0].value, rows.size)
        elif role == "meter" and newer.recipe.clock == "meter":
            columns[header] = _column(fleet.time[rows])
        elif role == "downtime-unit":
            columns[header] = SourceColumn.filled("hours", rows.size)
        elif role == "count":
            columns[header] = _column(np.maximum(fleet.failures_by_row, fleet.maintained)[rows].astype(float))
        elif role in ("downtime", "restored", "completed"):
            columns[header] = _stop(fleet, rows, when, role, newer)
        elif held in fleet.columns:
            columns[header] = _column(fleet.columns[held][rows])
        elif role == "started":
            columns[header] = _dates(fleet.started.astype(float)[fleet.system[rows]])
    for header in fields.headers("attribute") * (DOWNTIME in fleet.columns):
        if header not in columns and header_topics(header).keys() & {"asset", "vague-asset"}:
            columns[header] = _units(fleet, rows, when)
    signs = _signs_of_life(timeline, newer)
    count = next((column.codes.size for column in signs.values()), 0)
    columns = {
        header: stacked([column, signs.get(header) or SourceColumn.filled("", count)])
        for header, column in columns.items()
    }
    return SourceTable(Grid(()), 1, columns, np.arange(rows.size + count) + 2)


def _signs_of_life(timeline: Timeline, newer: Proposal) -> dict[str, SourceColumn]:
    """Work that was left out showed which systems there are, and since when. One such row stands for it."""
    fleet, fields = timeline.fleet, newer.fields
    unused = [code for code, meaning in newer.recipe.codes.items() if meaning == "ignore"]
    unused += [code.value for code in newer.codes if code.meaning == "ignore"]
    if not unused or not fields.has("event") or not fields.has("system") or fleet.is_counted:
        return {}
    first = np.full(fleet.system_count, np.inf)
    np.minimum.at(first, timeline.system, timeline.start)
    is_idle = np.add.reduceat(fleet.failed | fleet.maintained, fleet.first_row) == 0
    systems = np.isfinite(first) & (first < timeline.position[fleet.first_row])
    systems &= is_idle | (first > first.min()) | (np.arange(first.size) == first.argmin())
    return {
        fields.header("system"): _column(_own_names(fleet, fields)[systems]),
        fields.header("date"): _dates(np.rint(first[systems])),
        fields.header("event"): SourceColumn.filled(unused[0], int(systems.sum())),
    }


def _units(fleet: Fleet, rows: Integers, when: Floats) -> SourceColumn:
    """Stops that overlap were of different units of a system, or they would have been joined as one."""
    ends = when + np.nan_to_num(numbers_of(fleet, DOWNTIME)[rows] * _seconds_in_unit(fleet))
    reach = pd.Series(ends).groupby(fleet.system[rows]).cummax().groupby(fleet.system[rows]).shift()
    overlaps = when <= reach.to_numpy(float) + 60
    if ORDER in fleet.columns:
        overlaps &= fleet.labels(ORDER)[rows] == ""
    return SourceColumn.of(
        f"unknown {row}" if is_other else "" for row, is_other in enumerate(overlaps.tolist())
    )


def _seconds_in_unit(fleet: Fleet) -> float:
    return (fleet.days_per_unit or DAYS_IN.get(fleet.time_unit, np.nan)) * DAY


def _own_names(fleet: Fleet, fields: Fields) -> Texts:
    """Without the site, which the importer puts before each."""
    header = fields.header("site") if fields.has("site") else ""
    sites = fleet.labels(header)[fleet.last_row] if header in fleet.columns else [""] * fleet.system_count
    names = [name.removeprefix(f"{site} ") for name, site in zip(fleet.names, sites, strict=True)]
    return np.array(names, dtype=object)


def _codes(fleet: Fleet, rows: Integers, newer: Proposal) -> Texts:
    """A job's own code, where that became its mode or its part; otherwise the commonest of its meaning."""
    known = {code.value: code.meaning for code in newer.codes} | dict(newer.recipe.codes)
    codes = np.full(rows.size, "", dtype=object)
    kinds: dict[Meaning, AnyArray] = {"failure": ~fleet.maintained[rows], "pm": fleet.maintained[rows]}
    for meaning, chosen in kinds.items():
        fitting = [code for code, its_meaning in known.items() if its_meaning == meaning]
        if chosen.any() and not fitting:
            raise InputError(
                "This project did not keep its export's rows, and they cannot be restored from its history. "
                "Update it once from an export of the whole history."
            )
        codes[chosen] = next(iter(fitting), "")
        for name in sorted(fleet.columns.keys() & {*LABELS.values(), WORK_KIND}):
            own = fleet.labels(name)[rows]
            codes = np.where(chosen & SourceColumn.of(own).where(set(fitting).__contains__), own, codes)
    return codes


def _stop(fleet: Fleet, rows: Integers, when: Floats, role: Role, newer: Proposal) -> SourceColumn:
    """The downtime, or the date on which it ended. Work with no date of completion would count as open."""
    down = fleet.columns.get(DOWNTIME, np.full(fleet.time.size, np.nan))[rows] * _seconds_in_unit(fleet)
    if role != "downtime":
        return _dates(np.rint(when + (np.nan_to_num(down) if role == "completed" else down)))
    fields = newer.fields
    if fields.has("downtime-unit"):
        fields = fields.with_column("downtime-unit", SourceColumn.filled("hours", fields.size))
    unit = newer.recipe.downtime_unit or fields.numbers("downtime").unit
    size = in_seconds(fields.with_column(role, SourceColumn.filled("1", fields.size)), unit)[0]
    return _column(down / size)


def _dates(seconds: Floats) -> SourceColumn:
    distinct, codes = np.unique(seconds, return_inverse=True)
    return SourceColumn(
        np.array(["" if np.isnan(it) else written(it) for it in distinct], dtype=object), codes
    )


def _column(values: AnyArray) -> SourceColumn:
    """Numbers are held as a workbook holds them, so that no decimal mark can change them."""
    if values.dtype == object:
        return SourceColumn.of(values.tolist())
    distinct, codes = np.unique(values, return_inverse=True)
    return SourceColumn(np.array([as_label(it) for it in distinct], dtype=object), codes, distinct)
