"""How far the sheets of a workbook reach. The reader sets aside the whole rectangle that cells span."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

import numpy as np

from core.importing import limits
from core.importing.containers.unreported import column_number
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.progress import checkpoint

_BLOCK = 2**18
# Cells with content, beyond column Z or row 9,999.
_NEAR_COLUMNS, _NEAR_ROWS = 26, 9_999
_FAR_RIGHT = re.compile(rb' r="([A-Z]{2,7})\d+"[^>/]*>')
_FAR_DOWN = re.compile(rb' r="[A-Z]+(\d{5,12})"[^>/]*>')
_ODS_TAG = re.compile(rb"<table:table(-row|-cell|)((?:\s[^<>]*)?)/?>")
_REPEATS = re.compile(rb'-repeated="(\d{1,15})"')
_BYTES_PER_CELL = 50

_COSTLY_CELLS = 2_000_000
"""A smaller rectangle is read as it stands, whatever is in it."""
_EMPTY_COLUMNS, _EMPTY_ROWS, _MOST_STRAYS = 50, 10_000, 100
"""So few cells, beyond so wide a gap, are strays."""
_MOST_EMPTY_CELLS, _LEAST_FILLED = 20_000_000, 0.005
"""A larger rectangle that is emptier would take gigabytes, and hold next to nothing."""


def blocks_of(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """A part that is larger than it claims fails its checksum."""
    with archive.open(member) as stream:
        while block := stream.read(_BLOCK):
            checkpoint()
            yield block


def without_strays(data: bytes, member: str, sheet: str) -> tuple[bytes, tuple[Note, ...]]:
    """An xlsx workbook whose sheet is fit to be read, without the few cells that lie far from its table."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        letters: set[bytes] = set()
        numbers, filled, tail = [np.array([_NEAR_ROWS])], 0, b""
        for block in blocks_of(archive, member):
            letters.update(_FAR_RIGHT.findall(tail + block))
            numbers.append(np.array(list(map(int, set(_FAR_DOWN.findall(tail + block)))), dtype=np.int64))
            filled, tail = filled + block.count(b"c>"), block[-200:]
        named = {column_number(each): each for each in letters}
        columns, rows = sorted({_NEAR_COLUMNS, *named}), np.unique(np.concatenate(numbers)).tolist()
        right, down = _beyond_gap(columns, _EMPTY_COLUMNS), _beyond_gap(rows, _EMPTY_ROWS)
        if rows[-1] * columns[-1] > _COSTLY_CELLS and 0 < len(right) + len(down) <= _MOST_STRAYS:
            places = [named[it] + rb"\d+" for it in right] + [rb"[A-Z]+%d" % it for it in down]
            cell = re.compile(rb'<((?:\w+:)?c)(?: [^<>]*)? r="(%b)"[^>/]*>.*?</\1>' % b"|".join(places), re.S)
            content = archive.read(member)
            if 0 < len(strays := [place.decode() for _, place in cell.findall(content)]) <= _MOST_STRAYS:
                _check(rows[-1 - len(down)], columns[-1 - len(right)], filled)
                text = (
                    f"The sheet “{sheet}” has {wording.counted(len(strays), 'stray cell')} far from its "
                    f"table, which Rocof passed over: {wording.listed(strays)}."
                )
                return _with_part(archive, member, cell.sub(b"", content)), (Note("stray-cells", text),)
        _check(rows[-1], columns[-1], filled)
    return data, ()


def _beyond_gap(places: list[int], gap: int) -> list[int]:
    wide = np.flatnonzero(np.diff(places) > gap)
    return places[wide[0] + 1 :] if wide.size else []


def _check(height: int, width: int, filled: int) -> None:
    limits.check_shape(height, width)
    if height * width > max(_MOST_EMPTY_CELLS, filled / _LEAST_FILLED):
        raise InputError(
            f"The sheet reaches to row {height:,} and column {width:,}, but nearly all of that is empty. "
            "Delete the cells that lie far from the table, or copy the table to a new workbook."
        )


def _with_part(archive: zipfile.ZipFile, member: str, content: bytes) -> bytes:
    """The other sheets are left empty, since they are not read from this copy."""
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, content if name == member else b"" if is_sheet(name) else archive.read(name))
    return packed.getvalue()


def is_sheet(member: str) -> bool:
    return bool(re.fullmatch(r"xl/worksheets/[^/]+\.xml", member))


def check_repeats(stream: IO[bytes]) -> None:
    """In ods, one row or cell can stand for a million, and all sheets are read at once."""
    row = column = width = filled = 0
    rows, rest = 1, b""
    while block := stream.read(_BLOCK // 2):
        text = rest + block
        rest = text[text.rfind(b">") + 1 :][-4 * _BLOCK :]
        for kind, attributes in _ODS_TAG.findall(text):
            times = int(found[1]) if (found := _REPEATS.search(attributes)) else 1
            if not kind:
                row = width = 0
            elif kind == b"-row":
                row, rows, column = row + times, times, 0
            else:
                column += times
                if b"value-type" in attributes:
                    width, filled = max(width, column), filled + rows * times
                    if row * width > _MOST_EMPTY_CELLS:
                        _check(row, width, filled)
        limits.check_bytes(filled * _BYTES_PER_CELL)
        checkpoint()
