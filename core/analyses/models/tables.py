"""The tables of fitted intensity models."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from core.estimation.assessment.curves import Banded
from core.estimation.assessment.likelihood_ratio import Test
from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.options import memory_text
from core.estimation.inference.ranking import INDISTINGUISHABLE, Ranking, is_rankable
from core.estimation.inference.result import Estimate
from core.estimation.prediction.risks import frailty_means
from core.history.labels import labels_of
from core.runtime import wording
from core.runtime.arrays import Floats, finite_or_nan
from core.sections.blocks import Cell, Column, Style, Table
from core.sections.thinning import rows_of

RANKING, PARAMETERS, TESTS = "ranking", "parameters", "tests"
_DERIVED = {
    "lambda": "the Crow-AMSAA lambda, scale^−shape",
    "repair_efficiency": "1 − theta: the share that a repair takes back",
    "pm_efficiency": "1 − theta_pm: the share that preventive work takes back",
}
_METHODS = {"wald": "Wald", "profile": "Profile-likelihood", "bootstrap": "Studentised bootstrap"}
_REMARKS = {
    "degenerate": "degenerate",
    "not-converged": "did not converge",
    "not-identified": "not identified",
    "at-bound": "at a bound",
    "few-failures": "few failures",
}


def ranking_table(ranking: Ranking) -> Table:
    best = ranking.fits[0].aicc
    return Table(
        RANKING,
        "Ranking of the models",
        (
            Column("Model", Style.TEXT),
            Column("Weight", Style.PERCENT),
            Column("Behind by", Style.FIXED),
            Column("AICc", Style.FIXED),
            Column("Log-likelihood", Style.FIXED),
            Column("Parameters", Style.COUNT),
            Column("Remarks", Style.TEXT),
        ),
        tuple(
            (
                fit.label,
                fit.weight,
                *((fit.aicc - best, fit.aicc) if is_rankable(fit) else (None, None)),
                fit.log_likelihood,
                fit.parameter_count,
                ", ".join(filter(None, (_remarks(fit), _twins(fit, ranking)))),
            )
            for fit in ranking.distinct
        ),
        "A lower AICc is a better balance of fit and simplicity, and the weight is each model's share of the "
        f"evidence. Models less than {INDISTINGUISHABLE:g} behind the best cannot be told from it.",
    )


def all_parameters_table(ranking: Ranking) -> Table:
    return Table(
        "all-parameters",
        "Parameters of every model, with Wald limits",
        (Column("Model", Style.TEXT), Column("Parameter", Style.TEXT), *_estimate_columns()),
        tuple(
            (fit.label, name, *_cells(estimate))
            for fit in ranking.fits
            for name, estimate in fit.wald.items()
        ),
        export_only=True,
    )


def parameter_table(fit: IntensityFit) -> Table:
    meanings: Mapping[str, str] = {
        item.name: "held at this value" if item.name in fit.problem.fixed else item.meaning
        for item in fit.problem.parameters
    }
    rows = [(name, *_cells(estimate), meanings[name]) for name, estimate in fit.parameters.items()]
    rows += [(name, *_cells(estimate), _derived_meaning(name)) for name, estimate in fit.derived.items()]
    unit = fit.problem.sample.fleet.time_unit
    criteria = ", ".join(
        f"{name} {Column(name, Style.FIXED).show(value)}"
        for name, value in (("AIC", fit.aic), ("AICc", fit.aicc), ("BIC", fit.bic))
        if math.isfinite(value)
    )
    return Table(
        PARAMETERS,
        "Parameters",
        (Column("Parameter", Style.TEXT), *_estimate_columns(), Column("Meaning", Style.TEXT)),
        tuple(rows),
        f"{fit.label}. Log-likelihood {fit.log_likelihood:,.3f}".replace("d -", "d −")
        + f", {criteria}. {_METHODS[fit.intervals]} limits at {wording.level(fit.level)}."
        + f" Times are in {unit}." * bool(unit),
    )


def tests_table(fit: IntensityFit, tests: Sequence[Test]) -> Table:
    def outcome(test: Test) -> str:
        if test.evidence.p_value is None:
            return test.evidence.reason
        return f"{'Ruled out' if test.evidence.rejects(fit.level) else 'Not ruled out'} ({test.method})"

    return Table(
        TESTS,
        "Tests",
        (
            Column("Statement", Style.TEXT),
            Column("Statistic"),
            Column("p-value", Style.P_VALUE),
            Column("Outcome", Style.TEXT),
        ),
        tuple(
            (test.statement, test.evidence.statistic, test.evidence.p_value, outcome(test)) for test in tests
        ),
        f"For {fit.label}. A small p-value speaks against the statement; a large one does not prove it. "
        "They do not allow for having picked this model from a ranking.",
    )


def mtbf_table(fit: IntensityFit, ages: Floats, mtbf: Banded) -> Table:
    fleet, quarters = fit.problem.sample.fleet, slice(ages.size // 4 - 1, None, ages.size // 4)
    columns = [finite_or_nan(part[index]) for index in range(2) for part in mtbf]
    return Table(
        "mtbf-by-age",
        "MTBF by age",
        (
            Column(fleet.axis_label()),
            *(
                Column(title)
                for kind in ("Instantaneous", "Cumulative")
                for title in (kind, "Lower", "Upper")
            ),
        ),
        rows_of(*(column[quarters] for column in (ages, *columns))),
        f"The mean time between failures in {fleet.unit} under {fit.label}, with "
        f"{wording.level(fit.level)} limits.",
    )


def frailty_table(fit: IntensityFit) -> Table:
    fleet, means = fit.problem.sample.fleet, frailty_means(fit.problem, fit.values)
    order = np.argsort(-means.round(12), kind="stable")
    return Table(
        "frailty",
        "Systems by frailty",
        (Column("System", Style.TEXT), Column("Rate factor"), Column("Failures", Style.COUNT)),
        rows_of(
            np.array(labels_of(fleet), dtype=object)[order], means[order], fleet.failures_by_system[order]
        ),
        "How many times the typical rate each system's own record suggests. A short record stays near 1.",
    )


def _estimate_columns() -> tuple[Column, ...]:
    return Column("Estimate"), Column("Std. error"), Column("Lower"), Column("Upper")


def _cells(estimate: Estimate) -> tuple[Cell, ...]:
    value = estimate.estimate
    return value if math.isfinite(value) else None, estimate.se, estimate.lower, estimate.upper


def _derived_meaning(name: str) -> str:
    stem, _, kind = name.partition("[")
    return _DERIVED[stem].replace("preventive work", kind[:-1] or "preventive work")


def _twins(fit: IntensityFit, ranking: Ranking) -> str:
    names = [
        other.model.upper() + f" with memory {memory_text(other.memory)}" if other.memory else other.model
        for other in ranking.fits
        if (other.same_as, other.pm_effect) == (fit.model, fit.pm_effect)
    ]
    return f"the same as {wording.listed(names)}" if names else ""


def _remarks(fit: IntensityFit) -> str:
    if fit.optimum.sound and not is_rankable(fit):
        return "too few failures"
    # A sound fit's note on a higher, degenerate maximum does not make this one degenerate.
    codes = {note.code for note in fit.notes} - ({"degenerate"} if fit.optimum.sound else set())
    return ", ".join(remark for code, remark in _REMARKS.items() if code in codes)
