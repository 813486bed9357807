"""Which parts and which kinds of preventive work should be done more often, or less?"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from core.analyses.analysis import Analysis
from core.analyses.service import charts, findings, tables
from core.analyses.service.findings import Reckoning
from core.analyses.service.rows import largest_saving, part_advice, work_advice
from core.analyses.service.settings import ServiceSettings
from core.estimation.investigation import Investigation
from core.estimation.plan.changes import site_of
from core.estimation.plan.trial import Twins, service_trial
from core.history.fleet import COST, Fleet
from core.parts.naming import WHAT_TO_ADD, can_name
from core.runtime.errors import InputError
from core.sections.blocks import Finding, Section

KEY, TITLE = "service", "Service plan"


def page_one_saving(investigation: Investigation, settings: ServiceSettings) -> Finding | None:
    """The largest saving on a part that the evidence supports. Without costs it does no work."""
    fleet = investigation.fleet
    is_priced = settings.edits or settings.planned_cost or (COST in fleet.columns and fleet.pm_count)
    if not is_priced or settings.goal == "reliability":
        return None
    row = largest_saving(part_advice(investigation, settings, settings.edits))
    said = Reckoning(site_of(investigation), settings.goal == "downtime")
    return findings.saving_finding(row, said) if row else None


def _stages(investigation: Investigation, settings: ServiceSettings) -> Iterator[Section]:
    investigation.fleet.require_times("A service plan")
    parts = part_advice(investigation, settings, settings.edits)
    work = work_advice(investigation, settings, settings.edits)
    if not (parts or work):
        raise InputError(f"The data has no part and no preventive work to plan. {WHAT_TO_ADD}")
    # The order does not depend on what is typed, so a row stays under the cursor.
    wearing = [row for row in parts if row.part and row.part.wears]
    parts = wearing + [row for row in parts if row not in wearing]
    rows = [*wearing, *work, *parts[len(wearing) :]]
    said = Reckoning(site_of(investigation), settings.goal == "downtime")
    tried, due = sum(bool(row.part and row.part.life) for row in parts), tables.due_table(rows, said)
    section = Section(
        KEY,
        TITLE,
        findings=tuple(findings.service_findings(rows, said, settings)),
        charts=tuple(charts.cost_charts(rows, said)),
        tables=(
            tables.plan_table(rows, said, settings),
            *[due] * bool(due.rows),
            tables.evidence_table(rows, said),
        ),
        notes=tuple(findings.service_notes(rows, said.site)),
        methods=findings.methods(tried, settings),
        values={
            "goal": settings.goal,
            "saving": said.yearly(sum(row.saving or 0.0 for row in rows)),
            "per": "year" if said.site.year else "unit of age",
            "parts": [tables.row_json(row, said) for row in parts],
            "work": [tables.row_json(row, said) for row in work],
        },
    )
    for row in tables.by_saving([row for row in parts if row.curve])[:1]:
        if row.part and row.part.life and row.terms.planned and row.terms.failed:
            if investigation.known(key := (Twins, row.part.life, settings.seed)) is None:
                yield section
            twins = investigation.remembered(key, partial(Twins.of, row.part.life, tried, settings.seed))
            trial = service_trial(twins, row.terms.planned, row.terms.failed)
            section = replace(section, findings=(*section.findings, findings.trial_finding(row, trial)))
    yield section


def _has_parts_and_costs(fleet: Fleet) -> bool:
    return can_name(fleet) and COST in fleet.columns and fleet.pm_count > 0


ANALYSIS = Analysis(KEY, TITLE, ServiceSettings, _stages, suits=_has_parts_and_costs)
