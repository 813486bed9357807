"""The unit in which the length of a repair is read most easily."""

import numpy as np

from core.history.fleet import DOWNTIME, Fleet


def repair_unit(fleet: Fleet, typical: float) -> tuple[float, str]:
    """A factor and its unit: hours, where a repair takes a small number of calendar days."""
    in_hours = fleet.time_unit == "days" and fleet.days_per_unit in (None, 1) and typical < 2
    return (24, "hours") if in_hours else (1, fleet.unit)


def downtime_heading(fleet: Fleet) -> tuple[float, str]:
    """For a list of jobs: the factor for their downtime, and the title of its column."""
    lengths = fleet.columns[DOWNTIME][fleet.columns[DOWNTIME] > 0]
    factor, unit = repair_unit(fleet, float(np.median(lengths)) if lengths.size else np.inf)
    return factor, f"Downtime ({unit})" if fleet.time_unit else "Downtime"
