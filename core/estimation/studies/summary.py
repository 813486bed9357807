"""What many runs add up to."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from core.estimation.studies.runs import StudyRun
from core.runtime.arrays import Floats

_STANDARD_ERRORS = 2.58
_LOPSIDED = 1.5


@dataclass(frozen=True)
class Accuracy:
    truth: float
    runs: int
    bias: float
    se: float | None
    """The standard deviation of the estimates."""
    rmse: float


@dataclass(frozen=True)
class Coverage:
    runs: int
    """Those that gave an interval."""
    left: float
    """The share of intervals that lie wholly above the true value."""
    right: float
    level: float

    @property
    def covered(self) -> float:
        return 1 - self.left - self.right

    @property
    def conservative(self) -> bool:
        return self.covered > self.level + chance_margin(self.level, self.runs)

    @property
    def anti_conservative(self) -> bool:
        return self.covered < self.level - chance_margin(self.level, self.runs)

    @property
    def asymmetrical(self) -> bool:
        return max(self.left, self.right) > _LOPSIDED * min(self.left, self.right)

    @property
    def verdicts(self) -> tuple[str, ...]:
        words = {
            "conservative": self.conservative,
            "anti-conservative": self.anti_conservative,
            "asymmetrical": self.asymmetrical,
        }
        return tuple(word for word, holds in words.items() if holds)


@dataclass(frozen=True)
class Rejection:
    runs: int
    rate: float


@dataclass(frozen=True)
class Standing:
    runs: int
    wins: float
    """The share of all ranked runs in which the model came first."""
    mean: float
    """Of minus the log-likelihood."""
    deviation: float | None


def chance_margin(share: float, runs: int) -> float:
    """How far a share over so many runs strays by chance, 99 times in 100."""
    return _STANDARD_ERRORS * math.sqrt(share * (1 - share) / runs)


def estimates_of(runs: Sequence[StudyRun], name: str) -> Floats:
    return np.array([run.estimates[name] for run in runs if name in run.estimates])


def accuracies(runs: Sequence[StudyRun], truth: Mapping[str, float]) -> dict[str, Accuracy]:
    found = {}
    for name, value in truth.items():
        if (errors := estimates_of(runs, name) - value).size:
            rmse = math.hypot(*errors) / math.sqrt(errors.size)
            found[name] = Accuracy(value, errors.size, float(errors.mean()), _deviation(errors), rmse)
    return found


def coverages(
    runs: Sequence[StudyRun], truth: Mapping[str, float], kind: str, level: float
) -> dict[str, Coverage]:
    found = {}
    for name, value in truth.items():
        if limits := [run.limits[kind][name] for run in runs if name in run.limits.get(kind, ())]:
            left = sum(item.lower is not None and item.lower > value for item in limits)
            right = sum(item.upper is not None and item.upper < value for item in limits)
            found[name] = Coverage(len(limits), left / len(limits), right / len(limits), level)
    return found


def rejections(runs: Sequence[StudyRun], level: float) -> dict[str, Rejection]:
    made = Counter(name for run in runs for name in run.p_values)
    rejected = Counter(name for run in runs for name, p in run.p_values.items() if p < 1 - level)
    return {name: Rejection(count, rejected[name] / count) for name, count in made.items()}


def standings(runs: Sequence[StudyRun]) -> dict[str, Standing]:
    """The most frequent winner first."""
    ranked = [run.log_likelihoods for run in runs if run.log_likelihoods]
    wins = Counter(next(iter(heights)) for heights in ranked)
    found = {}
    for name in sorted({name for heights in ranked for name in heights}, key=lambda it: (-wins[it], it)):
        depths = -np.array([heights[name] for heights in ranked if name in heights])
        found[name] = Standing(
            depths.size, wins[name] / len(ranked), float(depths.mean()), _deviation(depths)
        )
    return found


def _deviation(values: Floats) -> float | None:
    return math.hypot(*(values - values.mean())) / math.sqrt(values.size - 1) if values.size > 1 else None
