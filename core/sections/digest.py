"""The summary's section, read as the parts of a page."""

from dataclasses import dataclass

from core.runtime import wording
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
_OPEN_QUESTIONS = {
    Question.FORECAST: "what lies ahead",
    Question.PARTS: "what breaks",
    Question.REPAIRS: "whether repairs help",
    Question.DRIVERS: "what drives failures",
    Question.OVERHAUL: "when to overhaul, if at all",
}
"""The trend keeps a line of its own, since why it cannot be told is news about the records."""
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
        return sorted(asked, key=lambda pair: _is_open(pair[1]))

    @property
    def lines(self) -> list[tuple[str, Finding]]:
        """The answers as the page shows them: what is not known takes one line."""
        lines, subjects, needs, source = [], [], dict[str, list[str]](), ""
        for topic, it in self.answers:
            if it.question is None or not _is_open(it):
                lines.append((topic, it))
                continue
            subjects.append(_OPEN_QUESTIONS[it.question])
            need = it.detail or it.headline
            needs.setdefault(need[:1].lower() + need[1:], []).append(topic.lower())
            source = it.source or source
        if subjects:
            detail = [f"{wording.listed(topics).capitalize()}: {it}" for it, topics in needs.items() if it]
            if len(subjects) == 1:
                detail = [wording.capital(it) for it in needs if it]
            headline = wording.capital(f"{'; '.join(subjects)}.")
            lines.append(("Not known", Finding(headline, " ".join(detail), None, UNKNOWN, source)))
        return lines


def _is_open(answer: Finding) -> bool:
    return answer.verdict == UNKNOWN and answer.question in _OPEN_QUESTIONS
