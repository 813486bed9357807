"""How often should the systems be overhauled?"""

from collections.abc import Iterator
from dataclasses import asdict

from core.analyses.analysis import Analysis
from core.analyses.models.kinds import kinds_table
from core.analyses.overhaul.charts import cost_chart
from core.analyses.overhaul.findings import kind_findings, methods, plan_finding, plan_notes
from core.analyses.overhaul.tables import policies_table
from core.estimation.investigation import Investigation
from core.estimation.models.registry import family
from core.estimation.overhaul.plan import OverhaulSettings, Plan, make_plan
from core.estimation.prediction.practice import usual_cost
from core.estimation.prediction.usable import fit_notes
from core.history.fleet import Fleet
from core.sections.blocks import (
    Section,
)
from core.sections.storing import finite_or_none

KEY, TITLE = "overhaul", "Overhaul interval"


def _stages(investigation: Investigation, settings: OverhaulSettings) -> Iterator[Section]:
    investigation.fleet.require_times("An overhaul interval")
    yield plan_section(make_plan(investigation, settings))


def plan_section(plan: Plan) -> Section:
    lower, upper = plan.limits if plan.pays else (None, None)
    near = plan.curve.near_least() if plan.curve and plan.pays else (None, None)
    values = {
        "model": plan.ageing.process.name,
        "verdict": plan.verdict,
        "kind": plan.kind or None,
        "interval": plan.interval,
        "lower": lower,
        "upper": upper,
        "cost_rate": plan.cost_rate,
        "near_lower": near[0],
        "near_upper": near[1],
        "chance_of_paying": plan.chance_of_paying,
        "today": plan.today,
        "cost_rate_today": plan.rate_at(plan.today),
        "cost_rate_without": plan.without,
        "saving_against_today": plan.saving(plan.rate_at(plan.today)),
        "saving_against_none": plan.saving(plan.without),
        "pm_cost": plan.prices.pm_cost,
        "failure_cost": plan.prices.failure_cost,
        "discount": plan.settings.discount,
    }
    kinds = [asdict(kind) for kind in plan.kinds]
    tables = policies_table(plan), kinds_table(plan.fleet, plan.kinds)
    return Section(
        KEY,
        TITLE,
        findings=(plan_finding(plan), *kind_findings(plan)),
        charts=(cost_chart(plan, plan.curve),) if plan.curve else (),
        tables=tuple(table for table in tables if table.rows),
        notes=(*plan_notes(plan), *(fit_notes(plan.fit) if plan.fit else ())),
        methods=methods(plan),
        references=family(plan.ageing.process.name).references,
        values={name: finite_or_none(value) for name, value in values.items()} | {"kinds": kinds},
    )


def _has_both_costs(fleet: Fleet) -> bool:
    return bool(usual_cost(fleet, fleet.failed) and usual_cost(fleet, fleet.maintained))


ANALYSIS = Analysis(KEY, TITLE, OverhaulSettings, _stages, suits=_has_both_costs)
