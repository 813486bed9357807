"""The container of a project: a ZIP file with one JSON document and the arrays that it names."""

import json
import math
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from core.runtime.arrays import AnyArray
from core.runtime.errors import InputError
from core.runtime.progress import checkpoint, steps

DOCUMENT = "rocof.json"
MOST_BYTES = 2 * 1024**3
MOST_DOCUMENT_BYTES = 256 * 1024**2

_ELEMENTS = {"f64": "<f8", "i64": "<i8", "i8": "i1", "u8": "u1", "u32": "<u4"}
_NOT_FINITE = "$number"
_CHUNK = 1 << 19


class TooLargeError(InputError):
    """Past the limits, which are checked before anything is unpacked or written."""


def has_signature(path: Path) -> bool:
    """Whether the first member is the document. This holds for a file that was cut short, too."""
    with path.open("rb") as file:
        start = file.read(30 + len(DOCUMENT))
    return start.startswith(b"PK\x03\x04") and start[30:] == DOCUMENT.encode()


class Writer:
    def __init__(self) -> None:
        self._members: dict[str, AnyArray] = {}

    def array(self, values: Any, element: str = "f64") -> str:
        """Set `values` aside, and return the name by which the document refers to them."""
        name = f"arrays/{len(self._members)}.{element}"
        self._members[name] = np.ascontiguousarray(values, dtype=_ELEMENTS[element]).view(np.uint8)
        return name

    def write(self, path: Path, document: dict[str, Any]) -> None:
        text = b"".join(_encoded(document))
        _check_size(len(text), len(text) + sum(member.size for member in self._members.values()))
        members = {DOCUMENT: np.frombuffer(text, np.uint8), **self._members}
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, content in steps(members.items(), "Saving"):
                with archive.open(name, "w", force_zip64=content.size > 1 << 30) as member:
                    for start in range(0, content.size, _CHUNK):
                        checkpoint()
                        member.write(content[start : start + _CHUNK].tobytes())


class Reader:
    def __init__(self, archive: zipfile.ZipFile):
        self._archive = archive
        self._unread = set(archive.namelist())
        _check_size(archive.getinfo(DOCUMENT).file_size, sum(info.file_size for info in archive.infolist()))

    def document(self) -> Any:
        return json.loads(self._unpack(DOCUMENT), object_hook=_number_or_object)

    def array(self, name: str, element: str = "f64") -> AnyArray:
        if not name.endswith(f".{element}"):
            raise ValueError(f"{name} does not hold {element}")
        stored = np.dtype(_ELEMENTS[element])
        return np.frombuffer(self._unpack(name), stored).astype(stored.newbyteorder("="), copy=False)

    def _unpack(self, name: str) -> bytearray:
        # Each member is read once and piecemeal, so memory stays within the sizes that were checked.
        self._unread.remove(name)
        if self._archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(f"{name} is packed in an unknown way")
        content = bytearray()
        with self._archive.open(name) as member:
            while chunk := member.read(_CHUNK):
                checkpoint()
                content += chunk
        return content


def _check_size(document_bytes: int, total_bytes: int) -> None:
    for size, most, what in (
        (total_bytes, MOST_BYTES, "project"),
        (document_bytes, MOST_DOCUMENT_BYTES, "project's text"),
    ):
        if size > most:
            raise TooLargeError(
                f"The {what} is too large: {size / 1024**2:,.0f} MB unpacked, against a limit of "
                f"{most / 1024**2:,.0f} MB. Import fewer assets or columns."
            )


def _encoded(document: dict[str, Any]) -> Iterator[bytes]:
    pieces = json.JSONEncoder(indent=1, allow_nan=False).iterencode(_strict(document))
    while text := "".join(islice(pieces, 5000)):
        checkpoint()
        yield text.encode()


def _strict(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else {_NOT_FINITE: str(value)}
    if isinstance(value, dict):
        checkpoint()
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [item if type(item) is str else _strict(item) for item in value]
    return value


def _number_or_object(found: dict[str, Any]) -> Any:
    return float(found[_NOT_FINITE]) if len(found) == 1 and _NOT_FINITE in found else found
