"""The settings that name a fitted model, and the fits that the analyses share."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, fields
from typing import Any, TypeVar

from core.estimation.assessment.verdict import Verdict, reach_verdict
from core.estimation.inference.fitted import IntensityFit, fit_problem
from core.estimation.inference.options import FitOptions, LikelihoodForm
from core.estimation.inference.problem import Problem, Sample
from core.estimation.inference.ranking import Ranking, rank_in_stages
from core.estimation.models.stretches import PmEffect
from core.fitting import narrowed
from core.history.fleet import Fleet
from core.history.same_time import SameTime

Result = TypeVar("Result")

_MOST_KEPT = 32


@dataclass(frozen=True)
class ModelChoice:
    model: str | None = None
    """None is the best ranked. If one is named, the next four fields concern it alone."""
    memory: int | str = "best"
    pm_effect: PmEffect | None = None
    fix: tuple[tuple[str, float], ...] = ()
    likelihood: LikelihoodForm = "exact"
    covariates: tuple[str, ...] = ()
    reference: tuple[tuple[str, str], ...] = ()
    frailty: bool = False
    mode: str | None = None
    """Count only the failures of this mode."""
    group: tuple[tuple[str, str], ...] = ()
    """Keep the systems that have this label in this column."""
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"


def options_of(choice: ModelChoice) -> FitOptions:
    names = {field.name for field in fields(FitOptions)} & {field.name for field in fields(ModelChoice)}
    return FitOptions.from_keywords(**{name: getattr(choice, name) for name in names})


def shared_options(choice: ModelChoice) -> FitOptions:
    """Those under which all the models are compared."""
    options = options_of(choice)
    return options if choice.model is None else options.for_any_model()


def chosen_fleet(fleet: Fleet, choice: ModelChoice) -> Fleet:
    """The systems and failures that the choice is about, as recorded."""
    return remembered(
        fleet, (choice.mode, choice.group), lambda: narrowed(fleet, choice.mode, dict(choice.group))
    )


def sample_of(fleet: Fleet, choice: ModelChoice) -> Sample:
    chosen = chosen_fleet(fleet, choice)
    return remembered(fleet, _data_key(choice), lambda: Sample.prepare(chosen, options_of(choice)))


def chosen_fit(fleet: Fleet, choice: ModelChoice) -> IntensityFit:
    """The named model or the best ranked, with Wald limits."""
    if (name := choice.model) is None:
        return ranking_of(fleet, choice).fits[0]
    options, sample = options_of(choice), sample_of(fleet, choice)
    return remembered(
        fleet,
        (_data_key(choice), name, options),
        lambda: fit_problem(Problem.pose(sample, name, options), options.level),
    )


def ranking_of(fleet: Fleet, choice: ModelChoice) -> Ranking:
    *_, last = ranking_stages(fleet, choice)
    return last


def ranking_stages(fleet: Fleet, choice: ModelChoice) -> Iterator[Ranking]:
    """The ranking as it grows, or at once in full if it is already known."""
    options = shared_options(choice)
    key = (_data_key(choice), options)
    if known := _recent.get(fleet, key):
        yield known
        return
    for ranking in rank_in_stages(sample_of(fleet, choice), options):
        if ranking.complete:
            _recent.put(fleet, key, ranking)
        yield ranking


def verdict_of(fleet: Fleet, choice: ModelChoice) -> Verdict:
    chosen, sample = chosen_fleet(fleet, choice), sample_of(fleet, choice)
    key = (_data_key(choice), "verdict", choice.frailty, choice.level)
    return remembered(fleet, key, lambda: reach_verdict(chosen, sample, options_of(choice)))


def remembered(fleet: Fleet, key: Hashable, compute: Callable[[], Result]) -> Result:
    """`compute()`, unless its result for this fleet and key is still at hand."""
    result: Result | None = _recent.get(fleet, key)
    if result is None:
        result = compute()
        _recent.put(fleet, key, result)
    return result


def _data_key(choice: ModelChoice) -> Hashable:
    return choice.mode, choice.group, choice.covariates, choice.reference, choice.seed, choice.same_time


class _Recent:
    """The latest results for the latest fleet, so that a second page or a report need not refit."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._fleet: Fleet | None = None
        self._results: OrderedDict[Hashable, Any] = OrderedDict()

    def get(self, fleet: Fleet, key: Hashable) -> Any:
        with self._lock:
            if fleet is not self._fleet or key not in self._results:
                return None
            self._results.move_to_end(key)
            return self._results[key]

    def put(self, fleet: Fleet, key: Hashable, result: object) -> None:
        with self._lock:
            if fleet is not self._fleet:
                self._fleet = fleet
                self._results.clear()
            self._results[key] = result
            while len(self._results) > _MOST_KEPT:
                self._results.popitem(last=False)


_recent = _Recent()
