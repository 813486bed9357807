"""The review's section, read as the lines of a page."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from core.sections.blocks import Finding, Section

REVIEW = "review"


class Topic(StrEnum):
    """In the order of the page."""

    TOTALS = "Totals"
    NEW = "Newly out of line"
    STILL = "Still out of line"
    DEAREST = "Dearest jobs"
    LONGEST = "Longest stops"
    REPEATS = "Came back"
    CLEARED = "Cleared"
    FORECAST = "Forecast"
    SINCE = "Since then"
    REMARKS = "Other remarks"


class AgendaLine(NamedTuple):
    key: str
    text: str
    remark: str
    orders: int


@dataclass(frozen=True)
class Agenda:
    section: Section

    @property
    def lead(self) -> Finding:
        return self.section.findings[0]

    def topics(self, most: int) -> list[tuple[Topic, list[AgendaLine], int]]:
        """Each with its first `most` lines and any other that has a remark, and how many are left off."""
        found = []
        for topic in Topic:
            lines = [
                AgendaLine(it["key"], it["text"], it["remark"], it["orders"])
                for it in self.section.values.get("lines", ())
                if it["topic"] == topic
            ]
            is_fixed = topic in (Topic.TOTALS, Topic.FORECAST)
            shown = [line for place, line in enumerate(lines) if place < most or line.remark or is_fixed]
            if shown:
                found.append((topic, shown, len(lines) - len(shown)))
        return found
