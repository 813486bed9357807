"""Fit one Cox model to a fleet, with backward elimination if it is asked for."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.special import chdtrc

from core.estimation.cox.cautions import FEW_SYSTEMS, cautions
from core.estimation.cox.effects import NO_PREVIOUS_FAILURE, Effect, effects_of, looks_back
from core.estimation.cox.models import COX_MODELS, CoxOptions
from core.estimation.cox.partial_likelihood import LARGEST_LOG_RISK, PartialLikelihood, StratifiedRiskSets
from core.estimation.cox.regression import Regression, estimable, inverse, regress
from core.estimation.cox.result import Coefficient, CovariateTest, CoxFit
from core.estimation.cox.stretches import stretches_of
from core.estimation.inference.few_systems import FewSystems, between_systems
from core.estimation.nonparametric.mcf import normal_quantile
from core.history import same_time
from core.history.building import require_failures
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.arrays import Flags, Floats
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.progress import steps

_FEW_SYSTEMS_AT_A_LEVEL = 10
_AMPLE_DEGREES = 60
_WILD_LOG_RATIO = math.log(100)
"""If allowing for the rest moves a sparse level's ratio this far, it is absorbing a misfit elsewhere."""
_FEW_FAILURES_AT_A_LEVEL = 30


def fit_cox(fleet: Fleet, options: CoxOptions) -> CoxFit:
    require_failures(fleet)
    fleet.require_times("A Cox model")
    prepared = same_time.for_fitting(fleet, options.same_time, draw_coarse=False)
    problem = _CoxProblem(prepared, options)
    kept = problem.free
    regression = problem.regress(kept)
    tests = problem.tests(kept, regression)
    eliminated: list[CovariateTest] = []
    while options.eliminate is not None and tests:
        weakest = max(tests, key=lambda test: test.p_value)
        if weakest.p_value <= options.eliminate:
            break
        eliminated.append(weakest)
        kept = problem.without(kept, weakest.covariate)
        regression = problem.regress(kept)
        tests = problem.tests(kept, regression)
    parameters = problem.coefficients(kept, regression)
    by_name = {effect.name: effect for effect in problem.effects}
    fit = CoxFit(
        model=options.model,
        log_likelihood=regression.likelihood.value,
        parameters=parameters,
        parameter_count=int(kept.sum()),
        failure_count=prepared.failure_count,
        notes=tuple(problem.notes),
        options=options,
        effects=tuple(by_name[name] for name in parameters),
        tests=tests,
        eliminated=tuple(eliminated),
        robust=problem.allows_robust(regression),
        thin=frozenset(effect.name for effect in problem.among(kept & problem.thin)),
        stretches=problem.stretches,
        regression=regression,
        log_risk_when_typical=float(regression.coefficients @ problem.typical[kept]),
        standardisation=(problem.centres[kept], problem.scales[kept]),
    )
    return replace(fit, notes=(*fit.notes, *cautions(prepared, fit), *same_time.added_notes(prepared, fleet)))


def with_alternatives(fleet: Fleet, fit: CoxFit) -> CoxFit:
    """Fit the same covariates under each of the other assumptions about a repair."""
    alternatives: dict[str, CoxFit | str] = {}
    for name in steps([name for name in COX_MODELS if name != fit.model], "Fitting the other assumptions"):
        try:
            alternatives[name] = fit_cox(fleet, replace(fit.options, model=name))
        except InputError as error:
            alternatives[name] = str(error)
    return replace(fit, alternatives=alternatives)


def chi_square_test(covariate: str, statistic: float, degrees: int) -> CovariateTest:
    statistic = max(statistic, 0.0)
    return CovariateTest(covariate, statistic, degrees, float(chdtrc(degrees, statistic)))


def quadratic_form(values: Floats, covariance: Floats, terms: Flags) -> float:
    return float(values[terms] @ inverse(covariance[np.ix_(terms, terms)]) @ values[terms])


class _CoxProblem:
    """A model's risk sets and standardised terms, from which any subset can be fitted."""

    def __init__(self, fleet: Fleet, options: CoxOptions):
        self.options = options
        self.stretches = stretches_of(fleet, options)
        self.system_count = self.stretches.system_count
        self.sets = StratifiedRiskSets(self.stretches, efron=options.ties == "efron")
        self._refuse_lone_stretches()
        found = effects_of(fleet, self.stretches, options)
        self.effects, self.notes = found.effects, list(found.notes)
        self.covariates = np.array([effect.covariate for effect in self.effects])
        typical = np.array([effect.typical for effect in self.effects])
        self.fixed = self._fixed(np.ptp(found.matrix, axis=1))
        fixed_at = np.array([options.fix[effect.name] for effect in self.among(self.fixed)], dtype=float)
        self.offset = fixed_at @ (found.matrix[self.fixed] - typical[self.fixed, None])
        away_from_typical = found.matrix != typical[:, None]
        self.thin = self._resting_on_few_systems(away_from_typical[:, self.sets.failures])
        self.centres = centres = found.matrix.mean(axis=1)
        self.matrix = found.matrix - centres[:, None]
        spread = np.sqrt(np.einsum("ij,ij->i", self.matrix, self.matrix) / self.offset.size)
        self.scales = np.where(np.ptp(found.matrix, axis=1) > 0, spread, np.inf)
        self.matrix /= self.scales[:, None]
        self.typical = (typical - centres) / self.scales
        self.free = ~self.fixed
        self._at_zero = PartialLikelihood(self.sets, self._rows(self.free), self.offset)
        self.free[~self.fixed] = estimable(self._at_zero)
        self._plain_log_ratios = self._plain_log_ratios_of_sparse_levels(away_from_typical)
        self._report_absorbed()

    def among(self, terms: Flags) -> list[Effect]:
        return [self.effects[index] for index in np.flatnonzero(terms)]

    def regress(self, terms: Flags) -> Regression:
        start = self._at_zero if np.array_equal(terms, ~self.fixed) else None
        return regress(self.sets, self._rows(terms), self.offset, self.stretches.system, start)

    def without(self, terms: Flags, covariate: str) -> Flags:
        left: Flags = terms & (self.covariates != covariate)
        if not any(looks_back(name) for name in self.covariates[left | self.fixed]):
            left &= self.covariates != NO_PREVIOUS_FAILURE
        return left

    def tests(self, terms: Flags, regression: Regression) -> tuple[CovariateTest, ...]:
        """Wald tests; a likelihood-ratio test where a coefficient is infinite and has no error."""
        tests = []
        for name in dict.fromkeys(self.covariates[terms].tolist()):
            if name == NO_PREVIOUS_FAILURE:
                continue
            own = self.covariates[terms] == name
            sized = own & ~self._wild(terms, regression)
            if regression.infinite[own].any() or not sized.any():
                simpler = self.regress(terms & (self.covariates != name))
                statistic = 2 * (regression.likelihood.value - simpler.likelihood.value)
                tests.append(chi_square_test(name, statistic, int(own.sum())))
            else:
                tests.append(self._wald_test(name, terms, regression, sized))
        return tuple(tests)

    def coefficients(self, terms: Flags, regression: Regression) -> dict[str, Coefficient]:
        level, few = self.options.level, self._few_systems(terms)
        robust_reach = few.student(level) * few.shortfall if few else normal_quantile(level)
        found, wild = {}, self._wild(terms, regression)
        for index, term in enumerate(np.flatnonzero(terms)):
            name, scale = self.effects[term].name, float(self.scales[term])
            estimate = float(regression.coefficients[index]) / scale
            if regression.infinite[index]:
                found[name] = Coefficient(math.copysign(math.inf, estimate))
                continue
            if wild[index]:
                found[name] = Coefficient(math.nan)
                continue
            model_se = error = math.sqrt(regression.model_covariance[index, index]) / scale
            reach = normal_quantile(level) * model_se
            if self.allows_robust(regression):
                error = math.sqrt(regression.robust_covariance[index, index]) / scale
                reach = max(robust_reach * error, reach if self.thin[term] else 0.0)
            own = np.arange(regression.coefficients.size) == index
            p_value = self._wald_test(name, terms, regression, own).p_value
            found[name] = Coefficient(estimate, error, estimate - reach, estimate + reach, model_se, p_value)
        return found | {name: Coefficient(float(value)) for name, value in self.options.fix.items()}

    def allows_robust(self, regression: Regression) -> bool:
        """The systems' scores sum to zero, so there must be more systems than coefficients, and one spare."""
        return self.system_count > regression.coefficients.size + 1

    def _wald_test(self, name: str, terms: Flags, regression: Regression, own: Flags) -> CovariateTest:
        """Of the `own` among `terms`. Where the robust one is not trusted alone, the less favourable test."""
        count, few = int(own.sum()), self._few_systems(terms)
        plain = chi_square_test(
            name, quadratic_form(regression.coefficients, regression.model_covariance, own), count
        )
        if not self.allows_robust(regression):
            return plain
        statistic = quadratic_form(regression.coefficients, regression.robust_covariance, own)
        robust = chi_square_test(name, statistic, count)
        if few:
            # Each system pulls the fit towards itself, which shrinks its score by about the shortfall.
            robust = replace(robust, p_value=few.wald_p_value(statistic / few.shortfall**2, count))
        return plain if self.thin[terms][own].any() and plain.p_value > robust.p_value else robust

    def _wild(self, terms: Flags, regression: Regression) -> Flags:
        """The levels with few failures whose ratio lies far from the plain one of observed to expected."""
        steps = np.array([effect.step for effect in self.among(terms)])
        log_ratios = regression.coefficients * steps / self.scales[terms]
        wild: Flags = np.abs(log_ratios - self._plain_log_ratios[terms]) > _WILD_LOG_RATIO
        return wild

    def _plain_log_ratios_of_sparse_levels(self, away_from_typical: Flags) -> Floats:
        """NaN for every other term."""
        plain, expected = np.full(len(self.effects), np.nan), self._at_zero.expected
        for index, effect in enumerate(self.effects):
            if effect.against:
                sides = (
                    away_from_typical[index],
                    ~away_from_typical[self.covariates == effect.covariate].any(axis=0),
                )
                seen = np.array([np.count_nonzero(side[self.sets.failures]) for side in sides])
                if 0 < seen.min() < _FEW_FAILURES_AT_A_LEVEL:
                    plain[index] = -np.diff(np.log(seen / [expected @ side for side in sides])).item()
        return plain

    def _few_systems(self, terms: Flags) -> FewSystems | None:
        """None where there are so many that the usual normal limits hold."""
        few = FewSystems(self.system_count, 1 + int(np.count_nonzero(self._between_systems & terms)))
        return few if few.degrees < _AMPLE_DEGREES else None

    @cached_property
    def _between_systems(self) -> Flags:
        return between_systems(self.matrix.T, self.stretches.system)

    def _rows(self, terms: Flags) -> Floats:
        rows: Floats = self.matrix if terms.all() else self.matrix[terms]
        return rows

    def _resting_on_few_systems(self, away_from_typical: Flags) -> Flags:
        """Robust errors measure how failing systems differ, so each level needs several of them."""
        thin = np.full(len(self.effects), self.system_count < FEW_SYSTEMS)
        failing = self.stretches.system[self.sets.failures]
        for index, effect in enumerate(self.effects):
            sides = [away_from_typical[index]] if effect.against or effect.common_name else []
            if effect.against:
                sides.append(~away_from_typical[self.covariates == effect.covariate].any(axis=0))
            for side in sides:
                thin[index] |= np.count_nonzero(np.bincount(failing[side])) < _FEW_SYSTEMS_AT_A_LEVEL
        return thin

    def _fixed(self, reach: Floats) -> Flags:
        names = [effect.name for effect in self.effects]
        for name, value in self.options.fix.items():
            if name not in names:
                raise InputError(
                    f"There is no coefficient “{name}” to fix. There are {wording.listed(names)}."
                )
            if not abs(value) * float(reach[names.index(name)]) <= LARGEST_LOG_RISK:
                raise InputError(
                    f"“{name}” is fixed at {value:g}, which makes rate ratios too large to work with. "
                    "A coefficient is the logarithm of the rate ratio for one unit."
                )
        return np.array([name in self.options.fix for name in names])

    def _refuse_lone_stretches(self) -> None:
        if self.sets.total(np.ones(self.stretches.rows.size)).max() > 1:
            return
        if self.options.assumed.clock == "age" and self.stretches.stratum_count >= self.system_count:
            cause = (
                "With one system" if self.system_count == 1 else "With each system in a stratum of its own"
            )
            raise InputError(
                f"{cause}, a failure has nothing at the same age to be compared with, so the age clock gives "
                "no information. Use “Each system against itself” (cox-within), which compares the gaps."
            )
        raise InputError(
            f"Under “{self.options.assumed.title}”, no failure has another stretch at risk beside it to be "
            "compared with. Use fewer strata, or another assumption about repairs."
        )

    def _report_absorbed(self) -> None:
        asked = self.covariates != NO_PREVIOUS_FAILURE
        absorbed = self.among(asked & ~self.free & ~self.fixed)
        if not absorbed:
            return
        left = self.covariates[self.free | self.fixed]
        lost = dict.fromkeys(
            effect.name if effect.covariate in left else effect.covariate for effect in absorbed
        )
        names = wording.listed((f"“{name}”" for name in lost), last="or")
        model = self.options.assumed
        reason = {
            "system": "each system is compared only with itself",
            "failure number": "failures are compared only with others of the same number",
        }.get(model.strata, "only stretches at risk together are compared")
        reason += f", within the same {wording.listed(self.options.strata)}" if self.options.strata else ""
        text = (
            f"Under “{model.title}” no effect of {names} can be estimated: {reason}, and that leaves no "
            "variation of its own."
        )
        if not (asked & (self.free | self.fixed)).any():
            raise InputError(f"{text} Choose other covariates or strata, or another assumption.")
        self.notes.append(Note("not-identified", text, absorbed[0].name))
