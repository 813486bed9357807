"""A known truth and a plan of observation, from which fleets are drawn."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from core.estimation.assessment.choice import chosen_fit, options_of
from core.estimation.inference.bootstrap import covariates_follow_failures
from core.estimation.inference.options import FitOptions, memory_text
from core.estimation.inference.problem import FRAILTY, Sample, form_for, why_not
from core.estimation.investigation import Investigation
from core.estimation.maintenance.fitting import fit_in_stages
from core.estimation.maintenance.options import MODEL as CREW_MODEL
from core.estimation.maintenance.options import MaintenanceOptions
from core.estimation.maintenance.surface import domain_of
from core.estimation.models import registry
from core.estimation.models.model import Memory, Variant
from core.estimation.models.parameters import Parameter
from core.estimation.models.process import Process, empty_windows
from core.estimation.models.stretches import PmEffect
from core.estimation.prediction.practice import latest_rows, usual_pm_interval
from core.estimation.studies.crew import EXAMPLE, CrewModel
from core.estimation.studies.series import SeriesSystem
from core.estimation.studies.settings import (
    SERIES_FAILURES,
    TYPED_LENGTH,
    TYPED_MEMORY,
    TYPED_MODEL,
    TYPED_SYSTEMS,
    StudySettings,
)
from core.history.building import build_fleet
from core.history.covariates import Design, Term, design_matrix
from core.history.fleet import OUTCOMES, Event, Fleet
from core.history.provenance import Provenance
from core.runtime import wording
from core.runtime.arrays import Integers
from core.runtime.errors import InputError
from core.runtime.requirements import require_count, require_positive

COVARIATE = "x"
EXPLODES = (
    "With these values the failures explode, are too many to simulate, or stop before the wanted number is "
    "reached. Change the values, or observe the systems for less time."
)
_MOST_ROWS = 2_000_000
_MOST_FAILURES_EACH = 20_000
_MOST_COMPONENTS = 1_000


@dataclass(frozen=True, eq=False)
class Scenario:
    """Plain data, so that it can be sent to another process."""

    truth: Process | SeriesSystem | CrewModel
    windows: Sample
    """The systems, with their preventive work and their covariates."""
    keep_count: bool = False
    """Whether each system keeps its number of failures rather than its end."""
    random_covariate: bool = False
    options: FitOptions = field(default_factory=FitOptions)
    """Those under which the true model is refitted."""

    def draw(self, random: np.random.Generator) -> Sample | None:
        """None if the failures explode, or stop before the wanted number."""
        windows, design = self.windows.fleet, self.windows.design
        most = max(
            min(_MOST_FAILURES_EACH, _MOST_ROWS // windows.system_count),
            2 * int(windows.failures_by_system.max()),
        )
        if isinstance(self.truth, SeriesSystem):
            fleet = self.truth.draw(windows, random, keep_count=self.keep_count, most_failures=most)
            return None if fleet is None else _plain(fleet)
        columns, matrix = {name: windows.columns[name] for name in windows.covariate_names}, design.matrix
        if self.random_covariate:
            holder = np.arange(windows.time.size) if self.keep_count else windows.system
            columns = {COVARIATE: random.standard_normal(windows.time.size)[holder]}
            matrix = columns[COVARIATE][:, None]
        if isinstance(self.truth, CrewModel):
            return _plain(self.truth.draw(replace(windows, columns=columns), matrix, random))
        log_risk = matrix @ np.array([self.truth.values[name] for name in design.names], dtype=float)
        [(fleet, rows)] = self.truth.draw_many(
            windows, 1, random, log_risk, keep_count=self.keep_count, most_failures=most
        )
        if fleet is None:
            return None
        fleet = replace(fleet, columns={name: values[rows] for name, values in columns.items()})
        return Sample(fleet, Design(design.terms, matrix[rows]))

    def fleet(self, seed: int) -> Fleet:
        """One fleet to keep, labelled with where it came from."""
        if (sample := self.draw(np.random.default_rng(seed))) is None:
            raise InputError(EXPLODES)
        credit = f"Simulated by Rocof with seed {seed} from {self.describe_truth()}."
        return replace(sample.fleet, provenance=Provenance("Simulated fleet", credit=credit))

    def describe_truth(self) -> str:
        truth = self.truth
        if isinstance(truth, SeriesSystem):
            shapes, scales = (
                " to ".join(dict.fromkeys(map(wording.number, ends))) for ends in (truth.shapes, truth.scales)
            )
            return (
                f"a series system of {wording.counted(truth.components, 'Weibull component')} with "
                f"shape {shapes} and scale {scales}"
            )
        values = [f"{name} {wording.number(value)}" for name, value in truth.values.items()]
        if isinstance(truth, CrewModel):
            return f"the maintenance-quality model with {wording.listed(values, most=12)}"
        values += [f"memory {memory_text(truth.memory)}"] * (truth.memory is not None)
        title = registry.family(truth.name).title_in(truth.form)
        return f"the model “{title}” with {wording.listed(values, most=12)}"


def scenario_of(investigation: Investigation | None, settings: StudySettings) -> Scenario:
    require_count("The number of systems", settings.systems, 1, 100_000)
    require_count("The number of failures of each system", settings.failures, 1, _MOST_FAILURES_EACH)
    require_positive("The length of observation", settings.length)
    require_positive("The interval of preventive work", settings.pm_interval or None)
    if settings.failures and settings.length:
        raise InputError("Give either a length of observation or a number of failures, not both.")
    if settings.pm_interval and (settings.failures or settings.source == "series"):
        raise InputError("Preventive work can be simulated only for a model, over a length of observation.")
    if settings.source == "series":
        return _series(settings)
    if settings.source == "paper":
        raise InputError(
            "A published study draws many kinds of fleet. Choose another source for a single one."
        )
    if settings.source == "typed":
        return _typed_crew(settings) if settings.model == CREW_MODEL else _typed(settings)
    if investigation is None:
        raise InputError("There is no data to fit a model to. Name a model and type its values instead.")
    return (_fitted_crew if settings.model == CREW_MODEL else _fitted)(
        investigation.where(settings.keep_only), settings
    )


def typed_parameters(settings: StudySettings) -> dict[str, tuple[Parameter, float]]:
    """Those that a typed model takes, each with its example value."""
    if settings.model == CREW_MODEL:
        return {role: (Parameter(role, "", domain_of(role), (0, 0), ()), it) for role, it in EXAMPLE.items()}
    family = registry.family(settings.model or TYPED_MODEL)
    pm_effect = _typed_pm_effect(settings)
    variant = Variant(
        estimate_pm=pm_effect == "estimated", form=form_for(family, options_of(settings), pm_effect)
    )
    example = family.example_for(variant)
    return {item.name: (item, example[item.name]) for item in family.build(variant).parameters} | {
        FRAILTY.name: (FRAILTY, 0.0)
    }


def _typed_pm_effect(settings: StudySettings) -> PmEffect:
    family = registry.family(settings.model or TYPED_MODEL)
    return (settings.pm_effect or family.pm_effects[0]) if settings.pm_interval else "none"


def _series(settings: StudySettings) -> Scenario:
    require_count("The number of components", settings.components, 1, _MOST_COMPONENTS)
    shapes = settings.lowest_shape, settings.highest_shape
    scales = settings.lowest_scale, settings.highest_scale
    for what, (lowest, highest) in {"shape": shapes, "scale": scales}.items():
        require_positive(f"The lowest {what}", lowest)
        require_positive(f"The highest {what}", highest)
        if lowest > highest:
            raise InputError(f"The lowest {what}, {lowest:g}, is above the highest, {highest:g}.")
    if shapes[0] < 0.2:
        raise InputError("A shape below 0.2 gives lives too short to tell apart. Raise the lowest shape.")
    systems, failures = (
        settings.systems or 1,
        None if settings.length else settings.failures or SERIES_FAILURES,
    )
    if systems * settings.components > _MOST_ROWS:
        raise InputError(f"At most {_MOST_ROWS:,} components in all can be simulated.")
    windows = _windows(systems, settings.length or 0, failures, None)
    options = FitOptions(level=settings.level, seed=settings.seed)
    return Scenario(
        SeriesSystem(settings.components, shapes, scales), _plain(windows), bool(failures), options=options
    )


def _typed(settings: StudySettings) -> Scenario:
    family, parameters = registry.family(settings.model or TYPED_MODEL), typed_parameters(settings)
    values = {name: example for name, (_, example) in parameters.items()}
    for name, value in settings.values:
        if name not in parameters:
            raise InputError(
                f"“{family.name}” has no parameter “{name}” here. It takes {wording.listed(parameters)}."
            )
        parameters[name][0].check(value)
        values[name] = value
    if not values[FRAILTY.name]:
        del values[FRAILTY.name]
    windows = _windows(
        settings.systems or TYPED_SYSTEMS,
        settings.length or TYPED_LENGTH,
        settings.failures,
        settings.pm_interval,
    )
    sample, pm_effect = _plain(windows), _typed_pm_effect(settings)
    if (effect := settings.covariate_effect) is not None:
        if not math.isfinite(effect):
            raise InputError("The effect of the covariate must be a number.")
        values[COVARIATE] = effect
        sample = Sample(windows, Design((Term(COVARIATE),), np.zeros((windows.time.size, 1))))
    memory = options_of(settings).memory or (None if family.memory is Memory.NONE else TYPED_MEMORY)
    asked = options_of(settings)
    options = FitOptions(
        baseline=asked.baseline,
        pm_memory=asked.pm_memory,
        harmful=asked.harmful,
        memory=memory,
        frailty=FRAILTY.name in values,
        pm_effect=pm_effect,
        level=settings.level,
        seed=settings.seed,
    )
    if reason := why_not(family, windows, options):
        raise InputError(reason)
    if pm_effect == "estimated" and not windows.pm_count:
        raise InputError("The observation ends before the first preventive work. Shorten its interval.")
    truth = Process(family.name, values, memory, pm_effect, form_for(family, options, pm_effect))
    return Scenario(truth, sample, bool(settings.failures), effect is not None, options)


def _fitted(investigation: Investigation, settings: StudySettings) -> Scenario:
    if outcomes := [name for name in settings.covariates if name in OUTCOMES]:
        raise InputError(f"Simulated failures have no {outcomes[0]}, so it cannot be a covariate here.")
    fit = chosen_fit(investigation, settings)
    if not fit.optimum.sound:
        raise InputError(f"The fit of “{fit.label}” is not sound, so it cannot stand for the truth.")
    problem, sample = fit.problem, fit.problem.sample
    options = replace(
        options_of(settings),
        memory=problem.memory,
        pm_effect=problem.pm_effect,
        fix=tuple(problem.fixed.items()),
        baseline=problem.form.baseline,
        pm_memory=problem.form.pm_memory,
        harmful=problem.form.harmful,
        likelihood="published" if problem.published else "exact",
    )
    keep_count = covariates_follow_failures(sample)
    if (settings.systems, settings.length, settings.failures, settings.pm_interval) != (None,) * 4:
        sample, keep_count = _resized(sample, settings), bool(settings.failures)
    return Scenario(fit.process, sample, keep_count, options=options)


def _typed_crew(settings: StudySettings) -> Scenario:
    _refuse_for_crew(settings)
    effects = {} if settings.covariate_effect is None else {COVARIATE: settings.covariate_effect}
    truth = CrewModel.typed(dict(settings.values), effects, settings.level)
    length = settings.length or TYPED_LENGTH
    windows = _windows(settings.systems or TYPED_SYSTEMS, length, None, settings.pm_interval)
    options = FitOptions(level=settings.level, seed=settings.seed)
    return Scenario(truth, _plain(windows), random_covariate=bool(effects), options=options)


def _fitted_crew(investigation: Investigation, settings: StudySettings) -> Scenario:
    _refuse_for_crew(settings)
    chosen = {
        name: getattr(settings, name) for name in ("covariates", "likelihood", "level", "seed", "same_time")
    }
    options = MaintenanceOptions(fix=dict(settings.fix), reference=dict(settings.reference), **chosen)
    fleet = investigation.fleet
    fit = next(fit_in_stages(fleet, options))
    sample = Sample(fleet, design_matrix(fleet, options.covariates, options.reference))
    if (settings.systems, settings.length, settings.pm_interval) != (None,) * 3:
        sample = _resized(sample, settings)
    return Scenario(
        CrewModel.fitted(fit), sample, options=FitOptions(level=settings.level, seed=settings.seed)
    )


def _refuse_for_crew(settings: StudySettings) -> None:
    if settings.failures:
        raise InputError(
            f"“{CREW_MODEL}” is simulated for a length of observation, not a number of failures."
        )
    if "bootstrap" in settings.intervals:
        raise InputError(f"“{CREW_MODEL}” has Wald and profile limits, but no bootstrap.")
    for name in ("memory", "pm_effect", "frailty", "baseline", "pm_memory", "harmful"):
        if getattr(settings, name) != getattr(StudySettings(), name):
            raise InputError(f"“{name}” does not apply to the simulation of {CREW_MODEL}.")


def _resized(sample: Sample, settings: StudySettings) -> Sample:
    """New systems, observed from new. They take their lengths and covariates from the real ones in turn."""
    real = sample.fleet
    seen = np.flatnonzero(real.exposure_by_system > 0)
    count = settings.systems or seen.size
    like: Integers = seen[np.arange(count) * seen.size // count]
    interval = usual_pm_interval(real) if settings.pm_interval is None else settings.pm_interval
    lengths = np.full(count, settings.length) if settings.length else real.exposure_by_system[like]
    windows = _windows(count, lengths, settings.failures, interval)
    rows = latest_rows(real)[like][windows.system]
    columns: Mapping[str, np.ndarray] = {name: real.columns[name][rows] for name in real.covariate_names}
    return Sample(
        replace(windows, columns=columns, time_unit=real.time_unit),
        Design(sample.design.terms, sample.design.matrix[rows]),
    )


def _windows(
    systems: int, lengths: float | np.ndarray, failures: int | None, pm_interval: float | None
) -> Fleet:
    ends = np.broadcast_to(lengths, systems)
    rows = systems * failures if failures else ends.sum() / (pm_interval or math.inf)
    if rows > _MOST_ROWS:
        raise InputError(
            f"That makes {wording.number(rows)} events, and at most {_MOST_ROWS:,} are simulated."
        )
    if not failures:
        return empty_windows(ends, pm_interval)
    # The times only stand in for those to be drawn; `build_fleet` ends each system on its last failure.
    fleet = build_fleet(
        [f"S{index + 1}" for index in range(systems)],
        np.repeat(np.arange(systems), failures),
        np.tile(np.arange(1, failures + 1), systems),
        np.full(systems * failures, Event.FAILURE),
    )
    return replace(fleet, notes=())


def _plain(fleet: Fleet) -> Sample:
    return Sample(fleet, Design((), np.empty((fleet.time.size, 0))))
