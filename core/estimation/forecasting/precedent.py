"""Whether a forecast stays within sight of what the records have shown."""

import numpy as np
from scipy.special import bdtrc

from core.estimation.forecasting.basis import Basis
from core.estimation.forecasting.cells import SystemPeriods
from core.estimation.forecasting.outlook import Outlook
from core.history.covariates import size_in
from core.runtime import wording
from core.runtime.arrays import Floats

_FAR, _FEW = 3.0, 10.0
"""Far beyond is so many times the worst pace on record, and a few failures more."""
_RISE_CHANCE = 0.05


def without_precedent(basis: Basis, outlook: Outlook, horizon: float, edges: Floats) -> str:
    """Why the records cannot bear this forecast, or nothing.

    A season or a condition is evidence for a high rate. So is a rise, for one that is reached gradually.
    """
    service, fleet = basis.service, basis.service.fleet
    cells = SystemPeriods.of(basis.past)
    worst = max(_worst_rate(cells.failures[it], cells.exposure[it]) for it in (slice(None), service.systems))
    at_worst = worst * horizon * (1 if service.all_retired else service.systems.size)
    expected = float(outlook.expected_by_system.sum())
    if not _FAR * at_worst + _FEW < expected < np.inf:
        return ""
    if conditions_vary(basis) or any(getattr(item, "season", None) for item, _ in basis.candidates):
        return ""
    is_sudden = outlook.by_period[:, 0].mean() > _FAR * at_worst * edges[1] + _FEW
    if not is_sudden and _rises(cells):
        return ""
    stop_at_failure = np.count_nonzero(fleet.failed & (fleet.time == fleet.end[fleet.system]))
    remedy = (
        "Most assets' records stop at a failure. If they ran on, give the end of their records (--end-age)."
        if stop_at_failure > fleet.system_count / 2
        else "Try a shorter horizon, or name a model."
    )
    return (
        f"The records cannot bear a forecast. It comes to about {wording.rough(expected)} failures, where "
        f"the worst pace on record would give {wording.rough(at_worst)}, and nothing in them explains so "
        f"large a rise. {remedy}"
    )


def conditions_vary(basis: Basis) -> bool:
    """Whether a covariate of the forecast changes within some system."""
    fleet = basis.service.fleet
    names = (name if name in fleet.columns else size_in(name) or name for name in basis.covariates)
    return any(np.any(it != it[fleet.last_row][fleet.system]) for it in map(fleet.column, names))


def _worst_rate(failures: Floats, exposure: Floats) -> float:
    """Of the periods. Each is drawn to the mean by one failure, so that a brief one sets no record."""
    usual_gap = exposure.sum() / max(failures.sum(), 1)
    return float(np.max((failures.sum(axis=0) + 1) / np.maximum(exposure.sum(axis=0) + usual_gap, 1e-300)))


def _rises(cells: SystemPeriods) -> bool:
    failures, exposure = cells.failures.sum(axis=0), cells.exposure.sum(axis=0)
    later = np.cumsum(exposure) > exposure.sum() / 2
    share = min(exposure[later].sum() / exposure.sum(), 1)
    return bool(bdtrc(failures[later].sum() - 1, int(failures.sum()), share) < _RISE_CHANCE)
