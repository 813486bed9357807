"""Tables in HTML and in Excel's XML of 2003, which many systems export under the name .xls."""

import re
from dataclasses import replace
from html.parser import HTMLParser

from core.importing import limits
from core.importing.containers.cells import columns_of
from core.importing.containers.restoring import restored
from core.importing.containers.unreported import Unreported
from core.importing.table import Grid
from core.runtime.errors import InputError
from core.runtime.progress import steps

_OPENING = re.compile(rb"\s*(<[!?a-zA-Z]|MIME-Version:)")
_TABLE = re.compile(rb"<(ss:)?table[\s>]", re.IGNORECASE)
_BLOCK = 2**15


def is_markup(data: bytes) -> bool:
    return bool(_OPENING.match(data) and _TABLE.search(data))


def read_markup(data: bytes, encoding: str) -> dict[str, Grid]:
    """Each table, by name."""
    if data.lstrip().startswith(b"MIME-Version:") and b"quoted-printable" in data[:4096]:
        import quopri

        data = quopri.decodestring(data)
    text, parser = data.decode(errors="replace"), _Tables()
    try:
        for start in steps(range(0, len(text), _BLOCK), "Reading"):
            parser.feed(text[start : start + _BLOCK])
        parser.close()
    except AssertionError as error:  # how HTMLParser refuses a broken declaration
        raise InputError("The file is damaged: its HTML cannot be read.") from error
    grids = {}
    for name, table in parser.tables.items():
        columns = columns_of([cell.value() for cell in row] for row in table.rows)
        grids[name] = replace(restored(name, columns, table.found), encoding=encoding)
    return grids


class _MarkupCell:
    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.is_number = False

    def value(self) -> str | float:
        text = " ".join("".join(self.pieces).split())
        return float(text) if self.is_number and re.fullmatch(r"-?\d+\.\d+", text) else text


_EMPTY = _MarkupCell()


class _MarkupTable:
    def __init__(self) -> None:
        self.rows: list[list[_MarkupCell]] = []
        self.found = Unreported()
        self.hanging: dict[int, int] = {}
        """By column: the last row that a merged cell reaches down to."""


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: dict[str, _MarkupTable] = {}
        self._open: list[_MarkupTable] = []
        self._cell: _MarkupCell | None = None
        self._sheet = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        attributes = {name.removeprefix("ss:"): value or "" for name, value in attrs}
        if tag == "worksheet":
            self._sheet = attributes.get("name", "")
        elif tag == "table":
            name = self._sheet if self._sheet not in self.tables else ""
            self._open.append(self.tables.setdefault(name or f"Table {len(self.tables) + 1}", _MarkupTable()))
            self._cell = None
        elif self._open and tag in ("tr", "row"):
            rows = self._open[-1].rows
            height = max(len(rows) + 1, _whole(attributes, "index"))
            limits.check_shape(height)
            rows.extend([] for _ in range(height - len(rows)))
            if attributes.get("hidden") == "1":
                self._open[-1].found.hidden.append(range(height - 1, height))
        elif self._open and self._open[-1].rows and tag in ("td", "th", "cell"):
            self._start_cell(self._open[-1], attributes)
        elif self._cell and tag == "data":
            self._cell.is_number = attributes.get("type") == "Number"
        elif self._cell and tag in ("br", "p", "div"):
            self._cell.pieces.append(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag in ("td", "th", "cell", "data", "tr", "row", "table"):
            self._cell = None
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._cell:
            self._cell.pieces.append(data)

    def _start_cell(self, table: _MarkupTable, attributes: dict[str, str]) -> None:
        rows, row = table.rows, table.rows[-1]
        while table.hanging.get(len(row), 0) >= len(rows):
            row.append(_EMPTY)
        skipped = max(0, _whole(attributes, "index") - 1 - len(row))
        covered = max(_whole(attributes, "colspan") - 1, _whole(attributes, "mergeacross"))
        limits.check_shape(len(rows), len(row) + skipped + covered + 1)
        self._cell = _MarkupCell()
        if (below := max(_whole(attributes, "rowspan") - 1, _whole(attributes, "mergedown"))) > 0:
            top, left = len(rows) - 1, len(row) + skipped
            table.hanging |= dict.fromkeys(range(left, left + covered + 1), len(rows) + below)
            table.found.merged.append(((top, left), (top + below, left + covered)))
        row += [*[_EMPTY] * skipped, self._cell, *[_EMPTY] * covered]


def _whole(attributes: dict[str, str], name: str) -> int:
    text = attributes.get(name, "")[:12]
    return int(text) if text.isdecimal() else 0
