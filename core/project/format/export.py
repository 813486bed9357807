"""The rows of the exports in a project's document. The cells lie outside it, since they are many."""

import json

import numpy as np

from core.importing.table import SourceColumn
from core.project.archive import Reader, Writer
from core.project.export import Export
from core.project.format.values import Record, checked, require_length, text, texts


def write_export(export: Export, archive: Writer) -> Record:
    return {
        "columns": [
            {"header": header, **_write_column(it, archive)} for header, it in export.columns.items()
        ],
        "labels": export.labels,
        "is_extended": export.is_extended,
    }


def read_export(record: Record, archive: Reader) -> Export:
    columns = {text(column["header"]): _read_column(column, archive) for column in record["columns"]}
    first, *others = columns.values()
    require_length(first.codes.size, *(column.codes for column in others))
    return Export(columns, texts(record["labels"]), checked(record["is_extended"], bool))


def _write_column(column: SourceColumn, archive: Writer) -> Record:
    levels = np.frombuffer(json.dumps(column.texts.tolist()).encode(), np.uint8)
    return {
        "levels": archive.array(levels, "u8"),
        "codes": archive.array(column.codes, "u8" if column.texts.size <= 2**8 else "u32"),
        "typed": None if column.typed is None else archive.array(column.typed),
        "spanned": None if column.spanned is None else archive.array(column.spanned, "i8"),
    }


def _read_column(record: Record, archive: Reader) -> SourceColumn:
    levels = np.array(texts(json.loads(archive.array(record["levels"], "u8").tobytes())), dtype=object)
    codes = archive.array(record["codes"], "u8" if levels.size <= 2**8 else "u32").astype(np.intp)
    if codes.max() >= levels.size:
        raise ValueError("a code has no text")
    typed = None if record["typed"] is None else archive.array(record["typed"])
    spanned = None if record["spanned"] is None else archive.array(record["spanned"], "i8").astype(bool)
    require_length(levels.size, typed)
    require_length(codes.size, spanned)
    return SourceColumn(levels, codes, typed, spanned)
