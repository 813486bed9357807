"""The overhaul interval of least cost, with limits and with what it saves."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Literal

import numpy as np

from core.estimation.assessment.choice import ModelChoice, chosen_fit, chosen_fleet
from core.estimation.assessment.story import story_of, told_model
from core.estimation.inference.fitted import IntensityFit
from core.estimation.investigation import Investigation, once
from core.estimation.models.stretches import Stretches
from core.estimation.overhaul.curve import CostCurve
from core.estimation.overhaul.cycles import WEAKEST_PM, Cycles
from core.estimation.prediction.draws import Draws, plausible_values, the_estimate
from core.estimation.prediction.practice import usual_cost, usual_pm_interval
from core.estimation.prediction.usable import is_usable, usable_fit
from core.history.fleet import Fleet
from core.history.same_time import merged
from core.runtime.arrays import Flags, Floats
from core.runtime.errors import InputError
from core.runtime.progress import steps
from core.runtime.requirements import require_positive

_LARGEST_RATIO = 1e9
FAR = 1.5
_OPEN = 0.25
"""With this chance that overhauls pay, the best fit alone must not decide against them."""
_NOISE = 0.01
_NODES = 26
_PILOT_SYSTEMS = 100
_WORK = 4e6
_LEVEL_RATE = 0.03


@dataclass(frozen=True)
class OverhaulSettings(ModelChoice):
    pm_cost: float | None = None
    failure_cost: float | None = None
    """Either cost, if None, is the mean of those recorded."""
    pm_interval: float | None = None
    """Today's, to compare with. None takes it from the data."""


class Costing(Enum):
    RENEWAL = auto()
    """An overhaul makes a system new, so one cycle tells all."""
    LONG_RUN = auto()
    """It leaves a share of the age, and the cycles settle."""
    LIFE = auto()
    """It leaves a share of the intensity. The cycles then never settle, so a life is costed."""


@dataclass(frozen=True, eq=False)
class Plan:
    fleet: Fleet
    fit: IntensityFit
    settings: OverhaulSettings
    costing: Costing
    pm_cost: float
    failure_cost: float
    curve: CostCurve | None
    """None where preventive work does next to nothing."""
    optima: Floats
    """The best interval under each plausible set of values; infinite where overhauls do not pay."""
    today: float | None
    without: float | None
    """The cost rate of running to failure."""
    without_settles: bool
    """Whether that is for the long run. If not, it is for a life as long as the oldest system's."""
    undecided: bool
    """Whether a constant rate was taken only because the data neither shows wear nor rules it out."""

    @property
    def verdict(self) -> Literal["pays", "does-not-pay", "unknown"]:
        if self.pays:
            return "unknown" if self.is_far or math.isinf(self.limits[1]) else "pays"
        return "unknown" if self.undecided or self.chance_of_paying > _OPEN else "does-not-pay"

    @property
    def oldest_seen(self) -> float:
        """The longest that a system ran without work that the model takes to set it back."""
        return float(
            Stretches.of(self.fleet, "none" if self.fit.pm_effect == "none" else "renewal").stop.max()
        )

    @property
    def is_far(self) -> bool:
        return self.pays and self.interval > FAR * self.oldest_seen

    @property
    def interval(self) -> float:
        return self.curve.best if self.curve else math.inf

    @property
    def pays(self) -> bool:
        return math.isfinite(self.interval)

    @property
    def cost_rate(self) -> float | None:
        """At the best interval, or of running to failure if there is none."""
        return self.rate_at(self.interval) if self.pays else self.without

    @property
    def chance_of_paying(self) -> float:
        return float(np.isfinite(self.optima).mean())

    @property
    def limits(self) -> tuple[float, float]:
        tail = (1 - self.settings.level) / 2
        lower, upper = np.quantile(self.optima, (tail, 1 - tail), method="inverted_cdf").tolist()
        return min(lower, self.interval), max(upper, self.interval)

    def rate_at(self, interval: float | None) -> float | None:
        return self.curve.rate_at(interval) if self.curve and interval else None

    def saving(self, rate: float | None) -> float | None:
        """The share of `rate` that the plan saves."""
        return None if not rate or self.cost_rate is None else 1 - self.cost_rate / rate


@once
def make_plan(investigation: Investigation, settings: OverhaulSettings) -> Plan:
    require_positive("Today's interval", settings.pm_interval)
    fleet = merged(chosen_fleet(investigation, settings), settings.same_time)
    pm_cost, failure_cost = _costs(fleet, settings)
    story = story_of(investigation, settings) if settings.model is None else None
    # Work that shows no effect is no overhaul, so neither its cost nor its interval is that of one.
    mere_services = story is not None and not story.work_helps
    if story and story.wears and mere_services and not settings.pm_cost:
        raise InputError(
            "Give the cost of an overhaul. The recorded preventive work shows no effect, so its cost is "
            "not that of work which makes a system new."
        )
    told = told_model(investigation, settings)
    fit = usable_fit(investigation, told if is_usable(chosen_fit(investigation, told)) else settings)
    undecided = story is not None and not (story.wears or story.wear_is_ruled_out)
    planner = _Planner(fit, pm_cost, failure_cost, settings.seed)
    today = settings.pm_interval or (None if mere_services else usual_pm_interval(fleet))
    without, settles = planner.running_to_failure()
    rough = planner.rough_curve()
    if not rough.is_known:
        raise InputError(f"Under “{fit.label}” the failures come too fast for any interval to be costed.")
    curve = None if planner.is_futile(planner.estimate)[0] else planner.fine_curve(rough, today)
    optima = planner.optima(curve or rough)
    return Plan(
        fleet,
        fit,
        settings,
        planner.costing,
        pm_cost,
        failure_cost,
        curve,
        optima,
        today,
        without,
        settles,
        undecided,
    )


def _costs(fleet: Fleet, settings: OverhaulSettings) -> tuple[float, float]:
    require_positive("The cost of an overhaul", settings.pm_cost)
    require_positive("The cost of a failure", settings.failure_cost)
    pm_cost = settings.pm_cost or usual_cost(fleet, fleet.maintained)
    failure_cost = settings.failure_cost or usual_cost(fleet, fleet.failed)
    if pm_cost is None or failure_cost is None:
        missing = [
            what for what, cost in (("an overhaul", pm_cost), ("a failure", failure_cost)) if cost is None
        ]
        raise InputError(f"Give the cost of {' and of '.join(missing)}: the data does not record it.")
    if not 1 / _LARGEST_RATIO <= pm_cost / failure_cost <= _LARGEST_RATIO:
        raise InputError("The two costs are over a billion times apart. Give both in the same currency.")
    return pm_cost, failure_cost


class _Planner:
    def __init__(self, fit: IntensityFit, pm_cost: float, failure_cost: float, seed: int):
        self._fit, self._costs, self._seed = fit, (pm_cost, failure_cost), seed
        self.estimate, model = the_estimate(fit), fit.problem.model
        self._life = float(fit.problem.sample.fleet.end.max())
        self.costing = Costing.RENEWAL
        if fit.pm_effect == "estimated":
            ages = model.virtual_age(model.fresh(1), fit.values, np.zeros(1)) is not None
            self.costing = Costing.LONG_RUN if ages else Costing.LIFE
        # The best interval has about pm_cost/(failure_cost (shape - 1)) failures in it.
        events = min(300 + 40 * pm_cost / failure_cost, 2_000) * (1 if self.costing is Costing.RENEWAL else 4)
        self._work = _WORK / min(model.cost, 4) ** 1.5
        self._cycles = Cycles(fit, seed, int(events))

    def is_futile(self, draws: Draws) -> Flags:
        if self.costing is Costing.LONG_RUN:
            return draws.values["theta_pm"] > WEAKEST_PM
        return np.zeros(len(draws), bool)

    def running_to_failure(self) -> tuple[float | None, bool]:
        ages = self._life * 2.0 ** np.arange(-12, 4)
        seen = int(self._fit.problem.sample.fleet.failures_by_system.max())
        cycles = replace(self._cycles, most_events=min(300 + 2 * seen, 2_000))
        failures, whole = (part[0] for part in cycles.from_new(self.estimate, ages, 4 * _PILOT_SYSTEMS))
        rates = (self._costs[1] * np.diff(failures) / np.diff(ages))[whole[1:]]
        if (
            rates.size > 1
            and abs(rates[-1] - rates[-2]) < (1e-4 if self._cycles.is_exact else _LEVEL_RATE) * rates[-1]
        ):
            return float(rates[-1]), True
        at_life = ages == self._life
        return (self._costs[1] * failures[at_life].item() / self._life if whole[at_life] else None), False

    def rough_curve(self) -> CostCurve:
        """Over every interval that could matter."""
        doublings = 14 if self._cycles.is_exact else 0 if self.costing is Costing.LIFE else 4
        nodes = self._life * 2.0 ** np.arange(-8 if self.costing is Costing.LIFE else -40, doublings + 1)
        return self._curves(self.estimate, nodes, _PILOT_SYSTEMS)[0]

    def fine_curve(self, rough: CostCurve, today: float | None) -> CostCurve:
        # No interval can be best whose overhauls alone cost more than the least cost.
        shortest = min(self._costs[0] / rough.rates.min(), self._life, today or math.inf) / 4
        shortest, longest = max(shortest, rough.intervals[0]), min(4 * rough.intervals[-1], rough.nodes[-1])
        if not self._cycles.is_exact and math.isfinite(rough.best):
            longest = min(longest, max(16 * rough.best, 1.5 * (today or 0)))
        nodes = np.geomspace(shortest, longest, 400 if self._cycles.is_exact else 2 * _NODES)
        systems = int(np.clip(self._work / self._events(rough, nodes), _PILOT_SYSTEMS, 8_000))
        fine = self._curves(self.estimate, nodes, systems)[0]
        return fine if fine.is_known else rough

    def optima(self, curve: CostCurve) -> Floats:
        exact, random = self._cycles.is_exact, np.random.default_rng(self._seed)
        draws = plausible_values(self._fit, 1_000, random)
        if len(draws) == 1:
            return np.array([math.inf if self.is_futile(draws)[0] else curve.best])
        shortest = max(curve.nodes[0] / 2, self._life * 1e-3 if math.isinf(curve.best) else 0)
        nodes = np.geomspace(
            min(shortest, curve.nodes[-1] / 50), curve.nodes[-1], 3 * _NODES if exact else _NODES
        )
        affordable = 2 * self._work / self._events(curve, nodes)
        if not exact:
            draws = draws[: int(np.clip(affordable / 40, 80, 400))]
        systems, best = int(np.clip(affordable / len(draws), 10, 200)), np.full(len(draws), np.inf)
        useful = np.flatnonzero(~self.is_futile(draws))
        lots = np.array_split(useful, 8 if useful.size >= 8 else 1) if useful.size else []
        for lot in steps(lots, "Finding limits for the interval"):
            best[lot] = [item.best for item in self._curves(draws[lot], nodes, systems)]
        return best

    def _curves(self, draws: Draws, nodes: Floats, systems: int) -> list[CostCurve]:
        if self.costing is Costing.RENEWAL:
            expected = self._cycles.from_new(draws, nodes, systems)
        elif self.costing is Costing.LONG_RUN:
            expected = self._cycles.settled(draws, nodes, systems)
        else:
            expected = self._cycles.over_life(draws, nodes, systems, self._life)
        noise = 1e-9 if self._cycles.is_exact else _NOISE
        return [CostCurve(nodes, *row, *self._costs, noise) for row in zip(*expected, strict=True)]

    def _events(self, curve: CostCurve, nodes: Floats) -> float:
        """About how many it takes to follow one system for all these intervals."""
        events = 1 + np.interp(nodes, curve.nodes, np.maximum.accumulate(curve.failures))
        if self.costing is Costing.RENEWAL:
            return float(min(events[-1] + nodes.size, self._cycles.most_events))
        cycles = (
            self._life / nodes if self.costing is Costing.LIFE else 6 / (1.03 - self._fit.values["theta_pm"])
        )
        return float(np.minimum(cycles * events, self._cycles.most_events).sum())
