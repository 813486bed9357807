"""Each kind of preventive work: how it is done today, and whether it helps."""

from dataclasses import dataclass

from core.estimation.assessment.verdict import Verdict
from core.estimation.nonparametric.battery import Battery
from core.estimation.prediction.practice import usual_cost, usual_pm_interval
from core.history.fleet import Fleet
from core.history.work_kinds import FEWEST_JOBS, WorkKinds


@dataclass(frozen=True)
class KindOfWork:
    name: str
    jobs: int
    interval: float | None
    """None unless most systems get it."""
    cost: float | None
    helps: bool
    """Whether the data shows that it does."""

    @property
    def is_thin(self) -> bool:
        return self.jobs < FEWEST_JOBS


def kinds_of_work(fleet: Fleet, battery: Battery | None, verdict: Verdict | None) -> tuple[KindOfWork, ...]:
    """Empty unless there are several. Those that help come first."""
    kinds = WorkKinds.of(fleet)
    if len(kinds.names) < 2:
        return ()
    helping: set[str] = set()
    if verdict and verdict.pm_matters and verdict.shape > 1:
        helping = {name for name, p_value in verdict.p_by_kind.items() if verdict.rejects(p_value)}
    # The counts around the jobs cannot tell kinds apart that come together, so the models are asked first.
    if not helping and battery and battery.work_helps:
        helping = {battery.work.kind}
    if not kinds.are_several and (judge := verdict or battery) and judge.work_helps:
        helping = set(kinds.names)
    found = []
    for name, jobs in zip(kinds.names, kinds.jobs, strict=True):
        own = kinds.alone(fleet, name)
        helps = name in helping and jobs >= FEWEST_JOBS
        found.append(KindOfWork(name, jobs, usual_pm_interval(own), usual_cost(own, own.maintained), helps))
    return tuple(sorted(found, key=lambda kind: not kind.helps))
