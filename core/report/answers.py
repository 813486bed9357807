"""The questions that a report answers: from its summary, or without one from its sections' findings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from core.history.fleet import Fleet
from core.sections.blocks import UNKNOWN, Finding, Question, Section
from core.sections.digest import SUMMARY


class _Asked(NamedTuple):
    text: str
    section: str
    """The analysis that sets out to answer it. Others may add to that."""
    needs: str


_QUESTIONS = {
    Question.TREND: _Asked(
        "Is the fleet getting worse, and which units stand out?", "overview", "the overview of the fleet"
    ),
    Question.REPAIRS: _Asked(
        "Do our repairs and our preventive work help, and by how much?", "models", "a fit of repair models"
    ),
    Question.DRIVERS: _Asked("Which conditions drive failures?", "covariates", "the analysis of conditions"),
    Question.FORECAST: _Asked(
        "How many failures, at what cost, should we expect next period?", "forecast", "a forecast"
    ),
    Question.OVERHAUL: _Asked(
        "How often should we overhaul?",
        "overhaul",
        "its own section, with the cost of an overhaul and of a failure",
    ),
    Question.PARTS: _Asked(
        "What breaks, and what costs the most money and downtime?", "parts", "the analysis of parts"
    ),
}


@dataclass(frozen=True)
class ReportAnswer:
    question: Question
    findings: tuple[Finding, ...]
    """Never empty: with no answer, one finding says why."""
    sources: tuple[str, ...] = ()
    """The keys of the sections with the evidence; empty if the question is not answered."""

    @property
    def asked(self) -> str:
        return _QUESTIONS[self.question].text

    @property
    def verdict(self) -> str:
        return self.findings[0].verdict or UNKNOWN

    def to_json(self) -> dict[str, object]:
        return {
            "question": self.question.value,
            "answered": bool(self.sources),
            "verdict": self.verdict,
            "findings": [item.to_json() for item in self.findings],
        }


def answers_of(
    sections: Sequence[Section], refusals: Mapping[str, str], fleet: Fleet
) -> tuple[ReportAnswer, ...]:
    """`refusals` says, by key, why a section could not be made."""
    return tuple(_answer(question, sections, refusals, fleet) for question in Question)


def _answer(
    question: Question, sections: Sequence[Section], refusals: Mapping[str, str], fleet: Fleet
) -> ReportAnswer:
    asked = _QUESTIONS[question]
    found = [(part.key, item) for part in sections for item in part.findings if item.question == question]
    if told := [item for key, item in found if key == SUMMARY]:
        return ReportAnswer(
            question, tuple(told), tuple(dict.fromkeys(item.source for item in told if item.source))
        )
    if found:
        found.sort(key=lambda pair: pair[0] != asked.section)
        return ReportAnswer(
            question, tuple(item for _, item in found), tuple(dict.fromkeys(key for key, _ in found))
        )
    own = next((section for section in sections if section.key == asked.section), None)
    if question is Question.DRIVERS and not fleet.covariate_names:
        why = "The data cannot say.", "It records no conditions, such as site, load or make."
    elif own:
        silent = f"The section “{own.title}” reaches no conclusion on it."
        why = "This could not be answered.", refusals.get(own.key) or silent
    else:
        why = "Not answered in this report.", f"An answer needs {asked.needs}."
    return ReportAnswer(question, (Finding(*why, question),))
