"""The tables of a maintenance-quality fit."""

import math
from collections.abc import Callable, Iterator

from core.analyses.maintenance.charts import QUALITIES
from core.analyses.maintenance.findings import chance, ranged, rate_ratios, title, typical_system
from core.estimation.maintenance.cautions import is_vague
from core.estimation.maintenance.result import MaintenanceFit, MechanismFit
from core.runtime import wording
from core.sections.blocks import Cell, Column, Style, Table

_SIMPLER = {"perfect_repair": "Always as good as new", "minimal_repair": "Always as bad as old"}


def _cell(fit: MaintenanceFit, mechanism: MechanismFit, role: str, written: Callable[[float], str]) -> str:
    estimate = mechanism.estimates[role]
    if math.isnan(estimate.estimate) or (role == "q" and not fit.records.graded and not estimate.estimate):
        return "no evidence"
    if fit.parameter_count and not mechanism.is_sound:
        return "too few failures"
    if role in QUALITIES and is_vague(estimate):
        return f"unclear ({chance(estimate.lower or 0)} to {chance(estimate.upper or 1)})"
    return ranged(estimate, written)


def quality_table(fit: MaintenanceFit) -> Table:
    columns = (
        Column("Mechanism", Style.TEXT),
        Column("Critical", Style.COUNT),
        Column("Degraded", Style.COUNT),
        *(Column(f"{name} ({role})", Style.TEXT) for role, name in QUALITIES.items()),
    )
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (title(each), each.critical, each.degraded, *(_cell(fit, each, role, chance) for role in QUALITIES))
        for each in fit.mechanisms
    )
    caption = (
        "Failures of each kind, the share caught in time, and the shares of jobs that leave the mechanism "
        f"as good as new. In brackets are {wording.level(fit.options.level)} limits."
    )
    return Table("quality", "Alertness and thoroughness", columns, rows, caption)


def lives_table(fit: MaintenanceFit) -> Table:
    label = fit.records.fleet.axis_label
    columns = (
        Column("Mechanism", Style.TEXT),
        Column(label("Without maintenance"), Style.TEXT),
        Column(label("Naive figure")),
        Column("Shape", Style.TEXT),
    )
    rows = tuple(
        (
            title(each),
            _cell(fit, each, "mean_life", wording.number),
            each.naive_life if each.critical else None,
            _cell(fit, each, "shape", wording.number),
        )
        for each in fit.mechanisms
    )
    caption = (
        f"The mean time to a first failure{typical_system(fit)} if nobody intervened, beside the operating "
        "time for each critical failure, which credits the equipment with the crew's work. A shape above 1 "
        "means wear."
    )
    return Table("lives", "Time to first failure", columns, rows, caption)


def effects_tables(fit: MaintenanceFit) -> Iterator[Table]:
    level = wording.level(fit.options.level)
    columns = (
        *(Column(name, Style.TEXT) for name in ("Mechanism", "Condition")),
        *map(Column, ("Rate ratio", f"Lower {level}", f"Upper {level}")),
    )
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (
            title(each),
            effect.label,
            ratio.estimate if ratio.lower and ratio.upper else None,
            ratio.lower,
            ratio.upper,
        )
        for each in fit.mechanisms
        for effect, ratio in rate_ratios(fit, each)
        if each.is_sound
    )
    if rows:
        yield Table(
            "effects", "Conditions", columns, rows, "How each multiplies a mechanism's own failure rate."
        )


def test_tables(fit: MaintenanceFit) -> Iterator[Table]:
    rows: list[tuple[Cell, ...]] = [
        (title(each), _SIMPLER[name], test.statistic, test.degrees_of_freedom, test.p_value)
        for each in fit.mechanisms
        for name, test in each.tests.items()
        if each.is_sound
    ]
    columns = (
        Column("Mechanism", Style.TEXT),
        Column("Simpler model", Style.TEXT),
        Column("Likelihood ratio", Style.FIXED),
        Column("Parameters", Style.COUNT),
        Column("p-value", Style.P_VALUE),
    )
    if rows:
        caption = "A small p-value rules the simpler model out for that mechanism."
        yield Table("tests", "Simpler models", columns, tuple(rows), caption)


def parameters_table(fit: MaintenanceFit) -> Table:
    level = wording.level(fit.options.level)
    columns = (
        Column("Parameter", Style.TEXT),
        *map(Column, ("Estimate", "Standard error", f"Lower {level}", f"Upper {level}")),
    )
    rows = tuple((name, at.estimate, at.se, at.lower, at.upper) for name, at in fit.parameters.items())
    fixed = Column("", Style.FIXED).show
    caption = (
        f"Log-likelihood {fixed(fit.log_likelihood)} and AICc {fixed(fit.aicc)}, with "
        f"{wording.counted(fit.parameter_count, 'estimated parameter')}."
    )
    return Table("parameters", "Parameters", columns, rows, caption)
