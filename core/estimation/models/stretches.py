"""A fleet as the models see it: stretches between events, on the model's own clock."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from core.history.fleet import Fleet
from core.history.work_kinds import WorkKinds
from core.runtime.arrays import Flags, Floats, Integers

PmEffect = Literal["none", "renewal", "estimated", "by-kind"]
FITTED_PM: tuple[PmEffect, ...] = ("estimated", "by-kind")
"""Those under which a model states what the work does."""
Rows = Integers | slice

_FEW_ROWS = 800
_BLOCK_ROWS = 10_240
"""Few enough that a block's arrays stay in the processor's cache."""


class Step(NamedTuple):
    """One stretch of each of several systems, and what ended it."""

    start: Floats
    stop: Floats
    failed: Flags
    maintained: Flags
    kind: Integers | int = 0
    """Of the preventive work."""


class Slots(NamedTuple):
    """The moments at which a repair model's state is set: the start of a life, and each action."""

    time: Floats
    row: Integers
    """The stretch that the action ended."""
    opens: Flags
    maintained: Flags
    kind: Integers
    first: Integers
    """The slot that opened the same life."""
    of_row: Rows
    """For each stretch, the latest slot before it."""


class Gaps(NamedTuple):
    """All lives' failures in a row, numbered from 1. Number 0 stands for none."""

    log_time: Floats
    """Relative to the oldest age."""
    follows: Floats
    """From number 1 on: 1 if the failure before is of the same life, else 0."""
    watched_after: Floats
    """For how long it was its life's last failure."""
    before_quiet: Integers
    """The last failure before each of the `quiet_rows`."""
    log_edges: Floats
    edge_signs: Floats
    """-1 where watching starts, and 1 where it stops."""


class Endings(NamedTuple):
    """What ends each stretch: 0 its life's end, 1 no action, 2 a failure, and from 3 each kind of work."""

    table: Floats
    """A row for each stretch, with a 1 in the column of its ending."""
    before: Integers
    """The ending of the stretch before."""
    gained: Floats
    """The age that passes from the one to the other, relative to the oldest."""
    entered: Floats
    """The ages of the late entries, likewise."""


@dataclass(frozen=True, eq=False)
class Stretches:
    """One for each row of a fleet. A life is a system's history, or a part of it between renewals.

    A stretch that was not watched has no length, so the next can start later than the last one stopped.
    """

    start: Floats
    stop: Floats
    failed: Flags
    maintained: Flags
    """Preventive work whose effect the model states; not work that is ignored, or renews."""
    opens: Flags
    """Whether this is the first stretch of a life."""
    system: Integers
    origin: Floats
    """The system's age when the model's clock read zero."""
    kind: Integers
    """Of the preventive work, where each has its own effect; otherwise 0."""

    @classmethod
    def of(cls, fleet: Fleet, pm_effect: PmEffect = "none") -> "Stretches":
        size = fleet.time.size
        opens = np.zeros(size, bool)
        opens[fleet.first_row] = True
        maintained = fleet.maintained if pm_effect in FITTED_PM else np.zeros(size, bool)
        kind = WorkKinds.of(fleet).of_row if pm_effect == "by-kind" else np.zeros(size, np.intp)
        start = fleet.watched_from
        plain = cls(start, fleet.time, fleet.failed, maintained, opens, fleet.system, np.zeros(size), kind)
        if pm_effect != "renewal":
            return plain
        renewed = np.roll(fleet.maintained, 1)
        lives = replace(plain, opens=opens | renewed)
        origin = np.where(renewed, fleet.start, 0.0)[lives.first_of_life]
        return replace(lives, start=start - origin, stop=fleet.time - origin, origin=origin)

    @classmethod
    def joined(cls, parts: Sequence["Stretches"]) -> "Stretches":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def __len__(self) -> int:
        return self.stop.size

    def __getitem__(self, rows: Rows) -> "Stretches":
        """`rows` must hold each life from its first stretch on, or not at all."""
        return Stretches(*(getattr(self, field.name)[rows] for field in fields(self)))

    def step(self, rows: Rows) -> Step:
        return Step(
            self.start[rows], self.stop[rows], self.failed[rows], self.maintained[rows], self.kind[rows]
        )

    @cached_property
    def length(self) -> Floats:
        return self.stop - self.start

    @cached_property
    def oldest(self) -> float:
        return float(self.stop.max()) or 1.0

    @cached_property
    def log_stop(self) -> Floats:
        """Relative to the oldest age; 0 at age 0."""
        return np.log(np.where(self.stop > 0, self.stop / self.oldest, 1.0))

    @cached_property
    def failure_rows(self) -> Integers:
        return np.flatnonzero(self.failed)

    @cached_property
    def quiet_rows(self) -> Integers:
        """Those with some length that end in no failure."""
        return np.flatnonzero(~self.failed & (self.length > 0))

    @cached_property
    def life_starts(self) -> Integers:
        return np.flatnonzero(self.opens)

    @cached_property
    def life_sizes(self) -> Integers:
        return np.diff(self.life_starts, append=len(self))

    @cached_property
    def system_starts(self) -> Integers:
        return np.flatnonzero(np.diff(self.system, prepend=-1))

    @cached_property
    def first_of_life(self) -> Integers:
        return np.repeat(self.life_starts, self.life_sizes)

    @cached_property
    def repairs(self) -> Integers:
        """For each stretch, the failures before it in its life."""
        before = self._failures_before
        return before - before[self.first_of_life]

    @cached_property
    def most_failures(self) -> int:
        return int(np.add.reduceat(self.failed, self.life_starts, dtype=np.intp).max())

    def earlier_failures(self, count: int, rows: Rows = slice(None)) -> Floats:
        """The times of the last `count` failures before each stretch, latest first; 0 where none."""
        back = np.arange(count)[:, None]
        times = np.concatenate(([0.0], self.stop[self.failure_rows]))
        return times[np.where(back < self.repairs[rows], self._failures_before[rows] - back, 0)]

    @cached_property
    def last_failure(self) -> Floats:
        latest: Floats = self.earlier_failures(1)[0]
        return latest

    @cached_property
    def gaps(self) -> Gaps:
        latest, failures = self._failures_before * (self.repairs > 0), self.failure_rows
        watched = self.length > 0
        goes_on = watched[:-1] & watched[1:] & ~self.opens[1:]
        starts = self.start[watched & np.append(True, ~goes_on) & (self.start > 0)]
        stops = self.stop[watched & np.append(~goes_on, True)]
        return Gaps(
            log_time=np.append(0.0, self.log_stop[failures]),
            follows=(latest[failures] > 0).astype(float),
            watched_after=np.bincount(latest, self.length * (latest > 0), failures.size + 1).astype(float),
            before_quiet=latest[self.quiet_rows],
            log_edges=np.log(np.concatenate((starts, stops)) / self.oldest),
            edge_signs=np.repeat([-1.0, 1.0], [starts.size, stops.size]),
        )

    @cached_property
    def is_unbroken(self) -> bool:
        """Whether each stretch starts where the last of its life stopped."""
        return bool(((self.start[1:] == self.stop[:-1]) | self.opens[1:]).all())

    @cached_property
    def endings(self) -> Endings:
        ending = np.where(self.maintained, 3 + self.kind, 1 + self.failed) * ~np.roll(self.opens, -1)
        return Endings(
            table=np.eye(ending.max() + 1)[ending],
            before=np.roll(ending, 1),
            gained=np.where(self.opens, self.stop, self.length) / self.oldest,
            entered=self.start[self.opens & (self.start > 0)] / self.oldest,
        )

    @cached_property
    def slots(self) -> Slots:
        return self._slots(self.failed | self.maintained)

    @cached_property
    def work_slots(self) -> Slots:
        """For a model in which failures change nothing."""
        return self._slots(self.maintained)

    def _slots(self, actions: Flags) -> Slots:
        acted = np.roll(actions, 1)
        after = np.flatnonzero(self.opens | acted)
        opens = self.opens[after]
        return Slots(
            time=np.where(opens, 0.0, self.stop[after - 1]),
            row=after - 1,
            opens=opens,
            maintained=self.maintained[after - 1] & ~opens,
            kind=self.kind[after - 1],
            first=np.maximum.accumulate(np.where(opens, np.arange(after.size), 0)),
            of_row=slice(None) if after.size == len(self) else np.cumsum(self.opens | acted) - 1,
        )

    @cached_property
    def by_eventfulness(self) -> list[tuple[Integers, "Stretches"]]:
        """The lives without any action, then the others. Empty unless the first hold most of the rows."""
        if len(self) < _FEW_ROWS:
            return []
        lives = np.logical_or.reduceat(self.failed | self.maintained, self.life_starts)
        acted = lives.repeat(self.life_sizes)
        if not 0 < acted.mean() < 0.5:
            return []
        return [(rows, self[rows]) for rows in (np.flatnonzero(~acted), np.flatnonzero(acted))]

    @cached_property
    def by_position(self) -> list[Integers]:
        """The first stretch of every life, then the second, and so on.

        Longer lives come first in each, so the lives still running are always the leading ones.
        """
        order = np.argsort(-self.life_sizes, kind="stable")
        starts, sizes = self.life_starts[order], self.life_sizes[order]
        running = np.searchsorted(-sizes, -np.arange(sizes[0]))
        return [starts[:count] + position for position, count in enumerate(running)]

    @cached_property
    def blocks(self) -> list[tuple[slice, "Stretches"]]:
        """Consecutive parts of whole lives."""
        if len(self) <= 2 * _BLOCK_ROWS:
            return [(slice(None), self)]
        cuts = [*np.unique(self.first_of_life[::_BLOCK_ROWS]).tolist(), len(self)]
        return [(slice(first, last), self[first:last]) for first, last in pairwise(cuts)]

    @cached_property
    def _failures_before(self) -> Integers:
        return np.cumsum(self.failed) - self.failed
