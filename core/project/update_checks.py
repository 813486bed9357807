"""Whether a newer export may be the wrong one."""

import numpy as np

from core.estimation.calendar.timeline import DAY, YEAR, last_day
from core.history.fleet import Fleet
from core.importing.proposal import Proposal
from core.importing.spelling.dates import written
from core.project.changes import Changes, ComparedReading
from core.runtime import wording
from core.runtime.arrays import Floats
from core.runtime.errors import InputError

_MOST_GONE, _FEWEST_GONE = 0.25, 10
"""Cancelling takes few orders. An export that lacks this share, and this many, was selected otherwise."""
_LONGEST_GAP_DAYS, _MOST_IN_A_GAP = 14, 10
"""A longer time between two exports, in which more orders were to be expected, is a missed export."""
_ALL_BUT_SURE = 5
"""Where so many orders are expected, the chance of none is under 1%."""


def require_same_assets(old: Fleet, newer: Proposal) -> None:
    """Pipes and the like seldom fail twice, so an export may well name none that is known."""
    fields = newer.fields
    if not fields.has("system"):
        return
    known = set(old.names).union(old.attributes.assets)
    names = [name for name in fields.systems.texts.tolist() if name]
    repeats = 1 - np.count_nonzero(old.failures_by_system == 1) / max(old.failure_count, 1)
    if known.isdisjoint(names) and (
        repeats > 0.5 or repeats * len(names) > _FEWEST_GONE or not old.failure_count
    ):
        raise InputError(
            f"“{newer.source.name}” is of other assets: it has {wording.listed(names, 3)}, and the "
            f"project has {wording.listed(old.names, 3)}. Open it on its own, as a new project."
        )


def doubts_of(changes: Changes, newer: Proposal) -> list[str]:
    before, after, doubts = changes.before, changes.after, []
    if before.is_dated and (now := last_day(after.fleet)) < (then := last_day(before.fleet)):
        return [f"The records would end on {now}, not on {then}, so this may be an older export."]
    if (gone := changes.gone).size >= _FEWEST_GONE:
        # The first tenth may be passed over, so that a few early ones do not hide the rest.
        when, missing = np.sort(before.when[before.is_order]), np.sort(before.when[gone])
        lacking = gone.size - np.arange(gone.size - _FEWEST_GONE + 1)
        held = when.size - np.searchsorted(when, missing[: lacking.size])
        if (many := (lacking > _MOST_GONE * held) & (lacking >= 0.9 * gone.size)).any():
            at = int(many.argmax())
            doubts.append(
                f"Of the {held[at]:,} orders from {before.moment(missing[at])} on, {lacking[at]:,} would "
                "go, so this may be an export of only some assets or some orders."
            )
    return doubts or _absent_systems(before, newer)


def unrestored(changes: Changes, newer: Proposal) -> list[str]:
    """Rows that were written back from a history lack columns, and so may be read another way."""
    if not newer.fields.has("date"):
        return []
    lost = int(np.count_nonzero(changes.before.when[changes.gone] < np.nanmin(newer.fields.seconds("date"))))
    if not lost:
        return []
    return [
        f"{wording.counted(lost, 'order')} from before this export would be joined with others or left out. "
        "To keep them, update once from an export of the whole history."
    ]


def _absent_systems(before: ComparedReading, newer: Proposal) -> list[str]:
    """Those that had orders within the export's period, or were all but sure to have some since."""
    fleet, fields = before.fleet, newer.fields
    if not before.is_dated or not fields.has("date") or np.isnan(when := fields.seconds("date")).all():
        return []
    start, stop = np.nanquantile(when, (0.1, 0.99))
    end = before.when[fleet.last_row]

    def orders_from(moment: float) -> Floats:
        return np.bincount(fleet.system, before.is_order & (before.when >= moment)).astype(float)

    lately = max(stop - max(start, end.max()), 0)
    expected = orders_from(end.max() - YEAR) * lately / YEAR * ~fleet.retired
    due = orders_from(start) + expected * (expected >= _ALL_BUT_SURE)
    named = set(fields.systems.texts.tolist())
    absent = np.flatnonzero(np.array([name not in named for name in fleet.names]) & (due > 0))
    if due[absent].sum() < max(_FEWEST_GONE, _MOST_GONE * due.sum()):
        return []
    names = wording.listed((fleet.names[it] for it in absent[np.argsort(-due[absent], kind="stable")]), 4)
    return [f"It has no order of {names}, so this may be an export of only some assets."]


def gaps_in(changes: Changes) -> list[str]:
    before, new = changes.before, changes.after.when[changes.new]
    when = before.when[before.is_order]
    if not before.is_dated or before.fleet.is_counted or not when.size or not (new > when.max()).any():
        return []
    last, first = when.max(), new[new > when.max()].min()
    expected = when.size * (first - last) / max(last - when.min(), DAY)
    if first - last <= _LONGEST_GAP_DAYS * DAY or expected <= _MOST_IN_A_GAP:
        return []
    return [
        f"No order lies between {written(last)} and {written(first)}, where about {wording.rough(expected)} "
        "were to be expected. If an export was missed, add one that covers those days."
    ]
