"""The summary's two charts. A key names the analysis and the chart that it stands in for."""

from dataclasses import replace

import numpy as np

from core.analyses.assets.charts import kinds_chart, worst_chart
from core.analyses.calendar.charts import failures_chart
from core.analyses.forecast.charts import history_chart
from core.analyses.forecast.findings import PLAIN_LEVEL
from core.analyses.overview.charts import mcf_chart
from core.analyses.overview.records import missed_failures, with_missed_failures
from core.estimation.calendar.record import CalendarRecord
from core.estimation.forecasting.forecast import Forecast
from core.estimation.nonparametric.battery import Battery
from core.estimation.nonparametric.mcf import mcf
from core.estimation.parts.survey import Survey
from core.estimation.plant.register import Tally
from core.history.asset_kinds import kinds_of
from core.history.fleet import Fleet
from core.history.same_time import for_counting
from core.sections.blocks import Chart, Guide, Mark, Series

_MOST_BARS = 6


def history(fleet: Fleet, record: CalendarRecord, level: float) -> Chart:
    if record.periods:
        return borrowed("calendar", replace(failures_chart(record, record.periods), y_label="Per asset"))
    return _by_age(fleet, level)


def with_the_fan(forecast: Forecast) -> Chart:
    chart = history_chart(forecast, PLAIN_LEVEL)
    series = tuple(
        replace(it, label="8 in 10") if it.label and it.lower is not None else it for it in chart.series
    )
    title, guides = f"{chart.y_label}, so far and to come", (*chart.guides, Guide(y=0))
    return borrowed("forecast", replace(chart, title=title, y_label="Failures", series=series, guides=guides))


def beside_the_history(
    fleet: Fleet, battery: Battery, survey: Survey | None, tally: Tally | None
) -> Chart | None:
    """Where the failures are: in which kinds of a plant, in which parts, or else on which systems."""
    if tally and (kinds := kinds_of(fleet)).count > 1:
        return borrowed("assets", kinds_chart(fleet, kinds, tally, tally.measures[0], _MOST_BARS))
    if survey and survey.totals.is_named.any():
        return _parts(survey)
    if fleet.system_count > 1:
        return borrowed("overview", worst_chart(fleet, battery.excess, battery.level, _MOST_BARS))
    return None


def borrowed(owner: str, chart: Chart) -> Chart:
    return replace(chart, key=f"{owner}-{chart.key}", caption="")


def _parts(survey: Survey) -> Chart:
    """As shares, and without a legend: there is little room."""
    totals, measure = survey.totals, survey.totals.main_measure
    shown = totals.ranking(measure)[:_MOST_BARS]
    shares = 100 * totals.amounts[measure].share[shown]
    return Chart(
        "parts-pareto",
        f"The parts with the most {measure}",
        f"Share of all {measure} (%)",
        "",
        (Series(Mark.ROW_BARS, "", shares, np.arange(shown.size, dtype=float)),),
        y_categories=tuple(totals.names[part] for part in shown),
    )


def _by_age(fleet: Fleet, level: float) -> Chart:
    chart = mcf_chart(fleet, False, curve := mcf(fleet, level=level))
    missed = missed_failures(for_counting(fleet), curve)
    return borrowed("overview", chart if missed is None else with_missed_failures(chart, curve, missed))
