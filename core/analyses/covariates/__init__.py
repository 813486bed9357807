"""Which conditions drive failures: Cox models under each assumption about a repair."""

from collections.abc import Iterator
from dataclasses import replace

from core.analyses.analysis import Analysis
from core.analyses.covariates.charts import all_charts
from core.analyses.covariates.decisions import with_decisions
from core.analyses.covariates.findings import all_findings, disagreement, methods, screen_finding
from core.analyses.covariates.settings import CovariatesSettings
from core.analyses.covariates.tables import drivers_table, effects_table, side_by_side_tables, test_tables
from core.estimation import references
from core.estimation.assessment.conditions import conditions_of
from core.estimation.assessment.drivers import drivers_of
from core.estimation.cox.coding import fit_with_logarithms, with_levels_chosen
from core.estimation.cox.diagnostics import with_proportionality
from core.estimation.cox.effects import usable_covariates
from core.estimation.cox.fitting import fit_cox, with_alternatives
from core.estimation.cox.models import CoxOptions
from core.estimation.cox.result import CoxFit
from core.estimation.investigation import Investigation
from core.history.building import require_failures
from core.history.fleet import Fleet
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.sections.blocks import Section

KEY, TITLE = "covariates", "Conditions that drive failures"
# Notes on how the data was prepared go beside the table; doubts about the answer stay under the findings.
_ROUTINE_NOTES = (
    "same-time",
    "late-entry",
    "zero-length",
    "left-out",
    "previous-value",
    "rare-levels",
    "logarithm",
)


def _stages(investigation: Investigation, settings: CovariatesSettings) -> Iterator[Section]:
    fleet, fit = chosen_cox_fit(investigation.fleet, settings)
    fit = with_proportionality(fit)
    yield cox_section(fleet, fit)
    if settings.side_by_side:
        fit = with_alternatives(fleet, fit)
    section = cox_section(fleet, fit)
    doubts = () if settings.covariates else disagreement(fit, drivers_of(investigation))
    section = replace(section, findings=(*section.findings, *doubts))
    if settings.cox_horizon or settings.cox_pm_cost or settings.cox_failure_cost:
        yield section
    yield with_decisions(section, fleet, fit, settings)


def chosen_cox_fit(fleet: Fleet, settings: CovariatesSettings) -> tuple[Fleet, CoxFit]:
    """The fleet comes back as it was coded for the fit."""
    fleet.require_times("A Cox model")
    require_failures(fleet)
    covariates, left_out = (settings.covariates, ()) if settings.covariates else _chosen(fleet, settings)
    options = CoxOptions(
        model=settings.model,
        covariates=covariates,
        reference={name: level for name, level in settings.reference if name in covariates},
        ties=settings.cox_ties,
        strata=settings.strata,
        pool_from=settings.pool_from,
        by_stratum=settings.by_stratum,
        changing=tuple(name for name in settings.changing if name in covariates),
        eliminate=settings.eliminate_above if settings.eliminate else None,
        pm_effect=settings.pm_effect,
        level=settings.level,
        same_time=settings.same_time,
    )
    fleet, options, pooled = with_levels_chosen(fleet, options)
    fit = (fit_with_logarithms if settings.logarithms else fit_cox)(fleet, options)
    return fleet, replace(fit, notes=(*fit.notes, *pooled, *left_out))


def _chosen(fleet: Fleet, settings: CovariatesSettings) -> tuple[tuple[str, ...], tuple[Note, ...]]:
    unfit = tuple(note for note in conditions_of(fleet)[1] if note.code == "describes-failures")
    covariates, left_out = usable_covariates(fleet, (*settings.strata, *(note.about for note in unfit)))
    left_out = (*(replace(note, code="left-out") for note in unfit), *left_out)
    if not covariates:
        reasons = "".join(f" {note.text}" for note in left_out[:3])
        raise InputError(
            "The data has no usable column of conditions to compare. Add columns such as site, make, load or "
            "temperature to the file or its asset list, or choose the failure number or the previous gap "
            f"as a condition.{reasons}"
        )
    return covariates, left_out


def cox_section(fleet: Fleet, fit: CoxFit) -> Section:
    notes = (replace(note, about="effects" if note.code in _ROUTINE_NOTES else "") for note in fit.notes)
    return Section(
        KEY,
        TITLE,
        all_findings(fit),
        all_charts(fleet, fit),
        (effects_table(fit), *side_by_side_tables(fit), *test_tables(fit)),
        tuple(notes),
        tuple(methods(fit)),
        (references.KUMAR,),
        fit.to_json() | {"covariates": list(fit.options.covariates)},
    )


def _evidence(investigation: Investigation, _: CovariatesSettings) -> Section:
    drivers = drivers_of(investigation)
    return Section(
        KEY, TITLE, (screen_finding(drivers),), tables=(drivers_table(drivers),), notes=drivers.notes
    )


ANALYSIS = Analysis(
    KEY, TITLE, CovariatesSettings, _stages, suits=lambda fleet: fleet.covariate_names, evidence=_evidence
)
