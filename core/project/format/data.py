"""The imported fleet, the edits, the rules for parts and the filter in a project's document."""

from collections.abc import Mapping

import numpy as np

from core.history.building import build_fleet
from core.history.fleet import COUNT, RECORD, Event, Fleet
from core.parts.rules import PartRule
from core.project.archive import Reader, Writer
from core.project.edits import (
    AddEvent,
    ChangeEvent,
    ChangeSystem,
    Edit,
    Exclude,
    SetCurrency,
    SetKind,
    SetValue,
    Value,
)
from core.project.format.attributes import read_attributes, write_attributes
from core.project.format.origin import read_origin, write_origin
from core.project.format.values import (
    Record,
    checked,
    number,
    optional_number,
    read_notes,
    read_texts,
    require_length,
    text,
    texts,
    write_notes,
    write_texts,
)
from core.runtime.arrays import AnyArray
from core.selection.selection import OPERATORS, Condition, Selection

_EVENTS = {
    "failure": Event.FAILURE,
    "pm": Event.PM,
    "end": Event.END,
    "change": Event.CHANGE,
    "pause": Event.PAUSE,
    "resume": Event.RESUME,
    "count": Event.COUNT,
}
_EVENT_WORDS: Mapping[int, str] = {event: word for word, event in _EVENTS.items()}
_STORED_EVENTS = np.array(list(_EVENTS.values()), np.int8)
"""The array of events holds positions in this one."""
_ORDERED = ("system", "time", "last_row")


def write_fleet(fleet: Fleet, archive: Writer) -> Record:
    return {
        "systems": {
            "name": list(fleet.names),
            "entry": archive.array(fleet.entry),
            "retired": archive.array(fleet.retired, "i8"),
            "started": archive.array(fleet.started.astype("datetime64[s]").view(np.int64), "i64"),
        },
        "rows": {
            "system": archive.array(fleet.system, "i64"),
            "time": archive.array(fleet.time),
            "event": archive.array(np.argmax(fleet.event[:, None] == _STORED_EVENTS, axis=1), "i8"),
        },
        "columns": [_write_column(name, values, archive) for name, values in fleet.columns.items()],
        "time_unit": fleet.time_unit,
        "days_per_unit": None if fleet.days_per_unit is None else float(fleet.days_per_unit),
        "step": None if fleet.step is None else float(fleet.step),
        "notes": write_notes(fleet.notes),
        "origin": write_origin(fleet.provenance, archive),
        "attributes": write_attributes(fleet.attributes, archive),
    }


def read_fleet(record: Record, archive: Reader) -> Fleet:
    systems, rows = record["systems"], record["rows"]
    fleet = Fleet(
        names=texts(systems["name"]),
        entry=archive.array(systems["entry"]),
        retired=archive.array(systems["retired"], "i8").astype(bool),
        started=archive.array(systems["started"], "i64").view("datetime64[s]"),
        system=archive.array(rows["system"], "i64").astype(np.intp, copy=False),
        time=archive.array(rows["time"]),
        event=_STORED_EVENTS[archive.array(rows["event"], "i8").view(np.uint8)],
        columns={text(column["name"]): _read_column(column, archive) for column in record["columns"]},
        time_unit=text(record["time_unit"]),
        days_per_unit=optional_number(record["days_per_unit"]),
        step=optional_number(record["step"]),
        notes=read_notes(record["notes"]),
        provenance=read_origin(record["origin"], archive),
        attributes=read_attributes(record["attributes"], archive),
    )
    _check(fleet)
    return fleet


def write_edit(edit: Edit) -> Record:
    match edit:
        case AddEvent():
            return {"do": "add", **_write_event(edit), "values": dict(edit.values)}
        case ChangeEvent():
            return {"do": "change", "row": edit.row, **_write_event(edit)}
        case SetValue():
            return {"do": "set", "rows": edit.rows, "column": edit.column, "value": edit.value}
        case Exclude():
            return {"do": "exclude" if edit.excluded else "include", "rows": edit.rows}
        case ChangeSystem():
            return {"do": "system", "system": edit.system, "entry": edit.entry, "retired": edit.retired}
        case SetKind():
            return {"do": "kind", "systems": edit.systems, "kind": edit.kind}
        case SetCurrency():
            return {"do": "currency", "currency": edit.currency}


def read_edit(record: Record) -> Edit:
    match record["do"]:
        case "add":
            values = {name: _value(value) for name, value in record["values"].items()}
            return AddEvent(*_read_event(record), values)
        case "change":
            return ChangeEvent(_row(record["row"]), *_read_event(record))
        case "set":
            value = None if record["value"] is None else _value(record["value"])
            return SetValue(tuple(map(_row, record["rows"])), text(record["column"]), value)
        case "exclude" | "include":
            return Exclude(tuple(map(_row, record["rows"])), record["do"] == "exclude")
        case "system":
            return ChangeSystem(
                text(record["system"]), number(record["entry"]), checked(record["retired"], bool)
            )
        case "kind":
            return SetKind(texts(record["systems"]), text(record["kind"]))
        case "currency":
            return SetCurrency(text(record["currency"]))
    raise ValueError(f"{record['do']!r} is not an edit")


def write_rule(rule: PartRule) -> Record:
    record: Record = {
        "into": rule.into,
        "part": rule.part,
        "word": rule.word,
        "description": rule.description,
    }
    return {**record, "action": rule.action} if rule.action else record


def read_rule(record: Record) -> PartRule:
    part = None if record["part"] is None else text(record["part"])
    conditions = text(record["word"]), text(record["description"])
    return PartRule(text(record["into"]), part, *conditions, text(record.get("action", "")))


def write_filter(chosen: Selection) -> Record:
    return {
        "systems": chosen.systems,
        "where": [{"column": it.column, "operator": it.operator, "values": it.values} for it in chosen.where],
        "modes": chosen.modes,
        "from_age": chosen.from_age,
        "to_age": chosen.to_age,
        "from_date": chosen.from_date,
        "to_date": chosen.to_date,
        "last_months": chosen.last_months,
        **({"parts": chosen.parts} if chosen.parts else {}),
    }


def read_filter(record: Record) -> Selection:
    return Selection(
        systems=texts(record["systems"]),
        where=tuple(map(_read_condition, record.get("where", []))),
        modes=texts(record["modes"]),
        from_age=optional_number(record["from_age"]),
        to_age=optional_number(record["to_age"]),
        from_date=text(record["from_date"]),
        to_date=text(record["to_date"]),
        parts=texts(record.get("parts", [])),
        last_months=None if record.get("last_months") is None else _row(record["last_months"]),
    )


def _read_condition(record: Record) -> Condition:
    if record["operator"] not in OPERATORS or not record["values"]:
        raise ValueError("a condition of the filter is incomplete")
    return Condition(text(record["column"]), record["operator"], texts(record["values"]))


def _check(fleet: Fleet) -> None:
    """Pass the history through the usual door, but keep the stored rows: edits count on their order."""
    require_length(fleet.system_count, fleet.entry, fleet.retired, fleet.started, list(set(fleet.names)))
    require_length(fleet.time.size, fleet.system, fleet.event, *fleet.columns.values())
    for attribute in fleet.attributes.of_orders.values():
        if np.any((fleet.columns[RECORD] < 0) | (fleet.columns[RECORD] >= attribute.codes.size)):
            raise ValueError("a row has no record")
    counts = {COUNT: fleet.columns[COUNT]} if COUNT in fleet.columns else {}
    built = build_fleet(fleet.names, fleet.system, fleet.time, fleet.event, entry=fleet.entry, columns=counts)
    if not all(np.array_equal(getattr(built, part), getattr(fleet, part)) for part in _ORDERED):
        raise ValueError("the rows are out of order")
    if any(
        scale is not None and not 0 < scale < np.inf for scale in (fleet.step or None, fleet.days_per_unit)
    ):
        raise ValueError("a unit of time is not positive")


def _write_column(name: str, values: AnyArray, archive: Writer) -> Record:
    if values.dtype == object:
        return {"name": name, "texts": write_texts(values, archive)}
    return {"name": name, "numbers": archive.array(values)}


def _read_column(record: Record, archive: Reader) -> AnyArray:
    return read_texts(record["texts"], archive) if "texts" in record else archive.array(record["numbers"])


def _write_event(edit: AddEvent | ChangeEvent) -> Record:
    return {"system": edit.system, "time": edit.time, "event": _EVENT_WORDS[edit.event]}


def _read_event(record: Record) -> tuple[str, float, Event]:
    return text(record["system"]), number(record["time"]), _EVENTS[record["event"]]


def _value(value: object) -> Value:
    return value if isinstance(value, str) else number(value)


def _row(value: object) -> int:
    if (row := checked(value, int)) < 0:
        raise ValueError("a row number is negative")
    return row
