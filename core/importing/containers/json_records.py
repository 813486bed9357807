"""JSON and JSON Lines. Each list of records is a table, whose nested objects are flattened with dots."""

import io
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import Any

from core.importing.containers.cells import columns_of
from core.importing.table import Grid, SourceColumn, stacked
from core.runtime.errors import InputError

Record = dict[str, Any]

MOST_DOCUMENT_BYTES = 2**28
"""One document is held whole, at about eight times its size. JSON Lines are read a line at a time."""
_OPENING = re.compile(rb'\s*(\{\s*("[^\n]*?"\s*:|\})|\[\s*(\{\s*["}]|\[\s*["\d-]|\]\s*$))')
_SECOND_LINE = re.compile(rb"\s*\{[^\n]*\}\s*\n\s*\{")
_MAIN = "records"
_FIGURE = re.compile(r"[\d./:TZ +-]{4,}")


def is_json(data: bytes) -> bool:
    return bool(_OPENING.match(data))


def read_json(data: bytes) -> dict[str, Grid]:
    """Each table, named by the keys that lead to it. The keys are row 1, so the first record is row 2."""
    try:
        lists = [(_MAIN, _lines(data))] if _SECOND_LINE.match(data) else _lists_in(_document(data), "")
        grids = {it.sheet: it for name, records in lists for it in _grids(name, records) if it.columns}
    except RecursionError as error:
        raise InputError("The JSON is nested too deeply to be a table.") from error
    if not grids:
        raise InputError('The JSON holds no list of records, such as [{"asset": "P-1", "date": …}, …].')
    return grids


def _document(data: bytes) -> object:
    if len(data) > MOST_DOCUMENT_BYTES:
        raise InputError(
            f"The file is too large: Rocof's limit for one JSON document is {MOST_DOCUMENT_BYTES // 2**20} "
            "MB. Export it as JSON Lines or CSV."
        )
    return _parsed(data, 1)


def _lines(data: bytes) -> Iterator[Record]:
    for number, line in enumerate(io.BytesIO(data), 1):
        record = _parsed(line.rstrip(), number) if line.strip() else {}
        if not isinstance(record, dict):
            raise InputError(f"Line {number} of the JSON Lines is no record: it does not begin with {{.")
        yield record


def _parsed(data: bytes, first_line: int) -> object:
    try:
        return json.loads(data.decode(errors="replace"), strict=False)
    except ValueError as error:
        line = first_line - 1 + getattr(error, "lineno", 1)
        cause = getattr(error, "msg", "a number is too long")
        raise InputError(f"The JSON is damaged in line {line} ({cause}). Export it again.") from error


def _lists_in(value: object, path: str) -> list[tuple[str, Iterable[Record]]]:
    """The lists of records, and the other shapes that programs give a table."""
    name = path or _MAIN
    if _is_list_of(value, dict):
        return [(name, value)]  # type: ignore[list-item]
    if isinstance(value, list) and _is_list_of(value, list):
        return [(name, _under(value[0], value[1:]))]
    if not isinstance(value, dict):
        return []
    if isinstance(value.get("columns"), list) and _is_list_of(value.get("data"), list):
        return [(name, _under(value["columns"], value["data"]))]
    members = list(value.values())
    found = [it for key, item in value.items() for it in _lists_in(item, f"{path}.{key}" if path else key)]
    if found or len(members) < 2:
        return found
    if _is_list_of(members, list):
        return [(name, _under(list(value), zip_longest(*members)))]
    if not _is_list_of(members, dict):
        return []
    if all(key.isdecimal() for key in members[0]):
        return [(name, ({key: cells.get(row) for key, cells in value.items()} for row in members[0]))]
    return [(name, ({"key": key, **record} for key, record in value.items()))]


def _is_list_of(value: object, kind: type) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, kind) for item in value)


def _under(headers: list[Any], rows: Iterable[Iterable[Any]]) -> Iterator[Record]:
    for row in rows:
        cells = list(row)
        names = [*map(str, headers), *(f"Column {at + 1}" for at in range(len(headers), len(cells)))]
        yield dict(zip(names, cells, strict=False))


def _grids(name: str, records: Iterable[Record]) -> Iterator[Grid]:
    """The table, and one for each list inside its records, whose rows repeat their record's cells."""
    places: dict[str, int] = {}
    inner: dict[str, list[Record]] = defaultdict(list)

    def row(record: Record) -> list[object]:
        flat = dict(_flattened(record, ""))
        lists = {key: flat.pop(key) for key in list(flat) if type(flat[key]) is list}
        for key, items in lists.items():
            inner[key] += [{**flat, key: item} for item in items]
        for key in flat:
            places.setdefault(key, len(places))
        return [flat.get(key) for key in places]

    columns = columns_of(map(row, records))
    named = zip(map(_encodable, places), columns, strict=True)
    yield Grid(tuple(stacked([SourceColumn.of([key]), column]) for key, column in named), _encodable(name))
    for key, items in inner.items():
        # Links and attachments are lists too, but a history has dates or ages.
        if any(_FIGURE.fullmatch(str(cell)) or type(cell) in (int, float) for cell in _own(items, key)):
            yield from _grids(f"{name}.{key}", items)


def _own(items: list[Record], key: str) -> Iterator[object]:
    return (cell for item in items[:100] for _, cell in _flattened(item[key], ""))


def _flattened(record: Record, prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if type(value) is dict:
            yield from _flattened(value, f"{prefix}{key}.")
        elif type(value) is str:
            yield prefix + key, _encodable(value)
        elif type(value) is not list or _is_list_of(value, dict):
            yield prefix + key, value
        elif value:
            yield prefix + key, _encodable(", ".join(map(str, value)))


def _encodable(text: str) -> str:
    """JSON can spell half of a character, which nothing could print."""
    return text if text.isascii() else text.encode(errors="replace").decode()
