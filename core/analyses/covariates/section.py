"""A Cox fit as a section of a report."""

import math
from collections.abc import Iterator
from dataclasses import replace

from core.analyses.covariates.charts import charts
from core.analyses.covariates.findings import findings
from core.estimation import references
from core.estimation.cox.effects import Effect, covariate_title
from core.estimation.cox.result import CovariateTest, CoxFit
from core.history.fleet import Fleet
from core.runtime import wording
from core.sections.blocks import Cell, Column, Section, Style, Table

KEY, TITLE = "covariates", "Conditions that drive failures"
_TEST_COLUMNS = (
    Column("Condition", Style.TEXT),
    Column("Chi-square", Style.FIXED),
    Column("Degrees of freedom", Style.COUNT),
    Column("p-value", Style.P_VALUE),
)
# Notes on how the data was prepared go beside the table; doubts about the answer stay under the findings.
_ROUTINE_NOTES = ("same-time", "late-entry", "zero-length", "left-out", "previous-value")


def cox_section(fleet: Fleet, fit: CoxFit) -> Section:
    notes = (replace(note, about="effects" if note.code in _ROUTINE_NOTES else "") for note in fit.notes)
    return Section(
        KEY,
        TITLE,
        findings(fit),
        charts(fleet, fit),
        (_effects(fit), *_side_by_side(fit), *_tests(fit)),
        tuple(notes),
        tuple(_methods(fit)),
        (references.KUMAR,),
        fit.to_json() | {"covariates": list(fit.options.covariates)},
    )


def _effects(fit: CoxFit) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for effect in fit.effects:
        found, ratio = fit.parameters[effect.name], fit.rate_ratio(effect)
        label = effect.label + (" (fixed)" if effect.name in fit.options.fix else "")
        robust = found.se if fit.robust else None
        figures = (ratio.estimate, ratio.lower, ratio.upper, found.p_value, found.estimate, robust)
        rows.append((label, *figures, found.model_se))
    level = wording.level(fit.options.level)
    columns = (
        Column("Condition", Style.TEXT),
        *map(Column, ("Rate ratio", f"Lower {level}", f"Upper {level}")),
        Column("p-value", Style.P_VALUE),
        *map(Column, ("Coefficient", "Robust SE", "Model SE")),
    )
    caption = (
        f"{fit.options.assumed.title} ({fit.model}), on {wording.counted(fit.failure_count, 'failure')}; log "
        f"partial likelihood {Column('', Style.FIXED).show(fit.log_likelihood)}. A rate ratio is for the "
        "change shown, and a coefficient for one unit."
    )
    return Table("effects", "Effects", columns, tuple(rows), caption)


def _side_by_side(fit: CoxFit) -> Iterator[Table]:
    if fit.alternatives is None:
        return
    fits = fit.all_fits
    effects = {effect.name: effect for each in fits for effect in each.effects}
    refusals = [other for other in fit.alternatives.values() if isinstance(other, str)]
    caption = " ".join(
        (
            f"Rate ratios with {wording.level(fit.options.level)} limits. Partial likelihoods of different "
            "assumptions cannot be compared, so there is no ranking.",
            *dict.fromkeys(refusals),
        )
    )
    yield Table(
        "assumptions",
        "Assumptions side by side",
        (Column("Condition", Style.TEXT), *(Column(each.options.assumed.title, Style.TEXT) for each in fits)),
        tuple((effect.label, *(_ratio_text(each, effect) for each in fits)) for effect in effects.values()),
        caption,
    )


def _ratio_text(fit: CoxFit, effect: Effect) -> str:
    if effect.name not in fit.parameters:
        dropped = any(test.covariate == effect.covariate for test in fit.eliminated)
        return "eliminated" if dropped else wording.MISSING
    if math.isinf(fit.parameters[effect.name].estimate):
        return "not estimable"
    ratio = fit.rate_ratio(effect)
    limits = (
        "fixed" if ratio.lower is None else f"{wording.number(ratio.lower)} to {wording.number(ratio.upper)}"
    )
    return f"{wording.number(ratio.estimate)} ({limits})"


def _tests(fit: CoxFit) -> Iterator[Table]:
    if any(test.degrees_of_freedom > 1 for test in fit.tests):
        caption = "Whether each condition matters at all, taking all its levels together."
        yield Table("tests", "Tests of conditions", _TEST_COLUMNS, tuple(map(_test_row, fit.tests)), caption)
    if (bar := fit.options.eliminate) is not None:
        rows = [(f"Step {step}: dropped", *_test_row(test)) for step, test in enumerate(fit.eliminated, 1)]
        rows += [("Kept", *_test_row(test)) for test in fit.tests]
        caption = (
            "Each step drops the condition with the largest p-value and fits again, until none is above "
            f"{wording.level(bar)}."
        )
        columns = (Column("Outcome", Style.TEXT), *_TEST_COLUMNS)
        yield Table("elimination", "Elimination steps", columns, tuple(rows), caption)
    if fit.proportionality is not None:
        caption = (
            "Schoenfeld's test. A small p-value means that the effect changes with "
            f"{fit.options.assumed.clock_label.lower()}, which the model takes it not to do."
            if fit.proportionality
            else "There are too few failure times or estimated effects for Schoenfeld's test."
        )
        tests = tuple(map(_test_row, fit.proportionality))
        yield Table("proportionality", "Proportionality", _TEST_COLUMNS, tests, caption)


def _test_row(test: CovariateTest) -> tuple[Cell, ...]:
    return covariate_title(test.covariate), test.statistic, test.degrees_of_freedom, test.p_value


def _methods(fit: CoxFit) -> Iterator[str]:
    options, model = fit.options, fit.options.assumed
    strata = [*([] if model.strata == "none" else [model.strata]), *options.strata]
    divided = f"a baseline for each {wording.listed(strata)}" if strata else "one baseline"
    if options.pool_from and model.strata == "failure number":
        divided += f" (failure numbers from {options.pool_from} on share one)"
    preventive = (
        "restarts the clock and the failure count" if options.pm_effect == "renewal" else "is ignored"
    )
    yield (
        f"The Cox model {model.name} multiplies an unspecified baseline rate by exp(b′x). Its clock is "
        f"{model.clock_label.lower()}, with {divided}. Preventive work {preventive}. Tied failures follow "
        f"{options.ties.title()}'s rule, and baselines are Breslow's. Limits and tests are Wald's, from "
        f"{'robust errors clustered by system' if fit.robust else 'model-based errors'}. A rate ratio "
        "describes an association with the other conditions held equal, which need not be a cause."
    )
    yield (
        "Cox-Snell residuals are the cumulative rate over each wait for a failure, plus 1 if it was cut "
        "short, plotted against the expected order statistics of the unit exponential distribution."
        + (
            " Proportionality is judged by the score test for an effect that is linear in the rank of the "
            "failure time."
            if fit.proportionality
            else ""
        )
    )
