"""A row of the service plan, and how a part's is decided."""

import math
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from typing import Literal

import numpy as np

from core.estimation.growth.life import Lives, WeibullLife
from core.estimation.overhaul.curve import NEAR_LEAST
from core.estimation.plan.wear import PartWear, with_shape
from core.runtime.arrays import Floats, Integers

Goal = Literal["cost", "downtime", "reliability"]

LEAST_SAVING = 0.02
"""A schedule that saves a smaller share is not worth keeping."""
_USUAL_RATIO = 5.0
"""Of a failure's cost to a planned change's. Where they are not known, it says how much wear would matter."""
_REACH = 2.0
"""No interval is advised beyond this multiple of the longest life seen."""
_POINTS = 400


class ServiceVerdict(StrEnum):
    TOO_OFTEN = "too often"
    ABOUT_RIGHT = "about right"
    TOO_SELDOM = "too seldom"
    RUN_TO_FAILURE = "run to failure"
    CANNOT_TELL = "cannot tell"


class Ground(Enum):
    """What a verdict rests on."""

    OPEN_ORDERS = auto()
    UNTOLD = auto()
    FEW_LIVES = auto()
    OPEN = auto()
    ON_CONDITION = auto()
    RISING = auto()
    NO_WEAR = auto()
    NEEDS_COSTS = auto()
    CHEAP_FAILURES = auto()
    LITTLE_GAIN = auto()
    WEAR = auto()
    NO_EFFECT_SHOWN = auto()
    WORK_HELPS = auto()


@dataclass(frozen=True)
class Stakes:
    """What a row is decided on. The two costs are downtimes where that is the goal."""

    planned: float | None
    failed: float | None
    today: float | None
    target: float | None = None
    """The chance of reaching the interval, where that is the goal."""
    discount: float = 0.0
    """For each unit of age."""
    are_typed: bool = False


@dataclass(frozen=True, eq=False)
class Advice:
    """Costs and savings are the whole fleet's, for each unit of age."""

    name: str
    terms: Stakes
    verdict: ServiceVerdict
    ground: Ground
    part: PartWear | None = None
    """None for a kind of preventive work."""
    interval: float | None = None
    flat: tuple[float, float] | None = None
    cost_today: float | None = None
    saving: float | None = None
    saving_limits: tuple[float, float] | None = None
    replayed: float | None = None
    """The share that it would have saved on the part's own lives, without a model."""
    change_ratio: float = 1.0
    """The parts that the plan uses, for each one used today."""
    curve: tuple[Floats, Floats] | None = None
    due: tuple[Integers, Floats] = (np.empty(0, np.intp), np.empty(0))
    """The systems that have passed the interval, the oldest first, and their ages since the work."""

    @property
    def is_supported(self) -> bool:
        """Whether it saves something under every life that the data allows, and on the lives themselves."""
        is_sure = self.saving_limits is not None and self.saving_limits[0] > 0
        is_guessed = self.part is not None and self.part.is_on_condition and self.terms.today is None
        return is_sure and not is_guessed and (self.replayed is None or self.replayed > 0)


def verdict_on(today: float | None, flat: tuple[float, float]) -> ServiceVerdict:
    if today is None or today > flat[1]:
        return ServiceVerdict.TOO_SELDOM
    return ServiceVerdict.TOO_OFTEN if today < flat[0] else ServiceVerdict.ABOUT_RIGHT


def overdue(systems: Integers, ages: Floats, interval: float) -> tuple[Integers, Floats]:
    order = np.argsort(-ages, kind="stable")[: np.count_nonzero(ages >= interval)]
    return systems[order], ages[order]


def cost_curve(
    life: WeibullLife, planned: float, failed: float, discount: float = 0.0
) -> tuple[Floats, Floats]:
    """Over all ages that could be best: before the first, planned changes alone cost more than no plan."""
    mean = 1 / cost_at(life, life.never, 1.0, 1.0)
    longest = min(_REACH * life.law.record.end, life.never)
    ages = np.geomspace(min(mean * planned / failed, longest / 10) / 2, longest, _POINTS)
    return ages, life.cost_rates(ages, planned, failed, discount)


def cost_at(life: WeibullLife, age: float, planned: float, failed: float, discount: float = 0.0) -> float:
    return life.cost_rates(np.array([min(age, life.never)]), planned, failed, discount).item()


def best_age(life: WeibullLife, planned: float, failed: float, discount: float = 0.0) -> float | None:
    """None if it saves too little against running to failure."""
    ages, costs = cost_curve(life, planned, failed, discount)
    if costs.min() > (1 - LEAST_SAVING) * cost_at(life, math.inf, planned, failed, discount):
        return None
    shorter, longer = ages[np.clip(costs.argmin() + np.array([-1, 1]), 0, _POINTS - 1)]
    finer = np.geomspace(shorter, longer, 65)
    return float(finer[life.cost_rates(finer, planned, failed, discount).argmin()])


def advise(part: PartWear, terms: Stakes) -> Advice:
    undecided = Advice(part.changes.name, terms, ServiceVerdict.CANNOT_TELL, Ground.OPEN, part)
    if part.changes.site.lacks_its_past:
        return replace(undecided, ground=Ground.OPEN_ORDERS)
    if (life := part.life) is None:
        return replace(undecided, ground=Ground.FEW_LIVES if part.changes.is_told else Ground.UNTOLD)
    if not part.wears:
        return _without_wear(undecided, part, life)
    if terms.target:
        age = life.age_by_which(1 - terms.target)
        if age.estimate > _REACH * life.law.record.end:
            return replace(undecided, ground=Ground.FEW_LIVES)
        return _scheduled(undecided, part, life, age.estimate, (age.lower or 0.0, age.upper or math.inf))
    if not (terms.planned and terms.failed):
        return replace(undecided, ground=Ground.NEEDS_COSTS)
    prices = terms.planned, terms.failed, terms.discount
    if (best := best_age(life, *prices)) is None:
        if not terms.are_typed and best_age(life, 1, _USUAL_RATIO):
            # A recorded cost seldom holds the lost output, which is what a schedule saves.
            return replace(undecided, ground=Ground.CHEAP_FAILURES)
        if part.is_on_condition and terms.today is None:
            return replace(undecided, ground=Ground.ON_CONDITION)
        unscheduled = replace(undecided, verdict=ServiceVerdict.RUN_TO_FAILURE, ground=Ground.LITTLE_GAIN)
        return (
            _priced(unscheduled, part, life, life.never) if terms.today else replace(unscheduled, saving=0.0)
        )
    ages, costs = cost_curve(life, *prices)
    near = ages[costs <= (1 + NEAR_LEAST) * costs.min()]
    is_endless = near[-1] == ages[-1] and cost_at(life, math.inf, *prices) <= (1 + NEAR_LEAST) * costs.min()
    flat = float(near[0]), math.inf if is_endless else float(near[-1])
    return _scheduled(replace(undecided, curve=(ages, costs)), part, life, best, flat)


def replayed_cost(lives: Lives, age: float, planned: float, failed: float) -> float:
    """The cost rate of changing at this age, by Kaplan and Meier's curve, which ends at the longest life."""
    ages, tied = np.unique(lives.stop[lives.failed & (lives.stop <= age)], return_counts=True)
    at_risk = np.searchsorted(np.sort(lives.start), ages) - np.searchsorted(np.sort(lives.stop), ages)
    alive = np.append(1.0, np.cumprod(1 - tied / at_risk))
    served = alive @ np.diff(ages, prepend=0.0, append=min(age, lives.stop.max()))
    return float((failed * (1 - alive[-1]) + planned * alive[-1] * (age < math.inf)) / served)


def _without_wear(undecided: Advice, part: PartWear, life: WeibullLife) -> Advice:
    terms, bleakest = undecided.terms, part.bleakest or life
    if part.is_on_condition and terms.today is None:
        return replace(undecided, ground=Ground.ON_CONDITION)
    ratio = terms.failed / terms.planned if terms.planned and terms.failed else _USUAL_RATIO
    ratio = ratio if terms.are_typed and not terms.target else max(ratio, _USUAL_RATIO)
    if cost_curve(bleakest, 1, ratio)[1].min() < (1 - NEAR_LEAST) * cost_at(bleakest, math.inf, 1, ratio):
        return undecided
    advice = replace(undecided, verdict=ServiceVerdict.RUN_TO_FAILURE, ground=Ground.NO_WEAR)
    if terms.today is None:
        return replace(advice, saving=0.0)
    steady, held = with_shape(life, 1.0), part.in_use[0].size
    advice = replace(
        advice, change_ratio=cost_at(steady, math.inf, 1, 1) / cost_at(steady, terms.today, 1, 1)
    )
    if not (terms.planned and terms.failed):
        return advice
    # Without wear the planned changes are all that is saved. With the most that is allowed, it is less.
    prices = terms.planned, terms.failed, terms.discount
    saved, least = (
        held * (cost_at(each, terms.today, *prices) - cost_at(each, math.inf, *prices))
        for each in (steady, bleakest)
    )
    limits = min(least, saved), saved
    return replace(
        advice, cost_today=held * cost_at(steady, terms.today, *prices), saving=saved, saving_limits=limits
    )


def _scheduled(
    advice: Advice, part: PartWear, life: WeibullLife, interval: float, flat: tuple[float, float]
) -> Advice:
    terms = advice.terms
    today = terms.today
    if today is None and part.is_on_condition and part.planned_ages.size:
        today = float(np.median(part.planned_ages))
    advice = replace(
        advice,
        verdict=verdict_on(today, flat),
        ground=Ground.WEAR,
        interval=interval,
        flat=flat,
        due=overdue(*part.in_use, interval),
    )
    priced = _priced(advice, part, life, interval)
    if terms.today is None and part.is_on_condition and priced.cost_today and not terms.target:
        gains = (priced.saving or 0) > NEAR_LEAST * priced.cost_today
        verdict = verdict_on(today, (interval, interval)) if gains else ServiceVerdict.ABOUT_RIGHT
        advice, priced = replace(advice, verdict=verdict), replace(priced, verdict=verdict)
    if advice.verdict is ServiceVerdict.ABOUT_RIGHT:
        advice = replace(advice, due=overdue(*part.in_use, max(interval, terms.today or flat[1])))
        return replace(advice, cost_today=priced.cost_today, saving=0.0)
    return priced


def _priced(advice: Advice, part: PartWear, life: WeibullLife, age: float) -> Advice:
    """With what changing at `age` saves against today's practice."""
    terms, lives = advice.terms, part.lives
    today, is_recorded = terms.today or math.inf, terms.today is None and part.is_on_condition

    def cost_today(planned: float, failed: float, discount: float = 0.0) -> float:
        if not is_recorded:
            return cost_at(life, today, planned, failed, discount)
        spent = planned * part.planned_ages.size + failed * np.count_nonzero(lives.failed)
        return float(spent / np.sum(lives.stop - lives.start))

    advice = replace(advice, change_ratio=cost_at(life, age, 1, 1) / cost_today(1, 1))
    if not (terms.planned and terms.failed):
        return advice
    prices, held = (terms.planned, terms.failed, 0.0 if is_recorded else terms.discount), part.in_use[0].size
    before = cost_today(*prices)
    advice = replace(advice, cost_today=held * before, saving=held * (before - cost_at(life, age, *prices)))
    if is_recorded:
        return advice
    # Far enough for the laws at the edge of the limits too.
    ratio = life.cost_ratio(age, min(today, 100 * life.never), *prices)
    limits = held * before * (1 - (ratio.upper or 1)), held * before * (1 - (ratio.lower or 1))
    replayed = None
    if age <= lives.stop.max():
        replayed = 1 - replayed_cost(lives, age, *prices[:2]) / replayed_cost(lives, today, *prices[:2])
    return replace(advice, saving_limits=limits, replayed=replayed)
