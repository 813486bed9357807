"""A file, pasted text or data frame, recognised by its bytes and not by its name."""

import hashlib
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

import pandas as pd

from core.importing import limits
from core.importing.containers import json_records, markup, workbooks
from core.importing.containers.cells import columns_of
from core.importing.containers.delimited import read_delimited
from core.importing.containers.encodings import as_utf8
from core.importing.framing import frame_table
from core.importing.questions import Answer, ImportQuestion, Unsettled
from core.importing.table import Grid, SourceTable
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.places import exists, is_file, resolved, why_unread

_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a document",
    b"PAR1": "a Parquet file",
    b"SQLite format": "a database",
}


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    sha256: str
    read_grid: Callable[[str, str | None, str | None], Grid]
    """From a sheet's name, an encoding and a separator."""
    path: Path | None = None
    sheets: tuple[str, ...] = ()
    """Empty for plain text."""
    hidden_sheets: frozenset[str] = frozenset()
    _grids: dict[tuple[object, ...], Grid] = field(default_factory=dict, repr=False)
    _others: dict[tuple[object, ...], "Source"] = field(default_factory=dict, repr=False)
    _tables: dict[tuple[object, ...], SourceTable] = field(default_factory=dict, repr=False)

    def grid(self, sheet: str = "", encoding: str | None = None, separator: str | None = None) -> Grid:
        key = (self.sheet_named(sheet), encoding, separator)
        if key not in self._grids:
            try:
                self._grids[key] = self.read_grid(*key)
            except InputError as error:
                if len(self.sheets) < 2:
                    raise
                raise InputError(f"The sheet “{key[0]}” cannot be read. {error}") from error
        return self._grids[key]

    def table(self, grid: Grid, header_row: int | None = None) -> SourceTable:
        if (grid, header_row) not in self._tables:
            self._tables[grid, header_row] = frame_table(grid, header_row)
        return self._tables[grid, header_row]

    def place_of(self, named: str) -> Path:
        """A recipe that has moved with its files finds them beside the history."""
        path = Path(named)
        if not exists(path) and self.path:
            beside = (
                self.path.parent / named,
                self.path.parent / named.replace("\\", "/").rpartition("/")[2],
            )
            path = next((place for place in beside if is_file(place)), path)
        return path

    def beside(self, named: str) -> "Source":
        """A further file, which is read again only if it has changed."""
        path = self.place_of(named)
        if not is_file(path):
            return load_source(path)
        key = (resolved(path), path.stat().st_mtime_ns, path.stat().st_size)
        if key not in self._others:
            self._others[key] = load_source(path)
        return self._others[key]

    def sheet_named(self, wanted: str) -> str:
        """A lone sheet serves whatever it is called, since exports often name it after the day."""
        if not wanted or len(self.sheets) < 2:
            return self.sheets[0] if self.sheets else ""
        for sheet in self.sheets:
            if sheet.strip().casefold() == wanted.strip().casefold():
                return sheet
        names = wording.listed((f"“{sheet}”" for sheet in self.sheets), most=12)
        answers = tuple(Answer(sheet, {"sheet": sheet}) for sheet in self.sheets)
        text = f"{self.name} has no sheet “{wanted}”. It has {names}."
        raise Unsettled(ImportQuestion("sheet", text, "Name one with --sheet or --asset-sheet.", answers))


def load_source(path: str | os.PathLike[str]) -> Source:
    path = Path(path)
    try:
        limits.check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            data = file.read() if path.is_file() else file.read(limits.MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {why_unread(path, error)}") from error
    limits.check_bytes(len(data))
    return source_from_bytes(data, path.name, path)


def source_from_text(text: str) -> Source:
    return source_from_bytes(text.encode(errors="replace"), "Pasted data")


def source_from_frame(frame: pd.DataFrame) -> Source:
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    limits.check_shape(*frame.shape)
    header = [str(name) for name in frame.columns]
    grid = Grid(columns_of(chain([header], frame.itertuples(index=False, name=None))))
    return Source("Data frame", "", lambda *_: grid)


def source_from_bytes(data: bytes, name: str, path: Path | None = None) -> Source:
    digest = hashlib.sha256(data).hexdigest()
    data = workbooks.unpacked(data)
    for opening, kind in _OTHER_FORMATS.items():
        if data.startswith(opening):
            raise InputError(f"{name} is {kind}, not a table. Rocof reads CSV, text, JSON and workbooks.")
    if workbooks.is_workbook(data):
        book = workbooks.Workbook(data)
        if not book.sheets:
            raise InputError(f"{name} is empty: it has no sheets.")
        return Source(name, digest, lambda sheet, *_: book.grid(sheet), path, book.sheets, book.hidden)
    head, tables = data[: 2**20].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe"), {}
    if json_records.is_json(head):
        tables = json_records.read_json(as_utf8(data, None)[0])
    elif markup.is_markup(head):
        tables = markup.read_markup(*as_utf8(data, None))
    if tables:
        return Source(name, digest, lambda sheet, *_: tables[sheet], path, tuple(tables))

    def read_text(_: str, encoding: str | None, separator: str | None) -> Grid:
        return read_delimited(*as_utf8(data, encoding), separator)

    return Source(name, digest, read_text, path)
