"""The interval of least cost for one kind of work, from how systems age and what things cost."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.estimation.overhaul.ageing import WEAKEST_PM, Ageing, Costing
from core.estimation.overhaul.curve import CostCurve
from core.estimation.overhaul.cycles import Cycles
from core.estimation.overhaul.discounting import annuity
from core.estimation.prediction.draws import Draws
from core.runtime.arrays import Flags, Floats
from core.runtime.errors import InputError
from core.runtime.progress import steps
from core.runtime.requirements import require_positive

_LARGEST_RATIO = 1e9
_NOISE = 0.01
_NODES = 26
_PILOT_SYSTEMS = 100
_MOST_SIMULATED = 400
"""Of the plausible sets of values."""
_WORK = 4e6
_LEVEL_RATE = 0.03


@dataclass(frozen=True)
class Prices:
    pm_cost: float
    failure_cost: float
    discount: float = 0.0
    """For each unit of age."""

    def __post_init__(self) -> None:
        require_positive("The cost of an overhaul", self.pm_cost)
        require_positive("The cost of a failure", self.failure_cost)
        if not 1 / _LARGEST_RATIO <= self.pm_cost / self.failure_cost <= _LARGEST_RATIO:
            raise InputError("The two costs are over a billion times apart. Give both in the same currency.")


@dataclass(frozen=True, eq=False)
class Policies:
    """What each interval would cost, and none at all."""

    curve: CostCurve | None
    """None where the work does next to nothing."""
    optima: Floats
    """The best interval under each plausible set of values; infinite where overhauls do not pay."""
    without: float | None
    """The cost rate of running to failure."""
    without_settles: bool
    """Whether that is for the long run. If not, it is for a life as long as the oldest system's."""


def cost_policies(ageing: Ageing, prices: Prices, *, today: float | None = None, seed: int = 0) -> Policies:
    """The curve reaches `today`, an interval to compare with."""
    planner = _Planner(ageing, prices, seed)
    without, settles = planner.running_to_failure()
    rough = planner.rough_curve()
    if not rough.is_known:
        under = f"“{ageing.fit.label}”" if ageing.fit else "these values"
        raise InputError(f"Under {under} the failures come too fast for any interval to be costed.")
    curve = None if planner.is_futile(planner.estimate)[0] else planner.fine_curve(rough, today)
    return Policies(curve, planner.optima(curve or rough), without, settles)


class _Planner:
    def __init__(self, ageing: Ageing, prices: Prices, seed: int):
        self._ageing, self._prices, self._seed, self._life = ageing, prices, seed, ageing.life
        self.estimate, self.costing = ageing.estimate, ageing.costing
        # The best interval has about pm_cost/(failure_cost (shape - 1)) failures in it.
        events = min(300 + 40 * prices.pm_cost / prices.failure_cost, 2_000)
        events *= 1 if self.costing is Costing.RENEWAL else 4
        self._work = _WORK / min(ageing.model.cost, 4) ** 1.5 / (3 if prices.discount else 1)
        self._cycles = Cycles(ageing, seed, int(events), prices.discount)
        self._other_jobs = sum(1 / interval for interval in (ageing.alongside or {}).values())
        """In a unit of time."""

    def is_futile(self, draws: Draws) -> Flags:
        if self.costing is Costing.LONG_RUN:
            return draws.values[self._ageing.effect] > WEAKEST_PM
        return np.zeros(len(draws), bool)

    def running_to_failure(self) -> tuple[float | None, bool]:
        ages, fit, discount = self._life * 2.0 ** np.arange(-12, 4), self._ageing.fit, self._prices.discount
        seen = int(fit.problem.sample.fleet.failures_by_system.max()) if fit else 0
        most = min(300 + 2 * seen + int(self._other_jobs * ages[-1]), 2_000)
        expected = replace(self._cycles, most_events=most).from_new(self.estimate, ages, 4 * _PILOT_SYSTEMS)
        failures, whole, worth = (part[0] for part in expected)
        rates, cost = (np.diff(failures) / np.diff(ages))[whole[1:]], self._prices.failure_cost
        if (
            rates.size > 1
            and abs(rates[-1] - rates[-2]) < (1e-4 if self._cycles.is_exact else _LEVEL_RATE) * rates[-1]
        ):
            # The failures up to the last age that was reached, then the settled rate for ever.
            later = rates[-1] * math.exp(-discount * ages[whole][-1])
            return float(cost * (discount * worth[whole][-1] + later)), True
        at_life = (ages == self._life) & whole
        return (
            cost * (worth / annuity(ages, discount))[at_life].item() if fit and at_life.any() else None
        ), False

    def rough_curve(self) -> CostCurve:
        """Over every interval that could matter."""
        doublings = 14 if self._cycles.is_exact else 0 if self.costing is Costing.LIFE else 4
        nodes = self._life * 2.0 ** np.arange(-8 if self.costing is Costing.LIFE else -40, doublings + 1)
        return self._curves(self.estimate, nodes, _PILOT_SYSTEMS)[0]

    def fine_curve(self, rough: CostCurve, today: float | None) -> CostCurve:
        # No interval can be best whose overhauls alone cost more than the least cost.
        repaid, discount = self._prices.pm_cost / rough.rates.min(), self._prices.discount
        repaid = math.log1p(discount * repaid) / discount if discount else repaid
        shortest = min(repaid, self._life, today or math.inf) / 4
        shortest, longest = max(shortest, rough.intervals[0]), min(4 * rough.intervals[-1], rough.nodes[-1])
        if not self._cycles.is_exact and math.isfinite(rough.best):
            longest = min(longest, max(16 * rough.best, 1.5 * (today or 0)))
        nodes = np.geomspace(shortest, longest, 400 if self._cycles.is_exact else 2 * _NODES)
        systems = int(np.clip(self._work / self._events(rough, nodes), _PILOT_SYSTEMS, 8_000))
        fine = self._curves(self.estimate, nodes, systems)[0]
        return fine if fine.is_known else rough

    def optima(self, curve: CostCurve) -> Floats:
        exact, random = self._cycles.is_exact, np.random.default_rng(self._seed)
        draws = self._ageing.plausible(1_000 if exact else _MOST_SIMULATED, random)
        if len(draws) == 1:
            return np.array([math.inf if self.is_futile(draws)[0] else curve.best])
        shortest = max(curve.nodes[0] / 2, self._life * 1e-3 if math.isinf(curve.best) else 0)
        nodes = np.geomspace(
            min(shortest, curve.nodes[-1] / 50), curve.nodes[-1], 3 * _NODES if exact else _NODES
        )
        affordable = 2 * self._work / self._events(curve, nodes)
        if not exact:
            draws = draws[: int(np.clip(affordable / 40, 80, _MOST_SIMULATED))]
        systems, best = int(np.clip(affordable / len(draws), 10, 200)), np.full(len(draws), np.inf)
        useful = np.flatnonzero(~self.is_futile(draws))
        lots = np.array_split(useful, 8 if useful.size >= 8 else 1) if useful.size else []
        for lot in steps(lots, "Finding limits for the interval"):
            best[lot] = [item.best for item in self._curves(draws[lot], nodes, systems)]
        return best

    def _curves(self, draws: Draws, nodes: Floats, systems: int) -> list[CostCurve]:
        if not self._ageing.model.feels_failures:
            systems = min(systems, _PILOT_SYSTEMS if self._other_jobs else 1)
        if self.costing is Costing.RENEWAL:
            expected = self._cycles.from_new(draws, nodes, systems)
        elif self.costing is Costing.LONG_RUN:
            expected = self._cycles.settled(draws, nodes, systems)
        else:
            expected = self._cycles.over_life(draws, nodes, systems)
        prices = self._prices
        noise = 1e-9 if self._cycles.is_exact and not prices.discount else _NOISE
        return [
            CostCurve(
                nodes, failures, whole, worth, prices.pm_cost, prices.failure_cost, noise, prices.discount
            )
            for failures, whole, worth in zip(*expected, strict=True)
        ]

    def _events(self, curve: CostCurve, nodes: Floats) -> float:
        """About how many it takes to follow one system for all these intervals."""
        failures = np.interp(nodes, curve.nodes, np.maximum.accumulate(curve.failures))
        events = 1 + self._other_jobs * nodes + failures * self._ageing.model.feels_failures
        if self.costing is Costing.RENEWAL:
            return float(min(events[-1] + nodes.size, self._cycles.most_events))
        left = min(self._ageing.process.values[self._ageing.effect], 1.0)
        cycles = self._life / nodes if self.costing is Costing.LIFE else 6 / (1.03 - left)
        return float(np.minimum(cycles * events, self._cycles.most_events).sum())
