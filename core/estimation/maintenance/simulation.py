"""Draw a fleet from the maintenance-quality model."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core.estimation.maintenance.mechanism import Mechanism
from core.history.building import build_fleet
from core.history.fleet import MODE, SEVERITY, Event, Fleet
from core.runtime.arrays import AnyArray, Flags, Floats
from core.runtime.errors import InputError
from core.runtime.progress import checkpoint

_MOST_EVENTS_ON_A_SYSTEM = 20_000


def simulate(
    mechanisms: Mapping[str, Mechanism],
    ends: ArrayLike,
    pm_interval: ArrayLike = np.inf,
    *,
    seed: int = 0,
    names: Sequence[str] | None = None,
    **description: Any,
) -> Fleet:
    """Follow a new system up to each of `ends`, with PM at every multiple of its `pm_interval`."""
    random = np.random.default_rng(seed)
    end = np.asarray(ends, dtype=float)
    interval = np.broadcast_to(pm_interval, end.shape)
    shape, scale, q, p, pi = (
        np.array([getattr(mechanism, name) for mechanism in mechanisms.values()])
        for name in ("shape", "scale", "q", "p", "pi")
    )
    system, time, pm_done = np.arange(end.size), np.zeros(end.size), np.zeros(end.size)
    age = np.zeros((end.size, len(mechanisms)))
    rows: list[tuple[AnyArray, ...]] = []
    while system.size:
        checkpoint()
        if len(rows) == _MOST_EVENTS_ON_A_SYSTEM:
            raise InputError(f"These values give over {len(rows):,} events on one system. Shorten the time.")
        wear, caught = _next_failure((age / scale) ** shape, q, random)
        waits = np.maximum(scale * wear ** (1 / shape) - age, 0)
        first, due = waits.argmin(axis=1), np.minimum((pm_done + 1) * interval[system], end[system])
        fails = time + waits.min(axis=1) < due
        then = np.where(fails, time + waits.min(axis=1), due)
        critical = (np.arange(len(mechanisms)) == first[:, None]) & ~caught & fails[:, None]
        event = np.where(fails, Event.FAILURE, np.where(due < end[system], Event.PM, Event.END))
        mode = np.where(fails, np.array(list(mechanisms))[first], "")
        severity = np.where(fails, np.where(critical.any(axis=1), "critical", "degraded"), "")
        rows.append((system, then, event, mode, severity))
        renewed = random.random(age.shape) < np.where(critical, pi, p)
        age = np.where(renewed, 0.0, age + (then - time)[:, None])
        going = event != Event.END
        system, time, age, pm_done = system[going], then[going], age[going], (pm_done + ~fails)[going]
    system, time, event, mode, severity = map(np.concatenate, zip(*rows, strict=True))
    names = names or [str(number) for number in range(1, end.size + 1)]
    return build_fleet(names, system, time, event, columns={MODE: mode, SEVERITY: severity}, **description)


def _next_failure(wear: Floats, q: Floats, random: np.random.Generator) -> tuple[Floats, Flags]:
    """The integrated rate at the next failure, given none up to `wear`, and whether the crew catches it.

    A critical failure is due at a unit exponential X. With chance q the crew steps in at a uniform
    share of X instead. Draws in which they would already have done so are repeated.
    """
    at, caught = np.empty(wear.shape), np.empty(wear.shape, bool)
    chance, open_ = np.broadcast_to(q, wear.shape), np.ones(wear.shape, bool)
    while count := np.count_nonzero(open_):
        caught[open_] = random.random(count) < chance[open_]
        share = np.where(caught[open_], random.random(count), 1.0)
        at[open_] = (wear[open_] + random.exponential(size=count)) * share
        open_ = at < wear
    return at, caught
