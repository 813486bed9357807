"""When a project stores a forecast, and of what."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.estimation.calendar.timeline import last_day
from core.estimation.forecasting.stored import Expectation, PeriodForecast, StoredForecast, days_of
from core.estimation.investigation import Investigation
from core.project.dataset import Dataset
from core.project.project import Project
from core.runtime.plain import Plain
from core.selection.selection import Selection

_WHOLE_PERIOD = re.compile(r"(\d{4})(?:-(\d\d)| Q(\d))")


def selection_of(project: Project) -> str:
    """As `StoredForecast.selection` names it."""
    return project.data.revision.filter.describe(project.fleet.unit)


def with_forecasts(project: Project, investigation: Investigation | None = None) -> Project:
    """With one of its selection and one of all its data, unless they are stored or cannot be made."""
    project = _with_forecast(project, selection_of(project), investigation or project.data.investigation)
    revision = project.data.revision
    if not revision.filter.is_active:
        return project
    whole = replace(project, data=Dataset(replace(revision, filter=Selection())))
    return _with_forecast(project, "", whole.data.investigation)


def _with_forecast(project: Project, selection: str, investigation: Investigation) -> Project:
    """Until later records arrive, a correction of the data corrects its forecast too."""
    end, known = last_day(investigation.fleet), investigation.fleet.failure_count
    own = (it for it in project.forecasts if it.selection == selection and not it.is_from_result)
    last = max(own, key=lambda it: it.data_end, default=None)
    if (
        not end
        or not known
        or (last and (last.data_end > end or (last.data_end, last.failures_known) == (end, known)))
    ):
        return project
    # Imported late, because it brings scipy.
    from core.estimation.forecasting.storing import months_ahead

    kept = tuple(it for it in project.forecasts if it is not last or it.data_end != end)
    periods = months_ahead(investigation, end)
    made = (StoredForecast(end, known, selection, periods),) if periods else ()
    return replace(project, forecasts=kept + made)


def with_result_as_forecast(project: Project) -> Project:
    """For a project from before forecasts were stored. Of a stale result, the data is no longer known."""
    result = project.results.get("forecast")
    if result is None or result.revision is None or not (end := last_day(project.fleet)):
        return project
    values = result.section.values
    # A typed price is not what the records will show.
    has_cost = not result.settings.get("failure_cost")
    periods = tuple(it for it in _whole_periods(values.get("periods", ()), has_cost) if it.start > end)
    if not periods:
        return project
    known, level = project.fleet.failure_count, float(values["level"])
    stored = StoredForecast(end, known, selection_of(project), periods, level, True, result.made_by)
    return replace(project, forecasts=(stored,))


def _whole_periods(rows: list[Plain], has_cost: bool) -> Iterator[PeriodForecast]:
    def expectation(row: Plain, *names: str) -> Expectation | None:
        return (
            None
            if any(row.get(it) is None for it in names)
            else Expectation(*(float(row[it]) for it in names))
        )

    for row in rows:
        named = _WHOLE_PERIOD.fullmatch(row["period"])
        if named and (failures := expectation(row, "expected", "lower", "upper")):
            year, month, quarter = named.groups()
            start = np.datetime64(year, "M") + (int(month) - 1 if month else 3 * int(quarter) - 3)
            cost = expectation(row, "cost", "cost_lower", "cost_upper") if has_cost else None
            yield PeriodForecast(*days_of(start, 1 if month else 3), failures, cost)
