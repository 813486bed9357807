"""The spares: a reorder point for each part, on the user's terms."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from core.analyses.service.rows import part_advice, row_called
from core.analyses.spares import settings as cells
from core.analyses.spares.settings import SPARES_COLUMNS, SparesSettings
from core.estimation.investigation import Investigation, once
from core.estimation.plan.changes import PartChanges, part_changes, rising_parts, site_of
from core.estimation.plan.demand import Demand, PartUse, Replay, SiteClock, sizes_of
from core.history.fleet import COST
from core.runtime.errors import InputError
from core.runtime.progress import steps
from core.runtime.requirements import require_share
from core.sections.cells import typed_cells

USUAL_LEAD_DAYS = 30


@dataclass(frozen=True, eq=False)
class Stock:
    demand: Demand
    lead_time: float
    price: float | None
    usage: PartUse | None = None
    """None where the replacements cannot be told, and no use was typed."""
    reorder_point: int | None = None
    replay: Replay | None = None
    plan_ratio: float = 1.0
    """What the service plan multiplies the recorded use by."""

    @property
    def changes(self) -> PartChanges:
        return self.demand.changes

    @property
    def used(self) -> float | None:
        """Units for each year; for each unit of age if the data has no years."""
        return self.usage.rate * self.usage.units * (self.changes.site.year or 1) if self.usage else None

    @property
    def value(self) -> float | None:
        return None if self.price is None or self.reorder_point is None else self.price * self.reorder_point


def usual_lead_time(investigation: Investigation, settings: SparesSettings) -> float:
    if settings.lead_time is not None:
        cells.LEAD_TIME.check("every part", settings.lead_time)
        return settings.lead_time
    if (year := site_of(investigation).year) is None:
        raise InputError(
            f"Give the lead time, in {investigation.fleet.unit}: from ordering a part to having it."
        )
    return year * USUAL_LEAD_DAYS / 365.25


def stocks(investigation: Investigation, settings: SparesSettings) -> list[Stock]:
    require_share("The confidence level", settings.level)
    require_share("The service level", settings.service_level)
    demands = _demands(investigation, settings.all_replaced, settings.level)
    if not demands:
        return []
    lead_time, names = usual_lead_time(investigation, settings), [each.changes.name for each in demands]
    given = {
        cells.LEAD_TIME: settings.part_lead_time,
        cells.PRICE: settings.part_price,
        cells.UNITS: settings.part_units,
    }
    edits = [
        (row_called(name, names), column.name, value) for column in given for name, value in given[column]
    ]
    typed = typed_cells((*settings.edits, *edits), SPARES_COLUMNS)
    advice = (
        part_advice(investigation, settings, settings.service_edits) if settings.with_service_plan else []
    )
    ratios = {row.name: row.change_ratio for row in advice}
    return [
        _stock(demand, typed.get(name, {}), lead_time, settings.service_level, ratios.get(name, 1.0))
        for demand, name in zip(steps(demands, "Replaying the use of each part"), names, strict=True)
    ]


@once
def _demands(investigation: Investigation, all_replaced: bool, level: float) -> list[Demand]:
    parts = part_changes(investigation, all_replaced)
    clock = SiteClock.of(site_of(investigation)) if parts else None
    rising = rising_parts(investigation, level) if any(it.is_told for it in parts) else frozenset()
    return [Demand(changes, clock, changes.name in rising) for changes in parts if clock]


def _stock(demand: Demand, typed: Mapping[str, float], lead_time: float, level: float, ratio: float) -> Stock:
    changes, lead_time = demand.changes, typed.get(cells.LEAD_TIME.name, lead_time)
    used, units = typed.get(cells.USED.name), typed.get(cells.UNITS.name)
    costs = changes.amounts[COST] / (units or changes.units)
    recorded_price = None if np.isnan(costs).all() else float(np.nanmedian(costs))
    stock = Stock(demand, lead_time, typed.get(cells.PRICE.name, recorded_price))
    is_known = changes.is_told and demand.span > 0
    if not is_known and used is None:
        return stock
    usage = demand.usage(lead_time) if is_known else PartUse(0.0, 1.0, sizes_of(1))
    if units:
        usage = replace(usage, sizes=sizes_of(units))
    if used is None:
        usage = replace(usage, rate=usage.rate * ratio, rate_of_one=usage.rate_of_one * ratio)
    else:
        usage, ratio = (
            replace(usage, rate=used / usage.units / (changes.site.year or 1), rate_of_one=0.0),
            1.0,
        )
    return replace(
        stock,
        usage=usage,
        reorder_point=usage.reorder_point(lead_time, level),
        replay=demand.replay(lead_time, level) if is_known else None,
        plan_ratio=ratio,
    )
