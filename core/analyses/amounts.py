"""Cost and downtime, as sentences and tables name and write them."""

import numpy as np

from core.history.fleet import COST, DOWNTIME, Fleet
from core.history.labels import money
from core.history.repair_units import repair_unit
from core.runtime import wording
from core.runtime.arrays import Floats


def name_of(fleet: Fleet, amount: str) -> str:
    if amount != COST:
        return amount
    return "lost output" if fleet.attributes.cost_is_lost_output else "breakdown cost"


def downtime_unit(fleet: Fleet) -> tuple[float, str]:
    """A factor from the unit of age, and the unit that it gives."""
    lengths: Floats = fleet.columns[DOWNTIME][fleet.columns[DOWNTIME] > 0]
    return repair_unit(fleet, float(np.median(lengths)) if lengths.size else np.inf)


def written(fleet: Fleet, amount: str, value: float, *, rough: bool = True) -> str:
    if amount == COST:
        return money(fleet, value, rough=rough)
    factor, unit = downtime_unit(fleet)
    figure = (wording.rough if rough else wording.number)(value * factor)
    return f"{figure} {unit.removesuffix('s') if figure == '1' else unit}"
