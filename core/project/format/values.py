"""The parts that a document's data and results have in common. Readers raise on a wrong type."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from core.project.archive import Reader, Writer
from core.runtime.arrays import AnyArray, Texts
from core.runtime.notes import Note
from core.runtime.texts import coded

Kind = TypeVar("Kind")
Record = dict[str, Any]


def checked(value: object, kind: type[Kind]) -> Kind:
    if not isinstance(value, kind):
        raise TypeError(f"{value!r:.40} is not of type {kind.__name__}")
    return value


def text(value: object) -> str:
    return checked(value, str)


def texts(value: object) -> tuple[str, ...]:
    return tuple(map(text, checked(value, list)))


def number(value: object) -> float:
    return value if isinstance(value, float) else float(checked(value, int))


def optional_number(value: object) -> float | None:
    return None if value is None else number(value)


def write_notes(notes: Sequence[Note]) -> list[Record]:
    return [{"code": note.code, "text": note.text, "about": note.about} for note in notes]


def read_notes(records: list[Record]) -> tuple[Note, ...]:
    return tuple(Note(text(note["code"]), text(note["text"]), text(note["about"])) for note in records)


def write_texts(values: Sequence[str] | Texts, archive: Writer) -> Record:
    levels, codes = coded(values)
    return {"levels": levels, "codes": archive.array(codes, "i64")}


def read_texts(record: Record, archive: Reader) -> Texts:
    codes = archive.array(record["codes"], "i64")
    if codes.size and codes.min() < 0:
        raise ValueError("a code is negative")
    values: Texts = np.array(texts(record["levels"]), dtype=object)[codes]
    return values


def require_length(length: int, *arrays: AnyArray | Sequence[object] | None) -> None:
    if any(array is not None and len(array) != length for array in arrays):
        raise ValueError("columns differ in length")
