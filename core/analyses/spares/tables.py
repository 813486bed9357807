"""The spares' table."""

from collections.abc import Sequence

from core.analyses.service.findings import Reckoning
from core.analyses.spares.rows import Stock
from core.analyses.spares.settings import LEAD_TIME, PRICE, UNITS, USED
from core.history.labels import money_heading
from core.sections.blocks import Cell, Column, Style, Table


def stock_table(rows: Sequence[Stock], said: Reckoning) -> Table:
    fleet = said.site.fleet
    columns = (
        Column("Part", Style.TEXT),
        Column("Replaced so far", Style.COUNT),
        USED.column("yearly" if said.site.year else said.period),
        UNITS.column(),
        LEAD_TIME.column(fleet.time_unit),
        PRICE.column(said.unit),
        Column("Reorder point", Style.COUNT),
        Column(money_heading(fleet, "Stock value")),
        Column("Ran out in replay", Style.TEXT),
    )

    def cells(row: Stock) -> tuple[Cell, ...]:
        replay, changes, known = row.replay, row.changes, row.changes.replaced.size
        return (
            changes.name,
            f"{known:,} to {known + changes.untold:,}" if changes.untold and not changes.is_told else known,
            row.used,
            row.usage.units if row.usage else None,
            row.lead_time,
            row.price,
            row.reorder_point,
            row.value,
            f"{replay.ran_out} of {replay.used.size}" if replay and replay.used.size else "",
        )

    caption = (
        "Order when the stock in hand and on order falls to the reorder point. Unless you give a price, it "
        "is the median cost of a replacement, with its labour. A name that covers several sizes needs a "
        "stock of each."
    )
    return Table("stock", "What to stock", columns, tuple(map(cells, rows)), caption)


def row_json(row: Stock) -> dict[str, object]:
    changes = row.changes
    return {
        "part": changes.name,
        "replacements": changes.replaced.size,
        "planned": changes.planned,
        "untold": changes.untold,
        "yearly": row.used if changes.site.year else None,
        "rate": row.usage and row.usage.rate * row.usage.units,
        "at_a_time": row.usage.units if row.usage else None,
        "plan_ratio": row.plan_ratio,
        "lead_time": row.lead_time,
        "price": row.price,
        "reorder_point": row.reorder_point,
        "value": row.value,
        "replayed": row.replay and row.replay.used.size,
        "ran_out": row.replay and row.replay.ran_out,
    }
