"""Where a fleet came from, and what became of each row of its sources."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LeftOut:
    """Rows of the source that did not become events, numbered as a spreadsheet does."""

    reason: str
    rows: tuple[int, ...]


@dataclass(frozen=True)
class Provenance:
    """For the end of a report."""

    name: str = ""
    sha256: str = ""
    rows_read: int = 0
    left_out: tuple[LeftOut, ...] = ()
    credit: str = ""
