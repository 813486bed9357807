"""The summary's section, read as the parts of a page."""

from dataclasses import dataclass

from core.sections.blocks import UNKNOWN, Finding, Question, Section

SUMMARY = "summary"
_TOPICS = {
    Question.FORECAST: "Ahead",
    Question.TREND: "Trend",
    Question.PARTS: "Parts",
    Question.REPAIRS: "Repairs",
    Question.DRIVERS: "Conditions",
    Question.OVERHAUL: "Overhauls",
}
"""In the order of the page."""
NOTHING_STANDS_OUT = "Nothing stands out."


@dataclass(frozen=True)
class Digest:
    """The first finding says what the data is. Of the others, those that answer no question are actions."""

    section: Section

    @property
    def lead(self) -> Finding:
        return self.section.findings[0]

    @property
    def actions(self) -> list[Finding]:
        return [finding for finding in self.section.findings[1:] if finding.question is None]

    @property
    def answers(self) -> list[tuple[str, Finding]]:
        """Each with its topic. What is not known comes last."""
        asked = [
            (topic, it)
            for key, topic in _TOPICS.items()
            for it in self.section.findings
            if it.question is key
        ]
        return sorted(asked, key=lambda pair: pair[1].verdict == UNKNOWN)
