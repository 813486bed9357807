"""Arithmetic reduction of age (ARA) and of intensity (ARI), with Kijima's models as cases of ARA."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from core.estimation import references
from core.estimation.models import increments, power_law
from core.estimation.models.model import Family, Hypothesis, Memory, State, Terms, Values, pick
from core.estimation.models.parameters import share
from core.estimation.models.power_law import SCALE, SHAPE, PowerLawModel, VirtualAgeModel
from core.estimation.models.stretches import PmEffect, Rows, Slots, Step, Stretches
from core.runtime.arrays import Floats, distinct_rows

_THETA = share("theta", "what a repair leaves: 0 is as good as new, 1 as bad as old")
_THETA_PM = share(
    "theta_pm",
    "what preventive work leaves: 0 is as good as new, 1 as bad as old",
    (0.0, 0.02, 0.15, 0.4, 0.7, 0.93, 1.0),
)
_REPAIR_HYPOTHESES = (
    Hypothesis("minimal_repair", "Repairs are as bad as old", {"theta": 1.0}),
    Hypothesis("perfect_repair", "Repairs are as good as new", {"theta": 0.0}),
)
_PM_HYPOTHESIS = Hypothesis("pm_effect", "Preventive work has no effect", {"theta_pm": 1.0})


class _Reduction(PowerLawModel):
    def __init__(self, memory: float = math.inf, *, estimate_pm: bool = False, theta: float | None = None):
        """Give `theta` for a model in which it is no parameter."""
        self.memory, self._theta, self._estimate_pm = memory, theta, estimate_pm
        free = theta is None
        self.parameters = (SHAPE, SCALE, *[_THETA] * free, *[_THETA_PM] * estimate_pm)
        self.hypotheses = (*_REPAIR_HYPOTHESES * free, *[_PM_HYPOTHESIS] * estimate_pm)

    def fresh(self, count: int) -> State:
        return increments.fresh(count, self.memory)

    def _factors(self, values: Values) -> tuple[Any, Any]:
        theta = values["theta"] if self._theta is None else self._theta
        return theta, values["theta_pm"] if self._estimate_pm else 1.0


class AgeReduction(_Reduction, VirtualAgeModel):
    def virtual_age(self, state: State, values: Values, time: Floats) -> Floats:
        return state["kept"] + (time - state["anchor"])

    def advance(self, state: State, values: Values, step: Step) -> State:
        return increments.act(state, step, step.stop - state["anchor"], 1.0, *self._factors(values))

    def states(self, stretches: Stretches, values: Values) -> Iterator[tuple[Rows, State]]:
        slots = stretches.slots
        of_slot = values if isinstance(slots.of_row, slice) else pick(values, slots.row + 1)
        yield slice(None), self._state(stretches, *self._factors(of_slot))

    def terms(self, stretches: Stretches, values: Values) -> Terms:
        theta, theta_pm = self._factors(values)
        shape, scale = values["shape"], values["scale"]
        if not stretches.by_eventfulness:
            return self._terms(stretches, shape, scale, theta, theta_pm)
        # Where most systems never failed, as with pipes, most of the work does not depend on theta.
        (quiet_rows, quiet), (eventful_rows, eventful) = stretches.by_eventfulness
        laws, which = distinct_rows(np.hstack((shape, scale)))
        terms, integral = (
            self._terms(eventful, shape, scale, theta, theta_pm),
            np.empty((len(shape), len(stretches))),
        )
        integral[:, quiet_rows] = self._terms(quiet, shape[laws], scale[laws], 1.0, 1.0).integral[which]
        integral[:, eventful_rows] = terms.integral
        return Terms(terms.log_intensity, integral)

    def _terms(self, stretches: Stretches, shape: Floats, scale: Floats, theta: Any, theta_pm: Any) -> Terms:
        """Ages and their logarithms are shared by all the shapes that are tried with one theta."""
        factors = np.empty((len(shape), 2))
        factors[:, :1], factors[:, 1:] = theta, theta_pm
        distinct, which = distinct_rows(factors)
        state, oldest = self._state(stretches, factors[distinct, :1], factors[distinct, 1:]), stretches.oldest
        # The floor spares log and exp their slow path for zero.
        early = np.maximum(self.virtual_age(state, {}, stretches.start) / oldest, 1e-300)
        log_early, log_late = np.log(early), np.log(early + stretches.length / oldest)
        at_failures = log_late.take(stretches.failure_rows, axis=1).sum(axis=1, keepdims=True)[which]
        before, integral = log_early[which], log_late[which]
        for power in (before, integral):
            power *= shape
            np.exp(power, out=power)
        if shape.min() < 0.1:
            before *= (early > 1e-300)[which]
        log_level = shape * np.log(oldest / scale)
        integral -= before
        integral *= np.exp(log_level)
        constant = stretches.failure_rows.size * (np.log(shape / oldest) + log_level)
        return Terms((shape - 1) * at_failures + constant, integral)

    def _state(self, stretches: Stretches, theta: Any, theta_pm: Any) -> State:
        slots = stretches.slots
        kept = increments.kept_after(slots, slots.time, self.memory, theta, theta_pm)
        return {"anchor": slots.time[slots.of_row], "kept": kept[..., slots.of_row]}


class IntensityReduction(_Reduction):
    """`kept` is a share of h(anchor), so that the state holds whatever the scale."""

    cost = 2.0

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        remaining = 1 - (1 - state["kept"]) * _hazard_ratio(state["anchor"], time, values["shape"])
        with np.errstate(divide="ignore"):
            log_remaining = np.log(np.maximum(remaining, 0))
        return power_law.log_hazard(time, values["shape"], values["scale"]) + log_remaining

    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        shape, scale, anchor = values["shape"], values["scale"], state["anchor"]
        removed_share = np.where(anchor > 0, 1 - state["kept"], 0.0)
        with np.errstate(all="ignore"):
            removed = np.where(
                anchor > 0, removed_share * np.exp(power_law.log_hazard(anchor, shape, scale)), 0
            )
            # A falling baseline meets the amount removed, and there the intensity stops at zero.
            falls = (shape < 1) & (removed_share > 0)
            extinct = np.where(falls, anchor * removed_share ** np.divide(1, shape - 1), np.inf)
        start, stop = np.minimum(start, extinct), np.minimum(stop, extinct)
        baseline = power_law.cumulative(stop, shape, scale) - power_law.cumulative(start, shape, scale)
        return np.maximum(baseline - removed * (stop - start), 0)

    def advance(self, state: State, values: Values, step: Step) -> State:
        carried = _hazard_ratio(state["anchor"], step.stop, values["shape"])
        return increments.act(state, step, 1 - carried, carried, *self._factors(values))

    def states(self, stretches: Stretches, values: Values) -> Iterator[tuple[Rows, State]]:
        slots = stretches.slots
        late = np.exp((values["shape"] - 1) * stretches.log_stop)
        reached = _at_actions(slots, late)
        kept = increments.kept_after(slots, reached, self.memory, *self._factors(values))
        kept_share = np.divide(kept, reached, out=np.zeros_like(kept), where=reached > 0)
        yield slice(None), {"anchor": slots.time[slots.of_row], "kept": kept_share[..., slots.of_row]}

    def terms(self, stretches: Stretches, values: Values) -> Terms:
        """The intensity is not cut at zero here: the margin says if it falls below.

        It is worked out relative to h at the oldest age, once for each distinct shape.
        """
        shape, slots, firsts = values["shape"], stretches.slots, stretches.life_starts
        distinct, which = distinct_rows(shape)
        late = np.exp((shape[distinct] - 1) * stretches.log_stop)
        total, rise = late * stretches.stop, np.empty_like(late)
        np.subtract(total[:, 1:], total[:, :-1], out=rise[:, 1:])
        entered = stretches.oldest * (stretches.start[firsts] / stretches.oldest) ** shape[distinct]
        rise[:, firsts] = total[:, firsts] - entered
        rise *= (stretches.length > 0) / shape[distinct]

        removed = _at_actions(slots, late)[which]
        removed -= increments.kept_after(slots, removed, self.memory, *self._factors(values))
        intensity, integral, removed = late[which], rise[which], removed[:, slots.of_row]
        intensity -= removed
        removed *= stretches.length
        integral -= removed
        quiet = stretches.quiet_rows
        relative = intensity[:, quiet] / late[:, quiet][which]
        return _scaled(stretches, values, intensity.take(stretches.failure_rows, axis=1), integral, relative)

    def totals(self, stretches: Stretches, values: Values) -> Terms:
        """With a memory of 1, a failure needs only the baseline there and at the one before."""
        if self.memory > 1 or self._estimate_pm:
            return super().totals(stretches, values)
        shape, share, gaps = values["shape"], 1 - values["theta"], stretches.gaps
        distinct, which = distinct_rows(shape)
        shapes = shape[distinct]
        late = np.exp((shapes - 1) * gaps.log_time)
        intensity = (late[:, :-1] * gaps.follows)[which]
        intensity *= -share
        intensity += late[which, 1:]
        baseline = np.exp(shapes * gaps.log_edges) @ gaps.edge_signs * stretches.oldest
        integral = baseline[which, None] / shape - share * (late @ gaps.watched_after)[which, None]
        ending = np.exp((shapes - 1) * stretches.log_stop[stretches.quiet_rows])
        relative = 1 - share * (late[:, gaps.before_quiet] * (gaps.before_quiet > 0) / ending)[which]
        return _scaled(stretches, values, intensity, integral, relative)


def _scaled(
    stretches: Stretches, values: Values, at_failures: Floats, integral: Floats, relative: Floats
) -> Terms:
    """ARI's terms, from those relative to h at the oldest age.

    `relative` is the intensity over the baseline at the end of each quiet stretch. Only a falling baseline
    can take it below zero, so that is the lowest point. At a failure the logarithm guards it.
    """
    log_level = power_law.log_hazard(np.array(stretches.oldest), values["shape"], values["scale"])
    integral *= np.exp(log_level)
    log_intensity = _sum_of_logs(at_failures) + at_failures.shape[1] * log_level
    return Terms(log_intensity, integral, relative.min(axis=1, initial=1.0))


def _at_actions(slots: Slots, late: Floats) -> Floats:
    """The baseline at each slot, from that at the end of each stretch. It is 0 where a life opens."""
    reached = late.take(slots.row, axis=-1)
    reached[..., np.flatnonzero(slots.opens)] = 0
    return reached


def _sum_of_logs(rates: Floats) -> Floats:
    """Of each row, as a column. A logarithm costs twenty products, so it is taken of 16 rates at once."""
    whole = rates.shape[1] // 16 * 16 if rates.size > 4_000 else 0
    total: Floats = np.log(rates[:, whole:]).sum(axis=1, keepdims=True)
    if whole:
        total += np.log(rates[:, :whole].reshape(len(rates), 16, -1).prod(axis=1)).sum(axis=1, keepdims=True)
        lowest = rates.min(axis=1)
        if not (lowest.min() > 1e-18 and total.max() < np.inf):
            total[lowest < 0] = np.nan
            extreme = (lowest >= 0) & ((lowest < 1e-18) | ~np.isfinite(total[:, 0]))
            total[extreme] = np.log(rates[extreme]).sum(axis=1, keepdims=True)
    return total


def _hazard_ratio(anchor: Floats, time: Floats, shape: Any) -> Floats:
    """h(anchor)/h(time), or 0 before the first action."""
    with np.errstate(all="ignore"):
        return np.where(anchor > 0, (anchor / time) ** (shape - 1), 0.0)


_PM_EFFECTS: tuple[PmEffect, ...] = ("estimated", "none", "renewal")
_EXAMPLE = {"shape": 2.2, "scale": 2.0, "theta": 0.5, "theta_pm": 0.3}
_WEIGHTS = f"j from 0 to min(memory, N) − 1, where {power_law.FORMULA}"

ARA = Family(
    "ara",
    "Age reduction (ARA)",
    "A repair takes back a share of the age gathered over the last few gaps; the memory says how many.",
    f"h(t − (1 − theta) Σ theta^j T(N − j)), {_WEIGHTS}",
    lambda variant: AgeReduction(variant.memory, estimate_pm=variant.estimate_pm),
    _EXAMPLE,
    Memory.ANY,
    _PM_EFFECTS,
    references=(references.COLOSIMO,),
)
ARI = Family(
    "ari",
    "Intensity reduction (ARI)",
    "A repair takes back a share of the failure rate gathered over the last few gaps; the memory "
    "says how many.",
    f"h(t) − (1 − theta) Σ theta^j h(T(N − j)), {_WEIGHTS}",
    lambda variant: IntensityReduction(variant.memory, estimate_pm=variant.estimate_pm),
    _EXAMPLE,
    Memory.ANY,
    _PM_EFFECTS,
    references=(references.COLOSIMO,),
)
KIJIMA_1 = Family(
    "kijima1",
    "Kijima I",
    "A repair takes back a share of the age gathered since the repair before.",
    f"h(t − (1 − theta) T(N)), where {power_law.FORMULA}",
    lambda variant: AgeReduction(1, estimate_pm=variant.estimate_pm),
    {**_EXAMPLE, "theta": 0.15},
    pm_effects=_PM_EFFECTS,
    references=(references.WU,),
)
KIJIMA_2 = Family(
    "kijima2",
    "Kijima II",
    "A repair takes back a share of all the age that the system has gathered.",
    f"h(t − (1 − theta) Σ theta^j T(N − j)), j from 0 to N − 1, where {power_law.FORMULA}",
    lambda variant: AgeReduction(math.inf, estimate_pm=variant.estimate_pm),
    _EXAMPLE,
    pm_effects=_PM_EFFECTS,
    references=(references.WU,),
)
