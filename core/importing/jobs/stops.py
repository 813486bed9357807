"""In a log of stops or states, rows that overlap, continue or close one another are one stop."""

from dataclasses import replace

import numpy as np
import pandas as pd

from core.importing.jobs.repeats import grouped, link, numbered
from core.importing.layouts.downtime import seconds_down
from core.importing.layouts.records import Jobs, Records
from core.importing.spelling.dates import DAY
from core.importing.spelling.vocabulary import header_topics
from core.runtime import wording
from core.runtime.arrays import Floats, Integers

_LONGEST_STOP = 7 * DAY
"""A longer one, during which the system goes on stopping and starting, does not take in those stops."""
_LEFT_ON = 1000
"""If it is also this many times the usual stop, it is an alarm that nobody cleared."""


def with_stops(records: Records) -> Records:
    fields = records.fields
    are_orders = (
        fields.has("order") and numbered(fields.table.head.columns[fields.header("order")]).mean() > 0.5
    )
    if are_orders or records.recipe.stops == "apart":
        return records
    heads = records.jobs.heads.copy() if records.jobs else np.arange(fields.size)
    lines = records.jobs.lines if records.jobs else np.flatnonzero(records.means("failure", "pm"))
    if fields.has("downtime") or fields.has("restored"):
        stops = _join_overlaps(records, heads) if fields.has("date") else None
    else:
        stops = _close_states(records, heads)
    return records if stops is None else replace(records, jobs=Jobs(heads[heads], lines), stops=stops)


def _close_states(records: Records, heads: Integers) -> Floats | None:
    """Each stop lasts until its system's next row that says it is back in service."""
    fields, is_up = records.fields, records.meanings.holds("up")
    if not is_up.any():
        return None
    when = fields.seconds("date") if fields.has("date") else fields.numbers("time").values
    acted = records.means("failure", "pm")
    rows = np.flatnonzero((acted | (is_up & records.valid)) & ~np.isnan(when))
    rows = rows[np.lexsort((when[rows], records.system[rows]))]
    closers = pd.Series(np.where(is_up[rows], rows, np.nan)).groupby(records.system[rows]).bfill().to_numpy()
    is_closed = acted[rows] & ~np.isnan(closers)
    rows, closing = rows[is_closed], closers[is_closed].astype(np.intp)
    lengths = when[closing] - when[rows]
    if rows.size < 0.7 * acted.sum() or (fields.has("date") and np.median(lengths) > _LONGEST_STOP):
        return None
    # Rows that describe different faults are different stops, though one row may seem to close both.
    causes = [fields.column(role).codes[rows] for role in ("mode", "part") if fields.has(role)]
    stop = grouped(closing, records.events[rows], *causes)
    first = np.unique(stop, return_index=True)[1]
    link(records, heads, rows, rows[first][stop], "a state that had been logged already")
    stops = np.full(fields.size, np.nan)
    stops[rows] = lengths
    return stops


def _join_overlaps(records: Records, heads: Integers) -> Floats | None:
    fields, when = records.fields, records.fields.seconds("date")
    rows = records.means("failure", "pm") & ~np.isnan(when)
    rows &= ~numbered(fields.column("order")) if fields.has("order") else True
    is_timed = rows.any() and np.mean(when[rows] % DAY > 0) > 0.3
    if not (is_timed or (rows.any() and records.recipe.stops == "join")):
        return None
    stops = seconds_down(records, "downtime" if fields.has("downtime") else "restored").copy()
    # The nodes of one cluster can be down side by side.
    inner = [
        column.codes[rows]
        for header, column in fields.table.columns.items()
        if fields.roles[header] == "attribute" and _names_assets(header)
    ]
    group = grouped(records.system[rows], records.events[rows], *inner)
    order = np.lexsort((when[rows], group))
    at, group = np.flatnonzero(rows)[order], group[order]
    # Laid end to end on one line, all groups are handled at once.
    span = float(np.ptp(when[at])) + 2 * DAY
    starts = when[at] - when[at].min() + group * span
    ends = np.minimum(starts + np.nan_to_num(stops[at]).clip(0), (group + 1) * span - DAY)
    later = np.searchsorted(starts, ends) - np.searchsorted(starts, starts + DAY)
    standing = (ends - starts > _LONGEST_STOP) & (later >= 5)
    ends[standing] = starts[standing]
    if standing.any() and (left_on := standing & (stops[at] > _LEFT_ON * np.nanmedian(stops[at]))).any():
        stops[at[left_on]], standing = np.nan, standing & ~left_on
        records.ledger.note(
            "standing-alarms",
            f"In {wording.counted(int(left_on.sum()), 'row')}, first in row "
            f"{records.ledger.rows[at[left_on].min()]}, an alarm stays on for weeks while others come "
            "and go. Its length was not taken for downtime.",
        )
    reach = np.maximum.accumulate(ends)
    # A stop that is cut at a shift's end goes on at the clock's next tick.
    tick = 1 if np.any(when[at] % 60) else 60
    goes_on = np.append(False, (starts[1:] <= reach[:-1] + tick) & ~standing[1:] & ~standing[:-1])
    first, stop = np.flatnonzero(~goes_on), np.cumsum(~goes_on) - 1
    is_joined = np.bincount(stop) > 1
    covered = np.bincount(stop, reach - np.maximum(starts, np.append(0, reach[:-1])).clip(max=reach))
    stops[at[first[is_joined]]] = covered[is_joined]
    link(records, heads, at, at[first][stop], "a stop that overlaps or continues the one before")
    return stops


def _names_assets(header: str) -> bool:
    topics = header_topics(header).keys()
    return bool(topics & {"asset", "vague-asset"}) and not topics & {
        "sort",
        "class",
        "make",
        "status",
        "time",
    }
