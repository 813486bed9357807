"""The fleet's further columns: what describes each event, and what describes its system."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from core.history.fleet import (
    ACTION,
    COST,
    COUNT,
    DATE,
    DESCRIPTION,
    DOWNTIME,
    MODE,
    ORDER,
    PART,
    SEVERITY,
    WORK_KIND,
    Event,
)
from core.importing.fields import Fields
from core.importing.layouts.downtime import downtime_of
from core.importing.layouts.records import History, Records
from core.importing.meanings.broken_cells import without_errors
from core.importing.recipe import Role
from core.importing.scoring.own_headers import EXACT
from core.importing.spelling.texts import has_marks, holds_numbers, unmarked, with_one_spelling
from core.importing.spelling.vocabulary import code_meaning, header_topics
from core.importing.table import SourceColumn
from core.runtime import wording
from core.runtime.arrays import AnyArray, Floats, Integers
from core.runtime.progress import checkpoint

_DASHES = ("-", "--", "–", "—")
LABELS: Mapping[Role, str] = {"mode": MODE, "severity": SEVERITY, "part": PART, "action": ACTION}
TEXTS: Mapping[Role, str] = {"description": DESCRIPTION, "order": ORDER}


@dataclass(frozen=True, eq=False)
class Picks:
    """Where the fleet's rows come from: first its events, then the ends that no row gives."""

    rows: Integers
    closed: Integers
    """The systems whose ends are added."""
    last: Integers
    """For each of those, its latest row in the table, or -1."""
    counts: Floats
    """For each row of the table, the number of events that share its cost and downtime."""


def further_columns(records: Records, history: History, picks: Picks, exact: bool) -> dict[str, AnyArray]:
    fields = records.fields
    columns: dict[str, AnyArray] = {}
    events = np.append(picks.rows, np.full(picks.closed.size, -1))
    shares = np.maximum(picks.counts, 1)
    conditions = fields.conditions
    for header, column in fields.table.columns.items():
        checkpoint()
        role = fields.roles[header]
        if header in conditions or role == "site":
            values = _values(records, fields, header, column if exact else _spread(records, column))
            columns[_free_name(header, columns)] = _picked(values, np.append(picks.rows, picks.last))
        elif role in ("cost", "event-cost"):
            cost = _total_costs(records, header) / shares
            cost[(history.event == Event.END) & (role == "event-cost")] = np.nan
            columns[COST] = _picked(cost, events)
        elif role in LABELS:
            labels = column.mapped(lambda text: "" if text in _DASHES else unmarked(text))
            columns[LABELS[role]] = _picked(_labels(records, header, labels), events)
        elif role in TEXTS:
            columns[TEXTS[role]] = _picked(
                (column.mapped(unmarked) if has_marks(column) else column).cells, events
            )
        elif role == "count" and np.any(history.event == Event.COUNT):
            columns[COUNT] = _counts(fields, history, picks)
        elif role == "calendar-date":
            columns[DATE] = _picked(fields.seconds(role), events)
    if name := _codes_also_as(records, columns):
        causes = _labels(records, fields.header("event"), fields.column("event").mapped(unmarked))
        columns[name] = _picked(np.where(records.means("failure"), causes, ""), events)
    if (kinds := _kinds_of_work(records)) is not None:
        columns[WORK_KIND] = _picked(kinds, events)
    if (downtime := downtime_of(records, history)) is not None:
        columns[DOWNTIME] = _picked(downtime / shares, events)
    if history.dates:
        columns[DATE] = np.append(history.dates[0][picks.rows], history.dates[1][picks.closed])
    if assets := records.assets:
        system = np.append(records.system[picks.rows], picks.closed)
        listed = np.append(assets.rows, np.full(len(records.names) - assets.rows.size, -1))[system]
        for header in assets.fields.conditions:
            # The list speaks for every asset, so it replaces a column of the same name.
            values = _values(records, assets.fields, header, assets.table.columns[header])
            columns[_free_name(header, {})] = _picked(values, listed)
    return columns


def _codes_also_as(records: Records, taken: Mapping[str, AnyArray]) -> str:
    """Codes such as Hydraulic and Electrical tell a failure from other work, and also say what failed."""
    fields = records.fields
    if not fields.has("event") or not fields.has("date"):
        return ""
    topics = header_topics(fields.header("event"))
    name = (
        PART
        if "part" in topics
        else MODE
        if topics.keys() & {"mode", "reason", "trouble", "kind", "sort"} and "event" not in topics
        else ""
    )
    if not name or name in taken:
        return ""
    codes = fields.codes.take(records.means("failure")).texts.tolist()
    return (
        name
        if sum(len(code) > 3 and not code_meaning(code) and not any(map(str.isdigit, code)) for code in codes)
        > 1
        else ""
    )


def _kinds_of_work(records: Records) -> AnyArray | None:
    """The code of each preventive job, if they differ. A file of such work that has none is named instead."""
    fields, preventive = records.fields, records.means("pm")
    if not preventive.any():
        return None
    role: Role = "work-kind" if fields.has("work-kind") else "event"
    kinds = fields.column(role) if fields.has(role) else SourceColumn.filled("", fields.size)
    if fields.table.parts:
        files = SourceColumn.of(part.label for part in fields.table.parts).take(fields.table.origins)
        kinds = kinds.replaced(kinds.blank & fields.is_preventive, files)
    kinds = with_one_spelling(kinds.take(preventive).mapped(unmarked))[0]
    if kinds.texts.size < 2:
        return None
    cells = np.full(fields.size, "", dtype=object)
    cells[preventive] = kinds.cells
    return cells


def _counts(fields: Fields, history: History, picks: Picks) -> Floats:
    counts = fields.numbers("count").values if history.counts is None else history.counts
    given = np.where(history.event == Event.COUNT, counts, np.nan)[picks.rows]
    return np.append(given, np.where(history.added_rows().event == Event.COUNT, 0, np.nan))


def _total_costs(records: Records, header: str) -> Floats:
    """A share that is left empty is nothing, unless all are."""
    shares = np.array([_costs(records, it) for it in (header, *records.fields.headers("added-cost"))])
    return np.where(np.isnan(shares).all(axis=0), np.nan, np.nansum(shares, axis=0))


def _costs(records: Records, header: str) -> Floats:
    fields, jobs = records.fields, records.jobs
    costs = fields.numbers_under(header).values / (1 if fields.shares is None else fields.shares)
    if jobs and jobs.repeats_totals(costs):
        text = f"All lines of an order have the same “{header}”, so it counts once for the order."
        records.ledger.note("assumed-cost", text)
        return jobs.most(costs)
    if jobs and "running-total" in header_topics(header):
        return jobs.most(costs)
    return jobs.total(costs) if jobs else costs


def _free_name(header: str, taken: dict[str, AnyArray]) -> str:
    name = unmarked(header)
    return f"{name} (covariate)" if name.casefold() in EXACT or name in taken else name


def _spread(records: Records, column: SourceColumn) -> SourceColumn:
    """What is written once for a system holds for all its rows."""
    if not column.blank.any() or records.fields.varies_within_systems(column):
        return column
    system = records.fields.systems.codes
    written = np.full(records.fields.systems.texts.size, column.codes[column.blank.argmax()])
    written[system[~column.blank]] = column.codes[~column.blank]
    return SourceColumn(column.texts, written[system], column.typed)


def _values(records: Records, fields: Fields, header: str, column: SourceColumn) -> AnyArray:
    """The number of a site or a line is a name, and no quantity."""
    is_name = fields.roles[header] == "site" or (
        records.fields.has("date") and "number" in header_topics(header)
    )
    if not is_name and holds_numbers(column, fields.mark(column)):
        return fields.numbers_in(column).values
    return _labels(records, header, column.mapped(unmarked))


def _labels(records: Records, header: str, column: SourceColumn) -> AnyArray:
    column, changed = with_one_spelling(without_errors(column))
    if changed:
        pairs = wording.listed((f"“{other}” as “{usual}”" for other, usual in changed.items()), most=3)
        records.ledger.note("same-label", f"In “{header}”, different spellings were read as one: {pairs}.")
    return column.cells


def _picked(values: AnyArray, rows: Integers) -> AnyArray:
    """Row -1 gives a missing value."""
    picked = values[rows]
    picked[rows < 0] = "" if values.dtype == object else np.nan
    return picked
