"""What an update would change, for the window and the terminal."""

import numpy as np

from core.estimation.calendar.timeline import last_day
from core.history.fleet import COST, DESCRIPTION, ORDER, Event, as_label, numbers_of
from core.project.changes import KINDS, Changes, ComparedReading
from core.project.updating import Update
from core.runtime import wording
from core.runtime.arrays import Integers
from core.sections.blocks import Cell, Column, Finding, Section, Style, Table

_MOST_LISTED = 2_000


def update_section(update: Update) -> Section:
    changes = update.changes
    old, new = changes.before.fleet, changes.after.fleet
    counts = {"new": changes.new.size, "changed": changes.changed.size, "gone": changes.gone.size}
    joined, left = sorted(set(new.names) - set(old.names)), sorted(set(old.names) - set(new.names))
    end, then = last_day(new), last_day(old)
    edits = bool(update.project.data.revision.edits)
    details = (
        f"That makes {wording.counted(new.failure_count, 'failure')} on "
        f"{wording.counted(new.system_count, 'asset')}, against {old.failure_count:,} on "
        f"{old.system_count:,} before.",
        f"The records now end on {end}, not {then}." if end and then and end > then else "",
        f"New assets: {wording.listed(joined)}." if joined else "",
        f"Assets that are gone: {wording.listed(left)}." if left else "",
        "All your edits are kept." if edits and not update.losses else "",
        f"{wording.counted(len(update.losses), 'edit')} could not be kept." if update.losses else "",
    )
    headline = f"Orders: {wording.listed(f'{count:,} {fate}' for fate, count in counts.items())}."
    tables = (
        Table(
            "lost-edits",
            "Edits that could not be kept",
            (Column("Edit", Style.TEXT),),
            tuple(zip(update.losses)),
        ),
        _orders("new", "New", changes.after, changes.new),
        _orders("changed", "Changed", changes.after, changes.rows[changes.changed], changes),
        _orders("gone", "Gone", changes.before, changes.gone),
    )
    return Section(
        "update",
        "Update",
        (
            Finding(
                headline if any(counts.values()) else "No order is new, changed or gone.",
                " ".join(filter(None, details)),
            ),
        ),
        tables=tuple(table for table in tables if table.rows),
        values={
            **counts,
            "systems": new.system_count,
            "failures": new.failure_count,
            "end": end or None,
            "new_systems": joined,
            "gone_systems": left,
            "lost_edits": list(update.losses),
        },
    )


def _orders(
    key: str, title: str, side: ComparedReading, rows: Integers, changes: Changes | None = None
) -> Table:
    """The dearest first, and then the latest."""
    fleet, cost = side.fleet, numbers_of(side.fleet, COST)
    order = np.lexsort((-side.when[rows], -np.nan_to_num(cost[rows])))[:_MOST_LISTED]
    listed = rows[order]
    cells: dict[Column, list[Cell]] = {
        Column("Asset", Style.TEXT): side.system[listed].tolist(),
        Column("Date" if side.is_dated else fleet.axis_label(), Style.TEXT): [
            side.moment(it) for it in side.when[listed]
        ],
        Column("Kind", Style.TEXT): [KINDS[Event(it)] for it in fleet.event[listed]],
    }
    for name in filter(fleet.is_outcome, (ORDER, DESCRIPTION)):
        cells[Column(name.capitalize(), Style.TEXT)] = [
            " ".join(it.split())[:80] for it in side.texts(name)[listed]
        ]
    if fleet.is_outcome(COST):
        cells[Column("Cost", Style.COUNT)] = cost[listed].tolist()
    if changes:
        cells[Column("What changed", Style.TEXT)] = list(_what_changed(changes, changes.changed[order]))
    caption = f"The first {listed.size:,} of {rows.size:,}." if listed.size < rows.size else ""
    return Table(key, title, tuple(cells), tuple(zip(*cells.values(), strict=True)), caption)


def _what_changed(changes: Changes, rows: Integers) -> list[str]:
    before = changes.before
    told: dict[int, list[str]] = {row: [] for row in rows.tolist()}
    for name, differing in changes.differences.items():
        for row in np.intersect1d(differing, rows).tolist():
            if name == "system":
                was = f"was on {before.system[row]}"
            elif name == "when":
                was = f"was {'on' if before.is_dated else 'at'} {before.moment(before.when[row])}"
            elif name == "event":
                was = f"was a {KINDS[Event(before.fleet.event[row])]}"
            else:
                value = before.fleet.columns[name][row]
                shown = as_label(value)[:40] and (
                    f"“{value[:40]}”" if isinstance(value, str) else wording.number(value)
                )
                was = f"{name.replace('_', ' ')} was {shown or 'empty'}"
            told[row].append(was)
    return ["; ".join(each) for each in told.values()]
