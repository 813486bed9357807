"""The choices of the overview and of the calendar together."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import ClassVar, TypeVar

from core.analyses.calendar.settings import CalendarSettings
from core.analyses.overview.settings import OverviewSettings
from core.runtime.settings import Alias

Part = TypeVar("Part", OverviewSettings, CalendarSettings)


@dataclass(frozen=True)
class TrendsSettings(CalendarSettings, OverviewSettings):
    ALIASES: ClassVar[Mapping[str, Alias]] = OverviewSettings.ALIASES

    def of(self, part: type[Part]) -> Part:
        return part(**{field.name: getattr(self, field.name) for field in fields(part)})
