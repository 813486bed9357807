"""Turn a table with a column or a row for each system into one with a row for each event."""

from dataclasses import replace

import numpy as np

from core.importing.fields import LONE_SYSTEM, Fields
from core.importing.guessing.wide_tables import is_end_label
from core.importing.recipe import Role
from core.importing.spelling.vocabulary import is_missing
from core.importing.table import Column

_SYSTEM, _TIME, _EVENT = "the system", "the time", "the event"


def unfold(wide: Fields, shape: str) -> Fields:
    headers = sorted(wide.headers("time"), key=lambda header: shape == "rows" and is_end_label(header))
    parts = [wide.table.columns[header] for header in headers]
    filled = [np.flatnonzero(~part.where(is_missing)) for part in parts]
    row = np.concatenate(filled)
    source = np.repeat(np.arange(len(parts)), [rows.size for rows in filled])
    labels = Column(np.array(headers, dtype=object), source)
    texts = Column.of(text for part in parts for text in part.texts)
    starts = np.cumsum([0, *(part.texts.size for part in parts)])
    typed = np.full(texts.texts.size, np.nan)
    for part, start in zip(parts, starts, strict=False):
        if part.typed is not None:
            typed[texts.codes[start : start + part.texts.size]] = part.typed
    cells = np.concatenate([part.codes[rows] for part, rows in zip(parts, filled, strict=True)])
    times = Column(texts.texts, texts.codes[starts[source] + cells], typed).take(slice(None))

    if shape == "columns":
        systems = labels.take(slice(None))
        ends = (
            wide.column("event").where(is_end_label)[row] if wide.has("event") else np.zeros(row.size, bool)
        )
    else:
        systems = (
            wide.column("system").take(row) if wide.has("system") else Column.of([LONE_SYSTEM] * row.size)
        )
        ends = labels.where(is_end_label)
    events = Column(np.array(["failure", "end"], dtype=object), ends.astype(np.intp)).take(slice(None))
    covariates = {header: wide.table.columns[header].take(row) for header in wide.headers("covariate")}
    roles: dict[str, Role] = {_SYSTEM: "system", _TIME: "time", _EVENT: "event"}
    roles.update(dict.fromkeys(covariates, "covariate"))
    columns = {_SYSTEM: systems, _TIME: times, _EVENT: events, **covariates}
    table = replace(wide.table, columns=columns, rows=wide.table.rows[row])
    return replace(wide, table=table, roles=roles, origins=labels)
