"""What became of the rows that were read, for the wizard, the Data page and the report."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from core.history.fleet import Fleet
from core.history.provenance import LeftOut, Provenance
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import NEUTRAL, Chart, Column, Mark, Series, Style, Table

JOINED, LEFT_OUT = "joined", "left out"
TABULATED = ("joined", "left-out")
"""The codes of the notes that merely repeat the account."""
HASH, ROW_NUMBERS = "SHA-256", "Row numbers"
_MOST_RANGES = 25


@dataclass(frozen=True)
class Fate:
    """Rows that did not become events of their own."""

    kind: str
    part: LeftOut

    @property
    def why(self) -> str:
        return f"{self.part.reason}, in {self.part.source}" if self.part.source else self.part.reason

    @property
    def text(self) -> str:
        return f"{self.kind}: {self.why}"


def fates(origin: Provenance) -> list[Fate]:
    """Joined rows first, and then the commonest reason first."""
    return [
        Fate(kind, part)
        for kind, parts in ((JOINED, origin.joined), (LEFT_OUT, origin.left_out))
        for part in sorted(parts, key=lambda part: -len(part.rows))
    ]


def further_notes(fleet: Fleet) -> list[Note]:
    return [note for note in fleet.notes if note.code not in TABULATED]


def account_sentence(origin: Provenance) -> str:
    counts = {
        "used": origin.rows_used,
        "joined into other rows": origin.rows_joined,
        LEFT_OUT: origin.rows_left_out,
    }
    told = wording.listed(f"{count:,} {fate}" for fate, count in counts.items() if count)
    return f"{wording.counted(origin.rows_read, 'row')} read, {told if fates(origin) else 'all used'}."


def account_tables(origin: Provenance) -> list[Table]:
    reason, count = Column("Reason", Style.TEXT), Column("Rows", Style.COUNT)
    tables = []
    if origin.sources:
        columns = (
            Column("Source", Style.TEXT),
            Column("Rows read", Style.COUNT),
            Column(HASH, Style.TEXT),
        )
        read = tuple((source.name, source.rows_read, source.sha256) for source in origin.sources)
        tables.append(Table("sources", "The sheets and files that were joined", columns, read))
    for kind, key, title in (
        (JOINED, "joined", "joined into another row of the same job"),
        (LEFT_OUT, "left-out", "left out"),
    ):
        if chosen := [fate for fate in fates(origin) if fate.kind == kind]:
            by_reason = tuple((fate.why, len(fate.part.rows), row_ranges(fate.part.rows)) for fate in chosen)
            each = sorted((fate.part.source, row, fate.why) for fate in chosen for row in fate.part.rows)
            tables += [
                Table(
                    key,
                    f"Rows of the source that were {title}",
                    (reason, count, Column(ROW_NUMBERS, Style.TEXT)),
                    by_reason,
                ),
                Table(
                    f"{key}-rows",
                    f"Every row that was {title}",
                    (Column("Row", Style.COUNT), reason),
                    tuple(line[1:] for line in each),
                    export_only=True,
                ),
            ]
    return tables


def months_charts(origin: Provenance) -> tuple[Chart, ...]:
    """One chart, or none if the rows have no dates."""
    if not origin.months:
        return ()
    months = np.array([month.name for month in origin.months], dtype="datetime64[M]")
    # A step holds until the next, so an empty month needs one only if it follows a month with rows.
    edges = np.union1d(months, months + 1)
    used, unused = np.zeros((2, edges.size))
    used[np.searchsorted(edges, months)] = [month.used for month in origin.months]
    unused[np.searchsorted(edges, months)] = [month.unused for month in origin.months]
    x = edges.astype("datetime64[s]").astype(float)
    series = [
        Series(Mark.STEP_BAND, "", x, lower=np.zeros(x.size), upper=used),
        Series(Mark.STEP, "Used" if unused.any() else "Rows", x, used),
    ]
    if unused.any():
        series.insert(0, Series(Mark.STEP, "With those joined or left out", x, used + unused, colour=NEUTRAL))
    caption = "A thin start or end, a gap or a sudden step often shows a change in what was recorded."
    return (Chart("months", "Records per month", "", "Rows", tuple(series), caption, x_is_date=True),)


def row_ranges(rows: Sequence[int]) -> str:
    """2, 5–9, 14; the tail of a long list is counted."""
    written, shown = [], 0
    for _, pairs in groupby(enumerate(sorted(rows)), key=lambda pair: pair[1] - pair[0]):
        run = [row for _, row in pairs]
        written.append(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]))
        shown += len(run)
        if len(written) == _MOST_RANGES:
            break
    return ", ".join(written) + (f" and {len(rows) - shown:,} more" if shown < len(rows) else "")
