"""Arithmetic reduction of age (ARA) and of intensity (ARI), with Kijima's models as cases of ARA."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from core.estimation import references
from core.estimation.models import increments
from core.estimation.models.baselines import Baseline
from core.estimation.models.composed import BaselineModel, VirtualAgeModel
from core.estimation.models.increments import ActionEffects, effect_name
from core.estimation.models.model import Family, Hypothesis, Memory, State, Terms, Values, Variant, pick
from core.estimation.models.notation import LAST_FAILURE, base, figure, plus, words
from core.estimation.models.parameters import Parameter, harmful, share
from core.estimation.models.power_law import ANY_BASELINE, POWER_LAW
from core.estimation.models.stretches import PmEffect, Rows, Slots, Step, Stretches
from core.estimation.models.telescoping import telescoped_totals
from core.runtime.arrays import Floats, distinct_rows

_GREATEST_AGE = 1e4
"""Times the real one. Harmful work compounds, and beyond this a stretch is lost in the rounding of an age."""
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


def _work_effects(variant: Variant, *, beside_theta: bool) -> tuple[Parameter, ...]:
    """A grid over theta and all kinds would be vast, so there each starts from a strong or a weak effect."""
    if not variant.kinds:
        return (_THETA_PM,) * variant.estimate_pm
    nodes = (0.15, 0.9) if beside_theta else (0.0, 0.1, 0.6, 1.0)
    return tuple(
        share(
            effect_name(kind),
            _THETA_PM.meaning.replace("preventive work", kind),
            nodes,
            rugged=not beside_theta,
        )
        for kind in variant.kinds
    )


class _Reduction(BaselineModel):
    def __init__(self, baseline: Baseline, variant: Variant, theta: float | None = None):
        """Give `theta` for a model in which it is no parameter."""
        self._variant, self._theta, works = variant, theta, _work_effects(variant, beside_theta=theta is None)
        self._works = [item.name for item in works]
        # Each node of theta takes a climb along every kind, so there are fewer of them.
        repair = replace(_THETA, nodes=_THETA.nodes[::2]) if variant.kinds else _THETA
        effects = (*[repair] * (theta is None), *works)
        self._shares = [item.name for item in effects]
        super().__init__(baseline, *(map(harmful, effects) if variant.form.harmful else effects))
        self.feels_failures = theta != 1 or variant.form.pm_memory == 1
        useless = Hypothesis("pm_effect", "Preventive work has no effect", dict.fromkeys(self._works, 1.0))
        self.hypotheses = (
            *_REPAIR_HYPOTHESES * (theta is None),
            *[useless] * bool(works),
            *(
                Hypothesis(effect_name(kind, "pm_effect"), f"{kind} has no effect", {effect_name(kind): 1.0})
                for kind in variant.kinds
            ),
        )

    def fresh(self, count: int) -> State:
        return increments.fresh(count, self._variant.memory)

    def _effects(self, values: Values) -> ActionEffects:
        theta, form = values["theta"] if self._theta is None else self._theta, self._variant.form
        of_work = [values[name] for name in self._works] or [1.0]
        return ActionEffects(theta, self._variant.memory, of_work, form.pm_memory, form.harmful)

    def _equation(self, values: Mapping[str, float], of: str, total: str) -> tuple[str, ...]:
        """The lines that define v(t), which is what work has left of `total`: t or h(t)."""
        theta, memory, of_work, pm_memory, _ = self._effects(values)

        def at(time: str) -> str:
            return total.replace("t", time)

        if not self._works:
            last = "N - 1" if math.isinf(memory) else rf"\min({memory:.0f}, N) - 1"
            weighted = rf"\sum_{{j=0}}^{{{last}}} {base(theta)}^{{j}}\,{at('T_{N-j}')}"
            return f"v(t) = {total}{plus(theta - 1, at('T_{N}') if memory == 1 else weighted)}", LAST_FAILURE

        def leaves(action: str, factor: float, reach: float) -> str:
            which = "every " if math.isinf(reach) else "the last " + f"{reach:.0f} " * (reach > 1)
            return f"{words(f'{action} multiplies {which}')} D_{{i}} {words(' by ')} {figure(factor)}"

        names = self._variant.kinds or ("preventive work",)
        return (
            rf"v(t) = {total} - {at('S_{n}')} + \sum_{{i=1}}^{{n}} D_{{i}}",
            f"D_{{i}} {words(f' is the {of} gained up to action ')} i {words(' since the one before')}",
            f"S_{{n}} {words(' is the age at the latest action')}",
            leaves("a repair", theta, memory),
            *(leaves(name, factor, pm_memory) for name, factor in zip(names, of_work, strict=True)),
        )


class AgeReduction(_Reduction, VirtualAgeModel):
    def virtual_age(self, state: State, values: Values, time: Floats) -> Floats:
        return state["kept"] + (time - state["anchor"])

    def advance(self, state: State, values: Values, step: Step) -> State:
        return increments.act(state, step, step.stop - state["anchor"], 1.0, self._effects(values))

    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        return self.baseline.typeset(values, "v(t)"), *self._equation(values, "age", "t")

    def states(self, stretches: Stretches, values: Values) -> Iterator[tuple[Rows, State]]:
        slots = self._slots(stretches)
        of_slot = values if isinstance(slots.of_row, slice) else pick(values, slots.row + 1)
        yield slice(None), self._state(stretches, of_slot)

    def terms(self, stretches: Stretches, values: Values) -> Terms:
        if not stretches.by_eventfulness or self.baseline.can_vanish:
            return self._terms(stretches, values)
        # Where most systems never failed, as with pipes, most of the work does not depend on theta.
        (quiet_rows, quiet), (eventful_rows, eventful) = stretches.by_eventfulness
        own, which = self.baseline.distinct(values)
        terms, integral = self._terms(eventful, values), np.empty((which.size, len(stretches)))
        _, untouched = self.baseline.from_ages(
            own, quiet, quiet.start[None], np.zeros(which.max() + 1, np.intp)
        )
        integral[:, quiet_rows], integral[:, eventful_rows] = untouched[which], terms.integral
        return Terms(terms.log_intensity, integral)

    def totals(self, stretches: Stretches, values: Values) -> Terms:
        theta, memory, of_work, pm_memory, harms = self._effects(values)
        whole_age = self.baseline is POWER_LAW and math.isinf(min(memory, pm_memory)) and not harms
        if not (whole_age and stretches.is_unbroken) or stretches.by_eventfulness:
            return super().totals(stretches, values)
        factors = np.empty((len(values["shape"]), 1 + len(of_work)))
        for column, factor in enumerate((theta, *of_work)):
            factors[:, column, None] = factor
        return telescoped_totals(stretches, values["shape"], values["scale"], factors)

    def _terms(self, stretches: Stretches, values: Values) -> Terms:
        """The ages are shared by all the baselines that are tried with the same effects."""
        distinct, which = distinct_rows(np.concatenate([values[name] for name in self._shares], axis=1))
        state = self._state(stretches, {name: values[name][distinct] for name in self._shares})
        ages = self.virtual_age(state, {}, stretches.start)
        if ages.ndim == 1:
            ages, which = ages[None], np.zeros_like(which)  # These effects have nothing to act on here.
        if self._variant.form.harmful:
            ages = np.where(ages < _GREATEST_AGE * stretches.oldest, ages, np.nan)
        terms = Terms(*self.baseline.from_ages(values, stretches, ages, which))
        if not self.baseline.can_vanish:
            return terms
        return terms._replace(margin=self._margin(stretches, values, (ages + stretches.length)[which]))

    def _slots(self, stretches: Stretches) -> Slots:
        return stretches.slots if self.feels_failures else stretches.work_slots

    def _state(self, stretches: Stretches, values: Values) -> State:
        slots = self._slots(stretches)
        kept = increments.kept_after(slots, slots.time, self._effects(values))
        return {"anchor": slots.time[slots.of_row], "kept": kept[..., slots.of_row]}


class IntensityReduction(_Reduction):
    """`kept` is a share of h(anchor), so that the state holds whatever the baseline's level."""

    cost = 2.0

    def log_intensity(self, state: State, values: Values, time: Floats) -> Floats:
        remaining = 1 - (1 - state["kept"]) * self._hazard_ratio(values, state["anchor"], time)
        with np.errstate(divide="ignore"):
            log_remaining = np.log(np.maximum(remaining, 0))
        return self.baseline.log_hazard(values, time) + log_remaining

    def integral(self, state: State, values: Values, start: Floats, stop: Floats) -> Floats:
        baseline, anchor = self.baseline, state["anchor"]
        removed_share = np.where(anchor > 0, 1 - state["kept"], 0.0)
        with np.errstate(all="ignore"):
            removed = np.where(anchor > 0, removed_share * np.exp(baseline.log_hazard(values, anchor)), 0)
            # A falling baseline meets the amount removed, and there the intensity stops at zero.
            extinct = np.where(removed_share > 0, baseline.falls_to(values, anchor, removed_share), np.inf)
        start, stop = np.minimum(start, extinct), np.minimum(stop, extinct)
        return np.maximum(baseline.integral(values, start, stop) - removed * (stop - start), 0)

    def advance(self, state: State, values: Values, step: Step) -> State:
        carried = self._hazard_ratio(values, state["anchor"], step.stop)
        return increments.act(state, step, 1 - carried, carried, self._effects(values))

    def equation(self, values: Mapping[str, float]) -> tuple[str, ...]:
        kept, *rest = self._equation(values, "rate", "h(t)")
        return kept.removeprefix("v(t) = "), f"h(t) = {self.baseline.typeset(values, 't')}", *rest

    def states(self, stretches: Stretches, values: Values) -> Iterator[tuple[Rows, State]]:
        slots, logs = stretches.slots, self.baseline.log_hazard(values, stretches.stop)
        reached = _at_actions(slots, np.exp(logs - logs[..., [stretches.stop.argmax()]]))
        kept = increments.kept_after(slots, reached, self._effects(values))
        kept_share = np.divide(kept, reached, out=np.zeros_like(kept), where=reached > 0)
        yield slice(None), {"anchor": slots.time[slots.of_row], "kept": kept_share[..., slots.of_row]}

    def terms(self, stretches: Stretches, values: Values) -> Terms:
        """The intensity is not cut at zero here: the margin says if it falls below."""
        slots, (late, rise, which, log_level) = stretches.slots, self.baseline.along(values, stretches)
        removed = _at_actions(slots, late)[which]
        removed -= increments.kept_after(slots, removed, self._effects(values))
        intensity, integral, removed = late[which], rise[which], removed[:, slots.of_row]
        intensity -= removed
        removed *= stretches.length
        integral -= removed
        quiet = stretches.quiet_rows
        relative = intensity[:, quiet] / late[:, quiet][which]
        if (margin := self._margin(stretches, values, stretches.stop)) is not None:
            relative = np.column_stack((np.maximum(relative, -1), margin))
        return _scaled(log_level, intensity.take(stretches.failure_rows, axis=1), integral, relative)

    def totals(self, stretches: Stretches, values: Values) -> Terms:
        """With a memory of 1, a failure needs only the baseline there and at the one before."""
        if self._variant.memory > 1 or self._works or self.baseline.can_vanish:
            return super().totals(stretches, values)
        share, gaps = 1 - values["theta"], stretches.gaps
        (late, total, which, log_level), ending = self.baseline.at_gaps(values, stretches)
        intensity = (late[:, :-1] * gaps.follows)[which]
        intensity *= -share
        intensity += late[which, 1:]
        integral = total[which] - share * (late @ gaps.watched_after)[which, None]
        relative = 1 - share * (late[:, gaps.before_quiet] * (gaps.before_quiet > 0) / ending)[which]
        return _scaled(log_level, intensity, integral, relative)

    def _hazard_ratio(self, values: Values, anchor: Floats, time: Floats) -> Floats:
        """h(anchor)/h(time), or 0 before the first action."""
        with np.errstate(all="ignore"):
            return np.where(anchor > 0, self.baseline.ratio(values, anchor, time), 0.0)


def _scaled(log_level: Any, at_failures: Floats, integral: Floats, relative: Floats) -> Terms:
    """ARI's terms, from those in multiples of exp(log_level).

    `relative` is the intensity over the baseline at the end of each quiet stretch. Only a falling baseline
    can take it below zero, so that is the lowest point. At a failure the logarithm guards it.
    """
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


_PM_EFFECTS: tuple[PmEffect, ...] = ("estimated", "by-kind", "none", "renewal")
_EXAMPLE = {"shape": 2.2, "scale": 2.0, "theta": 0.5, "theta_pm": 0.3}
_WEIGHTS = "j from 0 to min(memory, N) − 1"

ARA = Family(
    "ara",
    "Age reduction (ARA)",
    "A repair takes back a share of the age gathered over the last few gaps; the memory says how many.",
    f"h(t − (1 − theta) Σ theta^j T(N − j)), {_WEIGHTS}",
    AgeReduction,
    _EXAMPLE,
    Memory.ANY,
    _PM_EFFECTS,
    references=(references.COLOSIMO,),
    baselines=ANY_BASELINE,
    same_as={1: "kijima1", math.inf: "kijima2"},
)
ARI = Family(
    "ari",
    "Intensity reduction (ARI)",
    "A repair takes back a share of the failure rate gathered over the last few gaps; the memory "
    "says how many.",
    f"h(t) − (1 − theta) Σ theta^j h(T(N − j)), {_WEIGHTS}",
    lambda baseline, variant: IntensityReduction(baseline.in_real_age(), variant),
    _EXAMPLE,
    Memory.ANY,
    _PM_EFFECTS,
    references=(references.COLOSIMO,),
    baselines=ANY_BASELINE,
)
KIJIMA_1 = Family(
    "kijima1",
    "Kijima I",
    "A repair takes back a share of the age gathered since the repair before.",
    "h(t − (1 − theta) T(N))",
    lambda baseline, variant: AgeReduction(baseline, replace(variant, memory=1)),
    {**_EXAMPLE, "theta": 0.15},
    pm_effects=_PM_EFFECTS,
    references=(references.WU,),
    baselines=ANY_BASELINE,
)
KIJIMA_2 = Family(
    "kijima2",
    "Kijima II",
    "A repair takes back a share of all the age that the system has gathered.",
    "h(t − (1 − theta) Σ theta^j T(N − j)), j from 0 to N − 1",
    lambda baseline, variant: AgeReduction(baseline, replace(variant, memory=math.inf)),
    _EXAMPLE,
    pm_effects=_PM_EFFECTS,
    references=(references.WU,),
    baselines=ANY_BASELINE,
)
