"""What else could make a trend: the ways in which a log changes while the machines do not.

The history is read again without each in turn, and without those before it. Each system is still compared
with itself, now over blocks of dates.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.estimation.calendar.regression import StratifiedRateFit, fit_rates
from core.estimation.calendar.timeline import DAY, Cells, Timeline, ages_are_known, by_age, by_date
from core.estimation.nonparametric.battery import Rival, RivalOutcome
from core.estimation.nonparametric.repeats import find_repeats
from core.estimation.nonparametric.scatter import Scatter
from core.history.fleet import Fleet
from core.runtime.arrays import Flags, Floats, Integers

SHORTEST_LOG = 90 * DAY
"""In less, one shutdown, campaign or spell of weather passes for a trend."""
_BLOCKS, _EDGE_BLOCKS, _FEWEST_SPELLS = 24, 3, 3
_CLEAR_EITHER_WAY, _CLEAR, _LEANING = 1.96, 1.645, 1.0
"""Normal scores. Once the whole record has set the direction, the tests are one-sided."""
_MOST_OF_IT = 0.5
_NOTABLE_SCATTER = 0.05
_NOTABLE_REPEATS = 1.3


class _LogRateSlope(NamedTuple):
    """Of the log rate over the whole record. Positive in the direction of the claim."""

    size: float = 0.0
    error: float = math.inf
    score: float = 0.0
    poisson_score: float = 0.0


def try_trend(fleet: Fleet, direction: int, failures: Flags | Floats | None = None) -> RivalOutcome:
    """Of a rise (1), a fall (-1) or a level rate (0), in the rows as `failures` picks or weighs them."""
    dated = by_date(fleet)
    if any(doubt.kind == "open-orders" for doubt in fleet.provenance.doubts):
        return RivalOutcome(Rival.OPEN_ORDERS)
    known = ages_are_known(fleet)
    if dated and dated.last - dated.first < SHORTEST_LOG and not (known and not fleet.entry.any()):
        return RivalOutcome(Rival.SHORT_LOG)
    timeline = dated or by_age(fleet)
    if not direction or timeline.last <= timeline.first:
        return RivalOutcome()
    edges = np.union1d(np.linspace(timeline.first, timeline.last, _BLOCKS + 1), _doubted_days(timeline))
    counts = fleet.failures_by_row.astype(float) * (True if failures is None else failures)
    cells = timeline.cells(edges, counts)
    whole = _slope(cells, edges, direction)
    if dated and whole.score < _CLEAR_EITHER_WAY <= whole.poisson_score:
        return RivalOutcome(Rival.SLOW_SCATTER)
    weakened_by = None
    for rival, reading in _readings(timeline, edges, cells, counts, direction):
        left = _slope(reading, edges, direction)
        shrunk = left.size < _MOST_OF_IT * whole.size
        if left.score >= _CLEAR:
            weakened_by = weakened_by or (rival if shrunk else None)
        # In-service dates say who was there, so the rival must then prove itself. Otherwise the claim must.
        elif known and rival is not Rival.THIN_RECORDS:
            if shrunk and left.size + _CLEAR * left.error < whole.size:
                return RivalOutcome(rival)
        elif shrunk or left.score < _LEANING:
            return RivalOutcome(rival)
    return RivalOutcome(weakened_by=weakened_by)


def _readings(
    timeline: Timeline, edges: Floats, cells: Cells, counts: Floats, direction: int
) -> Iterator[tuple[Rival, Cells]]:
    """Missing records mimic a rise if they are missing at the start, and a fall if at the end."""
    fleet, middles = timeline.fleet, (edges[:-1] + edges[1:]) / 2
    kept = np.ones(cells.block.size, bool)
    if timeline.dated:
        for first, last in _doubted_days(timeline).reshape(-1, 2):
            kept &= ((middles < first) | (middles > last))[cells.block]
        if not kept.all():
            yield Rival.THIN_RECORDS, cells.take(kept)
        from_the_edge = np.abs(middles - edges[0 if direction > 0 else -1]) / (edges[-1] - edges[0])
        kept &= (from_the_edge > _EDGE_BLOCKS / _BLOCKS)[cells.block]
        yield Rival.EDGE, cells.take(kept)
    # A long silence may be a retirement even where there are only ages. A quiet youth is just youth.
    if direction < 0 or (timeline.dated and fleet.system_count > 1):
        # What follows a first record is still left to chance, so this choice makes no trend of its own.
        signs = (fleet.failures_by_row > 0) | fleet.maintained
        outermost = np.full(fleet.system_count, np.inf)
        blocks = direction * timeline.block_of(timeline.position[signs], edges)
        np.minimum.at(outermost, fleet.system[signs], blocks.astype(float))
        kept &= direction * cells.block > outermost[cells.system]
        yield Rival.PRESENCE, cells.take(kept)
    repeats = find_repeats(fleet, np.flatnonzero(fleet.failed & (counts > 0)))
    if repeats.rows.size > _NOTABLE_REPEATS * repeats.by_chance:
        counts = counts.copy()
        counts[repeats.rows] = 0
        yield Rival.REPEATS, timeline.cells(edges, counts).take(kept)


def _doubted_days(timeline: Timeline) -> Floats:
    """The start and the end of each spell in which records seem to be missing."""
    doubts = timeline.fleet.provenance.doubts if timeline.dated else ()
    days = np.array([(doubt.first, doubt.last) for doubt in doubts], "datetime64[s]").reshape(-1, 2)
    ends: Floats = np.clip(days.astype(float) + np.array([0, DAY]), timeline.first, timeline.last)
    return ends.ravel()


def _slope(cells: Cells, edges: Floats, direction: int) -> _LogRateSlope:
    cells = cells.take(np.bincount(cells.system, cells.failures)[cells.system] > 0)
    if not cells.block.size:
        return _LogRateSlope()
    along = (((edges[:-1] + edges[1:]) / 2 - edges[0]) / (edges[-1] - edges[0]))[cells.block]
    given = cells.failures, cells.exposure, cells.system, direction * along
    level, fit = fit_rates(*given, steps=0), fit_rates(*given)
    if level.information[0, 0] < 1e-9:
        return _LogRateSlope()
    scatter = _slow_scatter(fit, (along * _BLOCKS / 2).astype(np.intp))
    error = math.sqrt(scatter.burst / max(fit.information[0, 0], 1e-12))
    score = float(level.score[0]) / math.sqrt(level.information[0, 0])
    return _LogRateSlope(float(fit.coefficients[0]), error, score / math.sqrt(scatter.burst), score)


def _slow_scatter(fit: StratifiedRateFit, spell: Integers) -> Scatter:
    """The whole fleet's good and bad spells. Neighbours are compared, so a step counts for little."""
    due = np.bincount(spell, fit.fitted)
    due, residuals = due[due > 0], (np.bincount(spell, fit.observed) - due)[due > 0]
    if due.size < _FEWEST_SPELLS:
        return Scatter()
    # Successive differences overlap, which leaves two degrees of freedom in three.
    scatter = Scatter.of(np.diff(residuals), float(np.sum(due[1:] + due[:-1])), 2 * (due.size - 1) / 3)
    return scatter if scatter.is_beyond_chance(_NOTABLE_SCATTER) else Scatter()
