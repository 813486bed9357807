"""A maintenance-quality fit as a section of a report."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from core.analyses.maintenance.charts import QUALITIES, charts
from core.analyses.maintenance.findings import chance, findings, ranged, title
from core.estimation import references
from core.estimation.maintenance.cautions import is_vague
from core.estimation.maintenance.result import MaintenanceFit, MechanismFit
from core.runtime import wording
from core.sections.blocks import Cell, Column, Section, Style, Table

KEY, TITLE = "maintenance", "Quality of maintenance"
_SIMPLER = {"perfect_repair": "Always as good as new", "minimal_repair": "Always as bad as old"}
# Other notes are doubts about the whole answer, and stay under the findings.
_BESIDE = dict.fromkeys(
    ("same-time", "coarse-times", "late-entry", "wald-limits"), "quality"
) | dict.fromkeys(("at-bound", "not-identified"), "parameters")


def maintenance_section(fit: MaintenanceFit, system: str = "") -> Section:
    """`system` is the one whose history is drawn."""
    return Section(
        KEY,
        TITLE,
        findings(fit),
        charts(fit, system),
        (_quality(fit), _lives(fit), *_tests(fit), _parameters(fit)),
        tuple(replace(note, about=_BESIDE.get(note.code, "")) for note in fit.notes),
        tuple(_methods(fit)),
        (references.LANGSETH,),
        fit.to_json(),
    )


def _cell(fit: MaintenanceFit, mechanism: MechanismFit, role: str, written: Callable[[float], str]) -> str:
    estimate = mechanism.estimates[role]
    if math.isnan(estimate.estimate) or (role == "q" and not fit.records.graded and not estimate.estimate):
        return "no evidence"
    if fit.parameter_count and not mechanism.is_sound:
        return "too few failures"
    if role in QUALITIES and is_vague(estimate):
        return f"unclear ({chance(estimate.lower or 0)} to {chance(estimate.upper or 1)})"
    return ranged(estimate, written)


def _quality(fit: MaintenanceFit) -> Table:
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


def _lives(fit: MaintenanceFit) -> Table:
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
        "The mean time to a first failure if nobody intervened, beside the operating time for each critical "
        "failure, which credits the equipment with the crew's work. A shape above 1 means wear."
    )
    return Table("lives", "Time to first failure", columns, rows, caption)


def _tests(fit: MaintenanceFit) -> Iterator[Table]:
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


def _parameters(fit: MaintenanceFit) -> Table:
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


def _methods(fit: MaintenanceFit) -> Iterator[str]:
    options = fit.options
    rate = (
        "1/scale"
        if options.baseline == "constant"
        else "(shape/scale) (t/scale)^(shape − 1) at effective age t"
    )
    yield (
        f"Each mechanism, left alone, fails critically at the rate {rate}. With chance q the crew catches "
        "the failure first, as a degraded one (random signs censoring). After its own critical failure the "
        "mechanism is renewed with chance pi; after any other event, with chance p; otherwise it is left "
        "as it was. Mechanisms act independently."
        + (" One q holds for all." if options.shared_q else "")
        + (" pi = p^kappa, with one kappa for all." if options.kappa else "")
    )
    likelihood = (
        "The likelihood sums exactly over the unseen outcomes of the work."
        if options.likelihood == "exact"
        else "The likelihood is the published one, which does not learn of earlier work from later failures."
    )
    limits = "Wald limits" if fit.intervals == "wald" else "profile-likelihood limits"
    yield (
        f"{likelihood} Ranges are {limits}. The simpler models lie at the ends of the range of p and pi, so "
        "their likelihood-ratio tests use an even mixture of two chi-square distributions."
    )
