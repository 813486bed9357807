"""Which assets should be renewed, and what would that avoid?"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from core.analyses.analysis import Analysis
from core.analyses.renewals import charts, findings, machine, tables
from core.analyses.renewals.plan import RenewalPlan, outcomes_of, plan_renewals
from core.analyses.renewals.settings import RenewalSettings
from core.estimation.investigation import Investigation
from core.estimation.renewals.replay import PLAN, Outcome
from core.runtime.errors import InputError
from core.sections.blocks import Section
from core.sections.storing import finite_or_none, stored

KEY, TITLE = "renewals", "Renewals"


def _stages(investigation: Investigation, settings: RenewalSettings) -> Iterator[Section]:
    if settings.price and not settings.machine.strip():
        raise InputError("Name the machine whose price this is (--machine).")
    plan = plan_renewals(investigation, settings)
    section = Section(
        KEY,
        TITLE,
        findings=(findings.outcome_finding(plan), findings.assumption_finding(plan)),
        charts=(charts.spending_chart(plan),),
        tables=(tables.renewals_table(plan),),
        notes=tuple(findings.notes_of(plan)),
        methods=findings.METHODS,
        values=_values(plan),
    )
    if settings.machine.strip():
        section = _with_machine(section, machine.weigh_machine(plan))
    outcomes = outcomes_of(investigation, plan)
    yield replace(
        section,
        findings=(*section.findings, findings.proof_finding(plan, outcomes)),
        tables=(
            section.tables[0],
            *([tables.proof_table(plan, outcomes)] if outcomes else []),
            *section.tables[1:],
        ),
        values={**section.values, "backtest": _backtest(outcomes)},
    )


def _with_machine(section: Section, weighed: machine.Machine) -> Section:
    return replace(
        section,
        findings=(machine.finding_of(weighed), *section.findings),
        charts=(machine.chart_of(weighed), *section.charts),
        tables=(*section.tables, machine.table_of(weighed)),
        values={**section.values, "machine": machine.values_of(weighed)},
    )


def _values(plan: RenewalPlan) -> dict[str, object]:
    names, chosen, avoided = plan.estate.fleet.names, plan.chosen, plan.avoided
    figures = {
        "size": plan.sizes,
        "expected": plan.kept,
        "avoided": avoided,
        "price": plan.prices,
        "avoided_cost": avoided * plan.failure_costs,
    }
    rows = zip(
        chosen.tolist(), *(tables.cells_of(values[chosen]) for values in figures.values()), strict=True
    )
    return {
        "horizon": plan.horizon,
        "renewals": [
            {"system": names[system], **dict(zip(figures, cells, strict=True))} for system, *cells in rows
        ],
        "total": {
            **{name: finite_or_none(float(values[chosen].sum())) for name, values in figures.items()},
            "share": plan.share,
            "expected_range": stored(plan.totals.kept),
            "avoided_range": stored(plan.totals.avoided),
        },
        "machine": None,
    }


def _backtest(outcomes: Sequence[Outcome]) -> list[dict[str, object]]:
    return [
        {
            "back": it.back,
            "length": it.length,
            "foretold": it.foretold,
            "happened": it.caught[PLAN],
            "shares": {rule: caught / it.happened for rule, caught in it.caught.items()},
        }
        for it in outcomes
    ]


ANALYSIS = Analysis(KEY, TITLE, RenewalSettings, _stages)
