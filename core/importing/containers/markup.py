"""Tables in HTML and in Excel's XML of 2003, which many systems export under the name .xls."""

import re
from html.parser import HTMLParser

from core.importing import limits
from core.importing.containers.cells import columns_of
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
    return {
        name: Grid(columns_of([cell.value() for cell in row] for row in rows), name, encoding)
        for name, rows in parser.tables.items()
    }


class _Cell:
    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.is_number = False

    def value(self) -> str | float:
        text = " ".join("".join(self.pieces).split())
        return float(text) if self.is_number and re.fullmatch(r"-?\d+\.\d+", text) else text


_EMPTY = _Cell()


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: dict[str, list[list[_Cell]]] = {}
        self._open: list[list[list[_Cell]]] = []
        self._cell: _Cell | None = None
        self._sheet = ""
        self._hanging: dict[int, tuple[int, _Cell]] = {}
        """By column: the last row that a merged cell reaches down to, and that cell."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        attributes = {name.removeprefix("ss:"): value or "" for name, value in attrs}
        if tag == "worksheet":
            self._sheet = attributes.get("name", "")
        elif tag == "table":
            name = self._sheet if self._sheet not in self.tables else ""
            self._open.append(self.tables.setdefault(name or f"Table {len(self.tables) + 1}", []))
            self._cell, self._hanging = None, {}
        elif self._open and tag in ("tr", "row"):
            rows = self._open[-1]
            height = max(len(rows) + 1, _whole(attributes, "index"))
            limits.check_shape(height)
            rows.extend([] for _ in range(height - len(rows)))
        elif self._open and self._open[-1] and tag in ("td", "th", "cell"):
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

    def _start_cell(self, rows: list[list[_Cell]], attributes: dict[str, str]) -> None:
        row = rows[-1]
        while (above := self._hanging.get(len(row))) and above[0] >= len(rows):
            row.append(above[1])
        skipped = max(0, _whole(attributes, "index") - 1 - len(row))
        covered = max(_whole(attributes, "colspan") - 1, _whole(attributes, "mergeacross"))
        limits.check_shape(len(rows), len(row) + skipped + covered + 1)
        self._cell = _Cell()
        if (depth := _whole(attributes, "rowspan")) > 1:
            self._hanging[len(row)] = (len(rows) + depth - 1, self._cell)
        row += [*[_EMPTY] * skipped, self._cell, *[_EMPTY] * covered]


def _whole(attributes: dict[str, str], name: str) -> int:
    text = attributes.get(name, "")[:12]
    return int(text) if text.isdecimal() else 0
