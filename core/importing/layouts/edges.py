"""Exposure must not hang on a few dates: a mistyped year, or strays from before the log began."""

from dataclasses import dataclass

import numpy as np

from core.importing.layouts.records import Records
from core.importing.questions import Answer, Question, Unsettled
from core.importing.spelling.dates import DAY, written
from core.runtime import wording
from core.runtime.arrays import Flags, Floats

_YEAR = 365.25 * DAY
_LEAST_OTHERS = 5
_THIN_SHARE = 0.15
"""Of the records: a thin edge holds no more than this, or three."""
_LEAST_STRETCH = 0.1
"""Of the log's length, and at least half a year."""
_THINNER = 15
_CHANCE = 1e-4
_FAR_YEARS, _FAR_SPANS = 10, 3


@dataclass(frozen=True)
class _Thin:
    count: int
    """The records in the thin stretch."""
    border: float
    """The nearest record outside it."""
    matters: bool = True
    """Whether it holds so much of the service that the answers hang on it."""


def question_thin_edges(
    records: Records, when: Floats, rows: Flags, start: Floats, end: Floats, *, first: bool, last: bool
) -> None:
    """`start` and `end` are the systems' windows; `first` and `last` say which edges the records set."""
    if not (first or last) or not rows.any():
        return
    dates = np.sort(when[rows])
    if first and (thin := _thin_start(dates, start, end)):
        _ask(records, when, rows, thin, "since", dates[0])
    if not last:
        return
    if thin := _thin_start(-dates[::-1], -end, -start):
        _ask(records, when, rows, thin, "until", dates[-1])
    failed = when[rows & records.means("failure")]
    if failed.size >= _LEAST_OTHERS and (ahead := rows & (when > failed.max())).any():
        # A calendar of planned work runs on after the export was made.
        before = _exposure(start, end, np.array([failed.max(), dates[-1]]))
        expected = failed.size * (before[1] - before[0]) / max(before[0], 1)
        stretch = dates[-1] - failed.max()
        if _is_long(stretch, np.ptp(dates)) and expected > 20 and _chance(failed.size, *before) < _CHANCE**2:
            thin = _Thin(int(ahead.sum()), -failed.max())
            _ask(records, when, rows, thin, "until", dates[-1], "but no failure")


def note_hole(records: Records, dates: Floats, start: Floats, end: Floats) -> None:
    """Months in which a whole fleet left no record are more likely missing from the export."""
    days = np.flatnonzero(np.bincount(((dates - dates.min(initial=np.inf)) // DAY).astype(np.intp)))
    if days.size < 2 * _THINNER or records.recipe.unobserved:
        return
    at = int(np.diff(days).argmax())
    edges = (dates.min() // DAY + days[[0, at, at + 1, -1]]) * DAY
    before, within, after = np.diff(_exposure(start, end, edges))
    pace = min((at + 1) / max(before, 1), (days.size - at - 1) / max(after, 1))
    is_inner = min(at + 1, days.size - at - 1) >= _LEAST_OTHERS
    if is_inner and edges[2] - edges[1] > _YEAR / 4 and pace * within > 2 * _THINNER:
        first, last = written(edges[1] + DAY), written(edges[2] - DAY)
        records.ledger.note(
            "silent-months",
            f"No system has a record from {first} to {last}, which counts as service without a failure. If "
            f"those records are missing, mark the time as unobserved: “Records were lost for a time” in the "
            f"wizard, or --unobserved {first}..{last}.",
        )


def _chance(count: int, part: float, whole: float) -> float:
    return float((part / whole) ** count)


def _is_long(stretch: Floats | float, whole: float) -> Flags:
    return np.asarray(stretch) >= max(_LEAST_STRETCH * whole, _YEAR / 2)


def _exposure(start: Floats, end: Floats, moments: Floats) -> Floats:
    """The fleet's service up to each moment."""

    def elapsed(edges: Floats) -> Floats:
        edges = np.sort(edges)
        passed = np.searchsorted(edges, moments)
        total: Floats = passed * moments - np.append(0, np.cumsum(edges))[passed]
        return total

    watched = end > start
    return elapsed(start[watched]) - elapsed(end[watched])


def _thin_start(dates: Floats, start: Floats, end: Floats) -> _Thin | None:
    """The first records, if they come far more rarely than both the next ones and all the rest.

    The first record opens the stretch, so it is no evidence. The chance is Chernoff's bound for a binomial.
    """
    size = dates.size
    counts = np.arange(1, min(max(3, int(_THIN_SHARE * size)), size - _LEAST_OTHERS) + 1)
    if not counts.size or dates[-1] == dates[0]:
        return None
    stretch = dates[counts] - dates[0]
    if not (long := _is_long(stretch, dates[-1] - dates[0])).any():
        return None
    counts, stretch = counts[long], stretch[long]
    near = np.minimum(counts + np.maximum(10, counts), size - 1)
    opening, head, close, whole = (
        _exposure(start, end, dates[at]) for at in (np.array([0]), counts, near, np.array([-1]))
    )
    thin = np.maximum(head - opening, 1)
    rate = np.minimum(
        (near - counts) / np.maximum(close - head, 1), (size - 1 - counts) / np.maximum(whole - head, 1)
    )
    share = np.clip(thin / np.maximum(whole - opening, 1), 1e-12, 1 - 1e-12)
    inner, others = counts - 1, size - 1 - counts
    seen = inner / (inner + others)
    surprise = inner * np.log(np.maximum(seen, 1e-300) / share) + others * np.log((1 - seen) / (1 - share))
    is_thin = (rate * thin >= _THINNER * counts) & (surprise > -np.log(_CHANCE))
    is_far = (counts <= size // 100 + 1) & (
        dates[counts] - dates[counts - 1]
        > np.maximum(_FAR_YEARS * _YEAR, _FAR_SPANS * (dates[-1] - dates[counts]))
    )
    if not (is_thin | is_far).any():
        return None
    best = int(np.where(is_thin | is_far, surprise, -np.inf).argmax())
    is_large = share[best] >= _LEAST_STRETCH or stretch[best] >= 3 * _LEAST_STRETCH * (dates[-1] - dates[0])
    return _Thin(int(counts[best]), float(dates[counts[best]]), bool(is_large and stretch[best] >= _YEAR))


def _ask(
    records: Records, when: Floats, rows: Flags, thin: _Thin, option: str, edge: float, lack: str = ""
) -> None:
    border = thin.border if option == "since" else -thin.border
    side, verb = ("before", "begin") if option == "since" else ("after", "end")
    row = int(np.argmax(rows & (when == edge)))
    without, including = (written(moment // DAY * DAY) for moment in (border, edge))
    held = (
        f"{wording.counted(thin.count, 'record')} {lack}"
        if lack
        else f"only {wording.counted(thin.count, 'record')}"
    )
    text = (
        f"The records seem to {verb} on {without}. The {wording.number(abs(edge - border) / _YEAR, 2)} years "
        f"{side} that hold {held}, as “{records.fields.column('date')[row]}” in row "
        f"{records.ledger.rows[row]}. Counted as service, that time would look like a "
        f"{'rise' if option == 'since' else 'fall'} in failures."
    )
    how = f"Give --{option} {without} to leave it out, or --{option} {including} if the records are whole."
    if not thin.matters or records.recipe.windows == "common":
        if option == "since" or all(note.code != "lone-record" for note in records.ledger.notes):
            records.ledger.note("thin-edge", f"{text} To leave it out, let the records {verb} on {without}.")
        return
    answers = (
        Answer(f"Leave out what lies {side} {without}", {option: without}),
        Answer("The records are whole", {option: including}),
    )
    raise Unsettled(Question(option, text, how, answers))
