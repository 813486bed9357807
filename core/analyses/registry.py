"""The analyses. The window, the report, the command line, projects and scripts all find them here."""

from dataclasses import dataclass, fields
from importlib import import_module
from typing import Any

from core.analyses.analysis import Analysis
from core.estimation.investigation import investigation_of
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.plain import from_plain
from core.sections.blocks import Section


@dataclass(frozen=True)
class Entry:
    """What is known of an analysis before it is loaded, so that the window need not wait for scipy."""

    key: str
    label: str
    purpose: str
    icon: str
    question: str = ""
    """What it answers, in a few words for the sidebar."""
    is_specialist: bool = False
    topic: str = ""
    """Its page of the manual, if that is not named after the key."""
    command: str = ""
    """The command that gives it, if that is not named after the key."""
    page: str = ""
    """The analysis whose page shows it too, if it has none of its own."""
    joins: tuple[str, ...] = ()
    """The analyses that it only puts together. Projects and reports hold those, and not this one."""
    follows: tuple[tuple[str, str, str], ...] = ()
    """The settings that a project keeps with another analysis: each one's name, that key, its name there."""
    module: str = ""
    """The module that defines `ANALYSIS`, if that is not the folder named after the key."""


COMMON = ("level", "seed", "same_time")
"""The settings that mean the same in every analysis that has them."""

_SERVICE_TERMS = ("goal", "planned_cost", "failed_cost", "part_cost", "all_replaced", "discount")
_FOLLOWED_BY_THE_SPARES = (
    ("service_edits", "service", "edits"),
    *((name, "service", name) for name in (*_SERVICE_TERMS, "reliability", "level")),
)
_FOLLOWED_BY_THE_SUMMARY = (
    ("horizon", "forecast", "horizon"),
    ("forecast_cost", "forecast", "failure_cost"),
    ("pm_cost", "overhaul", "pm_cost"),
    ("failure_cost", "overhaul", "failure_cost"),
    ("kind", "overhaul", "kind"),
    ("discount", "overhaul", "discount"),
    ("change", "calendar", "change"),
    *((f"service_{name}", "service", name) for name in (*_SERVICE_TERMS, "edits")),
    *((name, "overview", name) for name in COMMON),
)

ENTRIES = [
    Entry("summary", "Summary", "What to look at first", "text-box-check-outline", "What matters?",
          follows=_FOLLOWED_BY_THE_SUMMARY),
    Entry("review", "Review", "What changed in the last month or quarter?", "calendar-check-outline",
          "What changed?"),
    Entry("assets", "Assets", "Which assets cost most, and which are bad for their kind?",
          "format-list-bulleted", "Which machines?", follows=tuple((it, "overview", it) for it in COMMON)),
    Entry("overview", "Overview", "Is the fleet getting worse, and which units stand out?", "chart-line",
          command="describe", page="trends"),
    Entry("trends", "Trends", "Is it getting worse, and did a change work?", "chart-line",
          "Is it getting worse?", topic="overview", command="describe", joins=("overview", "calendar")),
    Entry("parts", "Parts", "What breaks, and what costs the most?", "puzzle-outline", "What breaks?"),
    Entry("pareto", "Pareto", "Failures, cost and downtime by any column", "chart-bar", topic="assets",
          page="parts"),
    Entry("calendar", "Calendar", "Failures by month, downtime, and did a change work?",
          "calendar-month-outline", page="trends"),
    Entry("models", "Models", "Do repairs and preventive work help?", "chart-bell-curve-cumulative",
          is_specialist=True, command="compare"),
    Entry("growth", "Growth and life", "The Crow-AMSAA sheet, and the Weibull life of a part", "trending-up",
          is_specialist=True),
    Entry("life", "Weibull life", "How long does a part last, and when should it be replaced?", "cog",
          page="growth"),
    Entry("covariates", "Covariates", "Which conditions drive failures?", "tune-variant",
          is_specialist=True),
    Entry("maintenance", "Maintenance", "How alert and thorough is the crew?", "wrench-outline",
          is_specialist=True),
    Entry("forecast", "Forecast", "How many failures lie ahead, at what cost?", "calendar-clock",
          "What comes next?", topic="forecasts"),
    Entry("plan", "Plan", "What to service, to stock and to renew?", "clipboard-check-outline", "What to do?",
          joins=("service", "overhaul", "spares", "renewals"), module="core.analyses.service"),
    Entry("service", "Service plan", "How often should each part be changed?", "wrench-clock", topic="plan",
          page="plan"),
    Entry("overhaul", "Overhaul", "How often should we overhaul?", "update", topic="forecasts",
          command="plan", page="plan"),
    Entry("spares", "Spares", "How many of each part should be in stock?", "package-variant", topic="plan",
          page="plan", follows=_FOLLOWED_BY_THE_SPARES),
    Entry("renewals", "Renewals", "Which assets should be renewed, and what would that avoid?", "autorenew",
          topic="plan", page="plan"),
    Entry("study", "Study", "How far can estimates from such data be trusted?", "flask-outline",
          is_specialist=True, topic="studies"),
]  # fmt: skip
"""In the order of a report. Icons are Material Design's."""


def keys() -> tuple[str, ...]:
    return tuple(entry.key for entry in ENTRIES if not entry.joins)


def followed(key: str) -> tuple[tuple[str, str, str], ...]:
    return next((entry.follows for entry in ENTRIES if entry.key == key), ())


def analysis(key: str) -> Analysis[Any]:
    for entry in ENTRIES:
        if entry.key == key:
            found: Analysis[Any] = import_module(entry.module or f"core.analyses.{key}").ANALYSIS
            return found
    raise InputError(f"There is no analysis “{key}”. Choose {wording.listed(keys(), most=20, last='or')}.")


def analyse(fleet: Fleet, key: str, /, **settings: Any) -> Section:
    """What the page `key` of the window shows: findings, charts and tables.

    The options of its command are keywords, `where`, `system` and `part` among them. Settings that are left
    out take their defaults; an unknown or ill-typed one raises `InputError`. What one call works out about a
    fleet is there for the next.
    """
    chosen, whole = analysis(key), investigation_of(fleet)
    own = {field.name for field in fields(chosen.settings)}
    meant = {
        name: settings.pop(name) for name in ("where", "system", "part") if name in settings.keys() - own
    }
    return chosen.run(whole.selected(whole.selection_of(**meant)), from_plain(chosen.settings, settings))
