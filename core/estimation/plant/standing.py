"""Each asset against the others of its kind, over the same dates."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from core.estimation.calendar.timeline import Timeline, by_age, by_date
from core.estimation.investigation import Investigation, once
from core.estimation.nonparametric.evidence import Evidence
from core.estimation.plant.peers import AmongPeers, among_peers, kind_factors
from core.history.asset_kinds import AssetKinds, kinds_of
from core.history.fleet import Fleet
from core.history.same_time import SameTime, merged
from core.runtime.arrays import Floats, Integers

_BLOCKS = 24
_OWN_COURSE = 20.0
"""The failures in a block at which a kind's own course counts as much as the plant's."""
_MOST_TELLING = 10
"""In measuring bursts, no asset counts for more failures than this."""


@dataclass(frozen=True, eq=False)
class Blocks:
    """The history in equal blocks of time: a row for each asset and a column for each block."""

    edges: Floats
    dated: bool
    failures: Floats
    exposure: Floats

    @classmethod
    def of(cls, timeline: Timeline) -> Self:
        edges = np.linspace(timeline.first, timeline.last, _BLOCKS + 1)
        cells, size = timeline.cells(edges), timeline.fleet.system_count * _BLOCKS
        failures, exposure = (
            np.bincount(cells.system * _BLOCKS + cells.block, values, size).astype(float).reshape(-1, _BLOCKS)
            for values in (cells.failures, cells.exposure)
        )
        return cls(edges, timeline.dated, failures, exposure)

    def by_group(self, group: Integers) -> "Blocks":
        return Blocks(self.edges, self.dated, *(summed(it, group) for it in (self.failures, self.exposure)))

    def drift(self) -> tuple[Floats, Floats]:
        """For each row, how much later its failures lie than its exposure, and the Poisson variance."""
        place, counts = np.arange(_BLOCKS), self.failures.sum(axis=1)
        share = _shares(self.exposure)
        mean = share @ place
        return self.failures @ place - counts * mean, counts * np.maximum(share @ place**2 - mean**2, 0)


@dataclass(frozen=True, eq=False)
class Yardstick:
    """What makes the counts of a plant's assets comparable."""

    kinds: AssetKinds
    blocks: Blocks
    exposure: Floats
    """Each asset's, weighted by how busy its kind was at the time."""
    burst: float

    @classmethod
    def of(cls, fleet: Fleet, kinds: AssetKinds) -> Self:
        blocks = Blocks.of(by_date(fleet) or by_age(fleet))
        weighted = blocks.exposure * _courses(blocks.by_group(kinds.codes))[kinds.codes]
        exposure = weighted.sum(axis=1) if weighted.any() else np.ones(fleet.system_count)
        return cls(kinds, blocks, exposure, _burst(blocks.failures, _shares(weighted)))

    def compare(self, counts: Integers, burst: float | None = None) -> AmongPeers:
        """An asset without peers is as usual as can be told."""
        found = among_peers(counts, self.exposure, self.kinds.codes, burst or self.burst)
        compared = self.kinds.has_peers & (self.exposure > 0)
        score, tail = np.where(compared, found.score, 0), np.where(compared, found.tail, 1)
        return AmongPeers(found.usual, score, tail, found.spread)


@once
def yardstick_of(investigation: Investigation, same_time: SameTime) -> Yardstick | None:
    """None for a fleet of like machines."""
    kinds = kinds_of(investigation.fleet)
    return Yardstick.of(merged(investigation.fleet, same_time), kinds) if kinds.is_plant else None


def age_within_kinds(fleet: Fleet, kinds: AssetKinds) -> Evidence:
    """Whether the older assets of each kind fail more than the younger."""
    later, variance = (it.sum() for it in Blocks.of(by_age(fleet)).by_group(kinds.codes).drift())
    return Evidence.normal(later / np.sqrt(variance)) if variance > 0 else Evidence(reason="No ages differ.")


def false_discovery_rates(tails: Floats) -> Floats:
    """Benjamini and Hochberg's: if all down to this one are named, the share that are ordinary."""
    order = np.argsort(tails, kind="stable")
    rates = np.empty(tails.size)
    rates[order] = np.minimum.accumulate((tails[order] * tails.size / np.arange(1, tails.size + 1))[::-1])[
        ::-1
    ]
    return rates


def factors_of_kinds(fleet: Fleet) -> Floats | None:
    """For each system, its kind's rate over the plant's; None if there is one kind."""
    kinds = kinds_of(fleet)
    if not kinds.is_plant or kinds.count < 2 or not fleet.exposure:
        return None
    return kind_factors(fleet.failures_by_system, fleet.exposure_by_system, kinds.codes)


def summed(rows: Floats, group: Integers) -> Floats:
    width = rows.shape[1]
    places = (group[:, None] * width + np.arange(width)).ravel()
    return np.bincount(places, rows.ravel()).astype(float).reshape(-1, width)


def _shares(rows: Floats) -> Floats:
    shares: Floats = rows / np.maximum(rows.sum(axis=1, keepdims=True), 1e-300)
    return shares


def _courses(kinds: Blocks) -> Floats:
    """Each kind's rate in each block, over its mean: the plant's course, bent towards its own."""
    course = np.ones(_BLOCKS)
    for _ in range(3):
        rates = kinds.failures.sum(axis=1) / np.maximum(kinds.exposure @ course, 1e-300)
        course = (kinds.failures.sum(axis=0) + 1) / (rates @ kinds.exposure + 1)
    due = rates[:, None] * kinds.exposure * course
    courses: Floats = course * (kinds.failures + _OWN_COURSE) / (due + _OWN_COURSE)
    return courses


def _burst(failures: Floats, shares: Floats) -> float:
    """One more than the other failures that come with each: the pairs in one block, beyond chance."""
    counts, together = failures.sum(axis=1), np.sum(shares**2, axis=1)
    pairs = np.sum(failures * (failures - 1), axis=1) - counts * (counts - 1) * together
    weight = _MOST_TELLING / np.maximum(counts, _MOST_TELLING)
    return 1 + max(float(weight @ pairs) / (float(weight @ (counts * (1 - together))) + _MOST_TELLING), 0.0)
