"""Likelihood-ratio tests of the simpler models within a fit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from scipy.special import chdtrc

from core.estimation.inference import bootstrap
from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.memory import best_optimum
from core.estimation.inference.optimum import Optimum, find_optimum
from core.estimation.inference.problem import FRAILTY, Problem, Sample, why_no_frailty
from core.estimation.nonparametric.evidence import Evidence
from core.runtime.errors import InputError
from core.runtime.progress import steps

TestMethod = Literal["chi-square", "bootstrap"]

_NEEDS_BOOTSTRAP = (
    "A parameter has no meaning in the simpler model, so only a bootstrap can give the p-value."
)
_NO_WEAR = "The data does not show wear, so only a bootstrap can give the p-value."
_UNSOUND = "One of the two fits is degenerate."


@dataclass(frozen=True)
class Test:
    key: str
    statement: str
    """What the simpler model says."""
    evidence: Evidence
    degrees: int | None = None
    method: str = ""

    def to_json(self) -> dict[str, Any]:
        return {**self.evidence.to_json(), "degrees_of_freedom": self.degrees, "method": self.method}


@dataclass(frozen=True)
class _Pair:
    key: str
    statement: str
    simple: Problem
    full: Problem
    doubt: str = ""
    """Why chi-square does not hold."""
    memories: int = 1
    """How many the full model chose from, none of which matters to the simple one."""

    @property
    def degrees(self) -> int:
        return len(self.full.free) - len(self.simple.free)

    @property
    def at_an_end(self) -> bool:
        ends = {item.name: item.domain.ends for item in self.full.free}
        return self.degrees == 1 and any(
            value in ends.get(name, ()) for name, value in self.simple.fixed.items()
        )

    @property
    def compares_systems(self) -> bool:
        """Whether it tests covariates that only the differences between frail systems can show."""
        tested = self.simple.fixed.keys() - self.full.fixed.keys()
        return self.key.startswith("covariate:") and tested <= set(self.full.between_systems)

    def __call__(self, sample: Sample) -> float:
        """The statistic on a fleet drawn from the simple model."""
        full = replace(self.full, sample=sample, memory=None if self.memories > 1 else self.full.memory)
        simple = replace(self.simple, sample=sample)
        return statistic(*(best_optimum(problem, bootstrap.REFIT_NODES) for problem in (simple, full)))


def statistic(simple: Optimum, full: Optimum) -> float:
    return max(2 * (full.log_likelihood - simple.log_likelihood), 0.0)


def chi_square(value: float, degrees: int, *, at_an_end: bool = False) -> float:
    """Where the simple model is an end of a range, half of all fleets give a statistic of 0."""
    if value < 1e-9:
        return 1.0
    return float(chdtrc(degrees, value)) / (2 if at_an_end else 1)


def as_family(problem: Problem, name: str) -> Problem:
    """A Poisson model with the same covariates and frailty."""
    own = {item.name for item in problem.model.parameters}
    fixed = {key: value for key, value in problem.fixed.items() if key not in own}
    return Problem(problem.sample, name, None, "none", problem.frailty, fixed)


def ratio_tests(
    fit: IntensityFit, method: TestMethod = "chi-square", replicates: int = 999, seed: int = 0
) -> tuple[Test, ...]:
    """With `bootstrap`, the p-values that chi-square cannot give, or only bounds, come from simulation."""
    tests = []
    for pair in steps(list(_pairs(fit)), "Testing simpler models"):
        try:
            simple, full = (
                fit.optimum if problem is fit.problem else find_optimum(problem)
                for problem in (pair.simple, pair.full)
            )
        except InputError:
            reason = "The simpler model cannot have produced the data."
            tests.append(Test(pair.key, pair.statement, Evidence(reason=reason), pair.degrees))
            continue
        value = statistic(simple, full)
        if not (simple.sound and full.sound):
            evidence, how = Evidence(reason=_UNSOUND), ""
        elif method == "bootstrap" and (pair.doubt or pair.memories > 1):
            evidence, how = _bootstrapped(pair, simple, value, replicates, seed), "bootstrap"
        elif pair.doubt:
            evidence, how = Evidence(value, reason=pair.doubt), ""
        elif pair.compares_systems:
            evidence, how = Evidence(value, pair.full.few_systems.ratio_p_value(value, pair.degrees)), "F"
        else:
            p_value = chi_square(value, pair.degrees, at_an_end=pair.at_an_end)
            evidence = Evidence(value, min(p_value * pair.memories, 1.0))
            how = "chi-square" + ", halved" * pair.at_an_end
            how += f", times {pair.memories} memories" * (pair.memories > 1)
        tests.append(Test(pair.key, pair.statement, evidence, pair.degrees, how))
    return tuple(tests)


def _bootstrapped(pair: _Pair, simple: Optimum, value: float, replicates: int, seed: int) -> Evidence:
    cost = pair.memories * pair.full.work / simple.problem.work + 1
    label = f"Bootstrapping “{pair.statement}”"
    drawn = np.array(bootstrap.replicate(simple, pair, replicates, seed, label, cost=cost))
    if drawn.size < replicates / 2:
        return Evidence(value, reason="Most fleets drawn from the simpler model explode or are empty.")
    return Evidence(value, bootstrap.p_value(value, drawn))


def _pairs(fit: IntensityFit) -> Iterator[_Pair]:
    problem = fit.problem
    power_law = as_family(problem, "nhpp")
    yield _Pair("trend", "The rate has no trend (within the power law)", as_family(problem, "hpp"), power_law)
    yield from _about_repairs(fit, power_law)
    terms = [term for term in problem.sample.design.terms if term.name not in problem.fixed]
    for column in dict.fromkeys(term.column for term in terms):
        nothing = {term.name: 0.0 for term in terms if term.column == column}
        yield _Pair(f"covariate:{column}", f"“{column}” has no effect", problem.with_fixed(nothing), problem)
    alike = "The systems do not differ (no frailty)"
    if FRAILTY in problem.free:
        yield _Pair("frailty", alike, problem.with_fixed({FRAILTY.name: 0.0}), problem)
    elif not problem.frailty and not why_no_frailty(problem.family, problem.sample.fleet):
        frail = replace(problem, frailty=True)
        yield _Pair("frailty", alike, frail.with_fixed({FRAILTY.name: 0.0}), frail)


def _about_repairs(fit: IntensityFit, power_law: Problem) -> Iterator[_Pair]:
    problem, model = fit.problem, fit.problem.model
    memories = len(fit.sweep.log_likelihoods) if fit.sweep else 1
    shares = {item.name for item in problem.free if item.domain.is_effect}
    all_free = problem.fixed.keys().isdisjoint(item.name for item in model.parameters)
    constant = _Pair(
        "constant_rate",
        "The rate is constant: no wear, and no effect of repairs",
        as_family(problem, "hpp"),
        problem,
        _NEEDS_BOOTSTRAP if shares or len(model.parts) > 1 else "",
        memories,
    )
    is_power_law = (problem.name, problem.pm_effect, problem.form.baseline) == ("nhpp", "none", None)
    if all_free and constant.degrees and not is_power_law:
        yield constant
    if all_free and model.remembers and len(model.parts) > 1:
        yield _Pair("repair_effect", "Repairs have no effect", power_law, problem, _NEEDS_BOOTSTRAP, memories)

    # At a constant rate a repair has nothing to undo, and the shares that describe it lose their meaning.
    wears = not (shares and model.flat and model.flat[0] not in problem.fixed) or (
        memories * chi_square(statistic(find_optimum(constant.simple), fit.optimum), max(constant.degrees, 1))
        < 0.05
    )
    for hypothesis in model.hypotheses:
        if problem.fixed.keys().isdisjoint(hypothesis.fixed):
            simple = problem.with_fixed(hypothesis.fixed)
            yield _Pair(
                hypothesis.key, hypothesis.statement, simple, problem, "" if wears else _NO_WEAR, memories
            )
