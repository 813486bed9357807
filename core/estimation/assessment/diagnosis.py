"""One account of a fleet's trend, repairs and preventive work, which every answer follows.

Systems that differ, bursts and conditions are allowed for before wear or repairs get any credit.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from core.estimation.assessment.choice import ModelChoice, constant_rate, options_of, sample_of
from core.estimation.assessment.drivers import drivers_of
from core.estimation.assessment.rivals import try_trend
from core.estimation.assessment.verdict import Verdict, reach_verdict
from core.estimation.calendar.timeline import ages_are_known
from core.estimation.investigation import Investigation, once
from core.estimation.models.stretches import PmEffect
from core.estimation.nonparametric.battery import Battery
from core.estimation.plant.comparison import battery_within_kinds
from core.history.fleet import Fleet
from core.history.same_time import SameTime, merged
from core.runtime.errors import InputError

_FAILURES_UNDER_WEAR, _FAILURES_OTHERWISE = 50, 100
"""With so many, repairs that helped much would have shown."""
_NOTABLE_RISE = 2.0
_MOST_IN_A_STEP = 2.0
_FEWEST_DAYS_WITHOUT_AGES = 700


@dataclass(frozen=True, eq=False)
class Diagnosis:
    fleet: Fleet
    battery: Battery
    verdict: Verdict | None
    """What the repair models say. They are not asked about counts, nor about bursts, which mislead them."""

    @property
    def is_too_coarse(self) -> bool:
        return _is_too_coarse(self.fleet)

    @property
    def repairs_help(self) -> bool:
        return self.verdict is not None and self.verdict.repairs_help

    @property
    def work_helps(self) -> bool:
        return (self.verdict or self.battery).work_helps

    @property
    def wears(self) -> bool:
        return self.verdict.wears if self.verdict else self.battery.trend == "worse" or self.work_helps

    @property
    def wear_is_ruled_out(self) -> bool:
        """Whether the rate is known not to rise enough with age for an overhaul to set it back."""
        ratio = self.battery.verdict.rate_ratio
        hinted = self.battery.across_systems > 0 or (self.verdict is not None and self.verdict.hints_at_wear)
        # Overhauls that are already made may be what keeps the rate level.
        untold = self.fleet.pm_count > 0 and self.fleet.failure_count < _FAILURES_OTHERWISE
        narrow = ratio is not None and ratio.upper is not None and ratio.upper < _NOTABLE_RISE
        # Of systems whose ages are unknown, a few level months say nothing of a life.
        days = self.battery.verdict.span * (self.fleet.days_per_unit or 0)
        untold |= not ages_are_known(self.fleet) and days < _FEWEST_DAYS_WITHOUT_AGES
        return narrow and not (self.wears or hinted or untold or self.battery.trend == "unknown")

    @property
    def repairs(self) -> Literal["help", "no-help", "unknown"]:
        if self.repairs_help or self.work_helps:
            return "help"
        fitted = self.verdict is not None and self.verdict.repair_model is not None
        if (
            self.is_too_coarse
            or not (fitted or self.battery.bursts)
            or (self.verdict and self.verdict.is_misled)
        ):
            return "unknown"
        # Only a gap between two failures says what a repair did.
        gaps = self.battery.spacing.gaps
        enough = gaps >= (_FAILURES_UNDER_WEAR if self.wears else _FAILURES_OTHERWISE)
        return "no-help" if enough or self.battery.bursts else "unknown"


@once
def battery_of(investigation: Investigation, level: float, same_time: SameTime, seed: int) -> Battery:
    """The tests, with their trend tried against its rivals."""
    battery = battery_within_kinds(investigation, level, same_time, seed)
    return replace(battery, trial=try_trend(merged(investigation.fleet, same_time), battery.direction))


def verdict_of(investigation: Investigation, choice: ModelChoice) -> Verdict:
    return _verdict(investigation, _about_the_data(choice))


def diagnosis_of(investigation: Investigation, choice: ModelChoice) -> Diagnosis:
    fleet, battery = investigation.fleet, _battery(investigation, choice)
    asked = not (fleet.is_counted or battery.bursts or _is_too_coarse(fleet))
    return Diagnosis(fleet, battery, verdict_of(investigation, choice) if asked else None)


def diagnosed_model(investigation: Investigation, choice: ModelChoice) -> ModelChoice:
    """`choice`, with the simplest model that has what the diagnosis found, unless it names one."""
    if choice.model is not None:
        return choice
    diagnosis = diagnosis_of(investigation, choice)
    if not diagnosis.wears:
        return constant_rate(choice)
    repair_model = diagnosis.verdict.repair_model if diagnosis.verdict and diagnosis.repairs_help else None
    pm_effect: PmEffect = "estimated" if diagnosis.work_helps else "none"
    return replace(
        _with_drivers(investigation, choice),
        model=repair_model.model if repair_model else "nhpp",
        pm_effect=choice.pm_effect or pm_effect,
        frailty=choice.frailty or bool(diagnosis.verdict and diagnosis.verdict.constant.problem.frailty),
    )


@once
def _verdict(investigation: Investigation, choice: ModelChoice) -> Verdict:
    battery = _battery(investigation, choice)
    # Bursts settle the question, so the many levels of a condition are not worth fitting.
    choice = choice if battery.bursts else _with_drivers(investigation, choice)
    sample = sample_of(investigation, choice)
    return reach_verdict(investigation.fleet, sample, options_of(choice), battery)


def _is_too_coarse(fleet: Fleet) -> bool:
    """Where only the month is known and it holds several failures, the gaps say nothing of repairs."""
    return (fleet.step or 0) * fleet.failure_count > _MOST_IN_A_STEP * fleet.exposure


def _about_the_data(choice: ModelChoice) -> ModelChoice:
    kept = ("covariates", "reference", "frailty", "level", "seed", "same_time")
    return ModelChoice(**{name: getattr(choice, name) for name in kept})


def _battery(investigation: Investigation, choice: ModelChoice) -> Battery:
    return battery_of(investigation, choice.level, choice.same_time, choice.seed)


def _with_drivers(investigation: Investigation, choice: ModelChoice) -> ModelChoice:
    """Unless the user chose the conditions. One that a model cannot take, for its blanks, is left out."""
    if choice.covariates:
        return choice
    for column in drivers_of(investigation).columns:
        with suppress(InputError):
            wider = replace(choice, covariates=(*choice.covariates, column))
            sample_of(investigation, wider)
            choice = wider
    return choice
