"""What a sheet holds that calamine does not report: error cells, formulas with no value, hidden rows.

Rows and columns count from 0.
"""

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree import ElementTree

import olefile

from core.importing.spelling.vocabulary import UNCALCULATED
from core.runtime.progress import checkpoint

Place = tuple[int, int]
_BLOCK = 2**18
_TELLING = re.compile(rb"""=["']e["']|hidden=["'][1t]|<f[ >]|:f[ >]""")
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d+)")
_BINARY_ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}
_FORMULA, _END, _DATE_MODE, _SHEET, _FLAG_OR_ERROR, _ROW = 0x06, 0x0A, 0x22, 0x85, 0x205, 0x208


@dataclass
class Unreported:
    examined: bool = True
    errors: dict[Place, str] = field(default_factory=dict)
    hidden: list[range] = field(default_factory=list)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    """First and last cell. Only for ods, where calamine does not give them."""
    epoch: int = 1900
    leap_days: set[Place] | None = None
    """Cells from 60 to 61, Excel's 29 February 1900, which calamine gives as the 28th. None if not known."""


def member_of(archive: zipfile.ZipFile, sheet: str) -> str:
    """The part of an xlsx workbook that holds a sheet."""
    book = ElementTree.fromstring(archive.read(_spelt(archive, "xl/workbook.xml")))
    links = ElementTree.fromstring(archive.read(_spelt(archive, "xl/_rels/workbook.xml.rels")))
    link = next(_attributes(each)["id"] for each in book.iterfind(".//{*}sheet") if each.get("name") == sheet)
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    path = target.lstrip("/") if target.startswith(("/", "xl/")) else posixpath.normpath(f"xl/{target}")
    return _spelt(archive, path)


def _spelt(archive: zipfile.ZipFile, path: str) -> str:
    return {name.replace("\\", "/").casefold(): name for name in archive.namelist()}[path.casefold()]


def in_xlsx(archive: zipfile.ZipFile, sheet: str, *, thorough: bool) -> Unreported:
    """Unless `thorough`, a sheet is parsed only if its bytes show that there is something to find."""
    book = ElementTree.fromstring(archive.read(_spelt(archive, "xl/workbook.xml")))
    settings = {name: value in ("1", "true") for each in book for name, value in each.attrib.items()}
    found = Unreported(epoch=1904 if settings.get("date1904") else 1900)
    with archive.open(member_of(archive, sheet)) as stream:
        if thorough or _tells(stream):
            stream.seek(0)
            _scan_xlsx(stream, found, never_opened=settings.get("fullCalcOnLoad", False))
    return found


def _tells(stream: IO[bytes]) -> bool:
    tail = b""
    while block := stream.read(_BLOCK):
        checkpoint()
        if _TELLING.search(tail + block):
            return True
        tail = block[-20:]
    return False


def _scan_xlsx(stream: IO[bytes], found: Unreported, *, never_opened: bool) -> None:
    found.leap_days = set()
    zeros: list[Place] = []
    row, calculated = -1, False
    for _, element in ElementTree.iterparse(stream):
        if _name(element.tag) != "row":
            continue
        checkpoint()
        row, column = int(element.get("r", row + 2)) - 1, -1
        if element.get("hidden") in ("1", "true"):
            found.hidden.append(range(row, row + 1))
        for cell in element:
            reference = _REFERENCE.fullmatch(cell.get("r", ""))
            column = column_number(reference[1].encode()) - 1 if reference else column + 1
            parts = {_name(part.tag): part.text or "" for part in cell}
            kind, value = cell.get("t", "n"), parts.get("v", "")
            if kind == "e":
                found.errors[row, column] = value or UNCALCULATED
            elif kind == "n" and value.partition(".")[0] == "60":
                found.leap_days.add((row, column))
            if "f" not in parts or "is" in parts:
                continue
            if value == "0":
                zeros.append((row, column))
            elif value:
                calculated = True
            elif kind != "str" or "v" not in parts:
                found.errors[row, column] = UNCALCULATED
        element.clear()
    # Some programs that cannot calculate store 0 for every formula, and leave the work to the spreadsheet.
    if never_opened and not calculated:
        found.errors |= dict.fromkeys(zeros, UNCALCULATED)


def column_number(letters: bytes) -> int:
    """A is 1."""
    return sum((letter - 64) * int(26**place) for place, letter in enumerate(reversed(letters)))


def in_ods(archive: zipfile.ZipFile, sheet: str) -> Unreported:
    found, row, inside = Unreported(), 0, False
    with archive.open("content.xml") as stream:
        for event, element in ElementTree.iterparse(stream, ("start", "end")):
            name = _name(element.tag)
            if name == "table" and event == "start":
                inside = _attributes(element).get("name") == sheet
            elif name == "table" and inside:
                break
            elif name == "table-row" and event == "end":
                checkpoint()
                row += _scan_ods_row(element, row, found) if inside else 0
                element.clear()
    return found


def _scan_ods_row(element: ElementTree.Element, row: int, found: Unreported) -> int:
    """Gives the number of rows that it stands for."""
    attributes, column = _attributes(element), 0
    rows = range(row, row + int(attributes.get("number-rows-repeated", 1)))
    if attributes.get("visibility", "visible") != "visible":
        found.hidden.append(rows)
    for cell in element:
        attributes = _attributes(cell)
        columns = range(column, column := column + int(attributes.get("number-columns-repeated", 1)))
        if (depth := int(attributes.get("number-rows-spanned", 1))) > 1:
            found.merged.append(((row, columns[0]), (row + depth - 1, columns[0])))
        # LibreOffice gives a cell two types, of which only its own can say "error".
        kinds = [value for name, value in cell.attrib.items() if _name(name) == "value-type"]
        if "error" in kinds:
            text = "".join(cell.itertext()).strip()
            found.errors |= {(at, each): text for at in rows for each in columns}
        elif "formula" in attributes and not kinds and not len(cell):
            found.errors[row, columns[0]] = UNCALCULATED
    return len(rows)


def in_xls(data: bytes, position: int) -> Unreported:
    """Of the sheet at this position among all of the workbook's."""
    with olefile.OleFileIO(io.BytesIO(data)) as compound:
        stream = compound.openstream("Workbook" if compound.exists("Workbook") else "Book").read()
    found, starts = Unreported(), []
    for kind, body in _records(stream, 0):
        if kind == _SHEET:
            starts.append(int.from_bytes(body[:4], "little"))
        elif kind == _DATE_MODE and body[0]:
            found.epoch = 1904
    for kind, body in _records(stream, starts[position]):
        if kind not in (_ROW, _FLAG_OR_ERROR, _FORMULA):
            continue
        checkpoint()
        row, column = struct.unpack_from("<HH", body)
        if kind == _ROW and body[12] & 0x20:
            found.hidden.append(range(row, row + 1))
        elif kind == _FLAG_OR_ERROR and body[7]:
            found.errors[row, column] = _BINARY_ERRORS.get(body[6], "#N/A")
        elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
            found.errors[row, column] = _BINARY_ERRORS.get(body[8], "#N/A")
    return found


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    while start + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, start)
        if kind == _END:
            return
        yield kind, stream[start + 4 : (start := start + 4 + size)]


def _name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_name(name): value for name, value in element.attrib.items()}
