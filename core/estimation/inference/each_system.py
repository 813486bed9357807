"""Rank the models on each system alone, and count how often each comes first."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.estimation.inference.options import FitOptions
from core.estimation.inference.problem import Sample
from core.estimation.inference.ranking import rank
from core.estimation.models import registry
from core.history.covariates import Design, refuse_dependent
from core.runtime.errors import InputError
from core.runtime.parallel import map_tasks

CRITERIA = ("aicc", "aic", "bic", "minus_log_likelihood")
FEWEST_FAILURES = 5
MOST_SYSTEMS = 60


@dataclass(frozen=True)
class SystemRanking:
    system: str
    failures: int
    scores: Mapping[str, Mapping[str, float]]
    """By model, the best by AICc first, and then by criterion. Degenerate fits are absent."""

    def winner(self, criterion: str) -> str:
        """Of models that are the same on this system, the one that AICc put first, and so the simplest."""
        least = min(score[criterion] for score in self.scores.values())
        return next(name for name, score in self.scores.items() if score[criterion] < least + 1e-6)


@dataclass(frozen=True)
class SystemRankings:
    systems: tuple[SystemRanking, ...]
    too_few: int
    """The systems that have under `FEWEST_FAILURES`."""
    beyond_the_most: int
    refused: Mapping[str, str]
    """For any other system that is missing, why."""

    @property
    def models(self) -> list[str]:
        return [name for name in registry.FAMILIES if any(name in each.scores for each in self.systems)]

    def tally(self, criterion: str) -> Counter[str]:
        return Counter(each.winner(criterion) for each in self.systems)

    def mean(self, model: str, criterion: str) -> float | None:
        """None unless the model has a score on every system: means over different ones do not compare."""
        scores = [each.scores.get(model, {}).get(criterion, math.inf) for each in self.systems]
        return float(np.mean(scores)) if np.isfinite(scores).all() else None


def rank_each_system(
    sample: Sample, options: FitOptions, names: Sequence[str] | None = None
) -> SystemRankings:
    if options.frailty:
        raise InputError("Frailty measures how systems differ, so it has no place when each is fitted alone.")
    for name in names or ():
        registry.family(name)
    fleet, design = sample.fleet, sample.design
    counts = fleet.failures_by_system
    ample = np.flatnonzero(counts >= FEWEST_FAILURES)
    if not ample.size:
        raise InputError(
            f"To be fitted alone a system needs {FEWEST_FAILURES} failures, and the most is {counts.max()}."
        )
    chosen = np.sort(ample[np.argsort(-counts[ample], kind="stable")[:MOST_SYSTEMS]])
    samples = [
        Sample(
            fleet.with_systems(np.arange(counts.size) == it),
            Design(design.terms, design.matrix[fleet.system == it]),
        )
        for it in chosen
    ]
    found = list(map_tasks(partial(_rank_one, options, names), samples, "Fitting each system"))
    refused = {fleet.names[at]: it for at, it in zip(chosen, found, strict=True) if isinstance(it, str)}
    if not (ranked := tuple(it for it in found if not isinstance(it, str))):
        raise InputError(f"No system could be fitted alone. {found[0]}")
    return SystemRankings(ranked, counts.size - ample.size, ample.size - chosen.size, refused)


def _rank_one(options: FitOptions, names: Sequence[str] | None, sample: Sample) -> SystemRanking | str:
    try:
        refuse_dependent(sample.design.names, sample.design.matrix)
        ranking = rank(sample, options, names)
    except InputError as refusal:
        return str(refusal)
    scores: dict[str, dict[str, float]] = {}
    for fit in ranking.ranked:
        figures = fit.aicc, fit.aic, fit.bic, -fit.log_likelihood
        scores.setdefault(fit.model, dict(zip(CRITERIA, figures, strict=True)))
    if not scores:
        return "No model has a proper maximum on it."
    return SystemRanking(sample.fleet.names[0], sample.fleet.failure_count, scores)
