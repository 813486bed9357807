"""Turn a table with a column or a row for each system into one with a row for each event."""

from dataclasses import replace

import numpy as np

from core.importing.fields import Fields
from core.importing.recipe import Role
from core.importing.shapes.wide_tables import is_end_label, labels_ends
from core.importing.spelling.vocabulary import is_missing
from core.importing.table import SourceColumn, stacked

_SYSTEM, _TIME, _EVENT = "the system", "the time", "the event"
_OF_SYSTEMS: tuple[Role, ...] = ("covariate", "class", "label", "attribute", "end", "started", "retired")


def unfold(wide: Fields, shape: str) -> Fields:
    role: Role = "date" if wide.has("date") else "time"
    headers = sorted(wide.headers(role), key=lambda header: shape == "rows" and is_end_label(header))
    parts = [wide.table.columns[header] for header in headers]
    filled = np.array([~part.where(is_missing) for part in parts])
    # A system that never failed is kept by one empty cell, where something else says how long it ran.
    if role == "date" and shape == "columns":
        filled[:, 0] |= ~filled.any(axis=1)
    elif role == "date" or wide.has("end"):
        filled[0] |= ~filled.any(axis=0)
    source, row = np.nonzero(filled)
    labels = SourceColumn(np.array(headers, dtype=object), source)
    times = stacked(parts).take(np.flatnonzero(filled))

    if shape == "columns":
        systems = labels.take(slice(None))
        ends = wide.column("event").where(labels_ends)[row] if wide.has("event") else np.zeros(row.size, bool)
    else:
        unnamed = (f"System {number}" for number in range(1, wide.size + 1))
        systems = (wide.column("system") if wide.has("system") else SourceColumn.of(unnamed)).take(row)
        ends = labels.where(is_end_label)
    events = SourceColumn(np.array(["failure", "end"], dtype=object), ends.astype(np.intp)).take(slice(None))
    kept: dict[str, Role] = {header: its for header, its in wide.roles.items() if its in _OF_SYSTEMS}
    roles: dict[str, Role] = {_SYSTEM: "system", _TIME: role, _EVENT: "event", **kept}
    columns = {_SYSTEM: systems, _TIME: times, _EVENT: events}
    columns |= {header: wide.table.columns[header].take(row) for header in kept}
    return replace(wide, table=wide.table.take(row, columns), roles=roles, origins=labels)
