"""The fleet that a selection leaves. Ask `Investigation.selected`, which keeps it."""

from dataclasses import replace

import numpy as np

from core.history.counts import intervals
from core.history.fleet import MODE, PART, Fleet
from core.history.idle import without_events
from core.history.pausing import observed_from
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.selection.facts import Fact, fact_for, held_fact, is_order, nearest
from core.selection.matching import absence, conditions_of, first_of_last_months, match, meeting
from core.selection.selection import Condition, Selection, shown

ORDERS = "orders"
_WORDS_TRIED = 2_000
_ASSUMED = {
    MODE: "Repairs of other modes are taken to have no effect on these.",
    PART: "Work on other parts is taken to have no effect on this.",
}
_OTHER_ORDERS = "Other orders do not count, but each asset keeps all its time in service."


def narrowed(fleet: Fleet, selection: Selection) -> Fleet:
    """A fact about assets drops assets. A fact about orders drops orders, and leaves the time observed."""
    if selection.parts and not meeting(held_fact(fleet, PART), Condition(PART, "=", selection.parts)).any():
        raise InputError(f"No order is of the part {wording.listed(map(shown, selection.parts), last='or')}.")
    doubts = [_checked(fact_for(fleet, condition), condition) for condition in selection.where]
    notes = (_note(fleet, selection), *(Note("no-such-value", doubt) for doubt in doubts if doubt))
    by_orders = any(not fact_for(fleet, condition).of_assets for condition in selection.where)
    found, described = match(fleet, selection), selection.describe(fleet.unit)
    first, last, kept = found.first, found.last, found.systems
    if is_cut := bool(np.isfinite(first).any() or np.isfinite(last).any()):
        kept = kept & (np.minimum(last, fleet.end) > np.maximum(first, fleet.entry))
    if is_cut and fleet.is_counted:
        system, start, stop, _ = intervals(fleet)
        kept &= np.isin(np.arange(kept.size), system[(start >= first[system]) & (stop <= last[system])])
    if not kept.any():
        raise InputError(f"No asset is left with this filter: {described}.")
    # Kinds are guessed from all the names, so those that go must not be forgotten.
    attributes = replace(fleet.attributes, assets=fleet.attributes.assets or fleet.names)
    dropped = found.dropped[kept[fleet.system]]
    fleet = fleet if kept.all() else fleet.with_systems(kept)
    if dropped.any():
        fleet = without_events(fleet, dropped)
    if is_cut:
        fleet = observed_from(fleet.until(last[kept]), first[kept])
    if by_orders and not is_order(fleet).any():
        raise InputError(f"No order is left with this filter: {described}.")
    return replace(fleet, attributes=attributes, notes=(*fleet.notes, *notes))


def _checked(column: Fact, condition: Condition) -> str:
    """Refuses a condition that nothing meets. Returns what is odd about one that something meets."""
    missing, used = absence(column, condition), column.counts > 0
    if column.counts.any() and not (meeting(column, condition) & used).any():
        raise InputError(
            missing
            or f"There is no {column.subject} where {condition.describe()}. {_hint(column, condition)}"
        )
    return missing


def _hint(column: Fact, condition: Condition) -> str:
    used = column.counts > 0
    if condition.is_comparison:
        if column.holds_dates and (days := column.days[used & ~np.isnat(column.days)]).size:
            return f"It runs from {days.min()} to {days.max()}."
        numbers = column.numbers[used]
        return f"It runs from {np.nanmin(numbers):.12g} to {np.nanmax(numbers):.12g}."
    words = dict.fromkeys(word for text in column.commonest(_WORDS_TRIED) for word in text.casefold().split())
    if condition.operator == "~" and (near := nearest(condition.values[0], list(words))):
        return f"Did you mean {wording.listed(map(shown, near), last='or')}?"
    return f"It holds {wording.listed(map(shown, column.commonest()), 4)}."


def _note(fleet: Fleet, selection: Selection) -> Note:
    sentences = [f"Only part of the data is analysed: {selection.describe(fleet.unit)}."]
    if selection.last_months:
        sentences.append(f"That period begins on {first_of_last_months(fleet, selection.last_months)}.")
    for column, _ in conditions_of(fleet, selection):
        if not column.of_assets:
            sentences.append(_ASSUMED.get(column.held_as, _OTHER_ORDERS))
    drops_orders = any(not column.of_assets for column, _ in conditions_of(fleet, selection))
    return Note("filtered", " ".join(dict.fromkeys(sentences)), ORDERS * drops_orders)


def lacks_orders(fleet: Fleet) -> bool:
    """Whether a selection dropped some of its systems' orders, so that their stops are not all known."""
    return any((note.code, note.about) == ("filtered", ORDERS) for note in fleet.notes)
