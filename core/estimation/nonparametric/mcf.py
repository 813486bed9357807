"""The mean cumulative function (MCF): failures, or their cost, per system up to each age."""

from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core.estimation.nonparametric.counted import CountedMean
from core.estimation.nonparametric.risk import RiskSets, at_risk_steps, risk_sets, running_total
from core.history.building import require_failures
from core.history.fleet import COST, Fleet, numbers_of
from core.history.same_time import SameTime, added_notes, for_counting
from core.runtime import wording
from core.runtime.arrays import Floats, Integers
from core.runtime.display import Displayed
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.progress import checkpoint

FEW_SYSTEMS = 10
"""With fewer systems than this, their scatter is a poor guide to the variance."""
_MUCH_ALONE = 0.1
STEPS = ("mcf", "se", "lower", "upper", "at_risk")


@dataclass(frozen=True, eq=False)
class MeanCumulative(Displayed):
    """A step function, known from `start` to `end`, with a value at each distinct failure age.

    Counts by interval give it a value at the end of each interval.
    """

    time: Floats
    mcf: Floats
    se: Floats
    lower: Floats
    upper: Floats
    at_risk: Integers
    start: float
    end: float
    level: float
    notes: tuple[Note, ...] = ()
    unwatched: tuple[Floats, Floats] = (np.empty(0), np.empty(0))
    """The starts and stops of the spans in between at which no system was observed."""
    of_counts: bool = False
    of_cost: bool = False
    age_label: str = "Age"

    def __repr__(self) -> str:
        if not self.time.size:
            return "<MeanCumulative: no failures>"
        mean, age, lower, upper = (
            wording.number(values[-1]) for values in (self.mcf, self.time, self.lower, self.upper)
        )
        what = f"a cost of {mean}" if self.of_cost else f"{mean} failures"
        ages = wording.counted(self.time.size, "age")
        return f"<MeanCumulative at {ages}: {what} per asset ({lower} to {upper}) by age {age}>"

    def at(self, ages: ArrayLike) -> "MeanCumulative":
        """The function read off at other ages. `at_risk` is that of the latest failure up to each."""
        time = np.atleast_1d(np.asarray(ages, dtype=float))
        latest = np.searchsorted(self.time, time, side="right")
        held: dict[str, Any] = {name: np.insert(getattr(self, name), 0, 0)[latest] for name in STEPS}
        return replace(self, time=time, **held)

    def to_json(self) -> list[dict[str, float]]:
        names = ("time", *STEPS)
        rows = zip(*(getattr(self, name).tolist() for name in names), strict=True)
        return [dict(zip(names, row, strict=True)) for row in rows]


def mcf(
    fleet: Fleet,
    *,
    level: float = 0.95,
    cost: bool = False,
    mode: str | None = None,
    same_time: SameTime = "spread",
) -> MeanCumulative:
    """The Nelson-Aalen estimate, with Lawless and Nadeau's robust variance and log-transformed limits.

    `cost` adds up the failures' costs instead of counting them, and `mode` keeps one failure mode.
    A single system has no others to be compared with, so it gets the Poisson variance.
    """
    require_failures(fleet)
    counted = for_counting(fleet if mode is None else fleet.for_mode(mode), same_time)
    notes = (*added_notes(counted, fleet), *(cost_notes(counted) if cost else ()))
    curve = estimate_mcf(counted, level, cost=cost)
    return replace(curve, notes=(*notes, *curve.notes))


def estimate_mcf(counted: Fleet, level: float, *, cost: bool = False) -> MeanCumulative:
    """For a fleet that has been through `for_counting`. It need have no failures."""
    spread = normal_quantile(level)
    ages, mean, variance, at_risk = _of_counts(counted) if counted.is_counted else _of_times(counted, cost)
    se = np.sqrt(variance)
    checkpoint()
    lower, upper = _limits(mean, spread * se)
    start, end = float(counted.entry.min()), float(counted.end.max())
    notes = _coverage_notes(counted, ages, at_risk)
    edges, observed = at_risk_steps(counted)
    unwatched = edges[:-1][observed[:-1] == 0], edges[1:][observed[:-1] == 0]
    curve = MeanCumulative(ages, mean, se, lower, upper, at_risk, start, end, level, notes, unwatched)
    return replace(curve, of_counts=counted.is_counted, of_cost=cost, age_label=counted.axis_label())


def _of_times(fleet: Fleet, cost: bool) -> tuple[Floats, Floats, Floats, Integers]:
    sets = risk_sets(fleet)
    checkpoint()
    shares = failure_amounts(fleet, cost) / sets.at_risk[sets.position]
    return sets.ages, np.cumsum(sets.totals(shares)), robust_variance(sets, shares), sets.at_risk


def _of_counts(fleet: Fleet) -> tuple[Floats, Floats, Floats, Integers]:
    counts = CountedMean(fleet)
    ends, variance = counts.variances()
    return counts.edges[ends], counts.mean[ends], variance, counts.at_risk[ends - 1]


def normal_quantile(level: float) -> float:
    """How many standard errors two-sided limits lie from the estimate."""
    if not 0 < level < 1:
        raise InputError(f"The confidence level must be between 0 and 1, not {level:g}. Write 95% as 0.95.")
    return -NormalDist().inv_cdf((1 - level) / 2)


def failure_amounts(fleet: Fleet, cost: bool) -> Floats:
    """What each failure adds: 1, or its cost, or nothing where that is missing."""
    if not cost:
        return np.ones(fleet.failure_count)
    return np.nan_to_num(fleet.columns[COST][fleet.failed], posinf=0, neginf=0)


def has_costs(fleet: Fleet) -> bool:
    return bool(np.isfinite(numbers_of(fleet, COST)[fleet.failed]).any())


def robust_variance(sets: RiskSets, shares: Floats) -> Floats:
    """At each age, the sum over systems of S², where `shares` are the failures' parts of the estimate.

    A system's residual S is the sum of its own shares, less the average of those at risk beside it.
    Squaring every S at every age would take systems x ages. Instead this adds up the changes,
    2 S dS + dS², in which the systems that did not fail enter only through the sum of their S.
    All residuals sum to zero, so that sum follows from the S of the systems that are not at risk.
    """
    poisson = np.cumsum(sets.totals(shares**2))
    if sets.owner[-1] == 0:
        return poisson
    total = sets.totals(shares)
    average = total / sets.at_risk
    expected = running_total(average)
    gained = np.bincount(sets.window, shares, sets.first.size) - (expected[sets.stop] - expected[sets.first])
    earlier = running_total(gained)[:-1]
    carried = earlier - earlier[np.searchsorted(sets.owner, sets.owner)]
    # Subtracting from one running total cancels its rounding, which grows with the fleet.
    running = running_total(shares)
    opening = running[np.searchsorted(sets.window, np.arange(sets.first.size))] - carried
    own_before = running[:-1] - (opening - expected[sets.first])[sets.window]
    residual = own_before - expected[sets.position]
    checkpoint()
    size = sets.ages.size + 1
    leaving = np.bincount(sets.stop, carried + gained, size) - np.bincount(sets.first, carried, size)
    departed = np.cumsum(leaving)[:-1]
    variance = np.cumsum(sets.totals(shares * (2 * residual + shares)) + average * (2 * departed - total))
    # Where all systems agree the terms cancel, and rounding error is all that is left.
    return np.where(variance > 1e-11 * poisson, variance, 0.0)


def _limits(mean: Floats, margin: Floats) -> tuple[Floats, Floats]:
    # Credits can bring a cost to zero or near it, where its logarithm says nothing.
    by_ratio = mean > margin / 10
    factor = np.exp(np.divide(margin, mean, out=np.zeros_like(mean), where=by_ratio))
    return np.where(by_ratio, mean / factor, mean - margin), np.where(by_ratio, mean * factor, mean + margin)


def _coverage_notes(fleet: Fleet, steps: Floats, observed: Integers) -> tuple[Note, ...]:
    """Where too few systems were observed for the curve or its band to be taken at face value."""
    ages, at_risk = at_risk_steps(fleet)
    notes = []
    if ages[0] > 0:
        text = f"No asset was observed before age {fleet.duration(ages[0])}, so the curve counts from there."
        notes.append(Note("late-entry", text))
    if (unseen := np.flatnonzero(at_risk[:-1] == 0)).size:
        others = f", nor over {wording.counted(unseen.size - 1, 'more span')}" if unseen.size > 1 else ""
        text = (
            f"No asset was observed between ages {wording.number(ages[unseen[0]])} and "
            f"{fleet.duration(ages[unseen[0] + 1])}{others}. The curve stays flat there for lack of records, "
            "and is too low from then on."
        )
        notes.insert(0, Note("unobserved-ages", text))
    if fleet.is_counted:
        text = "The curve is known only at the ends of the intervals."
        if np.any(
            np.searchsorted(steps, fleet.time) - np.searchsorted(steps, fleet.watched_from, "right") > 0
        ):
            text += " Where those of the assets differ, each rate is taken to be steady within its interval."
        notes.append(Note("counts", text))
    if (
        fleet.has_pauses
        and fleet.system_count > 1
        and steps.size
        and (alone := float(np.mean(observed == 1))) > _MUCH_ALONE
    ):
        text = (
            f"{wording.percent(alone)} of the curve's steps come from ages at which only one "
            "asset was observed. The band leaves out their chance variation, and is far too narrow."
        )
        notes.append(Note("few-systems", text))
    elif fleet.system_count == 1:
        text = "With one asset, the band assumes that failures come independently of each other (Poisson)."
        notes.append(Note("few-systems", text))
    elif at_risk.max() < FEW_SYSTEMS:
        text = (
            f"The band comes from the scatter between assets, and with at most {at_risk.max()} observed "
            "at any age it tends to be too narrow."
        )
        notes.append(Note("few-systems", text))
    elif (thin := steps[observed < FEW_SYSTEMS / 2]).size:
        text = (
            f"Fewer than {FEW_SYSTEMS // 2} assets were observed at some failure ages, first at "
            f"{fleet.duration(thin[0])}. The curve's steps there are less sure than the band shows."
        )
        notes.append(Note("few-systems", text))
    return tuple(notes)


def cost_notes(fleet: Fleet) -> tuple[Note, ...]:
    """Refuse a fleet without costs, and say if some are missing."""
    if not has_costs(fleet):
        raise InputError(f"No failure has a cost. That needs a column “{COST}” which holds numbers.")
    missing = np.count_nonzero(~np.isfinite(fleet.columns[COST][fleet.failed]))
    text = (
        f"No cost is recorded for {missing:,} of the {fleet.failure_count:,} failures. They add nothing to "
        "the cost curve, so the true cost is higher."
    )
    return (Note("missing-cost", text),) if missing else ()
