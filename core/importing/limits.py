"""The largest input that is read. Anything larger is refused before it can fill the memory."""

from core.runtime.errors import InputError

MOST_BYTES = 2**30
MOST_ROWS = 10_000_000
MOST_COLUMNS = 2_000
MOST_CELLS = 100_000_000


def check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"The file is too large: Rocof's limit is {MOST_BYTES / 2**30:g} GB, unpacked. "
            "Export fewer columns, or a shorter period."
        )


def check_shape(rows: int, columns: int = 1) -> None:
    for count, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_CELLS, "cells"),
    ):
        if count > most:
            raise InputError(
                f"The table is too large: it spans {count:,} {what}, and Rocof's limit is {most:,}. "
                "Export only the columns and the period that you need."
            )
