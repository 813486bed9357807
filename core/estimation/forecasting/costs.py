"""What the failures to come will cost. A few failures carry most of it, so recorded costs are resampled."""

from dataclasses import astuple, dataclass

import numpy as np

from core.estimation.forecasting.outlook import Outlook, Prediction, quantiles
from core.estimation.prediction.practice import recorded_costs
from core.history.fleet import COST, Fleet
from core.runtime.arrays import Floats
from core.runtime.progress import checkpoint

_MOST_LOTS, _WORK, _LONGEST_DRAW = 500, 4_000_000, 20_000


@dataclass(frozen=True, eq=False)
class Costs:
    each: float
    """The mean cost of a failure."""
    recorded: int
    """How many recorded costs that rests on; 0 if the user gave it."""
    by_period: Floats
    """For each run."""
    total: Prediction


def given_costs(each: float, outlook: Outlook, failures: Prediction) -> Costs:
    return Costs(each, 0, each * outlook.by_period, Prediction(*(each * it for it in astuple(failures))))


def resampled_costs(
    fleet: Fleet, outlook: Outlook, failures: Prediction, level: float, seed: int
) -> Costs | None:
    """Each lot of runs draws from its own resample of the records, as their mean is uncertain too."""
    known, random = _of_each_failure(fleet), np.random.default_rng((seed, 1))
    if not known.size or known.mean() <= 0:
        return None
    finite = np.isfinite(outlook.by_period)
    reached = np.pad(np.where(finite, outlook.by_period, 0).cumsum(axis=1), ((0, 0), (1, 0)))
    by_period = np.empty(finite.shape)
    lots = np.clip(_WORK // max(known.size, min(reached[:, -1].mean() * 10, _LONGEST_DRAW)), 50, _MOST_LOTS)
    for runs in np.array_split(random.permutation(outlook.runs), min(int(lots), outlook.runs)):
        checkpoint()
        # Each run pays for a stretch of one long ring of costs.
        size = int(np.clip(reached[runs, -1].sum(), 1, max(_LONGEST_DRAW, 4 * known.size)))
        ring = np.append(0, random.choice(random.choice(known, known.size), size).cumsum())
        starts = np.cumsum(reached[runs, -1]) - reached[runs, -1]
        laps, place = np.divmod(starts[:, None] + reached[runs], size)
        by_period[runs] = np.diff(laps * ring[-1] + ring[place.astype(np.intp)])
    by_period[~finite], each, tail = np.inf, float(known.mean()), (1 - level) / 2
    limits = quantiles(by_period.sum(axis=1), (0.5, tail, 1 - tail)).tolist()
    return Costs(each, known.size, by_period, Prediction(each * failures.expected, *limits))


def _of_each_failure(fleet: Fleet) -> Floats:
    """The failures of an interval of counts share its cost. Sorted, so that names and order do not matter."""
    rows = fleet.failures_by_row > 0
    if not (costs := recorded_costs(fleet, rows)).size:
        return costs
    counts = fleet.failures_by_row[rows & np.isfinite(fleet.columns[COST])]
    return np.sort(np.repeat(costs / counts, counts))
