"""Everything that one piece of work consists of."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from core.analyses.registry import followed
from core.estimation.calendar.timeline import last_day
from core.estimation.forecasting.stored import StoredForecast
from core.history.fleet import Fleet
from core.parts.rules import rules_in
from core.project.costs import with_costs_for
from core.project.dataset import Dataset, Revision
from core.project.export import Export
from core.runtime.plain import Plain, from_plain, to_plain
from core.runtime.version import VERSION
from core.sections.agenda import REVIEW
from core.sections.blocks import Section


@dataclass(frozen=True, eq=False)
class Result:
    section: Section
    settings: Plain
    revision: Revision | None
    """The data it came from; None if that was already gone when the project was saved."""
    made_by: str = VERSION

    @property
    def caution(self) -> str:
        """A later release may have corrected it."""
        if self.made_by == VERSION:
            return ""
        return f"Rocof {self.made_by} worked out these results. This is {VERSION}, which may give others."


@dataclass(frozen=True, eq=False)
class Project:
    data: Dataset
    recipe: Plain | None = None
    source: str = ""
    """The path that the data was read from, as a place to look for a newer export."""
    settings: Mapping[str, Plain] = field(default_factory=dict)
    """By the key of the analysis, and "report"."""
    results: Mapping[str, Result] = field(default_factory=dict)
    remarks: str = ""
    forecasts: tuple[StoredForecast, ...] = ()
    """Those that it made as its data grew, in the order of making."""
    export: Export | None = None
    """None unless the data was read from dated rows, by a release that kept them."""

    @classmethod
    def of(
        cls, fleet: Fleet, recipe: Plain | None = None, source: str = "", export: Export | None = None
    ) -> "Project":
        return cls(Dataset(Revision(fleet, part_rules=rules_in(recipe))), recipe, source, export=export)

    @property
    def fleet(self) -> Fleet:
        """The data after edits and filters: what analyses get."""
        return self.data.fleet

    def settings_of(self, key: str) -> Plain:
        """With those that it follows from other analyses."""
        taken = {
            name: self.settings[owner][there]
            for name, owner, there in followed(key)
            if there in self.settings.get(owner, {})
        }
        if key == REVIEW:
            taken["forecasts"] = [to_plain(it) for it in self._forecasts_to_score()]
        return {**self.settings.get(key, {}), **taken}

    def _forecasts_to_score(self) -> list[StoredForecast]:
        """Without one of the present data, so that storing that leaves the review as it was."""
        if not self.forecasts:
            return []
        end = self.data.investigation.remembered(last_day, lambda: last_day(self.fleet))
        selection = self.data.revision.filter.describe(self.fleet.unit)
        return [it for it in self.forecasts if it.selection == selection and it.data_end < end]

    def is_current(self, key: str) -> bool:
        """Whether there is a result, and it came from the present data and settings."""
        result = self.results.get(key)
        return (
            result is not None
            and result.revision == self.data.revision
            and result.settings == self.settings_of(key)
        )

    def with_data(self, data: Dataset) -> "Project":
        settings = with_costs_for(self.settings, self.data.revision.filter, data.revision.filter)
        return replace(self, data=data, settings=settings)

    def with_settings(self, key: str, settings: Plain) -> "Project":
        return replace(self, settings={**self.settings, key: settings})

    def with_result(self, key: str, section: Section, settings: Any) -> "Project":
        """Store what `settings`, a dataclass, gave on the present data."""
        result = Result(section, to_plain(settings), self.data.revision)
        # Defaults are written out, so that the project keeps its meaning if they change.
        chosen = to_plain(from_plain(type(settings), self.settings.get(key, {})))
        return replace(self.with_settings(key, chosen), results={**self.results, key: result})
