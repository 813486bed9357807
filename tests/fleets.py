"""Random fleets for property-based tests and for checks of a test's size."""

from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from core.history.building import build_fleet
from core.history.fleet import WORK_KIND, Event
from tests.samples import fleet_of_rows


@st.composite
def small_fleets(draw, least_systems=1, at_entry=False):
    """Whole-number ages with ties, late entry, preventive work, costs and systems that never failed."""
    rows, entry = [], {}
    for index in range(draw(st.integers(least_systems, 6))):
        name = f"unit {index}"
        entry[name] = draw(st.sampled_from([0, 0, 0, 3, 11]))
        end = entry[name] + draw(st.integers(1, 25))
        ages = st.integers(entry[name] + (not at_entry), end)
        rows += [(name, age, "failure") for age in draw(st.lists(ages, min_size=int(index == 0), max_size=8))]
        rows += [(name, age, "pm") for age in draw(st.lists(ages, max_size=1))]
        rows.append((name, end, "end"))
    costs = draw(st.lists(st.integers(0, 9), min_size=len(rows), max_size=len(rows)))
    return fleet_of_rows(rows, entry=entry, columns={"cost": costs})


@st.composite
def paused_fleets(draw, least_systems=1):
    """A fleet with unobserved time, and for each system the whole ages a at which (a - 1, a] is watched."""
    rows, entry, watched = [], {}, []
    for index in range(draw(st.integers(least_systems, 5))):
        name = f"unit {index}"
        cuts = sorted(draw(st.lists(st.integers(0, 40), min_size=2, max_size=7, unique=True)))
        entry[name] = cuts[0]
        rows += [(name, age, ("pause", "resume")[place % 2]) for place, age in enumerate(cuts[1:-1])]
        units = [
            age + 1 for first, last in zip(cuts[::2], cuts[1::2], strict=False) for age in range(first, last)
        ]
        ages = draw(st.lists(st.sampled_from(units), min_size=int(index == 0), max_size=8))
        rows += [*((name, age, "failure") for age in ages), (name, cuts[-1], "end")]
        watched.append(units)
    return fleet_of_rows(rows, entry=entry), watched


def disguised(fleet, factor=1.0):
    """The same history in another unit, with its rows shuffled and its systems' names in reverse order."""
    order = np.random.default_rng(0).permutation(fleet.time.size)
    return build_fleet(
        [f"other {fleet.system_count - index}" for index in range(fleet.system_count)],
        fleet.system[order],
        fleet.time[order] * factor,
        fleet.event[order],
        entry=fleet.entry * factor,
        columns={name: values[order] for name, values in fleet.columns.items()},
    )


def poisson_fleet(random, ends, rates=1.0, *, shape=1.0, entry=0.0, step=None, columns=None):
    """System i has the mean function rates[i] * age**shape. `step` rounds up; `columns` are by system."""
    ends = np.asarray(ends, dtype=float)
    entry = np.broadcast_to(entry, ends.shape)
    span = ends**shape - entry**shape
    failing = np.repeat(np.arange(ends.size), random.poisson(rates * span))
    ages = (entry[failing] ** shape + span[failing] * random.random(failing.size)) ** (1 / shape)
    if step:
        ages = np.minimum(np.ceil(ages / step) * step, ends[failing])
    system = np.concatenate((failing, np.arange(ends.size)))
    return build_fleet(
        [str(index) for index in range(ends.size)],
        system,
        np.concatenate((ages, ends)),
        np.repeat([Event.FAILURE, Event.END], [failing.size, ends.size]),
        entry=entry,
        columns={name: np.asarray(values)[system] for name, values in (columns or {}).items()},
    )


def rounded(fleet, step, rounding):
    """With failure ages recorded in steps, by `np.ceil`, `np.rint` or `np.floor`."""
    ages = np.clip(rounding(fleet.time / step) * step, fleet.entry[fleet.system], fleet.end[fleet.system])
    return replace(fleet, time=np.where(fleet.failed, ages, fleet.time))


def serviced_and_overhauled(systems, end=20.0, every=(1.3, 4.9), kinds=("service", "overhaul")):
    """Systems without failures, on which two kinds of work recur, each from a random first age."""
    random, rows, codes = np.random.default_rng(7), [], []
    for system in range(systems):
        for kind, interval in zip(kinds, every, strict=True):
            ages = np.arange(random.uniform(0.5, 1) * interval, end, interval)
            rows += [(f"S{system}", age, "pm") for age in ages]
            codes += [kind] * ages.size
        rows.append((f"S{system}", end, "end"))
        codes.append("")
    return fleet_of_rows(rows, columns={WORK_KIND: codes})
