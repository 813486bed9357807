"""The Cox models as `core.fit` and `rocof fit` see them."""

from collections.abc import Mapping, Sequence

from core.estimation.cox.coding import fit_with_logarithms
from core.estimation.cox.diagnostics import with_proportionality
from core.estimation.cox.effects import usable_covariates
from core.estimation.cox.fitting import fit_cox, with_alternatives
from core.estimation.cox.models import HISTORY_COVARIATES, CoxOptions
from core.estimation.cox.result import CoxFit
from core.history.fleet import Fleet
from core.history.same_time import SameTime
from core.runtime import wording
from core.runtime.errors import InputError

ELIMINATION_LEVEL = 0.1


def fit(
    fleet: Fleet,
    model: str,
    *,
    covariates: Sequence[str] = (),
    reference: Mapping[str, str] | None = None,
    fix: Mapping[str, float] | None = None,
    cox_ties: str = "efron",
    strata: Sequence[str] = (),
    pool_from: int | None = None,
    by_stratum: bool = False,
    changing: Sequence[str] = (),
    logarithms: bool = False,
    eliminate: float | bool | None = None,
    proportionality: bool = False,
    side_by_side: bool = False,
    pm_effect: str = "none",
    intervals: str = "wald",
    level: float = 0.95,
    same_time: SameTime = "spread",
    seed: int = 0,
    **others: object,
) -> CoxFit:
    """Nothing here is random, so `seed` changes nothing."""
    if others:
        raise InputError(f"“{next(iter(others))}” does not apply to {model}.")
    if intervals != "wald":
        raise InputError(f"Cox models have Wald limits from robust errors, not “{intervals}” ones.")
    options = CoxOptions(
        model=model,
        covariates=_names(covariates),
        reference=reference or {},
        fix=fix or {},
        ties=cox_ties,
        strata=_names(strata),
        pool_from=pool_from,
        by_stratum=by_stratum,
        changing=_names(changing),
        eliminate=(ELIMINATION_LEVEL if eliminate else None) if isinstance(eliminate, bool) else eliminate,
        pm_effect=pm_effect,
        level=level,
        same_time=same_time,
    )
    if not options.covariates:
        fleet.require_times("A Cox model")
        choices = wording.listed((*usable_covariates(fleet)[0], *HISTORY_COVARIATES), most=12, last="or")
        raise InputError(f"A Cox model needs covariates. Name one or more of {choices}.")
    if pool_from and options.assumed.strata != "failure number" and not side_by_side:
        raise InputError(
            f"{model} has no strata by failure number to pool; cox-pwp-gap and cox-pwp-total do."
        )
    result = (fit_with_logarithms if logarithms else fit_cox)(fleet, options)
    result = with_proportionality(result) if proportionality else result
    return with_alternatives(fleet, result) if side_by_side else result


def _names(names: Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)
