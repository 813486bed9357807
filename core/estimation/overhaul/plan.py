"""The overhaul interval of least cost, with limits and with what it saves."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from core.estimation.assessment.choice import ModelChoice, chosen_fit, options_of, sample_of
from core.estimation.assessment.diagnosis import Diagnosis, diagnosed_model, diagnosis_of
from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.problem import Problem, Sample
from core.estimation.investigation import Investigation, once
from core.estimation.models import registry
from core.estimation.models.increments import effect_name
from core.estimation.models.process import Process, empty_windows
from core.estimation.models.stretches import Stretches
from core.estimation.overhaul.ageing import Ageing, Costing
from core.estimation.overhaul.discounting import rate_per_age
from core.estimation.overhaul.interval import Policies, Prices, cost_policies
from core.estimation.overhaul.kinds import KindOfWork, kinds_of_work
from core.estimation.prediction.practice import usual_cost, usual_pm_interval
from core.estimation.prediction.usable import is_usable, usable_fit
from core.history.covariates import design_matrix
from core.history.fleet import Fleet
from core.history.same_time import merged
from core.history.work_kinds import WorkKinds
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.requirements import require_positive
from core.runtime.settings import DISCOUNT, POSITIVE, setting

FAR = 1.5
_OPEN = 0.25
"""With this chance that overhauls pay, the best fit alone must not decide against them."""


@dataclass(frozen=True)
class OverhaulSettings(ModelChoice):
    kind: str | None = setting(None, "Work to plan", metavar="CODE")
    """The kind of preventive work. None is the one that takes back most."""
    pm_cost: float | None = setting(None, "Cost of an overhaul", metavar="A", **POSITIVE)
    failure_cost: float | None = setting(
        None,
        "Cost of a failure",
        "With lost production. Only the ratio of the two costs sets the interval.",
        metavar="B",
        **POSITIVE,
    )
    """Either cost, if None, is the mean of those recorded."""
    pm_interval: float | None = setting(None, "Today's interval", metavar="T", is_time=True, **POSITIVE)
    """To compare with. None takes it from the data."""
    discount: float | None = setting(None, **DISCOUNT)


@dataclass(frozen=True, eq=False)
class Plan(Policies):
    fleet: Fleet
    """For typed values, one system without a history."""
    ageing: Ageing
    prices: Prices
    settings: OverhaulSettings
    today: float | None
    undecided: bool = False
    """Whether a constant rate was taken only because the data neither shows wear nor rules it out."""
    kinds: tuple[KindOfWork, ...] = ()

    @property
    def fit(self) -> IntensityFit | None:
        return self.ageing.fit

    @property
    def kind(self) -> str:
        """Empty unless one of several kinds of work is planned."""
        return self.ageing.kind

    @property
    def verdict(self) -> Literal["pays", "does-not-pay", "unknown"]:
        if self.pays:
            return "unknown" if self.is_far or self.outlasts or math.isinf(self.limits[1]) else "pays"
        return "does-not-pay" if not self.undecided and self.chance_of_paying <= _OPEN else "unknown"

    @property
    def oldest_seen(self) -> float:
        """The longest that a system ran without work that the model takes to set it back."""
        if self.fit is None:
            return math.inf
        fleet = WorkKinds.of(self.fleet).alone(self.fleet, self.kind) if self.kind else self.fleet
        return float(Stretches.of(fleet, "none" if self.fit.pm_effect == "none" else "renewal").stop.max())

    @property
    def outlasts(self) -> bool:
        """Whether the best interval pays only on systems that are kept longer than any so far."""
        return self.pays and self._is_beaten

    @property
    def _is_beaten(self) -> bool:
        """Whether running to failure costs no more than the lowest point of the curve."""
        least = self.rate_at(self.curve.best) if self.curve else None
        return least is not None and self.without is not None and self.without <= least

    @property
    def is_far(self) -> bool:
        return self.pays and self.interval > FAR * self.oldest_seen

    @property
    def interval(self) -> float:
        alike = self.without_settles or self.ageing.costing is Costing.LIFE
        return self.curve.best if self.curve and not (alike and self._is_beaten) else math.inf

    @property
    def pays(self) -> bool:
        return math.isfinite(self.interval)

    @property
    def cost_rate(self) -> float | None:
        """At the best interval, or of running to failure if there is none."""
        return self.rate_at(self.interval) if self.pays else self.without

    @property
    def chance_of_paying(self) -> float:
        """NaN if running to failure beats the lowest point, since the draws look only for such a point."""
        beaten = self.curve is not None and math.isfinite(self.curve.best) and not self.pays
        if beaten:
            return math.nan if self.optima.size > 1 else 0.0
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
    fleet = merged(investigation.fleet, settings.same_time)
    # Missing costs are told before any fitting.
    _prices(fleet, settings)
    diagnosis = diagnosis_of(investigation, settings) if settings.model is None else None
    # Work that shows no effect is no overhaul, so neither its cost nor its interval is that of one.
    mere_services = diagnosis is not None and not (diagnosis.work_helps or settings.kind)
    if diagnosis and diagnosis.wears and mere_services and not settings.pm_cost:
        raise InputError(
            "Give the cost of an overhaul. The recorded preventive work shows no effect, so its cost is "
            "not that of work which makes an asset new."
        )
    told = _by_kind(investigation, settings, diagnosed_model(investigation, settings))
    fit = usable_fit(investigation, told if is_usable(chosen_fit(investigation, told)) else settings)
    kinds = _kinds(investigation, settings, fleet, diagnosis)
    kind = _planned_kind(fit, kinds, settings.kind)
    own = WorkKinds.of(fleet).alone(fleet, kind) if kind else fleet
    ageing, prices = Ageing.fitted(fit, kind, kinds), _prices(own, settings)
    today = settings.pm_interval or (None if mere_services and not kind else usual_pm_interval(own))
    undecided = diagnosis is not None and not (diagnosis.wears or diagnosis.wear_is_ruled_out or kind)
    policies = vars(cost_policies(ageing, prices, today=today, seed=settings.seed))
    return Plan(
        **policies,
        fleet=fleet,
        ageing=ageing,
        prices=prices,
        settings=settings,
        today=today,
        undecided=undecided,
        kinds=kinds,
    )


def typed_plan(settings: OverhaulSettings, unit: str = "", days_per_unit: float | None = None) -> Plan:
    """From the values in `fix` alone. Without a model it is the power law, with repairs as bad as old."""
    require_positive("Today's interval", settings.pm_interval)
    options, name, values = options_of(settings), settings.model or "nhpp", dict(settings.fix)
    if settings.covariates or settings.frailty or settings.keep_only or settings.kind:
        raise InputError("Conditions, frailty, modes, groups and kinds of work all take a FILE.")
    options = replace(
        options, pm_effect=options.pm_effect or ("estimated" if "theta_pm" in values else "none")
    )
    # The names and the options are checked as for a fit, on one system that has had one job.
    windows = replace(empty_windows([2.0], 1.0), time_unit=unit, days_per_unit=days_per_unit)
    problem = Problem.pose(Sample(windows, design_matrix(windows, (), {})), name, options)
    if missing := [f"--fix {item.name}=…" for item in problem.free] + ["--memory"] * problem.searches_memory:
        raise InputError(
            f"Give a FILE, or else every value of “{name}”. It still needs {wording.listed(missing)}."
        )
    ageing = Ageing.typed(Process(name, values, problem.memory, problem.pm_effect, problem.form))
    fleet = replace(empty_windows([ageing.life]), time_unit=unit, days_per_unit=days_per_unit)
    prices, today = _prices(fleet, settings), settings.pm_interval
    policies = vars(cost_policies(ageing, prices, today=today, seed=settings.seed))
    return Plan(**policies, fleet=fleet, ageing=ageing, prices=prices, settings=settings, today=today)


def _by_kind(investigation: Investigation, settings: OverhaulSettings, told: ModelChoice) -> ModelChoice:
    """Unless the user says otherwise, an effect that is estimated is estimated for each kind."""
    if settings.pm_effect is not None or told.model is None:
        return told
    if settings.kind:
        model = "nhpp" if settings.model is None and told.model == "hpp" else told.model
        return replace(told, model=model, pm_effect="by-kind")
    estimated = (told.pm_effect or registry.family(told.model).pm_effects[0]) == "estimated"
    if estimated and "theta_pm" not in dict(told.fix) and sample_of(investigation, told).kinds.are_several:
        return replace(told, pm_effect="by-kind")
    return told


def _kinds(
    investigation: Investigation, settings: OverhaulSettings, fleet: Fleet, diagnosis: Diagnosis | None
) -> tuple[KindOfWork, ...]:
    if len(WorkKinds.of(fleet).names) < 2:
        return ()
    diagnosis = diagnosis or diagnosis_of(investigation, settings)
    return kinds_of_work(fleet, diagnosis.battery, diagnosis.verdict)


def _planned_kind(fit: IntensityFit, kinds: tuple[KindOfWork, ...], asked: str | None) -> str:
    if asked is None:
        fitted = [kind for kind in kinds if kind.name in fit.problem.kinds]
        best = min(
            fitted, key=lambda it: (not it.helps, it.is_thin, fit.values[effect_name(it.name)]), default=None
        )
        return best.name if best else ""
    if not fit.problem.kinds:
        raise InputError("To plan one kind of preventive work, each must have its own effect in the model.")
    if (kind := next((it for it in kinds if it.name.casefold() == asked.casefold()), None)) is None:
        names = wording.listed((f"“{name}”" for name in fit.problem.kinds), last="or")
        raise InputError(f"There is no kind of preventive work “{asked}” to plan. Choose {names}.")
    if kind.is_thin:
        raise InputError(f"“{kind.name}” has only {wording.counted(kind.jobs, 'job')}, too few to plan from.")
    return kind.name


def _prices(fleet: Fleet, settings: OverhaulSettings) -> Prices:
    pm_cost = usual_cost(fleet, fleet.maintained) if settings.pm_cost is None else settings.pm_cost
    failure_cost = usual_cost(fleet, fleet.failed) if settings.failure_cost is None else settings.failure_cost
    if pm_cost is None or failure_cost is None:
        missing = [
            what for what, cost in (("an overhaul", pm_cost), ("a failure", failure_cost)) if cost is None
        ]
        why = ": the data does not record it" * bool(fleet.failure_count)
        raise InputError(f"Give the cost of {' and of '.join(missing)}{why}.")
    return Prices(pm_cost, failure_cost, rate_per_age(settings.discount, fleet))
