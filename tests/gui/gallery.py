"""A section with every kind of mark and option, and text that Qt would take for markup."""

import numpy as np

from core.runtime.notes import Note
from core.sections.blocks import NEUTRAL, Chart, Column, Finding, Guide, Mark, Section, Series, Style, Table

AWKWARD = ("<b>Pump</b>", "=1+1", "水泵 & fan")

_x = np.linspace(0, 1000, 41)
_y = (_x / 200) ** 1.3
_rows = np.arange(3.0)
_gapped = np.where((_x > 400) & (_x < 500), np.nan, _y)


def floats(*values):
    return np.array(values, dtype=float)


CHARTS = (
    Chart(
        "curves",
        "Mean cumulative failures",
        "Age (<i>hours</i>)",
        "Failures per system",
        (
            Series(Mark.STEP_BAND, "95% limits", _x, lower=0.8 * _y, upper=1.2 * _y, colour=NEUTRAL),
            Series(Mark.STEP, "Observed", _x, _y, colour=NEUTRAL),
            Series(Mark.BAND, AWKWARD[0], _x, lower=0.4 * _gapped, upper=0.6 * _gapped),
            Series(Mark.LINE, AWKWARD[0], _x, 0.5 * _gapped),
            Series(Mark.LINE, "Constant rate", _x, _x / 125, colour=1, dashed=True),
        ),
        "A curve that bends upwards means that failures come faster with age.",
        guides=(Guide("Today", x=800), Guide("Target", y=3)),
    ),
    Chart(
        "events",
        "Events",
        "Date",
        "System",
        (
            Series(
                Mark.SPANS, "Observed", _rows * np.nan, _rows, 1.5e9 + _rows * 1e7, 1.6e9 + _rows, NEUTRAL
            ),
            Series(Mark.TICKS, "Failure", 1.52e9 + _x * 7e4, np.arange(41.0) % 3),
        ),
        x_is_date=True,
        y_categories=AWKWARD,
    ),
    Chart(
        "forest",
        "Rate ratios",
        "Ratio",
        "",
        (Series(Mark.SPANS, "Estimate", floats(0.5, 2, 8), _rows, floats(0, 1.2, 3), floats(1, 4, np.inf)),),
        guides=(Guide("No effect", x=1),),
        log_x=True,
        y_categories=AWKWARD,
    ),
    Chart(
        "bars",
        "Failures by month",
        "Month",
        "Failures",
        (
            Series(Mark.BARS, "Expected", _rows + 1, floats(4, 6, 5), floats(2, 3, 2), floats(7, 9, 8)),
            Series(Mark.BARS, "Actual", _rows + 1, floats(3, 8, 4), colour=1),
        ),
    ),
    Chart(
        "duane",
        "Duane plot",
        "Age",
        "MTBF",
        (Series(Mark.POINTS, "Observed", _x, _y),),
        log_x=True,
        log_y=True,
    ),
)
TABLE = Table(
    "systems",
    "Systems",
    (Column("System", Style.TEXT), Column("Failures above the fleet's rate"), Column("p", Style.P_VALUE)),
    ((AWKWARD[0], 2 / 3, 0.0004), (AWKWARD[1], -1.5, None), (AWKWARD[2], 10.0, 0.2)),
    "The systems with the most failures come first.",
)
SECTION = Section(
    "overview",
    "Overview",
    (
        Finding("The fleet is getting worse.", "Failures come faster with age (p < 0.001). " * 3),
        Finding(f"{AWKWARD[0]} stands out.", "It had 14 failures where 6 were expected."),
    ),
    CHARTS,
    (
        TABLE,
        Table("long", "Remarks", (Column("Remark", Style.TEXT), Column("n")), (("word " * 60, 1), ("a", 2))),
        Table("curve", "Curve", (Column("Age"),), ((1.0,),), export_only=True),
    ),
    (
        Note("few", "There are few failures."),
        Note("wide", "One limit is infinite.", "forest"),
        Note("hidden", "The curve is thinned.", "curve"),
    ),
    ("The curve is the Nelson-Aalen estimate.",),
)
