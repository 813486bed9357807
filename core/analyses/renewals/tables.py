"""The list of assets, and the test on the past."""

from collections.abc import Sequence

import numpy as np

from core.analyses.renewals.findings import RULES, assumption_in_brief, span, spent
from core.analyses.renewals.plan import RenewalPlan
from core.analyses.renewals.settings import FAILURE_COST, PRICE, SIZE
from core.estimation.renewals.replay import PLAN, Outcome
from core.history.labels import money_heading
from core.runtime import wording
from core.runtime.arrays import Floats
from core.runtime.errors import InputError
from core.sections.blocks import Cell, Column, Style, Table
from core.selection.facts import fact

_Filled = tuple[Column, Sequence[Cell]]


def renewals_table(plan: RenewalPlan) -> Table:
    estate, fleet, settings, order = plan.estate, plan.estate.fleet, plan.settings, plan.listing
    currency, by_cost = fleet.attributes.currency, settings.by == "cost"
    worth = plan.avoided * plan.failure_costs if by_cost else plan.avoided
    unranked = np.where(np.arange(order.size) < plan.candidates.size, 0.0, np.nan)
    outlay = {"size": "Total size", "price": money_heading(fleet, "Total price"), "assets": "Rank"}[
        plan.limit
    ]
    filled: list[_Filled] = [
        (Column("Asset", Style.TEXT), np.array(fleet.names, object)[order].tolist()),
        *[(Column("Name", Style.TEXT), np.array(estate.labels, object)[order].tolist())]
        * (estate.labels != fleet.names),
        (Column("Renew", Style.TEXT), ["Yes"] * plan.chosen.size + [""] * (order.size - plan.chosen.size)),
        *[(SIZE.column(), cells_of(plan.sizes[order]))] * bool(settings.size),
        (PRICE.column(currency), cells_of(plan.prices[order])),
        *[(FAILURE_COST.column(currency), cells_of(plan.failure_costs[order]))] * by_cost,
        (Column("Failures so far", Style.COUNT), fleet.failures_by_system[order].tolist()),
        (Column("If kept", Style.FIXED), cells_of(plan.kept[order])),
        (Column("Avoided", Style.FIXED), cells_of(plan.avoided[order])),
        (
            Column(outlay, Style.COUNT if plan.limit == "assets" else Style.NUMBER),
            cells_of(np.cumsum(plan.spend[order]) + unranked),
        ),
        (
            Column(money_heading(fleet, "Total saved")) if by_cost else Column("Total avoided", Style.FIXED),
            cells_of(np.cumsum(worth[order]) + unranked),
        ),
    ]
    if estate.has_ages:
        ages, title = fleet.end[order] / (plan.year or 1), "Age (years)" if plan.year else fleet.axis_label()
        filled.append((Column(title, Style.COUNT if ages.max() > 20 else Style.NUMBER), cells_of(ages)))
    filled += _attributes(plan)
    per = "price" if plan.is_priced else "size" if settings.size else ""
    caption = (
        f"Failures in the next {span(plan, plan.horizon)}, ranked by the {settings.by} avoided"
        f"{f' for each unit of {per}' if per else ''}. {assumption_in_brief(plan)}"
    )
    columns, cells = zip(*filled, strict=True)
    return Table("renewals", "Assets to renew", columns, tuple(zip(*cells, strict=True)), caption)


def cells_of(values: Floats) -> list[Cell]:
    missing = np.isnan(values)
    cells: list[Cell] = (np.where(missing, np.array(None), values) if missing.any() else values).tolist()
    return cells


def _attributes(plan: RenewalPlan) -> list[_Filled]:
    """The kind, what the ranking uses, and what the user asks for."""
    fleet, order, kinds = plan.estate.fleet, plan.listing, plan.estate.kinds
    filled: list[_Filled] = []
    if kinds.count > 1:
        filled.append((Column("Kind", Style.TEXT), kinds.of_system[order].tolist()))
    for found in {
        it: fact(fleet, it) for it in (*plan.estate.traits.conditions, *plan.settings.show)
    }.values():
        if not found.of_assets and found.header not in plan.estate.traits.conditions:
            raise InputError(
                f"“{found.header}” does not have one value for each asset, so it cannot be listed."
            )
        # A column of the file must not pass for one that can be typed in.
        is_taken = any(it.is_shown_by(Column(found.header)) for it in (SIZE, PRICE, FAILURE_COST))
        title = f"{found.header} in the file" if is_taken else found.header
        filled.append((Column(title, Style.TEXT), found.texts[found.codes[fleet.last_row[order]]].tolist()))
    return filled


def proof_table(plan: RenewalPlan, outcomes: Sequence[Outcome]) -> Table:
    rules = [rule for rule in RULES if any(rule in it.caught for it in outcomes)]
    columns = (
        Column("Chosen", Style.TEXT),
        Column("Assets", Style.COUNT),
        Column("Foretold"),
        Column("Happened", Style.COUNT),
        *(Column(RULES[rule], Style.PERCENT) for rule in rules),
    )
    rows = tuple(
        (
            f"{span(plan, it.back)} back",
            it.assets,
            round(it.foretold, 1),
            it.caught[PLAN],
            *(it.caught[rule] / it.happened if rule in it.caught else None for rule in rules),
        )
        for it in outcomes
    )
    caption = (
        f"Each rule chose {wording.percent(plan.tested_share)} of {spent(plan)}, from the failures known "
        "by then. Its column gives the share of all failures that fell on its choice in the next "
        f"{span(plan, outcomes[0].length)}."
    )
    return Table("proof", "The same choice, made in the past", columns, rows, caption)
