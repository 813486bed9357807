"""A study's runs so far, and what they add up to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from core.estimation.studies import summary
from core.estimation.studies.runs import StudyRun
from core.estimation.studies.scenario import Scenario
from core.estimation.studies.series import SeriesSystem
from core.estimation.studies.settings import StudySettings
from core.estimation.studies.summary import Accuracy, Coverage, Rejection, Standing


@dataclass(frozen=True, eq=False)
class Study:
    scenario: Scenario
    settings: StudySettings
    runs: Sequence[StudyRun]

    @property
    def truth(self) -> Mapping[str, float]:
        return {} if isinstance(self.scenario.truth, SeriesSystem) else self.scenario.truth.values

    @cached_property
    def failures(self) -> list[int]:
        return [run.failures for run in self.runs if run.failures is not None]

    @cached_property
    def accuracies(self) -> dict[str, Accuracy]:
        return summary.accuracies(self.runs, self.truth)

    @cached_property
    def coverages(self) -> dict[str, dict[str, Coverage]]:
        found = {
            str(kind): summary.coverages(self.runs, self.truth, kind, self.settings.level)
            for kind in self.settings.intervals
        }
        return {kind: by_name for kind, by_name in found.items() if by_name}

    @cached_property
    def rejections(self) -> dict[str, Rejection]:
        return summary.rejections(self.runs, self.settings.level)

    @cached_property
    def standings(self) -> dict[str, Standing]:
        return summary.standings(self.runs)
