"""Every test that needs no model, run on one fleet."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal

from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.excess import Excess, excess_failures
from core.estimation.nonparametric.gaps import lewis_robinson, mann
from core.estimation.nonparametric.minimal_repair import minimal_repair_tests
from core.estimation.nonparametric.repeats import Shrinking, find_shrinking
from core.estimation.nonparametric.spacing import AroundWork, Spacing, around_preventive_work, spacing_of
from core.estimation.nonparametric.trend import constant_rate_tests, for_trend
from core.estimation.nonparametric.verdict import TrendVerdict, trend_verdict
from core.history.building import require_failures
from core.history.fleet import Fleet
from core.history.same_time import SameTime, added_notes, for_counting, for_fitting
from core.runtime.notes import Note

_NO_TIMES = Evidence(reason="It needs the time of each failure.")
_NO_SPACING, _NO_WORK = Spacing(_NO_TIMES), AroundWork()
FEW_FAILURES = 10
_CLEAR_BURSTS, _NOTABLE_BURSTS = -3.0, 1.3
_ON_TIMES = (
    *("laplace", "mil_hdbk_189", "laplace_ttt", "mil_hdbk_189_ttt", "anderson_darling", "lewis_robinson"),
    *("mann", "minimal_repair", "minimal_repair_binomial"),
)


class Rival(Enum):
    """A way in which the records could show a trend that the systems do not have."""

    OPEN_ORDERS = auto()
    SHORT_LOG = auto()
    SLOW_SCATTER = auto()
    THIN_RECORDS = auto()
    EDGE = auto()
    PRESENCE = auto()
    """Systems that joined the log late, or left it early."""
    REPEATS = auto()


@dataclass(frozen=True)
class RivalOutcome:
    """How a trend fared against its rivals."""

    overruled_by: Rival | None = None
    weakened_by: Rival | None = None
    """The trend holds without this one, but is less than half as steep."""


_UNTRIED = RivalOutcome()


@dataclass(frozen=True, eq=False)
class Battery:
    tests: dict[str, Evidence]
    verdict: TrendVerdict
    excess: Excess
    notes: tuple[Note, ...]
    level: float
    spacing: Spacing = _NO_SPACING
    work: AroundWork = _NO_WORK
    shrinking: Shrinking | None = None
    trial: RivalOutcome = _UNTRIED
    by_age_within_kinds: Evidence | None = None
    """In a plant, where the oldest assets may only be of the busiest kind."""

    @property
    def direction(self) -> int:
        """Of the trend that the tests show, before its rivals are tried: 1, -1, or 0 for none."""
        evidence = self.verdict.evidence
        if evidence.rejects(self.level):
            return evidence.direction
        return int(self.rests_on_gaps)

    @property
    def rests_on_gaps(self) -> bool:
        """Whether a lone system's gaps are too few for the verdict, and shrink too steadily for chance."""
        evidence, observed = self.verdict.evidence, self.excess.observed
        if not self.shrinking or observed.size > 1 or evidence.rejects(self.level):
            return False
        return evidence.direction > 0 and self.shrinking.gaps.size >= int(observed[0]) - 1

    @property
    def trend(self) -> Literal["worse", "better", "steady", "unknown"]:
        """Of each system's own rate."""
        if self.trial.overruled_by:
            return "unknown"
        if self.direction:
            return "worse" if self.direction > 0 else "better"
        untold = self.verdict.evidence.p_value is None or self.verdict.failure_count < FEW_FAILURES
        return "unknown" if untold else "steady"

    @property
    def stricter_level(self) -> float:
        """Tests other than the verdict's need ten times the evidence."""
        return 1 - (1 - self.level) / 10

    @property
    def across_systems(self) -> int:
        """1 if older systems fail more than young ones, or -1 if less, unless their own rates show it."""
        pooled, own = self.by_age_within_kinds or self.tests["laplace_ttt"], self.verdict.evidence
        if pooled.statistic is None or self.excess.observed.size < 2:
            return 0
        robust = self.verdict.scatter.evidence(pooled.statistic)
        told = own.rejects(self.level) and own.direction == pooled.direction
        return pooled.direction if robust.rejects(self.stricter_level) and not told else 0

    @property
    def work_helps(self) -> bool:
        return self.work.p_value < 1 - self.stricter_level and self.trend != "better"

    @property
    def bursts(self) -> bool:
        """Failures also crowd together, late in each cycle, where preventive work holds them off."""
        spacing = self.spacing
        crowded = spacing.score < _CLEAR_BURSTS and spacing.short > _NOTABLE_BURSTS * spacing.short_by_chance
        return crowded and self.work.p_value > 1 - self.level


def run_tests(
    fleet: Fleet,
    *,
    level: float = 0.95,
    same_time: SameTime = "spread",
    seed: int = 0,
    excess: Excess | None = None,
) -> Battery:
    """A plant brings its own `excess`."""
    require_failures(fleet)
    if fleet.is_counted:
        verdict, excess = trend_verdict(fleet, level=level), excess or excess_failures(fleet, fleet, seed)
        possible = {"laplace_robust": verdict.evidence, "common_rate": excess.common_rate}
        return Battery(possible | dict.fromkeys(_ON_TIMES, _NO_TIMES), verdict, excess, (), level)
    counted, separated = for_counting(fleet, same_time), for_fitting(fleet, same_time, seed=seed)
    verdict = trend_verdict(fleet, level=level, same_time=same_time, separated=separated)
    placed, rounding = for_trend(fleet, same_time, seed)
    excess = excess or excess_failures(counted, separated, seed)
    tests = {
        "laplace_robust": verdict.evidence,
        **constant_rate_tests(placed),
        "lewis_robinson": lewis_robinson(separated, placed),
        "mann": mann(separated),
        "common_rate": excess.common_rate,
        **minimal_repair_tests(fleet, same_time, seed),
    }
    on_gaps = (
        Note(note.code, f"For the tests on gaps: {note.text}")
        for note in added_notes(separated, fleet)
        if note not in counted.notes and not tests["mann"].reason
    )
    work = around_preventive_work(counted, verdict.scatter)
    notes = (*rounding, *on_gaps)
    return Battery(tests, verdict, excess, notes, level, spacing_of(separated), work, find_shrinking(fleet))
