"""How many of each part should be kept in stock?"""

from collections.abc import Iterator

from core.analyses.analysis import Analysis
from core.analyses.service.findings import Reckoning
from core.analyses.spares import charts, findings, tables
from core.analyses.spares.rows import stocks, usual_lead_time
from core.analyses.spares.settings import SparesSettings
from core.estimation.investigation import Investigation
from core.estimation.plan.changes import site_of
from core.history.fleet import ACTION, DESCRIPTION, Fleet
from core.runtime.errors import InputError
from core.sections.blocks import Section

KEY, TITLE = "spares", "Spares"


def _stages(investigation: Investigation, settings: SparesSettings) -> Iterator[Section]:
    investigation.fleet.require_times("A stock of spares")
    if not (rows := stocks(investigation, settings)):
        raise InputError(
            "The records name no part that was replaced, so no stock can be given. Add a column headed "
            "Description, or Part and Action. If each failure got a new part, say so under "
            "“More settings” (--all-replaced)."
        )
    said, lead_time = Reckoning(site_of(investigation)), usual_lead_time(investigation, settings)
    ran_out, replayed = findings.replay_totals(rows)
    yield Section(
        KEY,
        TITLE,
        findings=tuple(findings.spares_findings(rows, said, settings, lead_time)),
        charts=tuple(charts.replay_charts(rows, said)),
        tables=(tables.stock_table(rows, said),),
        notes=tuple(findings.spares_notes(rows, said)),
        methods=findings.METHODS,
        values={
            "lead_time": lead_time,
            "service_level": settings.service_level,
            "value": sum(row.value or 0.0 for row in rows),
            "replay": {"lead_times": replayed, "ran_out": ran_out},
            "spares": [tables.row_json(row) for row in rows],
        },
    )


def _tells_of_its_work(fleet: Fleet) -> bool:
    return (
        bool(fleet.days_per_unit)
        and not fleet.is_counted
        and bool(fleet.columns.keys() & {DESCRIPTION, ACTION})
    )


ANALYSIS = Analysis(KEY, TITLE, SparesSettings, _stages, suits=_tells_of_its_work)
