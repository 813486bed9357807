"""The one description of a result that the screen, the PDF, the terminal and spreadsheets all show.

Every string here is plain text, and may hold the user's own. Whoever renders it escapes it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from core.runtime import wording
from core.runtime.arrays import Floats
from core.runtime.display import Displayed
from core.runtime.errors import InputError
from core.runtime.notes import Note

if TYPE_CHECKING:
    from pandas import DataFrame

Cell = str | int | float | None


class Question(StrEnum):
    """What a report's first page answers."""

    TREND = "trend"
    REPAIRS = "repairs"
    DRIVERS = "drivers"
    FORECAST = "forecast"
    OVERHAUL = "overhaul"
    PARTS = "parts"


UNKNOWN = "unknown"
"""The verdict that any question can have."""


@dataclass(frozen=True)
class Finding:
    """A conclusion in plain words: a short `headline`, then the evidence in `detail`."""

    headline: str
    detail: str = ""
    question: Question | None = None
    """Set on the findings that belong on a report's first page."""
    verdict: str = ""
    """The answer to `question` in one word, for programs."""
    source: str = ""
    """The key of the analysis that holds its evidence, if that is another."""

    def to_json(self) -> dict[str, str]:
        return {"headline": self.headline, "detail": self.detail}


class Style(StrEnum):
    """How a column is rounded for reading. Exports keep full precision."""

    TEXT = "text"
    COUNT = "count"
    NUMBER = "number"
    FIXED = "fixed"
    """Two decimals, for log-likelihoods and information criteria."""
    PERCENT = "percent"
    P_VALUE = "p-value"


@dataclass(frozen=True)
class Column:
    title: str
    style: Style = Style.NUMBER

    def show(self, cell: Cell) -> str:
        if isinstance(cell, str):
            return cell
        if cell is None or cell != cell:
            return "" if self.style is Style.TEXT else wording.MISSING
        match self.style:
            case Style.COUNT if abs(cell) < 1e15:
                return f"{cell:,.0f}".replace("-", "−")
            case Style.FIXED if abs(cell) < 1e15:
                return f"{cell:,.2f}".replace("-", "−")
            case Style.PERCENT:
                return wording.percent(cell)
            case Style.P_VALUE:
                return wording.p_value(cell)
        return wording.number(cell, digits=4)


@dataclass(frozen=True)
class Table(Displayed):
    """Rows come most important first, since a report shows only the top of a long table."""

    key: str
    """Unique within its section, and fit for a file name."""
    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    caption: str = ""
    export_only: bool = False
    """For spreadsheets, not for the page: a table that repeats a chart, say."""

    def __repr__(self) -> str:
        titles = wording.listed(column.title for column in self.columns)
        return f"<Table {self.key}: {wording.counted(len(self.rows), 'row')} of {titles}>"


class Mark(StrEnum):
    LINE = "line"
    """Through (x, y), where x need not increase. NaN breaks the line."""
    STEP = "step"
    """y holds from each x to the next."""
    POINTS = "points"
    BAND = "band"
    """Filled between `lower` and `upper` along x."""
    STEP_BAND = "step-band"
    TICKS = "ticks"
    """A short upright stroke at each (x, y): the events of an event plot."""
    SPANS = "spans"
    """A level line from `lower` to `upper` at each y, with a point at x unless x is NaN."""
    BARS = "bars"
    """Upright bars of height y, with whiskers if `lower` and `upper` are given."""
    ROW_BARS = "row-bars"
    """Level bars of length x, at each of the chart's `y_categories`."""
    CELLS = "cells"
    """A tile at each (x, y) of a chart with categories both ways, as dark as its `shades`: a heat map."""
    STRIPS = "strips"
    """A small bar at each x in the row y, which fills its `shades` of the row: a chart in each row."""


NEUTRAL = -1
"""The colour of observed data and of reference lines: the theme's ink."""
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6f4c9b", "#8a8a3c")
"""Okabe and Ito's hues, which stay apart under the common kinds of colour blindness."""


@dataclass(frozen=True, eq=False)
class Series:
    mark: Mark
    label: str
    """For the legend and the hover read-out; empty keeps it out of both."""
    x: Floats
    y: Floats | None = None
    lower: Floats | None = None
    upper: Floats | None = None
    colour: int = 0
    """A position in the colour-blind-safe palette, or `NEUTRAL`."""
    dashed: bool = False
    texts: tuple[str, ...] = ()
    """One for each x: written beside a point where there is room, after a level bar, or in a cell. All
    are in the hover read-out."""
    shades: Floats | None = None
    """From 0 to 1."""

    def __repr__(self) -> str:
        return f"<Series {self.label!r}: {self.mark}, {wording.counted(self.x.size, 'point')}>"


@dataclass(frozen=True)
class Guide:
    """A reference line right across a chart, at one x or one y."""

    label: str = ""
    x: float | None = None
    y: float | None = None


@dataclass(frozen=True, eq=False)
class Chart(Displayed):
    key: str
    """Unique within its section, and fit for a file name."""
    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    caption: str = ""
    """How to read the chart, for someone who is not a statistician."""
    guides: tuple[Guide, ...] = ()
    log_x: bool = False
    log_y: bool = False
    x_is_date: bool = False
    """x counts seconds since 1970, UTC."""
    y_categories: tuple[str, ...] = ()
    """Names for y = 0, 1, 2 and so on, drawn from the top down."""
    x_categories: tuple[str, ...] = ()
    weibull_y: bool = False
    """y is a percentage, spaced as on Weibull paper."""

    def __repr__(self) -> str:
        return f"<Chart {self.key}: {self.title}>"


@dataclass(frozen=True, eq=False)
class Section(Displayed):
    """What one analysis found: findings first, then charts, then tables."""

    key: str
    title: str
    findings: tuple[Finding, ...] = ()
    charts: tuple[Chart, ...] = ()
    tables: tuple[Table, ...] = ()
    notes: tuple[Note, ...] = ()
    """Each is shown beside the table or chart whose key is its `about`, or else under the findings."""
    methods: tuple[str, ...] = ()
    """Paragraphs on how the numbers were made, with the parameterisation."""
    references: tuple[str, ...] = ()
    values: Mapping[str, Any] = field(default_factory=dict)
    """The main numbers as plain data, for programs and for a page's own controls."""

    def __repr__(self) -> str:
        lines = [f"<Section {self.key}: {self.title}", *(item.headline for item in self.findings[:6])]
        for kind, blocks in (("charts", self.charts), ("tables", self.tables)):
            if blocks:
                lines.append(f"{kind}: {wording.listed((block.key for block in blocks), most=20)}")
        return "\n  ".join(lines) + ">"

    @property
    def equation(self) -> tuple[str, ...]:
        """Lines of LaTeX, which `equations` reads. They are among the values, as programs want them too."""
        lines = self.values.get("equation")
        return tuple(map(str, lines)) if isinstance(lines, list | tuple) else ()

    def to_frame(self, key: str | None = None) -> "DataFrame":
        """The table `key` as a pandas DataFrame, at full precision; by default, the first."""
        for table in self.tables:
            if key in (None, table.key):
                return table.to_frame()
        known = wording.listed((f"“{table.key}”" for table in self.tables), most=40) or "none"
        raise InputError(f"There is no table{f' “{key}”' if key else ''}. This section has {known}.")

    def table(self, key: str) -> Table:
        return {table.key: table for table in self.tables}[key]

    def chart(self, key: str) -> Chart:
        return {chart.key: chart for chart in self.charts}[key]
