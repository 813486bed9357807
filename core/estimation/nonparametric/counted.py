"""What needs no model in counts by interval: their MCF, and how much they scatter."""

import numpy as np

from core.estimation.nonparametric.risk import running_total
from core.estimation.nonparametric.scatter import Scatter
from core.history.counts import intervals
from core.history.fleet import Fleet
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint

_MOST_CELLS, _FEWEST_AGES = 2_000_000, 20
_BLOCKS = 12


class CountedMean:
    """At each age, the mean of the watched systems' rates over their present intervals, added up.

    Where the systems share their intervals, this is the Nelson-Aalen estimate at the intervals' ends.
    """

    def __init__(self, fleet: Fleet):
        self._fleet, self._intervals = fleet, intervals(fleet)
        _, start, stop, failures = self._intervals
        self.edges, position = np.unique(np.append(start, stop), return_inverse=True)
        self._first, self._last = np.split(position, 2)
        self._rate = failures / (stop - start)
        self.at_risk: Integers = self._covering(np.ones(start.size)).round().astype(np.intp)
        """From each edge to the next."""
        self._per_system = np.diff(self.edges) / np.maximum(self.at_risk, 1) * (self.at_risk > 0)
        self._rise = np.maximum(self._covering(self._rate), 0) * self._per_system
        self.mean = running_total(self._rise)

    @property
    def expected(self) -> Floats:
        """For each system, the rise of the mean over its intervals."""
        rises = self.mean[self._last] - self.mean[self._first]
        return np.bincount(self._intervals.system, rises, self._fleet.system_count).astype(float)

    def variances(self) -> tuple[Integers, Floats]:
        """Lawless and Nadeau's, at the edges that end an interval; of very many, at a selection."""
        count, ends = self._fleet.system_count, np.unique(self._last)
        most = max(_MOST_CELLS // count, _FEWEST_AGES)
        ends = ends[np.linspace(0, ends.size - 1, min(most, ends.size)).round().astype(np.intp)]
        if count == 1:
            return ends, self.mean[ends]
        weight = running_total(self._per_system)
        average = running_total(self._rise / np.maximum(self.at_risk, 1))

        def gained(own: Integers | slice, edge: Integers) -> Floats:
            first = self._first[own]
            return self._rate[own] * (weight[edge] - weight[first]) - (average[edge] - average[first])

        checkpoint()
        system, complete = self._intervals.system, np.searchsorted(ends, self._last)
        whole = np.bincount(system * ends.size + complete, gained(slice(None), self._last), count * ends.size)
        residuals = whole.reshape(count, -1).cumsum(axis=1)
        begun = np.searchsorted(ends, self._first, side="right")
        own = np.repeat(np.arange(system.size), inside := complete - begun)
        place = begun[own] + np.arange(own.size) - (np.cumsum(inside) - inside)[own]
        residuals[system[own], place] += gained(own, ends[place])
        variance = np.sum(residuals**2, axis=0)
        return ends, np.where(variance > 1e-20 * self.mean[ends] ** 2, variance, 0.0)

    def _covering(self, amounts: Floats) -> Floats:
        size = self.edges.size
        return np.cumsum(np.bincount(self._first, amounts, size) - np.bincount(self._last, amounts, size))[
            :-1
        ]


def scatter_of_counts(fleet: Fleet) -> Scatter:
    """How many times more than Poisson counts these vary, and at least 1.

    Only neighbours are compared, so that a smooth trend counts for little: neighbouring intervals, and
    neighbouring twelfths of a long record, in which bad spells that outlast an interval show.
    """
    system, start, stop, failures = intervals(fleet)
    place = np.arange(system.size) - np.searchsorted(system, system)
    first = np.flatnonzero(place % np.maximum(np.bincount(system) // _BLOCKS, 1)[system] == 0)
    blocks = system[first], np.add.reduceat(stop - start, first), np.add.reduceat(failures, first)
    return (
        Scatter().at_least(_of_neighbours(system, stop - start, failures)).at_least(_of_neighbours(*blocks))
    )


def _of_neighbours(system: Integers, length: Floats, failures: Integers) -> Scatter:
    """Given their sum, two neighbouring Poisson counts of a system are binomial."""
    pairs = np.diff(system) == 0
    share, total = (length[:-1] / (length[:-1] + length[1:]))[pairs], (failures[:-1] + failures[1:])[pairs]
    return Scatter.of(failures[:-1][pairs] - total * share, float(total @ (share * (1 - share))))
