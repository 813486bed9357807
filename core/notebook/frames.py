"""Results as pandas data frames."""

from dataclasses import asdict
from functools import singledispatch

import numpy as np
from pandas import DataFrame, Index, to_datetime

from core.estimation.inference.result import FitResult
from core.estimation.nonparametric.mcf import STEPS, MeanCumulative
from core.history.fleet import DATE, Fleet
from core.importing.spelling.dates import seconds_of
from core.importing.writing import event_records
from core.notebook.functions import RankedFits
from core.report.sheets import plot_table
from core.sections.blocks import Chart, Style, Table

_OF_EACH_FIT = ("model", "label", "weight", "aicc", "aic", "bic", "log_likelihood", "parameter_count",
                "memory", "pm_effect", "same_as")  # fmt: skip


@singledispatch
def frame(result: object) -> DataFrame:
    raise TypeError(result)


@frame.register
def _of_table(table: Table) -> DataFrame:
    """A column of figures is of numbers, unless a cell has words in their place."""
    cells = DataFrame(list(table.rows), columns=range(len(table.columns)))
    for place, column in enumerate(table.columns):
        if column.style is not Style.TEXT and cells[place].isna().all():
            cells[place] = cells[place].astype(float)
    return cells.set_axis([column.title for column in table.columns], axis="columns")


@frame.register
def _of_chart(chart: Chart) -> DataFrame:
    return frame(plot_table(chart))


@frame.register
def _of_fleet(fleet: Fleet) -> DataFrame:
    """The rows of `rocof events`, with their dates and the file's other columns."""
    events = DataFrame(event_records(fleet))
    own = (events["event"] != "entry").to_numpy()
    if fleet.days_per_unit and DATE not in fleet.columns and not np.isnat(fleet.started).all():
        started = events["system"].map(dict(zip(fleet.names, seconds_of(fleet.started), strict=True)))
        seconds = (started + events["time"] * fleet.days_per_unit * 86_400).round()
        events.insert(3, DATE, to_datetime(seconds, unit="s", errors="coerce"))
    elif DATE in events:
        events[DATE] = to_datetime(events[DATE], format="ISO8601")
    for header in (*fleet.attributes.of_assets, *fleet.attributes.of_orders):
        if header not in events:
            cells = np.full(own.size, None)
            cells[own] = fleet.column(header)
            events[header] = np.where(cells == "", None, cells)  # type: ignore[call-overload]
    return events


@frame.register
def _of_curve(curve: MeanCumulative) -> DataFrame:
    return DataFrame({name: getattr(curve, name) for name in ("time", *STEPS)})


@frame.register
def _of_fit(fit: FitResult) -> DataFrame:
    rows = [asdict(estimate) for estimate in fit.parameters.values()]
    return DataFrame(rows, Index(list(fit.parameters), name="parameter"), dtype=float)


@frame.register
def _of_ranking(fits: RankedFits) -> DataFrame:
    rows = [[getattr(fit, name) for name in _OF_EACH_FIT] for fit in fits]
    return DataFrame(rows, columns=list(_OF_EACH_FIT)).astype({"weight": float, "memory": float})
