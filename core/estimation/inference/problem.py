"""A model, a prepared fleet and the user's options, checked against each other."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from core.estimation.inference.few_systems import FewSystems, between_systems
from core.estimation.inference.options import FitOptions
from core.estimation.models import registry
from core.estimation.models.model import USUAL, Family, Memory, Model, ModelForm, Variant
from core.estimation.models.parameters import Domain, Parameter, Unit, slope
from core.estimation.models.stretches import FITTED_PM, PmEffect, Stretches
from core.history import same_time
from core.history.building import require_failures
from core.history.covariates import Design, Term, design_matrix
from core.history.fleet import Fleet
from core.history.work_kinds import WorkKinds
from core.runtime import wording
from core.runtime.arrays import Floats, reuse_freed_memory
from core.runtime.errors import InputError
from core.runtime.notes import Note

_LARGEST_LOG_RISK = 500

FRAILTY = Parameter(
    "frailty_variance",
    "how much the systems' rates differ: 0 if not at all",
    Domain.VARIANCE,
    span=(0.0, 1e4),
    nodes=(0.02, 0.5),
)


@dataclass(frozen=True, eq=False)
class Sample:
    """A fleet after the same-time rule, with its covariates coded."""

    fleet: Fleet
    design: Design
    notes: tuple[Note, ...] = ()

    @classmethod
    def prepare(cls, fleet: Fleet, options: FitOptions) -> "Sample":
        fleet.require_times("An intensity model")
        require_failures(fleet)
        reuse_freed_memory()
        prepared = same_time.for_fitting(fleet, options.same_time, seed=options.seed)
        design = design_matrix(prepared, options.covariates, dict(options.reference))
        return cls(prepared, design, (*same_time.added_notes(prepared, fleet), *design.notes))

    def stretches(self, pm_effect: PmEffect) -> Stretches:
        """Kept, so that all the models fitted to this sample share what is derived from them."""
        if pm_effect not in self._stretches:
            self._stretches[pm_effect] = Stretches.of(self.fleet, pm_effect)
        return self._stretches[pm_effect]

    @cached_property
    def kinds(self) -> WorkKinds:
        return WorkKinds.of(self.fleet)

    @cached_property
    def _stretches(self) -> dict[PmEffect, Stretches]:
        return {}


@dataclass(frozen=True, eq=False)
class Problem:
    """One likelihood to maximise. It is plain data, so that it can be sent to another process."""

    sample: Sample
    name: str
    memory: float | None
    """None for a model that has none, and while it is still to be searched."""
    pm_effect: PmEffect
    frailty: bool
    fixed: Mapping[str, float]
    published: bool = False
    form: ModelForm = USUAL

    @classmethod
    def pose(cls, sample: Sample, name: str, options: FitOptions) -> "Problem":
        family = registry.family(name)
        if reason := why_not(family, sample.fleet, options):
            raise InputError(reason)
        pm_effect = (options.pm_effect or family.pm_effects[0]) if sample.fleet.pm_count else "none"
        published = options.likelihood == "published"
        fixed, form = dict(options.fix), form_for(family, options, pm_effect)
        problem = cls(sample, name, options.memory, pm_effect, options.frailty, fixed, published, form)
        problem.check_names()
        return problem

    @property
    def family(self) -> Family:
        return registry.family(self.name)

    @cached_property
    def model(self) -> Model:
        fitted = self.pm_effect in FITTED_PM
        return self.family.build(Variant(self.memory or 1, fitted, self.published, self.form, self.kinds))

    @property
    def kinds(self) -> tuple[str, ...]:
        """Those of preventive work that have their own effects."""
        return self.sample.kinds.names if self.pm_effect == "by-kind" else ()

    @property
    def stretches(self) -> Stretches:
        return self.sample.stretches(self.pm_effect)

    @cached_property
    def coefficients(self) -> tuple[Parameter, ...]:
        return tuple(slope(term.name, _meaning(term), Unit.NONE) for term in self.sample.design.terms)

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (*self.model.parameters, *self.coefficients, *[FRAILTY] * self.frailty)

    @property
    def free(self) -> tuple[Parameter, ...]:
        return tuple(parameter for parameter in self.parameters if parameter.name not in self.fixed)

    @cached_property
    def between_systems(self) -> tuple[str, ...]:
        """The parameters whose limits rest on the number of systems, because their frailty is estimated."""
        if FRAILTY not in self.free:
            return ()
        design = self.sample.design
        constant = compress(design.names, between_systems(design.matrix, self.sample.fleet.system))
        names = (*self.model.levels, *constant, FRAILTY.name)
        return tuple(name for name in names if name not in self.fixed)

    @property
    def few_systems(self) -> FewSystems:
        effects = set(self.between_systems).intersection(self.sample.design.names)
        observed = int(np.count_nonzero(self.sample.fleet.exposure_by_system))
        return FewSystems(observed, len(effects) + (self.model.level not in self.fixed))

    @property
    def searches_memory(self) -> bool:
        return self.memory is None and self.family.memory is not Memory.NONE

    @property
    def work(self) -> float:
        """A measure of how long one evaluation takes, by which effort is rationed."""
        lives = len(self.stretches) / self.stretches.life_starts.size
        return len(self.stretches) * self.model.cost * (1 if self.model.proportional else max(1, lives / 40))

    def with_fixed(self, fixed: Mapping[str, float]) -> "Problem":
        return replace(self, fixed={**self.fixed, **fixed})

    def check_names(self) -> None:
        names = [parameter.name for parameter in self.parameters]
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise InputError(
                f"The covariate “{twice}” has the name of a model parameter. Rename that column."
            )
        for name, value in self.fixed.items():
            if name not in names:
                raise InputError(
                    f"“{name}” cannot be fixed, as it is not a parameter of this fit. "
                    f"The parameters are {wording.listed(names, most=20)}."
                )
            self.parameters[names.index(name)].check(value)

    def log_risk(self, values: Mapping[str, float]) -> Floats:
        """For each stretch, the log of the factor by which its covariates multiply the intensity."""
        design = self.sample.design
        logs: Floats = design.matrix @ np.array([values[name] for name in design.names], dtype=float)
        return logs

    def overflows(self, values: Mapping[str, float]) -> bool:
        """Whether the intensity with all covariates at 0 is too far from the data's to compute with."""
        return bool(self.coefficients) and float(np.abs(self.log_risk(values)).max()) > _LARGEST_LOG_RISK


def why_not(family: Family, fleet: Fleet, options: FitOptions) -> str:
    """Why these options give this model no sound likelihood; empty if they do."""
    if options.memory is not None and family.memory is Memory.NONE:
        with_memory = (other.name for other in registry.FAMILIES.values() if other.memory is not Memory.NONE)
        return f"“{family.name}” has no memory to set. The models with one are {wording.listed(with_memory)}."
    if options.memory == math.inf and family.memory is Memory.FINITE:
        return f"“{family.name}” averages over a number of repairs, so its memory must be finite."
    if options.likelihood == "published" and not family.has_published_likelihood:
        return f"“{family.name}” has only one likelihood; the published form belongs to hidden repairs."
    if fleet.pm_count and options.pm_effect and options.pm_effect not in family.pm_effects:
        return (
            f"“{family.name}” has no age or intensity for preventive work to reduce, so its effect cannot "
            "be estimated. Ignore the work, or treat it as a renewal."
        )
    if fleet.pm_count and options.pm_effect == "by-kind" and len(WorkKinds.of(fleet).names) < 2:
        return (
            "The preventive work cannot be told apart by kind: it has one code, or too few jobs of each. "
            "Estimate one effect for all of it."
        )
    if reason := _why_not_in_form(family, fleet, options):
        return reason
    return why_no_frailty(family, fleet) if options.frailty else ""


def _why_not_in_form(family: Family, fleet: Fleet, options: FitOptions) -> str:
    if not takes_baseline(family, options.baseline):
        others = (other.name for other in registry.FAMILIES.values() if len(other.baselines) > 1)
        return (
            f"“{family.name}” cannot have a {options.baseline} baseline. The models with a choice of "
            f"baseline are {wording.listed(others, most=20)}."
        )
    pm_effect = (options.pm_effect or family.pm_effects[0]) if fleet.pm_count else "none"
    form = form_for(family, options, pm_effect)
    if form.pm_memory != options.pm_memory:
        why = "it is not estimated in this fit" if fleet.pm_count else "the data has no such work"
        return f"A memory belongs to an estimated effect of preventive work, and {why}."
    if form.harmful != options.harmful:
        return (
            f"Harmful work is a theta above 1, and this fit of “{family.name}” has no theta. Choose a model "
            "in which work takes back age or intensity, such as kijima2."
        )
    return ""


def takes_baseline(family: Family, name: str | None) -> bool:
    return name is None or name in [baseline.name for baseline in family.baselines]


def form_for(family: Family, options: FitOptions, pm_effect: PmEffect) -> ModelForm:
    """As much of the form asked for as means something in this model."""
    fitted = pm_effect in FITTED_PM
    departs = options.baseline in [baseline.name for baseline in family.baselines[1:]]
    return ModelForm(
        options.baseline if departs else None,
        options.pm_memory if fitted else math.inf,
        options.harmful and (fitted or "theta" in family.example),
    )


def why_no_frailty(family: Family | None, fleet: Fleet) -> str:
    if fleet.system_count < 2:
        return "Frailty measures how systems differ, which takes more than one system."
    if family and not family.build(Variant()).proportional:
        return "Frailty cannot be combined with hidden repairs: the likelihood then has no closed form."
    return ""


def _meaning(term: Term) -> str:
    if term.level is None:
        return f"the log of the rate ratio for one more unit of {term.column}"
    return f"the log of the rate ratio against {term.reference}"
