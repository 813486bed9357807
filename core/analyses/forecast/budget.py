"""The budget: a forecast's cost by kind, asset and part, with planned work beside it."""

from dataclasses import replace

import numpy as np

from core.analyses.parts.findings import UNNAMED
from core.estimation.forecasting.forecast import Forecast
from core.estimation.investigation import Investigation
from core.estimation.money.budget import Budget, Division
from core.history.asset_kinds import NO_KIND
from core.history.fleet import Fleet
from core.history.labels import label_of, money, money_heading
from core.history.same_time import merged
from core.runtime import wording
from core.sections.blocks import Column, Finding, Section, Style, Table

_METHOD = (
    "The budget divides the forecast's cost. A kind, an asset or a part has its own recent mean cost, drawn "
    "towards the wider one where its jobs are few. Planned work goes on at each asset's recent pace, "
    "without limits. Records count half after 18 months. In the blend, the limits of cost also allow "
    "for prices to drift as they have in the records."
)


def budget_of(investigation: Investigation, forecast: Forecast) -> Budget | None:
    if (
        not forecast.costs
        or forecast.basis.service.all_retired
        or not np.isfinite(forecast.costs.total.expected)
    ):
        return None
    return Budget(forecast, merged(investigation.named_fleet(), forecast.settings.same_time))


def with_budget(section: Section, forecast: Forecast, budget: Budget) -> Section:
    fleet, costs = forecast.fleet, forecast.costs
    assert costs is not None
    divisions = {"kind": budget.by_kind(), "asset": budget.by_asset(), "part": budget.by_part()}
    shown = {by: it for by, it in divisions.items() if it and len(it.names) > 1}
    said = []
    if budget.planned > 0 and not fleet.attributes.cost_is_lost_output:
        said.append(
            Finding(
                f"With planned work, budget about {money(fleet, costs.total.expected + budget.planned)}.",
                f"That is {money(fleet, costs.total.expected)} for breakdowns, and "
                f"{money(fleet, budget.planned)} for planned work at its recent pace.",
            )
        )
    listed = {f"{by}s": _to_json(by, divisions[by]) for by in divisions}
    return replace(
        section,
        findings=(*section.findings, *said),
        tables=(
            *section.tables,
            *(_table(fleet, by, it, forecast.settings.level) for by, it in shown.items()),
        ),
        methods=(*section.methods, _METHOD),
        values={
            **section.values,
            "budget": {"breakdowns": costs.total.expected, "planned": budget.planned, **listed},
        },
    )


def _rows(division: Division) -> list[tuple[str, float, float, float, float, float]]:
    figures = division.failures, division.cost, division.lower, division.upper, division.planned
    rows = zip(division.names, *(it.tolist() for it in figures), strict=True)
    return sorted(rows, key=lambda row: (not row[0], -row[2] - row[5]))


def _to_json(by: str, division: Division | None) -> list[dict[str, object]]:
    keys = "system" if by == "asset" else by, "failures", "expected", "lower", "upper", "planned"
    return (
        [dict(zip(keys, (row[0] or None, *row[1:]), strict=True)) for row in _rows(division)]
        if division
        else []
    )


def _table(fleet: Fleet, by: str, division: Division, level: float) -> Table:
    is_lost = fleet.attributes.cost_is_lost_output
    titles = [money_heading(fleet, "Lost output" if is_lost else "Breakdown cost"), "Lower", "Upper"]
    titles += [money_heading(fleet, it) for it in ("Planned cost", "Both")] * bool(division.planned.any())
    columns = (
        Column(by.capitalize(), Style.TEXT),
        Column("Failures"),
        *(Column(it, Style.COUNT) for it in titles),
    )

    def name_of(name: str) -> str:
        return label_of(fleet, name) if by == "asset" else name or (NO_KIND if by == "kind" else UNNAMED)

    rows = tuple((name_of(row[0]), *row[1:], row[2] + row[5])[: len(columns)] for row in _rows(division))
    caption = (
        f"Over the horizon, with {wording.level(level)} limits on the breakdowns. The expected amounts add "
        "up to the forecast. The limits do not, since not every line has a bad spell at once."
    )
    return Table(f"budget-{by}s", f"{'Lost output' if is_lost else 'Budget'} by {by}", columns, rows, caption)
