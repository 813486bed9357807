"""The pages, in the order of the work: the data, the questions, the report, the specialist analyses."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.util import find_spec

from PySide6.QtWidgets import QWidget

from core.analyses.registry import ENTRIES, analysis, keys
from gui.workspace import Workspace


@dataclass(frozen=True)
class Page:
    key: str
    title: str
    icon: str
    purpose: str
    topic: str
    """The page of the manual that F1 opens."""
    question: str = ""
    is_specialist: bool = False

    def __call__(self) -> Callable[[Workspace], QWidget]:
        """Load what builds the page: the class `<Key>Page` of its own module, or else the plain one."""
        if self.key == "report":
            for key in keys():
                analysis(key)
        if find_spec(module := f"gui.pages.{self.key}"):
            own: Callable[[Workspace], QWidget] = getattr(
                import_module(module), f"{self.key.capitalize()}Page"
            )
            return own
        return partial(import_module("gui.pages.plain").PlainPage, analysis(self.key))


START = Page("start", "Start", "mdi6.home-outline", "Open data, a project or an example", "index")
DATA = Page("data", "Data", "mdi6.table", "Check and correct the events", "data")
REPORT = Page(
    "report", "Report", "mdi6.file-document-outline", "Write a PDF, spreadsheets or a script", "reports"
)
_ORDER = ("start", "data", "summary", "review", "assets", "parts", "trends", "forecast", "plan", "overhaul")
"""Any other page follows these, before the report."""


def pages() -> tuple[Page, ...]:
    analyses = (
        Page(
            entry.key,
            entry.label,
            f"mdi6.{entry.icon}",
            entry.purpose,
            entry.topic or entry.key,
            entry.question,
            entry.is_specialist,
        )
        for entry in ENTRIES
        if not entry.page
    )
    places = {key: place for place, key in enumerate(_ORDER)}
    everything = (START, DATA, *analyses, REPORT)
    return tuple(sorted(everything, key=lambda page: (page.is_specialist, places.get(page.key, len(places)))))


def page_for(key: str) -> Page:
    """The page with this key, or the one that shows the analysis with this key."""
    key = next((entry.page for entry in ENTRIES if entry.key == key and entry.page), key)
    return {page.key: page for page in pages()}[key]
