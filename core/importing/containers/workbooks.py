"""Workbooks (xlsx, xlsb, xls, ods) and compressed text, measured before they are unpacked."""

import gzip
import io
import re
import struct
import zipfile
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, repeat

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from core.importing import limits
from core.importing.containers import extents, unreported
from core.importing.containers.cells import columns_of
from core.importing.containers.restoring import has_doubled_day, restored
from core.importing.containers.unreported import Unreported
from core.importing.table import Grid
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.progress import checkpoint

_ZIP, _GZIP, _COMPOUND = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_BLOCK = 2**20
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_PASSWORD = "The workbook has a password. Save a copy without one, and open that."


def unpacked(data: bytes) -> bytes:
    """The one file inside a .gz or a .zip; anything else as it is."""
    with _as_damage():
        if data.startswith(_GZIP):
            size = 0
            with gzip.open(io.BytesIO(data)) as stream:
                while block := stream.read(_BLOCK):
                    limits.check_bytes(size := size + len(block))
                    checkpoint()
            return gzip.decompress(data)
        if data.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                names = [name for name in archive.namelist() if not re.search("/$|^__MACOSX", name)]
                if len(names) == 1:
                    limits.check_bytes(archive.getinfo(names[0]).file_size)
                    with archive.open(names[0]) as member:
                        return b"".join(iter(lambda: member.read(_BLOCK), b""))
    return data


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


class Workbook:
    def __init__(self, data: bytes):
        self._data = data
        # calamine names the password only when it can go by a file's extension.
        if data.startswith(_COMPOUND) and _ENCRYPTED in data:
            raise InputError(_PASSWORD)
        with _as_damage():
            if data.startswith(_ZIP):
                _measure(data)
            sheets = [sheet for sheet in self._open().sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.sheets = tuple(sheet.name for sheet in sheets)
        self.hidden = frozenset(sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible)

    def grid(self, name: str) -> Grid:
        with _as_damage():
            data, notes = _fit_to_read(self._data, name)
            sheet = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(name)
            if sheet.end is None:
                return Grid((), name)
            limits.check_shape(sheet.end[0] + 1, sheet.width)
            # Rows come from the sheet's first, but columns only from the first that is used.
            margin = sheet.end[1] + 1 - sheet.width
            columns = columns_of(list(chain(repeat("", margin), row)) for row in sheet.iter_rows())
            try:
                found = self._unreported(name, thorough=has_doubled_day(columns))
            except (LookupError, StopIteration, SyntaxError, OSError, ValueError, struct.error):
                # calamine forgives more than these readers do, and its cells are still good.
                found = Unreported(examined=False)
            found.merged += sheet.merged_cell_ranges or []
            grid = restored(name, columns, found)
            return replace(grid, notes=(*notes, *grid.notes))

    def _unreported(self, name: str, *, thorough: bool) -> Unreported:
        if self._data.startswith(_COMPOUND):
            return unreported.in_xls(self._data, self._open().sheet_names.index(name))
        with zipfile.ZipFile(io.BytesIO(self._data)) as archive:
            if "content.xml" in archive.namelist():
                return unreported.in_ods(archive, name)
            if "xl/workbook.bin" in archive.namelist():
                return Unreported(examined=False)
            return unreported.in_xlsx(archive, name, thorough=thorough)

    def _open(self) -> CalamineWorkbook:
        # Opened for each use, since one workbook object cannot serve two threads.
        return CalamineWorkbook.from_filelike(io.BytesIO(self._data))


def _measure(data: bytes) -> None:
    """Unpack what every sheet needs, without keeping it. A sheet of xlsx is measured only when it is read."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        common = [member for member in archive.infolist() if not extents.is_sheet(member.filename)]
        limits.check_bytes(sum(member.file_size for member in common))
        for member in common:
            deque(extents.blocks_of(archive, member.filename), maxlen=0)
        if "content.xml" in archive.namelist():
            with archive.open("content.xml") as stream:
                extents.check_repeats(stream)


def _fit_to_read(data: bytes, sheet: str) -> tuple[bytes, tuple[Note, ...]]:
    if not data.startswith(_ZIP):
        return data, ()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        try:
            members = [unreported.member_of(archive, sheet)]
        except (LookupError, StopIteration, SyntaxError):
            members = [name for name in archive.namelist() if name.endswith(".xml")]
        needed = [
            it for it in archive.infolist() if it.filename in members or not extents.is_sheet(it.filename)
        ]
        limits.check_bytes(sum(member.file_size for member in needed))
        if {"content.xml", "xl/workbook.bin"} & set(archive.namelist()):
            return data, ()
    notes: tuple[Note, ...] = ()
    for member in members:
        data, found = extents.without_strays(data, member, sheet)
        notes += found
    return data, notes


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except PasswordError as error:
        raise InputError(_PASSWORD) from error
    except InputError:
        raise
    except BaseException as error:
        damage = (CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)
        # A panic in the reader's Rust code has a class that cannot be imported.
        if not isinstance(error, (*damage, OverflowError)) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"The file is damaged, or is not a workbook ({error}). Export it again, as xlsx or CSV."
        ) from error
