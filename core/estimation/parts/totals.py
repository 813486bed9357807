"""How many failures, how much cost and how much downtime each part has."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.history.fleet import ACTION, COST, DOWNTIME, PART, Fleet, numbers_of
from core.history.same_time import SameTime
from core.parts.actions import REPLACEMENT, UNTOLD
from core.parts.replacements import are_told
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.texts import coded

FAILURES = "failures"


@dataclass(frozen=True, eq=False)
class Amounts:
    """A quantity's sum over each part's failures, and on how many of them it was recorded."""

    total: Floats
    recorded: Integers
    planned: Floats | None = None
    """Of cost, the sum over each part's planned work, if that has any."""

    @cached_property
    def whole(self) -> Floats:
        """What shares and rankings go by."""
        return self.total if self.planned is None else self.total + self.planned

    @cached_property
    def mean(self) -> Floats:
        return self.total / np.where(self.recorded > 0, self.recorded, np.nan)

    @cached_property
    def share(self) -> Floats:
        """A part whose credits exceed its costs has none."""
        spent = np.maximum(self.whole, 0)
        whole = spent.sum()
        return spent / whole if whole > 0 else np.full(self.total.size, np.nan)


@dataclass(frozen=True, eq=False)
class Totals:
    """Parts are in order of their failures, most first. Some may have planned work only.

    The unnamed rest is last, and is called "".
    """

    names: tuple[str, ...]
    part: Integers
    """For each row of the fleet, its part if it counts as a failure, and otherwise -1."""
    amounts: dict[str, Amounts]
    """By `FAILURES`, and by `COST` and `DOWNTIME` where the failures have any."""
    cost: Floats
    """For each row that counts as a failure, its cost with that of the rows merged into it."""

    @property
    def failures(self) -> Integers:
        return self.amounts[FAILURES].recorded

    @cached_property
    def is_named(self) -> Flags:
        return np.array([bool(name) for name in self.names], bool)

    def ranking(self, measure: str) -> Integers:
        """The named parts, from the largest down."""
        order = np.argsort(-self.amounts[measure].whole, kind="stable")
        return order[self.is_named[order]]

    def listing(self, measure: str) -> list[int]:
        """The ranking, and then the unnamed rest."""
        return [*self.ranking(measure).tolist(), *np.flatnonzero(~self.is_named).tolist()]

    def total(self, measure: str, part: int) -> float | None:
        """None if it was recorded for none of the part's failures."""
        amounts = self.amounts.get(measure)
        return float(amounts.total[part]) if amounts and amounts.recorded[part] else None

    @property
    def planned_cost(self) -> Floats | None:
        return self.amounts[COST].planned if COST in self.amounts else None

    @property
    def main_measure(self) -> str:
        return next(name for name in (COST, DOWNTIME, FAILURES) if name in self.amounts)

    @cached_property
    def leading(self) -> Integers:
        """The named parts, by the largest share that each has of anything."""
        order = np.argsort(-np.max([each.share for each in self.amounts.values()], axis=0), kind="stable")
        return order[self.is_named[order]]


def measures_of(fleet: Fleet) -> tuple[str, ...]:
    return FAILURES, *(
        name for name in (COST, DOWNTIME) if np.nansum(numbers_of(fleet, name)[fleet.failed]) > 0
    )


def totals_by_part(named: Fleet, same_time: SameTime = "spread") -> Totals:
    """To merge, failures must be of one part as well as of one system and time."""
    rows = np.flatnonzero(named.failed)
    measures, spent = measures_of(named), np.nan_to_num(numbers_of(named, COST))
    jobs = np.flatnonzero(named.maintained & (spent != 0) & (COST in measures))
    names, position = coded(named.labels(PART)[np.append(rows, jobs)])
    position, of_job = position[: rows.size], position[rows.size :]
    first = occasion = np.arange(rows.size)
    if same_time == "merge":
        moment = np.cumsum(
            (np.diff(named.system[rows], prepend=0) != 0) | (np.diff(named.time[rows], prepend=0) != 0)
        )
        _, first, occasion = np.unique(moment * len(names) + position, return_index=True, return_inverse=True)
    counts = np.bincount(position[first], minlength=len(names))
    order = sorted(range(len(names)), key=lambda part: (not names[part], -counts[part], names[part]))
    position = np.argsort(order)[position]
    part = np.full(named.time.size, -1)
    part[rows[first]] = position[first]
    amounts = {FAILURES: Amounts(counts[order].astype(float), counts[order])}
    for name in measures[1:]:
        values = named.columns[name][rows]
        total = np.bincount(position, np.nan_to_num(values), len(names)).astype(float)
        known = np.bincount(occasion, ~np.isnan(values)) > 0
        planned = np.bincount(of_job, spent[jobs], len(names))[order].astype(float)
        recorded = np.bincount(position[first][known], minlength=len(names))
        amounts[name] = Amounts(total, recorded, planned if name == COST and jobs.size else None)
    cost = np.bincount(rows[first][occasion], spent[rows], part.size)
    return Totals(tuple(names[each] for each in order), part, amounts, cost.astype(float))


def replacements_by_part(named: Fleet, totals: Totals) -> dict[int, int]:
    """Planned ones too, for each named part whose replacements can be told from its repairs."""
    if ACTION not in named.columns:
        return {}
    parts, actions = named.columns[PART], named.columns[ACTION]
    replaced = Counter(parts[(named.failed | named.maintained) & (actions == REPLACEMENT)])
    untold = Counter(parts[named.failed & (actions == UNTOLD)])
    return {
        part: replaced[name]
        for part, name in enumerate(totals.names)
        if name and are_told(replaced[name], untold[name])
    }


def dearest_jobs(totals: Totals, share: float) -> tuple[int, float, list[str]]:
    """Of the dearest `share` of the failures: how many, their share of the cost, and their parts."""
    rows = np.flatnonzero(totals.part >= 0)
    costs = totals.cost[rows]
    dearest = np.argsort(-costs, kind="stable")[: round(share * rows.size)]
    by_part = np.bincount(totals.part[rows][dearest], costs[dearest], len(totals.names)) * totals.is_named
    parts = [totals.names[part] for part in np.argsort(-by_part, kind="stable") if by_part[part] > 0]
    return dearest.size, float(costs[dearest].sum() / costs.sum()), parts
