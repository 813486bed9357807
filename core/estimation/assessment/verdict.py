"""The evidence on wear and on what repairs achieve, from a few models fixed in advance.

Reading it off the best of all the models would find an effect in most constant-rate fleets.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from core.estimation.assessment.likelihood_ratio import chi_square, statistic
from core.estimation.inference.fitted import IntensityFit, fit_problem, with_intervals
from core.estimation.inference.optimum import Optimum, find_optimum
from core.estimation.inference.options import FitOptions
from core.estimation.inference.problem import Problem, Sample, why_no_frailty
from core.estimation.models.increments import effect_name
from core.estimation.models.stretches import PmEffect
from core.estimation.nonparametric.battery import Battery
from core.history.fleet import Fleet
from core.history.same_time import is_coarse
from core.runtime.errors import InputError
from core.runtime.progress import steps

FEWEST_FAILURES = 8
DRAWS = 3
"""Of coarse times. Each p-value is the largest among them."""
_REPAIR_MODELS = ("kijima1", "kijima2")
_RIVALS = ("nhpp-loglinear", "nhpp-wll", "bbip")
_MOST_RIVAL_WORK = 1_000_000
_MINIMAL_REPAIR_MARGIN = 2.5
"""Under wear, theta near 1 trades against the shape, and chi-square alone rejects 10% at the 5% level."""
_MOST_UNSEEN = 0.1
_FRAILTY_BELOW = 0.05
_SAMPLED_FAILURES, _SAMPLED_SYSTEMS, _SAMPLED_JOBS = 8_000, 200, 500
"""The least that a sample of a large fleet holds. Any effect that is worth acting on shows in so much."""


@dataclass(frozen=True, eq=False)
class Verdict:
    """The p-values are 1 where the data cannot give them."""

    fleet: Fleet
    level: float
    constant: IntensityFit
    battery: Battery
    """The tests that need no model."""
    repair_model: IntensityFit | None = None
    """The better of the Kijima models; None with too few failures, or if both are degenerate."""
    p_trend: float = 1.0
    """Of a power law across the fleet, where the battery compares each system only with itself."""
    p_constant: float = 1.0
    p_minimal: float = 1.0
    p_perfect: float = 1.0
    p_pm: float = 1.0
    p_by_kind: Mapping[str, float] = field(default_factory=dict)
    """Where the preventive work is of several kinds. `p_pm` is then the least of them."""
    age_explains_as_well: bool = False
    """Whether a trend of another form, with repairs as bad as old, fits as well as the repair model."""
    drawn: bool = False
    merged_coarse: bool = False
    sampled: Fleet | None = None
    """The systems on which the repair models were tested, if those were not all."""

    @cached_property
    def quoted(self) -> IntensityFit | None:
        """The witness, with limits that are fit to be shown. They take time, and page one needs none."""
        return (
            with_intervals(self.repair_model, FitOptions())
            if self.repair_model and self.rate_varies
            else self.repair_model
        )

    def rejects(self, p_value: float) -> bool:
        return p_value < 1 - self.level

    @property
    def rate_varies(self) -> bool:
        """Merging ties on coarse times leaves no short gaps, which looks exactly like wear."""
        return self.rejects(self.p_constant) and not (self.merged_coarse and self.shape > 1)

    @property
    def shape(self) -> float:
        return self.repair_model.values["shape"] if self.repair_model else 1.0

    @property
    def repairs_matter(self) -> bool:
        found = self.rate_varies and self.rejects(self.p_minimal) and not self.age_explains_as_well
        return found and not self.belied

    @property
    def pm_matters(self) -> bool:
        return self.rate_varies and self.rejects(self.p_pm) and not self.battery.bursts

    @property
    def belied(self) -> bool:
        """Whether the models have repairs hold failures off, while the gaps show that they come in bursts."""
        return self.battery.bursts and self.shape > 1

    @property
    def is_misled(self) -> bool:
        """Whether merged ties, or repairs made while nobody watched, distort what repairs seem to do."""
        return self.merged_coarse or self.fleet.unobserved.length.sum() > _MOST_UNSEEN * self.fleet.exposure

    @property
    def repairs_help(self) -> bool:
        return self.repairs_matter and self.shape > 1 and not self.is_misled

    @property
    def work_helps(self) -> bool:
        return self.battery.work_helps or (self.pm_matters and self.shape > 1)

    @property
    def wears(self) -> bool:
        """Wear shows as a rising rate, or through the work that takes it back."""
        return self.battery.trend == "worse" or self.repairs_help or self.work_helps

    @property
    def hints_at_wear(self) -> bool:
        """Whether only the fitted curves suggest it."""
        return self.rate_varies and self.shape > 1 and not self.wears

    def to_json(self) -> dict[str, bool | float]:
        return {
            "wear": self.wears,
            "early_failures": self.rate_varies and self.shape < 1,
            "repair_effect": self.repairs_matter,
            "pm_effect": self.pm_matters or self.work_helps,
            "p_constant_rate": self.p_constant,
        }


def reach_verdict(fleet: Fleet, sample: Sample, options: FitOptions, battery: Battery) -> Verdict:
    """`sample` is `fleet` prepared under `options`, whose covariates and frailty are allowed for."""
    level, same_time, seed = options.level, options.same_time, options.seed
    few, tested = _enough_of(fleet, sample, options)
    frailty = options.frailty or _systems_differ(tested)
    coarse = is_coarse(fleet)
    quick = replace(options, intervals=None)
    verdict = Verdict(
        fleet,
        level,
        with_intervals(fit_problem(_pose(sample, "hpp", frailty), level), quick),
        battery,
        drawn=coarse and same_time == "spread",
        merged_coarse=coarse and same_time == "merge",
        sampled=None if few is fleet else few,
    )
    if sample.fleet.failure_count < FEWEST_FAILURES:
        return verdict
    for draw in steps(range(DRAWS if verdict.drawn else 1), "Weighing the evidence on repairs"):
        if draw and not verdict.rate_varies:
            break
        drawn = Sample.prepare(few, replace(options, seed=seed + draw)) if draw else tested
        found = _weigh(verdict, drawn, frailty)
        verdict = _least_sure(verdict, found) if draw else found
    return verdict


def _enough_of(fleet: Fleet, sample: Sample, options: FitOptions) -> tuple[Fleet, Sample]:
    """Of a large fleet, a seeded sample of whole systems. It must have every condition and kind of work."""
    share = max(
        _SAMPLED_FAILURES / sample.fleet.failure_count,
        _SAMPLED_SYSTEMS / max(int(np.count_nonzero(fleet.failures_by_system)), 1),
        _SAMPLED_JOBS / fleet.pm_count if fleet.pm_count else 0,
    )
    if share > 0.5:
        return fleet, sample
    # Evenly through an order by contents, so that busy systems get their share and names do not matter.
    order = np.lexsort((np.add.reduceat(fleet.time, fleet.first_row), fleet.failures_by_system))
    reached = np.random.default_rng(options.seed).random() + share * np.arange(order.size + 1)
    few = fleet.with_systems(np.isin(np.arange(order.size), order[np.diff(np.floor(reached)) > 0]))
    with suppress(InputError):
        tested = Sample.prepare(few, options)
        if (set(tested.design.names), set(tested.kinds.names)) == (
            set(sample.design.names),
            set(sample.kinds.names),
        ):
            return few, tested
    return fleet, sample


def _pose(sample: Sample, name: str, frailty: bool, pm_effect: PmEffect = "none") -> Problem:
    return Problem(sample, name, None, pm_effect, frailty, {})


def _systems_differ(sample: Sample) -> bool:
    """Left out of a model, differences between systems look like failures that follow repairs."""
    if why_no_frailty(None, sample.fleet):
        return False
    alike, frail = (find_optimum(_pose(sample, "nhpp", frailty)) for frailty in (False, True))
    return frail.sound and chi_square(statistic(alike, frail), 1, at_an_end=True) < _FRAILTY_BELOW


def _weigh(verdict: Verdict, sample: Sample, frailty: bool) -> Verdict:
    # Pooled with services that do nothing, overhauls that renew would seem to do little.
    pm_effect: PmEffect = (
        "by-kind" if sample.kinds.are_several else "estimated" if sample.fleet.pm_count else "none"
    )
    constant, power_law = (find_optimum(_pose(sample, name, frailty)) for name in ("hpp", "nhpp"))
    fits = [fit_problem(_pose(sample, name, frailty, pm_effect), verdict.level) for name in _REPAIR_MODELS]
    sound = [fit for fit in fits if fit.optimum.sound]
    if not sound:
        return replace(verdict, repair_model=None, p_constant=1.0)
    repair_model = max(sound, key=lambda fit: round(fit.log_likelihood - sound[0].log_likelihood, 6))

    def against(simple: Optimum, full: Optimum, tries: int, *, at_an_end: bool = False) -> float:
        degrees = len(full.problem.free) - len(simple.problem.free)
        return min(tries * chi_square(statistic(simple, full), degrees, at_an_end=at_an_end), 1.0)

    def held(name: str, value: float) -> float:
        simple = max(
            (find_optimum(fit.problem.with_fixed({name: value})) for fit in sound),
            key=lambda optimum: optimum.log_likelihood,
        )
        return against(simple, repair_model.optimum, len(_REPAIR_MODELS), at_an_end=True)

    tried = [optimum for optimum in (power_law, *(fit.optimum for fit in sound)) if optimum.sound]
    p_constant = min(against(constant, optimum, 1 + len(_REPAIR_MODELS)) for optimum in tried)
    verdict = replace(
        verdict, repair_model=repair_model, p_trend=against(constant, power_law, 1), p_constant=p_constant
    )
    if not verdict.rate_varies:
        return verdict
    rivals = [_pose(sample, name, frailty) for name in _RIVALS]
    rivals = rivals[:1] + [problem for problem in rivals[1:] if problem.work <= _MOST_RIVAL_WORK]
    kinds = repair_model.problem.kinds
    p_by_kind = {kind: min(len(kinds) * held(effect_name(kind), 1.0), 1.0) for kind in kinds}
    return replace(
        verdict,
        p_by_kind=p_by_kind,
        p_minimal=min(_MINIMAL_REPAIR_MARGIN * held("theta", 1.0), 1.0),
        p_perfect=held("theta", 0.0),
        p_pm=held("theta_pm", 1.0) if pm_effect == "estimated" else min(p_by_kind.values(), default=1.0),
        age_explains_as_well=any(
            rival.optimum.sound and rival.aicc < repair_model.aicc for rival in map(fit_problem, rivals)
        ),
    )


def _least_sure(first: Verdict, second: Verdict) -> Verdict:
    agree = (first.shape > 1) == (second.shape > 1)
    return replace(
        first,
        p_constant=max(first.p_constant, second.p_constant) if agree else 1.0,
        p_minimal=max(first.p_minimal, second.p_minimal),
        p_perfect=max(first.p_perfect, second.p_perfect),
        p_pm=max(first.p_pm, second.p_pm),
        p_by_kind={kind: max(p, second.p_by_kind.get(kind, 1.0)) for kind, p in first.p_by_kind.items()},
        age_explains_as_well=first.age_explains_as_well or second.age_explains_as_well,
    )
