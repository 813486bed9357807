"""The pages, in the order of the work. Each is a module of this package with a class `<Title>Page`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Page:
    key: str
    icon: str
    purpose: str
    topic: str
    """The page of the manual that F1 opens."""
    analyses: tuple[str, ...] = ()
    """Those it shows besides the one that has its key."""

    @property
    def title(self) -> str:
        return self.key.capitalize()

    @property
    def module(self) -> str:
        return f"gui.pages.{self.key}"

    @property
    def class_name(self) -> str:
        return f"{self.title}Page"


PAGES = (
    Page("start", "mdi6.home-outline", "Open data, a project or an example", "index"),
    Page("data", "mdi6.table", "Check, correct and filter the events", "data"),
    Page("overview", "mdi6.chart-line", "Is the fleet getting worse, and which units stand out?", "overview"),
    Page("models", "mdi6.chart-bell-curve-cumulative", "Do repairs and preventive work help?", "models"),
    Page("covariates", "mdi6.tune-variant", "Which conditions drive failures?", "covariates"),
    Page("maintenance", "mdi6.wrench-outline", "How alert and thorough is the crew?", "maintenance"),
    Page(
        "forecast", "mdi6.calendar-clock", "What to expect, and when to overhaul", "forecasts", ("overhaul",)
    ),
    Page("study", "mdi6.flask-outline", "How far can estimates from such data be trusted?", "studies"),
    Page("report", "mdi6.file-document-outline", "Write a PDF, spreadsheets or a script", "reports"),
)


def page_for(key: str) -> Page:
    """The page with this key, or the one that shows the analysis with this key."""
    return {name: page for page in PAGES for name in (page.key, *page.analyses)}[key]
