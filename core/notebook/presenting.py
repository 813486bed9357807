"""The `Presenter` of every `Displayed` result: each becomes a section, and that becomes HTML."""

from functools import singledispatch

from core.analyses.covariates import charts as cox_charts
from core.analyses.covariates import tables as cox_tables
from core.analyses.maintenance import charts as maintenance_charts
from core.analyses.maintenance import tables as maintenance_tables
from core.analyses.models.charts import fit_chart
from core.analyses.models.tables import parameter_table, ranking_table
from core.analyses.observed import mcf_series
from core.analyses.overview.charts import event_chart, per_system
from core.analyses.overview.tables import summary_table
from core.estimation.cox.result import CoxFit
from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.ranking import Ranking
from core.estimation.maintenance.result import MaintenanceFit
from core.estimation.nonparametric.mcf import MeanCumulative, estimate_mcf
from core.history.fleet import Fleet
from core.notebook.frames import frame
from core.notebook.functions import RankedFits
from core.notebook.markup import section_html
from core.sections.blocks import Chart, Section, Table

__all__ = ["frame", "html"]

_MOST_RIVALS = 2


def html(result: object) -> str:
    return section_html(_section(result))


@singledispatch
def _section(result: object) -> Section:
    raise TypeError(result)


@_section.register
def _of_section(section: Section) -> Section:
    return section


@_section.register
def _of_table(table: Table) -> Section:
    return Section(table.key, "", tables=(table,))


@_section.register
def _of_chart(chart: Chart) -> Section:
    return Section(chart.key, "", charts=(chart,))


@_section.register
def _of_fleet(fleet: Fleet) -> Section:
    tables = (summary_table(fleet),) if fleet.failure_count else ()
    title = fleet.provenance.name or "Fleet"
    return Section("fleet", title, charts=(event_chart(fleet),), tables=tables, notes=fleet.notes)


@_section.register
def _of_curve(curve: MeanCumulative) -> Section:
    title = f"Mean cumulative {'cost' if curve.of_cost else 'failures'}"
    chart = Chart("mcf", title, curve.age_label, per_system(curve.of_cost), mcf_series(curve))
    return Section("mcf", "", charts=(chart,), notes=curve.notes)


@_section.register
def _of_intensity(fit: IntensityFit) -> Section:
    charts = (_against_the_data(fit),)
    return Section(fit.model, fit.label, charts=charts, tables=(parameter_table(fit),), notes=fit.notes)


@_section.register
def _of_ranking(fits: RankedFits) -> Section:
    if not fits:
        return Section("ranking", "No models")
    ranking = Ranking(tuple(fits))
    chart = _against_the_data(fits[0], *ranking.ranked[1 : 1 + _MOST_RIVALS])
    return Section("ranking", "", charts=(chart,), tables=(ranking_table(ranking),), notes=fits[0].notes)


@_section.register
def _of_cox(fit: CoxFit) -> Section:
    tables = (
        cox_tables.effects_table(fit),
        *cox_tables.side_by_side_tables(fit),
        *cox_tables.test_tables(fit),
    )
    charts = cox_charts.ratio_charts(fit)
    title = f"Cox model: {fit.options.assumed.title.lower()}"
    return Section(fit.model, title, charts=charts, tables=tables, notes=fit.notes)


@_section.register
def _of_maintenance(fit: MaintenanceFit) -> Section:
    tables = (
        maintenance_tables.quality_table(fit),
        maintenance_tables.lives_table(fit),
        *maintenance_tables.effects_tables(fit),
    )
    charts = maintenance_charts.all_charts(fit, "")
    return Section(fit.model, "Maintenance quality", charts=charts, tables=tables, notes=fit.notes)


def _against_the_data(fit: IntensityFit, *rivals: IntensityFit) -> Chart:
    return fit_chart(estimate_mcf(fit.problem.sample.fleet, fit.level), fit, rivals)
