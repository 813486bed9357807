"""The same-time rule: one preparation of recorded times for all estimators.

Counts use `for_counting`. Likelihoods and gap-based tests use `for_fitting`, because a gap of zero
makes several likelihoods unbounded. Both return a fleet whose added notes say what moved.
"""

from dataclasses import replace
from fractions import Fraction
from typing import Literal

import numpy as np

from core.history.fleet import COST, DETAILS, DOWNTIME, Event, Fleet
from core.history.near_ties import with_near_ties_closed
from core.history.watching import window_by_window
from core.runtime import wording
from core.runtime.arrays import AnyArray, Flags, Floats, Integers
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.progress import checkpoint
from core.runtime.texts import coded

SameTime = Literal["spread", "merge"]

COARSE_SHARE = 0.05
"""Times are coarse when the recording step is over this share of the mean gap."""
HOW_TO_TAKE_AS_EXACT = "To take the times as exact, set the recording step to 0 (--step 0)."
_EXACT_TIES = (
    "With a step of 0, a failure that comes at once after a repair, or at age 0, can pull the shape far "
    "down. If the times were rounded, give their true step."
)
_HAIR = 1e-9
_MOST_STEPS = 10**7
_ROUNDING = 1e-12
_TELLING_EVENTS = 5


def recording_step(fleet: Fleet) -> float:
    """The user's step, or the largest that divides all the times, in whatever unit they are.

    Exact times get a step too small to matter, which serves only to keep simultaneous events apart.
    """
    if fleet.step:
        return fleet.step
    longest = float(fleet.end.max())
    if longest == 0:
        return 1.0
    if is_exact(fleet):
        return longest * _HAIR
    shares = np.concatenate((fleet.time, fleet.entry)) / longest
    parts = 1
    # A few times usually settle the step, and the whole column then only confirms it.
    for sample in (shares[:64], shares):
        while parts <= _MOST_STEPS:
            scaled = sample * parts
            off_grid = np.abs(scaled - np.rint(scaled)) > _ROUNDING * parts
            if not off_grid.any():
                break
            left = float(scaled[off_grid.argmax()]) % 1
            fraction = Fraction(left).limit_denominator(_MOST_STEPS // parts)
            parts *= fraction.denominator if abs(fraction - left) <= _ROUNDING * parts else _MOST_STEPS + 1
    return longest / min(parts, _MOST_STEPS)


def is_exact(fleet: Fleet) -> bool:
    """Whether the user asked for the times to be taken as they stand."""
    return fleet.step == 0


def is_coarse(fleet: Fleet) -> bool:
    return _is_coarse(fleet, recording_step(fleet))


def for_counting(fleet: Fleet, rule: SameTime = "spread") -> Fleet:
    """Move events at the entry age inside the first step. Other ties stay, unless `rule` merges them."""
    if fleet.has_pauses:
        return window_by_window(fleet, lambda windows: for_counting(windows, rule))
    fleet = merged(fleet, rule)
    at_entry = _acted(fleet) & (fleet.time == fleet.entry[fleet.system])
    if not at_entry.any():
        return fleet
    time = fleet.time.copy()
    time[at_entry] += _first_step(fleet, recording_step(fleet))[fleet.system[at_entry]] / 2
    moved = wording.counted(int(at_entry.sum()), "event")
    text = f"{moved} at the very start of observation moved half a recording step later."
    if is_exact(fleet):
        text = f"{moved} at the very start of observation moved an instant later. {_EXACT_TIES}"
    return _retimed(fleet, time, Note("same-time", text))


def for_fitting(fleet: Fleet, rule: SameTime = "spread", *, seed: int = 0, draw_coarse: bool = True) -> Fleet:
    """Give every event a time of its own within its system, later than the entry.

    `seed` picks the draw for coarse times. Cox models, which allow for ties between systems
    themselves, pass `draw_coarse=False`.
    """
    fleet.require_times("This analysis")
    if fleet.has_pauses:
        return window_by_window(
            fleet, lambda each: for_fitting(each, rule, seed=seed, draw_coarse=draw_coarse)
        )
    fleet = fleet if is_exact(fleet) else with_near_ties_closed(fleet)
    step = recording_step(fleet)
    fleet = _in_random_order(merged(fleet, rule), step, seed)
    coarse = _is_coarse(fleet, step)
    if coarse and rule == "spread" and draw_coarse:
        return _drawn(_spread(fleet, step), fleet, step, seed)
    fleet = _spread(fleet, step)
    if coarse and draw_coarse:
        text = f"{_coarseness(fleet, step)} Merging ties on such times can look like wear."
        fleet = replace(fleet, notes=(*fleet.notes, Note("coarse-times", text)))
    return fleet


def drawn_within_steps(fleet: Fleet, rule: SameTime, seed: int) -> Fleet:
    """For an estimate that rounding would bias, however fine the step is beside the gaps."""
    if fleet.has_pauses:
        return window_by_window(fleet, lambda windows: drawn_within_steps(windows, rule, seed))
    step, fleet = recording_step(fleet), merged(fleet, rule)
    return replace(_drawn(fleet, fleet, step, seed), notes=fleet.notes)


def added_notes(prepared: Fleet, recorded: Fleet) -> tuple[Note, ...]:
    """What preparing `recorded` had to say."""
    return prepared.notes[len(recorded.notes) :]


def _acted(fleet: Fleet) -> Flags:
    return fleet.failed | fleet.maintained


def _is_coarse(fleet: Fleet, step: float) -> bool:
    return step * fleet.failure_count > COARSE_SHARE * fleet.exposure * (1 + 1e-9)


def _coarseness(fleet: Fleet, step: float) -> str:
    share = step * fleet.failure_count / max(fleet.exposure, step)
    return (
        f"Times are recorded in steps of {fleet.duration(step)}, "
        f"{wording.percent(share)} of the mean time between failures."
    )


def _first_step(fleet: Fleet, step: float) -> Floats:
    """For each system, the room after its entry: a step, or less if a row comes sooner."""
    since_entry = fleet.time - fleet.entry[fleet.system]
    next_row = np.minimum.reduceat(np.where(since_entry > 0, since_entry, np.inf), fleet.first_row)
    return np.minimum(next_row, step)


def merged(fleet: Fleet, rule: SameTime) -> Fleet:
    """Under `merge`, one of each system's simultaneous events of a kind, with the cost of them all."""
    if rule == "spread":
        return fleet
    if rule != "merge":
        raise InputError(f"The same-time rule is “spread” or “merge”, not “{rule}”.")
    fleet = with_near_ties_closed(fleet)
    # Rows that are not events, such as another mode's failures, may lie between the tied ones.
    rows = np.flatnonzero(_acted(fleet))
    alike = [np.diff(values[rows]) == 0 for values in (fleet.system, fleet.time, fleet.event)]
    repeats = np.zeros(fleet.time.size, bool)
    repeats[rows[1:]] = np.logical_and.reduce(alike)
    if not repeats.any():
        return fleet
    kept = np.flatnonzero(~repeats[rows])
    if COST in fleet.columns and fleet.columns[COST].dtype != object:
        cost = fleet.columns[COST].copy()
        known = np.logical_or.reduceat(~np.isnan(cost[rows]), kept)
        cost[rows[kept]] = np.where(known, np.add.reduceat(np.nan_to_num(cost[rows]), kept), np.nan)
        fleet = replace(fleet, columns={**fleet.columns, COST: cost})
    if DOWNTIME in fleet.columns and fleet.columns[DOWNTIME].dtype != object:
        # Stops that begin together last as long as the longest.
        downtime = fleet.columns[DOWNTIME].copy()
        downtime[rows[kept]] = np.fmax.reduceat(downtime[rows], kept)
        fleet = replace(fleet, columns={**fleet.columns, DOWNTIME: downtime})
    count = wording.counted(int(repeats.sum()), "event")
    text = f"{count} merged into another of the same kind, asset and time."
    return replace(fleet.with_rows(~repeats), notes=(*fleet.notes, Note("same-time", text)))


def _in_random_order(fleet: Fleet, step: float, seed: int) -> Fleet:
    """Shuffle the failures and the preventive work that share a time.

    A fleet keeps the failures first, so none would ever follow work closely, and the work would seem to help.
    """
    if is_exact(fleet) or not fleet.pm_count:
        return fleet
    rows = np.flatnonzero(_acted(fleet))
    opens = np.append(True, (np.diff(fleet.system[rows]) != 0) | (np.diff(fleet.time[rows]) != 0))
    group = np.cumsum(opens) - 1
    work = np.bincount(group, fleet.maintained[rows])
    is_mixed = ((work > 0) & (work < np.bincount(group)))[group]
    if not is_mixed.any():
        return fleet
    rows, order = rows[is_mixed], np.arange(fleet.time.size)
    order[rows] = rows[np.lexsort((uniform_draws(fleet, fleet.system[rows], step, seed), group[is_mixed]))]
    columns = {name: values[order] for name, values in fleet.columns.items()}
    return replace(fleet, event=fleet.event[order], columns=columns)


def _spread(fleet: Fleet, step: float) -> Fleet:
    """Space each system's tied events evenly over the step that ends at their time."""
    acted = _acted(fleet)
    if not np.any(acted & (fleet.time == fleet.start)):
        return fleet
    rows = np.flatnonzero(acted)
    system, recorded = fleet.system[rows], fleet.time[rows]
    entry = fleet.entry[system]
    at_entry = recorded == entry
    first_step = _first_step(fleet, step)[system]
    # Events at the entry age share the first step with those recorded at its end.
    in_first = recorded - entry <= first_step * (1 + 1e-6)
    opens = np.ones(rows.size, bool)
    opens[1:] = (np.diff(system) != 0) | ((np.diff(recorded) != 0) & ~in_first[1:])
    first = np.flatnonzero(opens)
    group = np.cumsum(opens) - 1
    size = np.bincount(group)
    last = (first + size - 1)[group]
    earlier = np.where(
        in_first | (np.roll(system, 1) != system) | (rows == rows[0]), entry, np.roll(recorded, 1)
    )
    close = np.where(at_entry[last], entry + first_step, recorded[last])
    width = np.minimum(step, close - earlier[first[group]])
    slots_left = last - np.arange(rows.size) + at_entry[last]
    time = fleet.time.copy()
    time[rows] = close - width * slots_left / (size[group] + at_entry[last])
    moved = wording.counted(int(np.count_nonzero(time != fleet.time)), "event")
    text = (
        f"{moved} shared a time with another event of the same asset, or with its entry, and moved within "
        f"one recording step ({fleet.duration(step)}). If several records describe one "
        "failure, choose to merge them."
    )
    if is_exact(fleet):
        text = (
            f"{moved} shared a time with another event of the same asset, or with its entry, and moved by "
            f"an instant. {_EXACT_TIES}"
        )
    return _retimed(fleet, time, Note("same-time", text))


def _drawn(spread: Fleet, recorded: Fleet, step: float, seed: int) -> Fleet:
    """Draw each event uniformly within its step: even spacing of coarse times would invent wear."""
    checkpoint()
    rows = np.flatnonzero(_acted(recorded))
    system = recorded.system[rows]
    entry, age = recorded.entry[system], recorded.time[rows]
    late = _share_rounded_down(age - entry, step)
    close = np.where(
        age == entry,
        entry + _first_step(recorded, step)[system] * (late or 1),
        np.minimum(age + late * step, recorded.end[system]),
    )
    # An end cuts the last step short, but some room must be left for the events recorded there.
    width = np.maximum(close - age + (1 - late) * step, step / 4)
    shares = uniform_draws(recorded, system, step, seed)
    drawn = close - shares * np.minimum(width, close - entry)
    checkpoint()
    time = recorded.time.copy()
    time[rows] = drawn[np.lexsort((drawn, system))]
    text = (
        f"{_coarseness(recorded, step)} Each event was placed at random within its step, so estimates "
        "shift a little with the seed. Finer times would sharpen them."
    )
    return _retimed(replace(recorded, notes=spread.notes), time, Note("coarse-times", text))


def _share_rounded_down(since_entry: Floats, step: float) -> float:
    """The share of a step after its recorded time: 0, 1/2 or 1 for rounding up, to the nearest or down.

    Events at the entry age give it away, against those one step later. Taking such times as rounded up
    would crowd the first step, which a large fleet shows as a falling rate.
    """
    at_entry = np.count_nonzero(since_entry == 0)
    if at_entry < _TELLING_EVENTS:
        return 0.0
    a_step_later = np.count_nonzero(np.abs(since_entry - step) < step / 2)
    return round(2 * float(at_entry / max(a_step_later, at_entry))) / 2


def uniform_draws(fleet: Fleet, system: Integers, step: float, seed: int) -> Floats:
    """A draw for each of some events, given their systems, that does not depend on the systems' names."""
    draws = np.empty(system.size)
    order = np.argsort(content_rank(fleet, step)[system], kind="stable")
    draws[order] = np.random.default_rng(seed).random(system.size)
    return draws


def content_rank(fleet: Fleet, step: float) -> Integers:
    """An order of the systems that depends on their histories alone: not on names, rows or unit."""

    def digest(values: Floats | Integers) -> Integers:
        position = np.arange(fleet.time.size) - fleet.first_row[fleet.system]
        mixed = (values.astype(np.int64) + 0x9E3779B97F4A7C1 * (position + 1)) * 0x2545F4914F6CDD1D
        return np.add.reduceat((mixed ^ (mixed >> 29)) * 0x1CE4E5B9BF58476D, fleet.first_row)

    names = sorted(fleet.columns.keys() - DETAILS)
    columns = [digest(_ranks(fleet.columns[name])) for name in names]
    # Sixteenths of a step, off the halves, so that rounding cannot depend on the unit.
    ticks = np.floor(fleet.time / step * 16 + 0.499)
    keys = (*columns, np.floor(fleet.entry / step * 16 + 0.499), digest(ticks * 4 + fleet.event))
    return np.argsort(np.lexsort(keys))


def _ranks(values: AnyArray) -> Integers:
    """Among the distinct values. Texts are slow to compare, so each is sorted only once."""
    if values.dtype != object:
        return np.unique(values, return_inverse=True)[1]
    texts, position = coded(values)
    return np.argsort(np.argsort(np.array(texts, object)))[position]


def _retimed(fleet: Fleet, time: Floats, note: Note) -> Fleet:
    # Rows that are not events give way, so that each system's rows stay in order.
    if np.any(fleet.event == Event.CHANGE.value):
        order = np.lexsort((np.where(fleet.event == Event.END.value, np.inf, time), fleet.system))
        columns = {name: values[order] for name, values in fleet.columns.items()}
        fleet, time = replace(fleet, event=fleet.event[order], columns=columns), time[order]
    time[fleet.last_row] = np.maximum.reduceat(time, fleet.first_row)
    return replace(fleet, time=time, notes=(*fleet.notes, note))
