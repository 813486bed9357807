"""The tables of a Cox fit."""

import math
from collections.abc import Iterator

from core.estimation.assessment.drivers import Drivers
from core.estimation.cox.effects import Effect, covariate_title
from core.estimation.cox.result import CovariateTest, CoxFit
from core.runtime import wording
from core.sections.blocks import Cell, Column, Style, Table

_TEST_COLUMNS = (
    Column("Condition", Style.TEXT),
    Column("Chi-square", Style.FIXED),
    Column("Degrees of freedom", Style.COUNT),
    Column("p-value", Style.P_VALUE),
)


def effects_table(fit: CoxFit) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for effect in fit.effects:
        found, ratio = fit.parameters[effect.name], fit.rate_ratio(effect)
        label = effect.label + (" (fixed)" if effect.name in fit.options.fix else "")
        label += " (too few failures)" * (not math.isfinite(found.estimate))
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


def side_by_side_tables(fit: CoxFit) -> Iterator[Table]:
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
    if not math.isfinite(fit.parameters[effect.name].estimate):
        return "not estimable"
    ratio = fit.rate_ratio(effect)
    limits = (
        "fixed" if ratio.lower is None else f"{wording.number(ratio.lower)} to {wording.number(ratio.upper)}"
    )
    return f"{wording.number(ratio.estimate)} ({limits})"


def test_tables(fit: CoxFit) -> Iterator[Table]:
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


def drivers_table(drivers: Drivers) -> Table:
    """Without the screen's own ratios, which would be a second figure for what the Cox model sizes."""
    columns = (
        *(Column(title, Style.TEXT) for title in ("Condition", "Worse", "Better")),
        Column("p-value", Style.P_VALUE),
    )
    rows = tuple((it.column, it.worse, it.better, it.p_value) for it in drivers.found)
    caption = (
        "With the others held equal. A number is compared at its upper and lower quartiles. For the size of "
        "each effect, see the Covariates page or the full report."
    )
    return Table("drivers", "Conditions that matter", columns, rows, caption)
