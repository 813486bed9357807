"""The service plan's tables."""

from collections.abc import Sequence

from core.analyses.service.findings import REASONS, Reckoning, flat_range
from core.analyses.service.rows import cost_columns
from core.analyses.service.settings import TODAY, ServiceTerms
from core.estimation.plan.advice import Advice
from core.history.labels import labels_of
from core.runtime import wording
from core.sections.blocks import Cell, Column, Style, Table
from core.sections.storing import finite_or_none


def plan_table(rows: Sequence[Advice], said: Reckoning, settings: ServiceTerms) -> Table:
    fleet, (planned, failed) = said.site.fleet, cost_columns(settings)
    columns = (
        Column("Part or work", Style.TEXT),
        planned.column(said.unit),
        failed.column(said.unit),
        TODAY.column(fleet.time_unit),
        Column(fleet.axis_label("Best")),
        Column("Limits" if settings.goal == "reliability" else "Flat range", Style.TEXT),
        Column("Verdict", Style.TEXT),
        Column(f"Saving {said.period}"),
        Column("Due now", Style.COUNT),
    )
    cells = tuple(
        (
            row.name,
            row.terms.planned,
            row.terms.failed,
            row.terms.today,
            row.interval,
            flat_range(row),
            wording.capital(row.verdict),
            said.yearly(row.saving),
            row.due[0].size if row.interval else None,
        )
        for row in rows
    )
    caption = (
        "Each cost or downtime is for one job, and is the mean of those recorded unless you give your own. "
        "An asset is taken to hold one of each part. Safety or the law may call for work that does not pay."
    )
    return Table("plan", "What to service, and how often", columns, cells, caption)


def evidence_table(rows: Sequence[Advice], said: Reckoning) -> Table:
    columns = (
        Column("Part or work", Style.TEXT),
        Column("Why", Style.TEXT),
        Column("Failed lives", Style.COUNT),
        Column("Weibull shape"),
        Column("No wear, p", Style.P_VALUE),
        Column("Saving, lower"),
        Column("Saving, upper"),
        Column("Saved in replay", Style.PERCENT),
    )

    def cells(row: Advice) -> tuple[Cell, ...]:
        part = row.part
        failed = int(part.lives.failed.sum()) if part and part.changes.is_told else None
        wear = (part.life.law.beta, part.p_value) if part and part.life else (None, None)
        limits = map(said.yearly, row.saving_limits or (None, None))
        return row.name, REASONS[row.ground], failed, *wear, *limits, row.replayed

    caption = (
        "The replay applies the interval to the part's own lives, with no model, against today's practice."
    )
    return Table("evidence", "The evidence", columns, tuple(map(cells, rows)), caption)


def due_table(rows: Sequence[Advice], said: Reckoning) -> Table:
    fleet = said.site.fleet
    labels = labels_of(fleet)
    columns = (
        Column("Asset", Style.TEXT),
        Column("Part or work", Style.TEXT),
        Column(fleet.axis_label("Since the last")),
        Column(fleet.axis_label("Interval")),
    )
    cells = tuple(
        (labels[system], row.name, age, row.interval)
        for row in by_saving(rows)
        for system, age in zip(row.due[0].tolist(), row.due[1].tolist(), strict=True)
    )
    return Table(
        "due", "Due now", columns, cells, "As the records end. A part with no change on record may be older."
    )


def by_saving(rows: Sequence[Advice]) -> list[Advice]:
    return sorted(rows, key=lambda row: -(row.saving or 0))


def row_json(row: Advice, said: Reckoning) -> dict[str, object]:
    flat, limits = row.flat or (None, None), row.saving_limits or (None, None)
    names, measure = said.site.fleet.names, "downtime" if said.is_downtime else "cost"
    return {
        "part": row.name,
        "verdict": row.verdict.value,
        "reason": REASONS[row.ground],
        "interval": row.interval,
        "near_lower": flat[0],
        "near_upper": finite_or_none(flat[1]),
        "today": row.terms.today,
        f"planned_{measure}": row.terms.planned,
        f"failed_{measure}": row.terms.failed,
        "saving": said.yearly(row.saving),
        "saving_lower": said.yearly(limits[0]),
        "saving_upper": said.yearly(limits[1]),
        "due": [names[system] for system in row.due[0].tolist()],
    }
