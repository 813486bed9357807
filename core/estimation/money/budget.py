"""A forecast's cost, divided among kinds, assets and parts, with the planned work beside it."""

from dataclasses import dataclass

import numpy as np

from core.estimation.calendar.timeline import YEAR
from core.estimation.forecasting.forecast import Forecast
from core.estimation.forecasting.outlook import quantiles
from core.history.asset_kinds import kinds_of
from core.history.fleet import COST, PART, Fleet, numbers_of
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint
from core.runtime.texts import coded

_MOST_RUNS, _MOST_DRAWS, _RING = 1000, 1_000_000, 100_000
_HALF_LIFE_YEARS, _YEARS_IF_UNKNOWN = 1.5, 4
_PRIOR_JOBS = {"kind": 10.0, "asset": 20.0, "part": 5.0}
"""The jobs at the wider mean that a group's own mean cost is mixed with."""
_OWN_DOUBT = 0.25
"""The standard deviation of the log of a group's cost, beyond what is known of the whole and of its jobs."""


@dataclass(frozen=True, eq=False)
class Division:
    """Each array has a value for each of `names`. Expected values add up to the forecast's; limits do not."""

    names: tuple[str, ...]
    failures: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    planned: Floats


class Budget:
    """Of a forecast that has costs and systems in service. `named` is its fleet, with the parts named."""

    def __init__(self, forecast: Forecast, named: Fleet):
        assert forecast.costs is not None
        self._forecast, self._each, self._named = forecast, forecast.costs.each, named
        service, fleet = forecast.basis.service, forecast.fleet
        self._systems, self._kinds = service.systems, kinds_of(fleet)
        year = YEAR / service.pace if service.pace else float(fleet.end.max()) / _YEARS_IF_UNKNOWN
        now, fading = named.end + service.lag, np.log(2) / (_HALF_LIFE_YEARS * year)

        def weight(system: Integers, age: Floats) -> Floats:
            weights: Floats = np.exp(-fading * (now[system] - age))
            return weights

        recency, self._cost = weight(named.system, named.time), numbers_of(named, COST)
        self._failed = recency * named.failures_by_row
        # A price that the user typed is the same for all.
        self._priced = self._failed * np.isfinite(self._cost) * bool(forecast.costs.recorded)
        self._paid = np.maximum(np.nan_to_num(self._cost), 0) / np.maximum(named.failures_by_row, 1)
        system, start, stop = named.windows
        seen = np.bincount(
            system, (weight(system, stop) - weight(system, start)) / fading, named.system_count
        )
        ahead = forecast.horizon * ~fleet.retired / np.maximum(seen, 0.1 * min(year, seen.max()))
        self._planned = np.nan_to_num(self._cost) * named.maintained * recency * ahead[named.system]
        self._random = np.random.default_rng((forecast.settings.seed, 2))
        kind, mean = self._kinds.codes, self._mean_paid
        of_kinds = self._prices(kind[named.system], np.full(self._kinds.count, mean), "kind")
        self._asset_prices = self._prices(named.system, of_kinds[kind], "asset")

    @property
    def planned(self) -> float:
        """At each system's recent pace."""
        return float(self._planned.sum())

    def by_asset(self) -> Division:
        return self._of_systems(
            tuple(self._named.names[it] for it in self._systems), np.arange(self._systems.size)
        )

    def by_kind(self) -> Division | None:
        present, group = np.unique(self._kinds.codes[self._systems], return_inverse=True)
        return (
            self._of_systems(tuple(self._kinds.names[it] for it in present), group)
            if present.size > 1
            else None
        )

    def by_part(self) -> Division | None:
        """By each part's recent share of the failures on the systems in service."""
        named = self._named
        if PART not in named.columns:
            return None
        names, part = coded(named.labels(PART))
        recent = self._failed * ~self._forecast.fleet.retired[named.system]
        jobs, planned = (np.bincount(part, it, len(names)).astype(float) for it in (recent, self._planned))
        kept = (jobs > 0) | (planned > 0)
        if np.count_nonzero(kept) < 2 or not jobs.any():
            return None
        prices = self._prices(part, np.full(len(names), self._mean_paid), "part")
        totals = self._random.permutation(self._forecast.outlook.totals)[: self._runs(len(names))]
        totals = totals[np.isfinite(totals)]
        shares = self._random.gamma(jobs[kept] + 1e-9, size=(totals.size, np.count_nonzero(kept))) + 1e-300
        counts = self._random.poisson(totals[:, None] * shares / shares.sum(axis=1, keepdims=True))
        failures = self._forecast.failures.expected * jobs[kept] / jobs.sum()
        names_kept = tuple(name for name, keep in zip(names, kept.tolist(), strict=True) if keep)
        cost = failures * prices[kept]
        return self._division(names_kept, failures, cost, counts, prices[part], planned[kept])

    @property
    def _mean_paid(self) -> float:
        paid = float(self._priced @ self._paid)
        return paid / float(self._priced.sum()) if paid > 0 else 1.0

    def _prices(self, group: Integers, wider: Floats, what: str) -> Floats:
        paid, jobs = (np.bincount(group, it, wider.size) for it in (self._priced * self._paid, self._priced))
        prices: Floats = (paid + _PRIOR_JOBS[what] * wider) / (jobs + _PRIOR_JOBS[what])
        return prices

    def _runs(self, groups: int) -> int:
        return int(np.clip(_MOST_DRAWS // groups, 200, _MOST_RUNS))

    def _of_systems(self, names: tuple[str, ...], group: Integers) -> Division:
        outlook, systems = self._forecast.outlook, self._systems
        runs = self._random.permutation(len(outlook.by_system))[: self._runs(len(names))]
        order = np.argsort(group, kind="stable")
        firsts = np.flatnonzero(np.diff(group[order], prepend=-1))
        counts = np.add.reduceat(outlook.by_system[runs][:, order], firsts, axis=1)
        expected = outlook.expected_by_system
        own = np.bincount(self._named.system, self._planned, self._named.system_count)[systems]
        each = expected, expected * self._asset_prices[systems], own
        failures, cost, planned = (np.bincount(group, it).astype(float) for it in each)
        counts = counts[np.isfinite(counts).all(axis=1)].astype(np.intp)
        return self._division(names, failures, cost, counts, self._asset_prices[self._named.system], planned)

    def _division(
        self,
        names: tuple[str, ...],
        failures: Floats,
        cost: Floats,
        counts: Integers,
        of_row: Floats,
        planned: Floats,
    ) -> Division:
        """Each run of each group pays for a stretch of a ring of costs, as multiples of their means."""
        checkpoint()
        forecast, random = self._forecast, self._random
        assert forecast.costs is not None
        cost = cost * self._each * failures.sum() / max(float(cost.sum()), 1e-300)
        paid = counts * cost / np.maximum(failures, 1e-300)
        if self._priced @ self._paid > 0:
            ring = np.append(
                0, random.choice(self._paid / of_row, _RING, p=self._priced / self._priced.sum()).cumsum()
            )
            ring *= _RING / ring[-1]
            starts = random.integers(0, _RING, counts.shape)
            laps, places = np.divmod(starts + counts, _RING)
            paid *= (laps * _RING + ring[places] - ring[starts]) / np.maximum(counts, 1)
        if forecast.costs.drift:
            paid *= forecast.costs.drift.factors(forecast.horizon, len(counts), random)[:, None]
            paid *= random.lognormal(0, _OWN_DOUBT * (len(names) > 1), counts.shape)
        tail = (1 - forecast.settings.level) / 2
        lower, upper = quantiles(paid, (tail, 1 - tail))
        return Division(names, failures, cost, lower, upper, planned)
