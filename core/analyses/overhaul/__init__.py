"""How often should the systems be overhauled?"""

from collections.abc import Iterator

from core.analyses.analysis import Analysis
from core.analyses.overhaul.charts import cost_chart
from core.analyses.overhaul.findings import methods, plan_finding, plan_notes
from core.analyses.overhaul.tables import policies_table
from core.estimation.investigation import Investigation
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
        "model": plan.fit.model,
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
        "pm_cost": plan.pm_cost,
        "failure_cost": plan.failure_cost,
    }
    return Section(
        KEY,
        TITLE,
        findings=(plan_finding(plan),),
        charts=(cost_chart(plan, plan.curve),) if plan.curve else (),
        tables=(policies_table(plan),),
        notes=(*plan_notes(plan), *fit_notes(plan.fit)),
        methods=methods(plan),
        references=plan.fit.problem.family.references,
        values={name: finite_or_none(value) for name, value in values.items()},
    )


def _has_both_costs(fleet: Fleet) -> bool:
    return bool(usual_cost(fleet, fleet.failed) and usual_cost(fleet, fleet.maintained))


ANALYSIS = Analysis(KEY, TITLE, OverhaulSettings, _stages, suits=_has_both_costs)
