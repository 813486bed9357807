"""What is possible, but more likely a slip: a stray date, a repeated order, a misspelt name."""

import re
from collections import defaultdict

import numpy as np

from core.importing.layouts.records import Records
from core.importing.questions import Answer, Question, Unsettled
from core.importing.spelling.dates import DAY, written
from core.runtime import wording
from core.runtime.arrays import Flags, Floats

_YEAR = 365.25 * DAY
_FAR_YEARS, _FAR_SPANS, _LEAST_OTHERS = 10, 3, 5
_MOST_NAMES = 20_000


def question_stray_dates(records: Records, when: Floats, rows: Flags, *, first: bool, last: bool) -> None:
    """A mistyped year would stretch the window of every asset. `first` and `last` say which edges it sets."""
    dates = when[rows]
    few = dates.size // 100 + 1
    if dates.size - few < _LEAST_OTHERS:
        return
    low, high = np.partition(dates, (few, -few - 1))[[few, -few - 1]]
    far = max(_FAR_YEARS * _YEAR, _FAR_SPANS * (high - low))
    usual = dates[(dates >= low - far) & (dates <= high + far)]
    for sets_edge, option, side, stray, edge in (
        (first, "since", "before", dates.min(), usual.min()),
        (last, "until", "after", dates.max(), usual.max()),
    ):
        if sets_edge and abs(stray - edge) > _FAR_YEARS * _YEAR:
            row = int(np.argmax(rows & (when == stray)))
            without, including = (written(moment // DAY * DAY) for moment in (edge, stray))
            text = (
                f"In row {records.ledger.rows[row]}, “{records.fields.column('date')[row]}” in "
                f"“{records.fields.header('date')}” lies {abs(stray - edge) / _YEAR:.0f} years {side} "
                "the other dates, and would lengthen the service of every asset."
            )
            how = f"Give --{option} {without} to leave it out, or --{option} {including} if it is right."
            answers = (
                Answer(f"It is a slip: leave out dates {side} {without}", {option: without}),
                Answer("It is right", {option: including}),
            )
            raise Unsettled(Question(option, text, how, answers))


def note_repeated_orders(records: Records) -> None:
    """An export has a row for each line of labour or material, if it was asked to."""
    fields = records.fields
    rows = np.flatnonzero(records.means("failure", "pm"))
    for header in fields.headers("order") if fields.has("date") else ():
        column = fields.table.columns[header]
        if column.texts.size == fields.size:
            return
        rows = rows[~column.blank[rows]]
        _, first = np.unique(
            column.codes[rows] * len(records.names) + records.system[rows], return_index=True
        )
        if (again := np.delete(rows, first)).size:
            records.ledger.note(
                "repeated-orders",
                f"“{header}” repeats in {wording.counted(again.size, 'row')}, first in row "
                f"{records.ledger.rows[again[0]]}, and each counts as an event. If they are lines of "
                "one job, merge the events that share a time.",
            )


def note_similar_names(records: Records) -> None:
    """P-101 and P101 may be two systems, so they stay apart."""
    alike = defaultdict(list)
    for name in records.names if len(records.names) <= _MOST_NAMES else ():
        alike[re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)|^0+", "", name)].append(name)
    if pairs := [f"“{names[0]}” and “{names[1]}”" for names in alike.values() if len(names) > 1]:
        records.ledger.note(
            "similar-names",
            f"These names are nearly the same, but were read as different systems: {'; '.join(pairs[:3])}"
            f"{f'; and {len(pairs) - 3:,} more pairs' if pairs[3:] else ''}.",
        )
