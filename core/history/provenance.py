"""Where a fleet came from, and what became of each row of its sources."""

from dataclasses import dataclass
from typing import Literal

DoubtKind = Literal["open-orders", "thin-start", "thin-end", "hole"]


@dataclass(frozen=True)
class LeftOut:
    """Rows that did not become events of their own, numbered as a spreadsheet does."""

    reason: str
    """It reads after "rows with"."""
    rows: tuple[int, ...]
    source: str = ""
    """The name of one of `Provenance.sources`; empty where there is only one table."""


@dataclass(frozen=True)
class SourceRead:
    """One of several sheets or files that were joined."""

    name: str
    sha256: str
    rows_read: int


@dataclass(frozen=True)
class Month:
    """The dated rows of a calendar month."""

    name: str
    """As 2024-03."""
    used: int
    unused: int
    """Joined into others, or left out."""


@dataclass(frozen=True)
class RecordingDoubt:
    """Time that counts as observed, though some of its records seem to be missing."""

    kind: DoubtKind
    first: str
    last: str
    """The days concerned, as 2024-03-31. Both are included."""
    reason: str
    """A clause that reads after "because"."""


@dataclass(frozen=True)
class Provenance:
    """The account: rows read = rows used + rows joined into others + rows left out."""

    name: str = ""
    sha256: str = ""
    rows_read: int = 0
    left_out: tuple[LeftOut, ...] = ()
    credit: str = ""
    joined: tuple[LeftOut, ...] = ()
    """Further rows of a job that is counted once."""
    sources: tuple[SourceRead, ...] = ()
    """Empty where there is only one table."""
    months: tuple[Month, ...] = ()
    """In order, without those that have no row. Empty where rows have no dates."""
    doubts: tuple[RecordingDoubt, ...] = ()
    """A trend that does not hold without their days may be one of the records alone."""
    silent: tuple[str, ...] = ()
    """The systems that are retired only because their records stop."""

    @property
    def rows_joined(self) -> int:
        return sum(len(part.rows) for part in self.joined)

    @property
    def rows_left_out(self) -> int:
        return sum(len(part.rows) for part in self.left_out)

    @property
    def rows_used(self) -> int:
        """One row may give several events, or only an end."""
        return self.rows_read - self.rows_joined - self.rows_left_out
