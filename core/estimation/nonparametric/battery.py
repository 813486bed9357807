"""Every test that needs no model, run on one fleet."""

from dataclasses import dataclass

from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.excess import Excess, excess_failures
from core.estimation.nonparametric.gaps import lewis_robinson, mann
from core.estimation.nonparametric.minimal_repair import minimal_repair_tests
from core.estimation.nonparametric.trend import constant_rate_tests, for_trend
from core.estimation.nonparametric.verdict import TrendVerdict, trend_verdict
from core.history.building import require_failures
from core.history.fleet import Fleet
from core.history.same_time import SameTime, added_notes, for_counting, for_fitting
from core.runtime.notes import Note

_NO_TIMES = Evidence(reason="It needs the time of each failure.")
_ON_TIMES = (
    *("laplace", "mil_hdbk_189", "laplace_ttt", "mil_hdbk_189_ttt", "anderson_darling", "lewis_robinson"),
    *("mann", "minimal_repair", "minimal_repair_binomial"),
)


@dataclass(frozen=True, eq=False)
class Battery:
    tests: dict[str, Evidence]
    verdict: TrendVerdict
    excess: Excess
    notes: tuple[Note, ...]


def run_tests(fleet: Fleet, *, level: float = 0.95, same_time: SameTime = "spread", seed: int = 0) -> Battery:
    require_failures(fleet)
    if fleet.is_counted:
        verdict, excess = trend_verdict(fleet, level=level), excess_failures(fleet, fleet, seed)
        possible = {"laplace_robust": verdict.evidence, "common_rate": excess.common_rate}
        return Battery(possible | dict.fromkeys(_ON_TIMES, _NO_TIMES), verdict, excess, ())
    counted, separated = for_counting(fleet, same_time), for_fitting(fleet, same_time, seed=seed)
    verdict = trend_verdict(fleet, level=level, same_time=same_time, separated=separated)
    placed, rounding = for_trend(fleet, same_time, seed)
    excess = excess_failures(counted, separated, seed)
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
    return Battery(tests, verdict, excess, (*rounding, *on_gaps))
