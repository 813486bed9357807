"""The settings that name a fitted model, and the fits that an investigation keeps for them."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import ClassVar

from core.estimation.inference.fitted import IntensityFit, fit_problem
from core.estimation.inference.options import FitOptions, LikelihoodForm
from core.estimation.inference.problem import Problem, Sample
from core.estimation.inference.ranking import Ranking, rank_in_stages
from core.estimation.investigation import Investigation
from core.estimation.models.baselines import BaselineName
from core.estimation.models.stretches import PmEffect
from core.history.same_time import SameTime
from core.runtime.settings import Alias
from core.selection.keeping import GROUP_ALIAS, KeepsOnly


@dataclass(frozen=True)
class ModelChoice(KeepsOnly):
    ALIASES: ClassVar[Mapping[str, Alias]] = {**KeepsOnly.ALIASES, "group": GROUP_ALIAS}

    model: str | None = None
    """None is the best ranked. If one is named, the next four fields concern it alone."""
    memory: int | str = "best"
    pm_effect: PmEffect | None = None
    fix: tuple[tuple[str, float], ...] = ()
    likelihood: LikelihoodForm = "exact"
    covariates: tuple[str, ...] = ()
    reference: tuple[tuple[str, str], ...] = ()
    frailty: bool = False
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"
    baseline: BaselineName | None = None
    """None is each model's usual one."""
    pm_memory: int | str = "inf"
    harmful: bool = False


def options_of(choice: ModelChoice) -> FitOptions:
    names = {field.name for field in fields(FitOptions)} & {field.name for field in fields(ModelChoice)}
    return FitOptions.from_keywords(**{name: getattr(choice, name) for name in names})


def shared_options(choice: ModelChoice) -> FitOptions:
    """Those under which all the models are compared."""
    options = options_of(choice)
    return options if choice.model is None else options.for_any_model()


def constant_rate(choice: ModelChoice) -> ModelChoice:
    """The same data, under the model that can always be fitted."""
    usual = replace(choice, baseline=None, pm_memory="inf", harmful=False)
    return replace(usual, model="hpp", memory="best", pm_effect=None, fix=(), likelihood="exact")


def sample_of(investigation: Investigation, choice: ModelChoice) -> Sample:
    return investigation.remembered(
        _data_key(choice), lambda: Sample.prepare(investigation.fleet, options_of(choice))
    )


def chosen_fit(investigation: Investigation, choice: ModelChoice) -> IntensityFit:
    """The named model or the best ranked, with Wald limits."""
    if (name := choice.model) is None:
        return ranking_of(investigation, choice).fits[0]
    options, sample = options_of(choice), sample_of(investigation, choice)
    return investigation.remembered(
        (_data_key(choice), name, options),
        lambda: fit_problem(Problem.pose(sample, name, options), options.level),
    )


def ranking_of(investigation: Investigation, choice: ModelChoice) -> Ranking:
    *_, last = ranking_stages(investigation, choice)
    return last


def ranking_stages(investigation: Investigation, choice: ModelChoice) -> Iterator[Ranking]:
    """The ranking as it grows, or at once in full if it is already known."""
    options = shared_options(choice)
    key = (_data_key(choice), options)
    if known := investigation.known(key):
        yield known
        return
    for ranking in rank_in_stages(sample_of(investigation, choice), options):
        if ranking.complete:
            investigation.keep(key, ranking)
        yield ranking


def _data_key(choice: ModelChoice) -> Hashable:
    return Sample, choice.covariates, choice.reference, choice.seed, choice.same_time
