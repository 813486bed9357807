"""Draw a fleet from the maintenance-quality model."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core.estimation.maintenance.mechanism import Mechanism
from core.estimation.prediction.practice import latest_rows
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
    end = np.asarray(ends, dtype=float)
    interval = np.broadcast_to(pm_interval, end.shape)
    stops = [
        [*every * np.arange(1, np.ceil(last / every)), last]
        for last, every in zip(end, interval, strict=True)
    ]
    system, time = np.repeat(np.arange(end.size), list(map(len, stops))), np.concatenate(stops)
    event = np.where(np.diff(system, append=-1) == 0, Event.PM, Event.END)
    windows = build_fleet(
        names or [str(at + 1) for at in range(end.size)], system, time, event, **description
    )
    return simulate_on(windows, mechanisms, np.random.default_rng(seed))


def simulate_on(
    windows: Fleet,
    mechanisms: Mapping[str, Mechanism],
    random: np.random.Generator,
    log_risk: Floats | None = None,
) -> Fleet:
    """New failures for these systems, with their windows and PM. `log_risk` is (systems, mechanisms)."""
    plan = windows.with_rows(windows.maintained)
    shape, scale, q, p, pi = (
        np.array([getattr(mechanism, name) for mechanism in mechanisms.values()])
        for name in ("shape", "scale", "q", "p", "pi")
    )
    scales = scale * np.exp(-(np.zeros((plan.system_count, 1)) if log_risk is None else log_risk) / shape)
    system, time, next_stop = np.arange(plan.system_count), plan.entry, plan.first_row
    age = np.repeat(time[:, None], len(mechanisms), axis=1)
    rows: list[tuple[AnyArray, ...]] = []
    while system.size:
        checkpoint()
        if len(rows) == _MOST_EVENTS_ON_A_SYSTEM:
            raise InputError(f"These values give over {len(rows):,} events on one system. Shorten the time.")
        wear, caught = _next_failure((age / scales[system]) ** shape, q, random)
        waits = np.maximum(scales[system] * wear ** (1 / shape) - age, 0)
        first, due = waits.argmin(axis=1), plan.time[next_stop]
        fails = time + waits.min(axis=1) < due
        then = np.where(fails, time + waits.min(axis=1), due)
        critical = (np.arange(len(mechanisms)) == first[:, None]) & ~caught & fails[:, None]
        event = np.where(fails, Event.FAILURE, plan.event[next_stop])
        mode = np.where(fails, np.array(list(mechanisms))[first], "")
        severity = np.where(fails, np.where(critical.any(axis=1), "critical", "degraded"), "")
        rows.append((system, then, event, mode, severity))
        renewed = random.random(age.shape) < np.where(critical, pi, p)
        age = np.where(renewed, 0.0, age + (then - time)[:, None])
        going = event != Event.END
        system, time, age, next_stop = system[going], then[going], age[going], (next_stop + ~fails)[going]
    system, time, event, mode, severity = map(np.concatenate, zip(*rows, strict=True))
    columns = {name: windows.columns[name][latest_rows(windows)][system] for name in windows.covariate_names}
    return build_fleet(
        plan.names,
        system,
        time,
        event,
        entry=plan.entry,
        columns={MODE: mode, SEVERITY: severity, **columns},
        time_unit=plan.time_unit,
        provenance=plan.provenance,
    )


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
