"""A review's tables, and the orders behind a line."""

from collections.abc import Sequence

import numpy as np

from core.analyses.review import phrases
from core.analyses.review.lines import ReviewLine
from core.estimation.review.periods import day_of
from core.estimation.review.review import Review, Scored
from core.history.fleet import COST, DESCRIPTION, DOWNTIME, ORDER, PART
from core.history.labels import labels_of, money_heading
from core.history.repair_units import downtime_heading
from core.runtime.arrays import Integers
from core.sections.agenda import Topic
from core.sections.blocks import Cell, Column, Style, Table

_MOST_ORDERS, _FIRST_COMEBACKS = 5000, 5


def totals_table(review: Review) -> Table:
    periods, place = review.periods, review.periods.current
    earlier = [place - 1] if place else []
    columns = [Column("Total", Style.TEXT), *(Column(periods.name(it)) for it in (place, *earlier))]
    columns += [
        Column("Usual"),
        Column("Usual, from"),
        Column("Usual, to"),
        Column("This one is", Style.TEXT),
    ]
    rows = []
    for name, measure in review.measures.items():
        factor, title = phrases.axis_of(review, name)
        usual: list[Cell] = (
            [factor * float(it[place]) for it in measure.usual] if measure.usual else [None] * 3
        )
        verdict = ("Usual", "High", "Low")[measure.side(place)] if measure.usual else ""
        rows.append(
            (title, *(factor * float(measure.by_period[it]) for it in (place, *earlier)), *usual, verdict)
        )
    return Table("totals", "Totals", tuple(columns), tuple(rows))


def lines_table(lines: Sequence[ReviewLine]) -> Table:
    """The totals have a table of their own, so they are here only for a remark."""
    # A report prints only the top of a long table, and comebacks can run to hundreds.
    further = [line for line in lines if line.topic is Topic.REPEATS and not line.remark][_FIRST_COMEBACKS:]
    lines = sorted(lines, key=set(further).__contains__)
    width = 3 if any(line.remark for line in lines) else 2
    rows = tuple(
        (line.topic.value, line.text, line.remark)[:width]
        for line in lines
        if line.remark or line.topic is not Topic.TOTALS
    )
    columns = tuple(Column(title, Style.TEXT) for title in ("Topic", "What happened", "Remark")[:width])
    return Table("lines", "Line by line", columns, rows)


def scores_table(review: Review, scores: Sequence[Scored]) -> Table:
    columns = [Column(title, Style.TEXT) for title in ("Period", "Forecast of")]
    columns += [Column(title, Style.COUNT) for title in ("Failures", "Forecast, from", "Forecast, to")]
    has_cost = any(it.cost_held is not None for it in scores)
    if has_cost:
        titles = money_heading(review.fleet), "Cost forecast, from", "Cost forecast, to"
        columns += [Column(title, Style.COUNT) for title in titles]
    rows = []
    for it in reversed(scores):
        count, cost = it.forecast.failures, it.forecast.cost
        row = review.periods.name(it.place), it.stored.data_end, it.failures, count.lower, count.upper
        rows.append(
            (*row, it.cost, cost.lower if cost else None, cost.upper if cost else None)[: len(columns)]
        )
    return Table("forecasts", "Stored forecasts", tuple(columns), tuple(rows))


def orders_table(review: Review, rows: Integers) -> Table:
    """The latest first."""
    fleet, position, labels = review.fleet, review.periods.timeline.position, labels_of(review.fleet)
    rows = rows[np.argsort(-position[rows], kind="stable")[:_MOST_ORDERS]]
    columns: dict[Column, list[Cell]] = {
        Column("Date", Style.TEXT): [day_of(it) for it in position[rows].tolist()],
        Column("Asset", Style.TEXT): [labels[it] for it in fleet.system[rows].tolist()],
    }
    if fleet.is_counted:
        columns[Column("Failures", Style.COUNT)] = fleet.failures_by_row[rows].tolist()
    if fleet.maintained[rows].any():
        columns[Column("Work", Style.TEXT)] = np.where(
            fleet.maintained[rows], "Planned", "Breakdown"
        ).tolist()
    for name in (ORDER, PART, DESCRIPTION):
        if name in fleet.columns:
            columns[Column(name.capitalize(), Style.TEXT)] = fleet.labels(name)[rows].tolist()
    if COST in fleet.columns:
        columns[Column(money_heading(fleet), Style.FIXED)] = fleet.columns[COST][rows].tolist()
    if DOWNTIME in fleet.columns:
        factor, title = downtime_heading(fleet)
        columns[Column(title, Style.FIXED)] = (fleet.columns[DOWNTIME][rows] * factor).tolist()
    return Table("orders", "Orders", tuple(columns), tuple(zip(*columns.values(), strict=True)))
