"""Draw a fleet and analyse it, over and over."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from core.estimation.inference.fitted import fit_problem, with_intervals
from core.estimation.inference.options import Intervals
from core.estimation.inference.problem import Problem, Sample
from core.estimation.inference.ranking import is_rankable, rank
from core.estimation.inference.result import Estimate
from core.estimation.models.process import Process
from core.estimation.nonparametric.battery import run_tests
from core.estimation.studies.crew import CrewModel
from core.estimation.studies.scenario import Scenario
from core.history.covariates import refuse_dependent
from core.runtime.errors import InputError
from core.runtime.parallel import map_tasks


@dataclass(frozen=True)
class Measures:
    """What to find out from each fleet."""

    intervals: tuple[Intervals, ...] = ()
    replicates: int = 199
    tests: bool = False
    rivals: tuple[str, ...] = ()


@dataclass(frozen=True)
class StudyRun:
    """What one fleet gave. A part is empty where it was not asked for, or could not be had."""

    failures: int | None
    """None if no fleet could be drawn."""
    estimates: Mapping[str, float] = field(default_factory=dict)
    limits: Mapping[str, Mapping[str, Estimate]] = field(default_factory=dict)
    """By kind of interval, then by parameter."""
    p_values: Mapping[str, float] = field(default_factory=dict)
    log_likelihoods: Mapping[str, float] = field(default_factory=dict)
    """By model, best ranked first."""


def run_study(
    scenario: Scenario, measures: Measures, count: int, label: str = "Simulating"
) -> Iterator[StudyRun]:
    """Each run has a seed of its own, so the results do not depend on how many processes share them."""
    return map_tasks(_Runner(scenario, measures), range(count), label)


@dataclass(frozen=True)
class _Runner:
    scenario: Scenario
    measures: Measures

    def __call__(self, number: int) -> StudyRun:
        random = np.random.default_rng((self.scenario.options.seed, number))
        if (sample := self.scenario.draw(random)) is None:
            return StudyRun(None)
        run = StudyRun(sample.fleet.failure_count)
        if not run.failures:
            return run
        if self.measures.tests:
            tests = run_tests(sample.fleet).tests.items()
            run = replace(run, p_values={name: it.p_value for name, it in tests if it.p_value is not None})
        try:
            refuse_dependent(sample.design.names, sample.design.matrix)
            if isinstance(self.scenario.truth, Process):
                run = self._refitted(run, sample, self.scenario.truth.name, int(random.integers(2**62)))
            elif isinstance(self.scenario.truth, CrewModel):
                limits = self.scenario.truth.refit(sample.fleet, self.measures.intervals)
                estimates = {name: it.estimate for name, it in limits.pop("", {}).items()}
                known = {
                    kind: {name: it for name, it in each.items() if it.se or kind != "wald"}
                    for kind, each in limits.items()
                }
                run = replace(run, estimates=estimates, limits=known)
            return self._ranked(run, sample) if self.measures.rivals else run
        except InputError:
            return run

    def _refitted(self, run: StudyRun, sample: Sample, name: str, seed: int) -> StudyRun:
        options = replace(self.scenario.options, replicates=self.measures.replicates, seed=seed)
        fit = fit_problem(Problem.pose(sample, name, options), options.level)
        if not fit.optimum.sound:
            return run
        names = [item.name for item in fit.problem.free if item.name not in fit.optimum.vanished]
        limits: dict[str, Mapping[str, Estimate]] = {}
        for kind in self.measures.intervals:
            found = with_intervals(fit, replace(options, intervals=kind))
            # Profile limits that are both missing say that the data allows any value. Wald's say nothing.
            limits[kind] = {
                name: found.parameters[name]
                for name in names
                if found.parameters[name].se or found.parameters[name] is not fit.wald[name]
            }
        return replace(run, estimates={name: fit.values[name] for name in names}, limits=limits)

    def _ranked(self, run: StudyRun, sample: Sample) -> StudyRun:
        """As a user would rank them, knowing neither the memory nor what preventive work does."""
        options = self.scenario.options.for_any_model()
        heights: dict[str, float] = {}
        for fit in filter(is_rankable, rank(sample, options, self.measures.rivals).fits):
            heights.setdefault(fit.model, fit.log_likelihood)
        return replace(run, log_likelihoods=heights)
