"""Whether cost or downtime is rising, and whether that is more jobs or larger ones.

A few jobs carry most of the total, so the very largest are capped, and the rest count in units of a typical
job: sums then scatter as counts do, and can be tested and tried against their rivals as failures are.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.estimation.assessment.rivals import try_trend
from core.estimation.calendar.regression import fit_rates
from core.estimation.calendar.timeline import DAY, YEAR, Timeline, by_date, months_of
from core.estimation.investigation import Investigation, once
from core.estimation.nonparametric.battery import RivalOutcome
from core.estimation.nonparametric.evidence import Evidence
from core.history.fleet import COST, DOWNTIME, numbers_of
from core.runtime.arrays import Floats, Integers

FEWEST_JOBS = 20
_BLOCKS, _CAPPED_SHARE, _FEWEST_CAPPED = 12, 0.01, 2
_NO_EVIDENCE = Evidence(0.0, 1.0, 1)


class Span(NamedTuple):
    """What was recorded between two dates."""

    start: float
    stop: float
    total: float
    failures: float
    jobs: float
    """The failures that have any of the amount."""
    in_service: float
    planned: float

    @property
    def for_each_system(self) -> float:
        return self.total / self.in_service if self.in_service else math.nan

    @property
    def each(self) -> float:
        return self.total / self.jobs if self.jobs else math.nan


@dataclass(frozen=True, eq=False)
class AmountTrend:
    amount: str
    timeline: Timeline
    evidence: Evidence
    direction: int
    """Of what the test shows, before the rivals: 1, -1, or 0 for nothing."""
    trial: RivalOutcome
    is_of_recording: bool
    """Whether it goes once missing amounts are filled in; without a trend, whether those could hide one."""
    by_count: bool
    by_size: bool
    """Whether the number of jobs, and their size, move the same way beyond chance."""
    earlier: Span
    later: Span

    @property
    def verdict(self) -> str:
        if self.trial.overruled_by or self.is_of_recording:
            return "unknown"
        return ("steady", "worse", "better")[self.direction]


@once
def amount_trends(investigation: Investigation, level: float) -> tuple[AmountTrend, ...]:
    """Of the failures' cost and downtime, where a dated log records enough of them."""
    timeline = by_date(investigation.fleet)
    if timeline is None or timeline.last <= timeline.first:
        return ()
    return tuple(filter(None, (_trend(timeline, amount, level) for amount in (COST, DOWNTIME))))


def spans_of(timeline: Timeline, amount: str, edges: Floats) -> list[Span]:
    fleet, counts = timeline.fleet, timeline.fleet.failures_by_row
    values = np.nan_to_num(numbers_of(fleet, amount), posinf=0, neginf=0)
    # The outer blocks are open, so two more take what lies beyond.
    outer = np.array([min(edges[0], timeline.first) - DAY, *edges, max(edges[-1], timeline.last) + DAY])
    each = values * (counts > 0), counts, counts * (values > 0), values * fleet.maintained
    total, failures, jobs, planned = (timeline.totals(it.astype(float), outer)[1:-1] for it in each)
    covered = np.maximum(np.diff(np.clip(edges, timeline.first, timeline.last)), 1)
    serving = timeline.spread(timeline.service, outer)[1:-1] / covered
    table = np.column_stack((edges[:-1], edges[1:], total, failures, jobs, serving, planned))
    return [Span(*row) for row in table.tolist()]


def _trend(timeline: Timeline, amount: str, level: float) -> AmountTrend | None:
    fleet, counts = timeline.fleet, timeline.fleet.failures_by_row
    values = np.maximum(np.nan_to_num(numbers_of(fleet, amount), posinf=0), 0) * (counts > 0)
    if (recorded := values[values > 0]).size < FEWEST_JOBS:
        return None
    capped = np.minimum(
        values, np.sort(recorded)[-1 - max(_FEWEST_CAPPED, int(_CAPPED_SHARE * recorded.size))]
    )
    capped /= capped.max()
    sizes = capped * capped.sum() / (capped**2 / np.maximum(counts, 1)).sum()
    edges = np.linspace(timeline.first, timeline.last, 2 * _BLOCKS + 1)
    block, jobs = timeline.block_of(timeline.position, edges), counts * (values > 0)

    def over_time(weights: Floats | Integers) -> Evidence:
        cells = timeline.cells(edges, weights)
        return _slope(cells.failures, cells.exposure, cells.system, cells.block)

    evidence = over_time(sizes)
    direction = evidence.direction if _is_clear(evidence, level) else 0

    earlier, later = _ends(timeline, amount, direction)
    # The few jobs that were capped may outweigh a trend in the rest.
    direction *= direction * (later.for_each_system - earlier.for_each_system) > 0
    fewer, more = sorted(
        span.jobs / span.failures if span.failures else math.nan for span in (earlier, later)
    )

    def agrees(other: Evidence) -> bool:
        return other.direction == direction and _is_clear(other, 2 * level - 1)

    has = jobs > 0
    recorded_share = np.bincount(block, jobs) / np.maximum(np.bincount(block, counts), 1)
    mean = np.bincount(block, sizes) / np.maximum(np.bincount(block, jobs), 1)
    mean = np.where(recorded_share > 0, mean, sizes.sum() / jobs.sum())
    filled = np.where(has, sizes, counts * mean[block])
    return AmountTrend(
        amount,
        timeline,
        evidence,
        direction,
        try_trend(fleet, direction, sizes / np.maximum(counts, 1)),
        not agrees(over_time(filled)) if direction else fewer < more / 2,
        agrees(over_time(counts)),
        agrees(_slope(sizes[has], jobs[has].astype(float), fleet.system[has], block[has])),
        earlier,
        later,
    )


def _is_clear(evidence: Evidence, level: float) -> bool:
    return evidence.p_value is not None and evidence.p_value < 1 - level


def _slope(amounts: Floats, exposure: Floats, system: Integers, block: Integers) -> Evidence:
    """A score test within systems, against the scatter of the whole fleet's totals about the trend."""
    kept = np.bincount(system, amounts)[system] > 0
    if not kept.any():
        return _NO_EVIDENCE
    given = amounts[kept], exposure[kept], system[kept], block[kept] / (2 * _BLOCKS)
    steady = fit_rates(*given, steps=0)
    if (
        steady.information[0, 0] < 1e-9
        or (scatter := fit_rates(*given).scatter(block[kept] // 2)).freedom < 1
    ):
        return _NO_EVIDENCE
    return scatter.evidence(float(steady.score[0]) / math.sqrt(steady.information[0, 0]))


def _ends(timeline: Timeline, amount: str, direction: int) -> tuple[Span, Span]:
    """The first and the last sound calendar year, unless they belie the trend; or else the two halves."""
    years = [
        span
        for span in spans_of(timeline, amount, months_of(timeline, 12))
        if span.start >= timeline.first - YEAR / 50
        and span.stop <= timeline.last + YEAR / 50
        and span.in_service
    ]
    for doubt in timeline.fleet.provenance.doubts:
        first, last = np.array([doubt.first, doubt.last], "datetime64[s]").astype(float)
        years = [span for span in years if span.stop <= first or span.start > last]
    if len(years) > 1:
        change = years[-1].for_each_system - years[0].for_each_system
        if direction * change > 0:
            return years[0], years[-1]
    earlier, later = spans_of(timeline, amount, np.linspace(timeline.first, timeline.last + 1, 3))
    return earlier, later
