"""Do the systems wear, and what do repairs and preventive work achieve?"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from core.analyses.analysis import Analysis, always
from core.analyses.models import charts, tables
from core.analyses.models.assessment import KEY, TITLE, Assessment
from core.analyses.models.each_system import with_each_system
from core.analyses.models.findings import burst_findings, repair_findings
from core.analyses.models.pair_profile import with_pair_profile
from core.analyses.models.settings import ModelsSettings
from core.estimation.assessment.choice import (
    ModelChoice,
    chosen_fit,
    options_of,
    ranking_stages,
    sample_of,
)
from core.estimation.assessment.curves import FleetCurves, banded
from core.estimation.assessment.diagnosis import diagnosis_of, verdict_of
from core.estimation.assessment.likelihood_ratio import Test, ratio_tests
from core.estimation.assessment.residuals import ASPECTS, goodness_of_fit
from core.estimation.inference.fitted import IntensityFit, with_intervals, with_spreading_told
from core.estimation.inference.problem import FRAILTY
from core.estimation.inference.profile_intervals import is_quick
from core.estimation.investigation import Investigation
from core.estimation.nonparametric.mcf import mcf
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import Section
from core.selection.facts import FAILURE_MODE

_RIVALS = 2


def assess(investigation: Investigation, settings: ModelsSettings) -> Iterator[Assessment]:
    """Quick results first. The last one is complete."""
    options = replace(options_of(settings), intervals=settings.intervals, replicates=settings.replicates)
    system = charts.shown_system(sample_of(investigation, settings).fleet, settings.system)
    observed = mcf(investigation.fleet, level=settings.level, same_time=settings.same_time)
    known = Assessment(scope=scope_of(settings))

    def showing(fit: IntensityFit, rivals: Sequence[IntensityFit] = ()) -> Assessment:
        if known.fit and known.fit.optimum is fit.optimum and not rivals:
            return known
        drawn = (charts.fit_chart(observed, fit, rivals),) if _can_be_drawn(fit) else ()
        return replace(known, fit=fit, charts=drawn)

    if settings.model:
        known = showing(chosen_fit(investigation, settings))
        yield known
    rivals: list[IntensityFit] = []
    if settings.compare or not settings.model:
        for ranking in ranking_stages(investigation, settings):
            known = replace(known if settings.model else showing(ranking.fits[0]), ranking=ranking)
            rivals = list(ranking.ranked)
            yield known
    fit = known.fit
    assert fit is not None
    rivals = [rival for rival in rivals if rival.label != fit.label and _can_be_drawn(rival)]
    known = _with_diagnostics(showing(fit, rivals[:_RIVALS]), fit, system)
    known = replace(known, verdict=verdict_of(investigation, settings))
    yield known

    kept = investigation.remembered
    tests = kept((fit.optimum, "tests"), lambda: ratio_tests(fit))
    known = _with_profiles(replace(known, tests=tests), fit, settings.profiles)
    if settings.intervals == "bootstrap":
        yield known
    fleet = investigation.fleet
    told = kept(
        (fit.optimum, options), lambda: with_spreading_told(with_intervals(fit, options), fleet, options)
    )
    known = replace(known, fit=told).with_life()
    size = settings.replicates, settings.seed
    if settings.bootstrap_tests:
        yield known
        tests = kept((fit.optimum, "tests", size), lambda: ratio_tests(fit, "bootstrap", *size))
        known = replace(known, tests=tests)
    if settings.goodness_of_fit:
        yield known
        known = replace(known, tests=tests + kept((fit.optimum, "fit", size), lambda: fit_tests(fit, *size)))
    yield known


def fit_tests(fit: IntensityFit, replicates: int, seed: int) -> tuple[Test, ...]:
    return tuple(
        Test(key, ASPECTS[key], evidence, method="bootstrap")
        for key, evidence in goodness_of_fit(fit, replicates, seed).items()
    )


def scope_of(choice: ModelChoice) -> str:
    return ", ".join(
        f"{'Mode' if column == FAILURE_MODE else column} {label}" for column, label in choice.kept
    )


def _can_be_drawn(fit: IntensityFit) -> bool:
    return not fit.problem.overflows(fit.values)


def _with_diagnostics(known: Assessment, fit: IntensityFit, system: int) -> Assessment:
    if not _can_be_drawn(fit):
        return known
    curves = FleetCurves(fit.problem)
    ages, mtbf = curves.even_ages[1:], banded(fit, curves.log_mtbf)
    drawn = (
        *charts.system_charts(fit, system),
        *charts.memory_chart(fit),
        *charts.residual_charts(fit),
        charts.mtbf_chart(fit, ages, mtbf),
    )
    frail = [tables.frailty_table(fit)] if fit.values.get(FRAILTY.name) else []
    return replace(known, charts=known.charts + drawn, tables=(tables.mtbf_table(fit, ages, mtbf), *frail))


def _with_profiles(known: Assessment, fit: IntensityFit, names: tuple[str, ...]) -> Assessment:
    free = [item for item in fit.problem.free if item.name not in fit.optimum.vanished]
    if not free or not fit.optimum.sound or not (names or is_quick(fit.optimum)):
        return known
    own = [item for item in free if item in fit.problem.model.parameters] or free
    telling = next((item for item in reversed(own) if item.name != fit.problem.model.level), own[0])
    telling = next((item for item in own if item.domain.is_effect), telling)
    absent = [name for name in names if name not in {item.name for item in free}]
    text = f"This fit does not estimate {wording.listed(absent)}, so there is no profile to draw."
    return replace(
        known,
        charts=(*known.charts, *charts.profile_charts(fit, names or (telling.name,))),
        notes=(Note("no-profile", text, tables.PARAMETERS),) if absent else (),
    )


def _stages(investigation: Investigation, settings: ModelsSettings) -> Iterator[Section]:
    for known in assess(investigation, settings):
        yield (section := known.section())
    if len(settings.profiles) == 2 and known.fit:
        yield (section := with_pair_profile(section, known.fit, settings.profiles))
    if settings.each_system:
        yield with_each_system(section, investigation, settings)


def _evidence(investigation: Investigation, settings: ModelsSettings) -> Section:
    """The diagnosis's few models, without the ranking."""
    diagnosis = diagnosis_of(investigation, settings)
    if diagnosis.verdict is None:
        return Section(KEY, TITLE, tuple(burst_findings(diagnosis)))
    return Section(KEY, TITLE, tuple(repair_findings(diagnosis.verdict, None)))


ANALYSIS = Analysis(KEY, TITLE, ModelsSettings, _stages, suits=always, evidence=_evidence)
