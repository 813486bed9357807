"""The Crow-AMSAA sheet of a fleet: exact results where they exist, and the likelihood's elsewhere."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from core.estimation.growth import crow
from core.estimation.growth.bands import Bands, bands_of, scatter_of
from core.estimation.growth.power_law import PowerLawFit, fit_power_law, log_beta
from core.estimation.growth.record import Record
from core.estimation.inference.result import Estimate
from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.risk import running_total
from core.estimation.nonparametric.scatter import Scatter
from core.history import counts, same_time
from core.history.building import require_failures
from core.history.fleet import Fleet
from core.history.same_time import SameTime
from core.runtime import wording
from core.runtime.arrays import Floats
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.requirements import require_positive, require_share

_DOUBT, _STRONG_DOUBT = 0.95, 0.99
_MANY_FAILURES = 30
_HARMLESS_SHIFT = 0.5
"""Rounding is left alone unless half a step on each failure could move beta by this many standard errors."""


@dataclass(frozen=True, eq=False)
class GrowthSheet:
    fleet: Fleet
    """After the same-time rule."""
    law: PowerLawFit
    conditional: crow.Conditional | None
    """None unless every system was watched from age 0 without a gap."""
    beta: Estimate
    """Of the line, with Crow's exact limits if they hold it, and otherwise the likelihood's."""
    own_beta: Estimate | None
    """From comparing each system with itself. It is given only if its limits exclude the line's beta."""
    mtbf: Estimate
    """Instantaneous, for one system at the oldest age."""
    cumulative_mtbf: Estimate
    has_crow_limits: bool
    ends_at_failure: bool
    bands: Bands
    tests: Mapping[str, Evidence]
    scatter: Scatter | None
    notes: tuple[Note, ...]

    @property
    def unbiased_beta(self) -> float | None:
        return self.conditional.unbiased_beta if self.conditional else None

    @property
    def fit_test(self) -> Evidence:
        return self.tests["cramer_von_mises" if self.conditional else "chi_square"]

    @property
    def misfits(self) -> bool:
        return self.fit_test.rejects(_DOUBT)

    @property
    def holds(self) -> bool:
        """Whether nothing speaks strongly against the model, and so against its limits."""
        return not (self.scatter or self.own_beta or self.fit_test.rejects(_STRONG_DOUBT))

    @property
    def has_unwatched_ages(self) -> bool:
        risk = self.law.record.at_risk
        return bool(risk.start[0] > 0 or np.any(risk.start[1:] > risk.stop[:-1]))

    def age_at_mtbf(self, target: float) -> Estimate:
        """Where the instantaneous MTBF equals the target. It has limits only if beta is clearly not 1."""
        require_positive("The target MTBF", target)
        end = self.law.record.end

        def log_age(beta: Floats, log_count: Floats) -> Floats:
            with np.errstate(divide="ignore", invalid="ignore"):
                return np.asarray(math.log(end) + (np.log(beta * target / end) + log_count) / (1 - beta))

        if self.beta.excludes(1) and self.law.likelihood_limits(log_beta).excludes(1):
            return self.law.likelihood_limits(log_age)
        return Estimate(self.law.value(log_age))

    def observed(self) -> tuple[Floats, Floats]:
        """Ages and the failures of one system up to each. Ages that nobody watched add the law's share."""
        record, risk = self.law.record, self.law.record.at_risk
        if record.counted:
            ages, spans = risk.stop, record.counted
            first, last = np.searchsorted(risk.start, spans.start), np.searchsorted(ages, spans.stop) + 1
            rate = spans.weight / (spans.stop - spans.start)
            rates = np.cumsum(
                np.bincount(first, rate, ages.size + 1) - np.bincount(last, rate, ages.size + 1)
            )
            steps, within = rates[:-1] * (ages - risk.start) / risk.weight, np.arange(ages.size)
        else:
            ages, within = record.ages, np.searchsorted(risk.stop, record.ages)
            steps = 1 / risk.weight[within]
        earlier = np.concatenate(([0.0], risk.stop[:-1]))
        unseen = running_total(self.law.at_end * (risk.start**self.law.beta - earlier**self.law.beta))
        total = np.cumsum(steps) + unseen[within + 1]
        shown = total > 1e-12 * total[-1]
        return ages[shown] * record.end, total[shown]


def crow_amsaa(
    recorded: Fleet, *, level: float = 0.95, rule: SameTime = "spread", seed: int = 0
) -> GrowthSheet:
    require_share("The confidence level", level)
    require_failures(recorded)
    if not recorded.exposure > 0:
        raise InputError(
            "No time was observed, so there is no failure rate. Give the age at which each record ends."
        )
    fleet = recorded if recorded.is_counted else same_time.for_counting(recorded, rule)
    law = fit_power_law(record_of(fleet), level)
    notes: tuple[Note, ...] = ()
    if not fleet.is_counted and _rounding_matters(recorded, law):
        fleet = _unrounded(recorded, rule, seed)
        rounded, law = law, fit_power_law(record_of(fleet), level)
        notes = (Note("coarse-times", _rounding_note(recorded, rounded, law)),)
    record = law.record
    whole = not (fleet.is_counted or record.watched.start.any())
    conditional = crow.Conditional.of(fleet) if whole else None
    limits = conditional.beta_limits(level) if conditional else None
    conditional = conditional if limits else None
    ends_at_failure = whole and fleet.system_count == 1 and record.ages[-1] == 1
    as_one = whole and record.watched.start.size == 1
    mtbf, cumulative = _crow_mtbf(law, ends_at_failure) if as_one else _likelihood_mtbf(law)
    beta, own_beta = Estimate(law.beta, None, *limits) if limits else None, None
    if conditional and limits and beta and beta.excludes(law.beta):
        if fleet.system_count > 1 and conditional.unbiased_beta:
            beta, own_beta = None, _within(conditional.unbiased_beta, *limits)
        else:
            beta = _within(law.beta, *limits)
    bands = bands_of(law)
    lacking = Evidence(
        reason="It needs the time of each failure, and every system watched from age 0 without a gap."
    )
    return GrowthSheet(
        fleet=fleet,
        law=law,
        conditional=conditional,
        beta=beta or law.likelihood_limits(log_beta),
        own_beta=own_beta,
        mtbf=mtbf,
        cumulative_mtbf=cumulative,
        has_crow_limits=as_one,
        ends_at_failure=bool(ends_at_failure),
        bands=bands,
        tests={
            "cramer_von_mises": conditional.cramer_von_mises(seed) if conditional else lacking,
            "common_beta": conditional.common_beta() if conditional else lacking,
            "chi_square": bands.chi_square(law),
        },
        scatter=scatter_of(law),
        notes=(*same_time.added_notes(fleet, recorded), *notes),
    )


def record_of(fleet: Fleet) -> Record:
    if fleet.is_counted:
        return Record.of_counts(*counts.intervals(fleet)[1:])
    return Record.of_ages(fleet.windows.start, fleet.windows.stop, fleet.time[fleet.failed])


def _within(estimate: float, lower: float, upper: float) -> Estimate:
    """From a few failures, exact limits can both lie on one side, and are stretched to the estimate."""
    return Estimate(estimate, None, min(lower, estimate), max(upper, estimate))


def _crow_mtbf(law: PowerLawFit, ends_at_failure: bool) -> tuple[Estimate, Estimate]:
    def with_limits(value: float, factors: tuple[float, float]) -> Estimate:
        return _within(value, value * factors[0], value * factors[1])

    count, cumulative = law.record.count, law.record.end / law.at_end
    return (
        with_limits(
            cumulative / law.beta, crow.mtbf_factors(count, law.level, ends_at_failure=ends_at_failure)
        ),
        with_limits(cumulative, crow.cumulative_factors(count, law.level, ends_at_failure=ends_at_failure)),
    )


def _likelihood_mtbf(law: PowerLawFit) -> tuple[Estimate, Estimate]:
    log_end = math.log(law.record.end)
    return (
        law.likelihood_limits(lambda beta, log_count: log_end - log_count - np.log(beta)),
        law.likelihood_limits(lambda _, log_count: log_end - log_count),
    )


def _rounding_matters(recorded: Fleet, law: PowerLawFit) -> bool:
    record = law.record
    if record.count < _MANY_FAILURES or same_time.is_exact(recorded):
        return False
    half_step = same_time.recording_step(recorded) / record.end / 2
    return float(np.log1p(half_step / record.ages).sum()) * law.beta_error > _HARMLESS_SHIFT


def _unrounded(recorded: Fleet, rule: SameTime, seed: int) -> Fleet:
    """Records that were all stopped at a failure still end at it, wherever in its step it is placed."""
    fleet = same_time.drawn_within_steps(recorded, rule, seed)
    if not np.all(
        recorded.failed[recorded.last_row - 1] & (recorded.start == recorded.time)[recorded.last_row]
    ):
        return fleet
    time = fleet.time.copy()
    time[fleet.last_row] = time[fleet.last_row - 1]
    return replace(fleet, time=time)


def _rounding_note(recorded: Fleet, rounded: PowerLawFit, drawn: PowerLawFit) -> str:
    return (
        f"Times are recorded in steps of {recorded.duration(same_time.recording_step(recorded))}, which "
        "with so many failures would bias beta. So each failure was placed at random within its step, which "
        f"gives a beta of {wording.number(drawn.beta)}. With the times as recorded it is "
        f"{wording.number(rounded.beta)}. {same_time.HOW_TO_TAKE_AS_EXACT}"
    )
