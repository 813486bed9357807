"""All that is known so far about the intensity models, as a section."""

from dataclasses import dataclass, replace
from typing import Any

from core.analyses.life.charts import probability_chart
from core.analyses.life.tables import life_table, life_values
from core.analyses.models import tables
from core.analyses.models.equation import fitted_equation
from core.analyses.models.figures import harm_findings
from core.analyses.models.findings import effect_findings, fit_finding, ranking_finding, repair_findings
from core.analyses.models.kinds import kinds_table
from core.estimation import references
from core.estimation.assessment.likelihood_ratio import Test
from core.estimation.assessment.residuals import ASPECTS
from core.estimation.assessment.verdict import DRAWS, Verdict
from core.estimation.growth.life import WeibullLife
from core.estimation.growth.renewal import life_of_fit
from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.ranking import Ranking
from core.estimation.models.stretches import FITTED_PM
from core.estimation.overhaul.kinds import kinds_of_work
from core.runtime.notes import Note
from core.sections.blocks import Chart, Finding, Section, Table

KEY, TITLE = "models", "Repair models"
_ABOUT_THE_WHOLE = (
    "degenerate",
    "not-converged",
    "few-failures",
    "same-time",
    "coarse-times",
    "late-entry",
    "unobserved-time",
)
_WORK = (
    " Preventive work multiplies all the age or intensity gathered by its theta_pm.",
    " Preventive work multiplies the age or intensity gained since the last event by its theta_pm.",
)
_LIMITS = {
    "wald": "Limits are Wald's, from the observed information, on the log scale for positive parameters.",
    "profile": "Limits come from the profile likelihood, and standard errors from the observed information.",
    "bootstrap": "Limits come from a studentised parametric bootstrap, which keeps each system's window, "
    "preventive work and covariates.",
}


@dataclass(frozen=True, eq=False)
class Assessment:
    fit: IntensityFit | None = None
    """The model that is shown in detail."""
    ranking: Ranking | None = None
    verdict: Verdict | None = None
    life: WeibullLife | None = None
    tests: tuple[Test, ...] = ()
    charts: tuple[Chart, ...] = ()
    tables: tuple[Table, ...] = ()
    """Those that take work, beyond the ones that follow from the other fields."""
    notes: tuple[Note, ...] = ()
    scope: str = ""
    """The mode or group that all of it is about."""

    @property
    def findings(self) -> tuple[Finding, ...]:
        found: list[Finding] = []
        ranking = self.ranking if self.ranking and self.ranking.complete else None
        if self.verdict:
            found += repair_findings(self.verdict, ranking, self.fit)
            found += [ranking_finding(ranking, self.verdict)] if ranking else []
        if self.fit:
            found += harm_findings(self.fit)
            found += fit_finding(
                self.fit, {test.key: test.evidence for test in self.tests if test.key in ASPECTS}
            )
            found += effect_findings(self.fit)
        if self.scope:
            return tuple(replace(item, headline=f"{self.scope}: {item.headline}") for item in found)
        return tuple(found)

    def with_life(self) -> "Assessment":
        """A renewal fit is a Weibull life, and is shown as one too."""
        return replace(self, life=life_of_fit(self.fit) if self.fit else None)

    def section(self) -> Section:
        fit, ranking = self.fit, self.ranking
        shown = [tables.ranking_table(ranking)] if ranking else []
        notes = [replace(note, about=tables.RANKING) for note in ranking.left_out] if ranking else []
        if fit:
            shown.append(tables.parameter_table(fit))
            shown += [tables.tests_table(fit, self.tests)] if self.tests else []
            notes += (
                replace(note, about="" if _concerns_the_whole(note, fit) else tables.PARAMETERS)
                for note in fit.notes
            )
        if self.verdict and (kinds := kinds_of_work(self.verdict.fleet, self.verdict.battery, self.verdict)):
            shown.append(kinds_table(self.verdict.fleet, kinds))
        drawn = self.charts
        if fit and self.life:
            shown.append(life_table(fit.problem.sample.fleet, self.life))
            drawn += (probability_chart(fit.problem.sample.fleet, self.life),)
        shown += self.tables
        shown += [tables.all_parameters_table(ranking)] if ranking and ranking.complete else []
        cited = (*(fit.problem.family.references if fit else ()), *[references.COLOSIMO] * bool(self.verdict))
        return Section(
            KEY,
            TITLE,
            self.findings,
            drawn,
            tuple(shown),
            (*notes, *self.notes),
            self._methods(),
            tuple(dict.fromkeys(cited)),
            self._values(),
        )

    def _values(self) -> dict[str, Any]:
        values: dict[str, Any] = {}
        if self.fit:
            values["fit"] = self.fit.to_json()
            values["equation"] = fitted_equation(self.fit)
        if self.life:
            values["life"] = life_values(self.life)
        if self.tests:
            values["tests"] = {test.key: test.to_json() for test in self.tests}
        if self.ranking:
            values["ranking"] = [
                {"model": fit.model, "pm_effect": fit.pm_effect, "aicc": fit.aicc, "weight": fit.weight}
                for fit in self.ranking.distinct
            ]
        if self.verdict:
            values["verdict"] = self.verdict.to_json()
        return values

    def _methods(self) -> tuple[str, ...]:
        methods = []
        if fit := self.fit:
            family, problem = fit.problem.family, fit.problem
            where = f", where {family.baseline(problem.form).formula}" if family.baselines else ""
            text = (
                f"{fit.label} ({family.name}). {family.assumption} With N failures so far, the last at T(N), "
                f"the intensity at age t is {family.formula}{where}."
            )
            text += _WORK[problem.form.pm_memory == 1] * (fit.pm_effect in FITTED_PM)
            text += " Covariates multiply it by exp(b′x)." * bool(problem.coefficients)
            text += " Each system's rate has a gamma factor of mean 1." * problem.frailty
            text += " The likelihood is the published one, without reweighting." * problem.published
            methods.append(f"{text} Estimates maximise the likelihood globally. {_LIMITS[fit.intervals]}")
        if self.ranking:
            methods.append(
                "Models are ranked by AICc = AIC + 2k(k + 1)/(n − k − 1), with n failures and k parameters, "
                "among which a searched memory counts. Weights are proportional to exp(−difference/2)."
            )
        if self.verdict:
            methods.append(
                "The finding on wear and repairs does not rest on the ranking. It tests a constant rate "
                "against the power law and Kijima's two models, by likelihood ratios with Bonferroni's "
                "correction, and only then tests minimal and perfect repair within the better Kijima model. "
                "It allows for the conditions that matter, and credits repairs only if the gaps between "
                "failures show no bursts by Moran's test."
                + f" It must hold in {DRAWS} draws of the coarse times."
                * self.verdict.drawn
            )
        return tuple(methods)


def _concerns_the_whole(note: Note, fit: IntensityFit) -> bool:
    return note.code in _ABOUT_THE_WHOLE and not (note.code == "degenerate" and fit.optimum.sound)
