"""The account of an import in a project's document. Parts that are empty are not written."""

from typing import cast

from core.history.provenance import DoubtKind, LeftOut, Month, Provenance, RecordingDoubt, SourceRead
from core.project.archive import Reader, Writer
from core.project.format.values import Record, checked, text


def write_origin(origin: Provenance, archive: Writer) -> Record:
    def rows(part: LeftOut) -> Record:
        source = {"source": part.source} if part.source else {}
        return {"reason": part.reason, "rows": archive.array(part.rows, "i64"), **source}

    always = {
        "name": origin.name,
        "sha256": origin.sha256,
        "rows_read": int(origin.rows_read),
        "left_out": [rows(part) for part in origin.left_out],
        "credit": origin.credit,
    }
    further = {
        "joined": [rows(part) for part in origin.joined],
        "sources": [[it.name, it.sha256, int(it.rows_read)] for it in origin.sources],
        "months": [[it.name, int(it.used), int(it.unused)] for it in origin.months],
        "doubts": [[it.kind, it.first, it.last, it.reason] for it in origin.doubts],
        "silent": list(origin.silent),
    }
    return always | {name: parts for name, parts in further.items() if parts}


def read_origin(record: Record, archive: Reader) -> Provenance:
    def rows(part: Record) -> LeftOut:
        numbers = tuple(archive.array(part["rows"], "i64").tolist())
        return LeftOut(text(part["reason"]), numbers, text(part.get("source", "")))

    return Provenance(
        name=text(record["name"]),
        sha256=text(record["sha256"]),
        rows_read=checked(record["rows_read"], int),
        left_out=tuple(map(rows, record["left_out"])),
        credit=text(record["credit"]),
        joined=tuple(map(rows, record.get("joined", ()))),
        sources=tuple(
            SourceRead(text(name), text(digest), checked(count, int))
            for name, digest, count in record.get("sources", ())
        ),
        months=tuple(
            Month(text(name), checked(used, int), checked(unused, int))
            for name, used, unused in record.get("months", ())
        ),
        doubts=tuple(
            RecordingDoubt(cast(DoubtKind, text(kind)), text(first), text(last), text(reason))
            for kind, first, last, reason in record.get("doubts", ())
        ),
        silent=tuple(map(text, record.get("silent", ()))),
    )
